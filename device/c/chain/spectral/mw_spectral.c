/* Runs the analysers, copies their totals, and hands their results to the features. */
#include "mw_spectral.h"
#include "mw_stages.h"

#if MW_USES_SPECTRAL

static void run(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, const int16_t *x,
                int rows) {
    if (MW_USES_OP(BAND) && analyser->levels) {
        mw_decompose(chain, analyser, x, rows);
    } else if (MW_USES_CORRELATOR) {
        mw_correlate(chain, analyser, x, rows);
    }
}

void mw_analyse(const mw_chain *chain, MW_ROM mw_pass_row *pass, const int16_t *x, int rows) {
    MW_ROM mw_analyser_row *analyser =
        MW_TABLE_ROWS(mw_analyser_row, chain, pass->as.analysis.analyser_at);
    const int before = analyser->copy_age - (int)MW_STATE(chain)->age;
    if (before >= 0 && before < rows) {
        uint16_t *totals = mw_totals(chain, analyser), *copy;
        int32_t slot = MW_STATE(chain)->newest - analyser->copy_hops;
        int i;
        if (slot < 0) slot += MW_PLAN(chain)->slots;
        copy = totals + (slot + 1) * MW_PLAN(chain)->limbs;
        if (before) run(chain, analyser, x, before);
        for (i = 0; i < analyser->words; i++) copy[i] = totals[i];
        x += before;
        rows -= before;
    }
    run(chain, analyser, x, rows);
}

uint16_t *mw_add_analysed(uint16_t *total, int32_t amount) {
    total[0] = (uint16_t)(amount += total[0]);
    total[1] = (uint16_t)(amount = (amount >> 16) + total[1]);
    total[2] = (uint16_t)((amount >> 16) + total[2]);
    return total + 3;
}

mw_wide mw_analysed_sum(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int number,
                        int32_t more) {
    const uint16_t *total = mw_totals(chain, analyser) + 3 * number;
    const uint16_t *copy = mw_window_copy(chain, analyser) + 3 * number;
    const int32_t low = more + total[0] - copy[0];
    const int32_t middle = (low >> 16) + total[1] - copy[1];
    const int32_t top = ((middle >> 16) + total[2] - copy[2]) & 0xFFFF;
    mw_wide sum;
    sum.high = ((top ^ 0x8000) - 0x8000) * 65536 + (middle & 0xFFFF);
    sum.low = low & 0xFFFF;
    return sum;
}

/* One fit gives several features, so its codes are kept until a formula needs another fit. */
void mw_extract_spectral(const mw_chain *chain) {
    MW_ROM mw_formula_row *formula =
        MW_TABLE_ROWS(mw_formula_row, chain, MW_PLAN(chain)->formulas_at);
    int16_t *features = chain->work + MW_PLAN(chain)->features_at;
    int16_t codes[MW_USES_BURG ? 2 * MW_MAX_ORDER : MW_MAX_ORDER] = {0};
    int i, last_source = -1, last_fit = -1;
    for (i = 0; i < MW_PLAN(chain)->features; i++, formula++) {
        const int order = formula->as.spectral.order, part = formula->as.spectral.part;
        const int by_yule_walker = MW_IS(formula->op, MW_USED_OPS, MW_OP_YULE_WALKER);
        const int fit = 2 * order + by_yule_walker;
        MW_ROM mw_analyser_row *analyser;
        if (!(MW_USES_SPECTRAL >> formula->op & 1)) continue;
        analyser = MW_TABLE_ROWS(mw_analyser_row, chain, formula->source);
        if (MW_IS(formula->op, MW_USED_OPS, MW_OP_BAND)) {
            features[i] = mw_band_size(chain, analyser, part);
            continue;
        }
        if (formula->source != last_source || fit != last_fit) {
            if (MW_USES_OP(YULE_WALKER) && by_yule_walker) {
                mw_yule_walker(chain, analyser, order, codes);
            } else if (MW_USES_BURG && order) {
                mw_burg(chain, analyser, order, codes);
            } else if (MW_USES_FREQUENCY) {
                mw_frequencies(chain, analyser, codes);
            }
            last_source = formula->source;
            last_fit = fit;
        }
        features[i] = codes[part];
    }
}

#endif
