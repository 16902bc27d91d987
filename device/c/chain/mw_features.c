/* Sums over a window -> int16 features, each by its formula in the table. */
#include "mw_formulas.h"
#include "mw_spectral.h"

#define IS_OP(name) MW_IS(op, MW_USED_OPS, MW_OP_##name)

static int32_t plain_sum(const mw_chain *chain, int index) {
    int dropped;
    return mw_window_sum(chain, index, &dropped);
}

/* 512 log2 |sum|. */
static int32_t log_sum(const mw_chain *chain, int index) {
    int dropped;
    const int32_t sum = mw_window_sum(chain, index, &dropped);
    return mw_log2(mw_abs(sum)) + dropped * MW_ONE_LOG;
}

/* product / sqrt(first * second) for these three sums, in Q14, saturating at 1 and -1. Working in
 * logarithms saves a 64-bit product, a square root and a division. */
static int32_t correlation(const mw_chain *chain, int product, int first, int second) {
    const int32_t sign = mw_clamp(plain_sum(chain, product), -1, 1);
    const int32_t log =
        log_sum(chain, product) - ((log_sum(chain, first) + log_sum(chain, second)) >> 1);
    return sign * mw_ratio(log);
}

void mw_extract(const mw_chain *chain) {
    MW_ROM mw_formula_row *formula =
        MW_TABLE_ROWS(mw_formula_row, chain, MW_PLAN(chain)->formulas_at);
    int16_t *features = chain->work + MW_PLAN(chain)->features_at;
    int i;
    if (MW_USES_SPECTRAL) mw_extract_spectral(chain);
    for (i = 0; i < MW_PLAN(chain)->features; i++, formula++) {
        const int op = formula->op, source = formula->source;
        const int log_divisor = formula->as.log.log_divisor;
        int32_t value = 0;
        if (IS_OP(COUNT)) {
            value = plain_sum(chain, source);
        } else if (IS_OP(LOG)) {
            value = log_sum(chain, source) - log_divisor;
        } else if (IS_OP(LOG_ROOT)) {
            value = (log_sum(chain, source) - log_divisor) >> 1;
        } else if (IS_OP(MEAN)) {
            const int divisor = formula->as.mean.divisor;
            value = mw_divide(plain_sum(chain, source) + (divisor >> 1), divisor);
        } else if (IS_OP(ROOT)) { /* in Q7 */
            value = mw_exp2(((log_sum(chain, source) - log_divisor) >> 1) + 7 * MW_ONE_LOG);
        } else if (IS_OP(CORRELATION)) {
            value = correlation(chain, source, formula->as.correlation.first_squares,
                                formula->as.correlation.second_squares);
        } else if (IS_OP(SMOOTH)) {
            value = mw_smooth(chain, features[source], formula->as.smooth.rate,
                              chain->state + formula->as.smooth.average_at);
        } else if (MW_USES_SPECTRAL) {
            value = features[i];
        }
        features[i] = (int16_t)value;
    }
}
