/* The formulas that mw_features.c shares with the code that an export writes in its place. */
#ifndef MW_FORMULAS_H
#define MW_FORMULAS_H

#include "mw_stages.h"

/* A ratio in Q14 from its logarithm, saturating at 1. */
static inline int32_t mw_ratio(int32_t log) {
    return mw_exp2((log < 0 ? log : 0) + 14 * MW_ONE_LOG);
}

/* An exponential moving average, y += (x - y) * rate / 256, which starts at the first window's
 * feature. y is kept in Q6, and rounded to a whole number for the result. */
static inline int32_t mw_smooth(const mw_chain *chain, int32_t feature, int32_t rate,
                                int32_t *average) {
    if (!MW_STATE(chain)->primed) *average = feature * 64;
    *average += ((feature * 64 - *average) * rate + 128) >> 8;
    return (*average + 32) >> 6;
}

#endif
