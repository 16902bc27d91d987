/* Sums over a window -> int16 features, each by its recipe in the table. */
#include "mw_stages.h"

#define IS_OP(name) MW_IS(op, MW_USED_OPS, MW_OP_##name)

static int32_t plain_sum(const mw_chain *chain, int index) {
    int dropped;
    return mw_window_sum(chain, index, &dropped);
}

/* Of the sum's magnitude. */
static int32_t log_sum(const mw_chain *chain, int index) {
    int dropped;
    const int32_t sum = mw_window_sum(chain, index, &dropped);
    return mw_log2(mw_abs(sum)) + dropped * MW_ONE_LOG;
}

/* The sum of products over the root of both sums of squares, in Q14. */
static int32_t correlation(const mw_chain *chain, int product, int first, int second) {
    const int32_t sign = mw_clamp(plain_sum(chain, product), -1, 1);
    const int32_t log =
        log_sum(chain, product) - ((log_sum(chain, first) + log_sum(chain, second)) >> 1);
    return sign * mw_exp2((log < 0 ? log : 0) + 14 * MW_ONE_LOG);
}

/* A running average with six bits of fraction, which moves `rate` / 256 of the way each window. */
static int32_t smooth(const mw_chain *chain, int32_t feature, int32_t rate, int32_t *average) {
    if (!chain->state[MW_STATE_PRIMED]) *average = feature * 64;
    *average += ((feature * 64 - *average) * rate + 128) >> 8;
    return (*average + 32) >> 6;
}

void mw_extract(const mw_chain *chain) {
    MW_ROM int16_t *recipe = chain->table + MW_ENTRY(RECIPES_AT);
    int16_t *features = chain->work + MW_ENTRY(FEATURES_AT);
    int i;
    for (i = 0; i < MW_ENTRY(FEATURES); i++, recipe += MW_RECIPE_SIZE) {
        const int op = recipe[MW_RECIPE_OP];
        const int a = recipe[MW_RECIPE_A], b = recipe[MW_RECIPE_B], c = recipe[MW_RECIPE_C];
        int32_t value = 0;
        if (IS_OP(COUNT)) {
            value = plain_sum(chain, a);
        } else if (IS_OP(LOG)) {
            value = log_sum(chain, a) - b;
        } else if (IS_OP(LOG_ROOT)) {
            value = (log_sum(chain, a) - b) >> 1;
        } else if (IS_OP(MEAN)) {
            value = mw_divide(plain_sum(chain, a) + (b >> 1), b);
        } else if (IS_OP(ROOT)) {
            value = mw_exp2(((log_sum(chain, a) - b) >> 1) + 7 * MW_ONE_LOG);
        } else if (IS_OP(CORRELATION)) {
            value = correlation(chain, a, b, c);
        } else if (IS_OP(SMOOTH)) {
            value = smooth(chain, features[a], b, chain->state + c);
        }
        features[i] = (int16_t)value;
    }
}

const int16_t *mw_features(const mw_chain *chain) { return chain->work + MW_ENTRY(FEATURES_AT); }
