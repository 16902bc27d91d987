/* `export --target c` writes its own mw_terms.c, mw_sums.c and mw_features.c for its model, from
 * these parts. The portable files of those names define the result. The written ones give the same
 * bits faster: they add only the terms that the model wants, and read no tables to find them.
 *
 * The totals are words of 32 bits at the end of the state, followed by a copy for each open window.
 * pipeline/packing.py lays them out, and chooses MW_COARSE. */
#ifndef MW_SPECIALISED_H
#define MW_SPECIALISED_H

#include "mw_formulas.h"

/* How much a word of the totals has grown since the window's start, and some bits of that. */
#define GROWTH(word) ((int32_t)(total[word] - copy[word]))
#define RAISED(word, shift, bits) ((uint32_t)(word) << (32 - (shift) - (bits)))
#define PART(word, shift, bits) ((int32_t)(RAISED(word, shift, bits) >> (32 - (bits))))
#define SIGNED_PART(word, shift, bits) ((int32_t)RAISED(word, shift, bits) >> (32 - (bits)))

/* Volatile, or the compiler would link a memcpy. */
static inline void mw_copy(volatile uint32_t *to, const uint32_t *from, int words) {
    while (words--) to[words] = from[words];
}

/* What a piece adds to a coarse total. */
#define COARSE(sums, name) (MW_SUM(sums, name) >> MW_COARSE)
#define WIDE_COARSE(sums, name) (MW_HIGH(sums, name) >> (MW_COARSE - 16))

/* The sum over 65536, rounded down. */
static inline int32_t mw_upper(int32_t wrapped, int32_t coarse) {
    const int32_t rest = (int32_t)((uint32_t)wrapped - ((uint32_t)coarse << MW_COARSE));
    return coarse * ((int32_t)1 << (MW_COARSE - 16)) + (rest >> 16);
}

/* 512 log2 |sum|. As in mw_window_sum, a sum of about 2^30 or more first loses 14 bits. */
static MW_UNUSED MW_SMALL int32_t mw_wide_log2(int32_t wrapped, int32_t coarse) {
    const int32_t high = mw_upper(wrapped, coarse);
    if (high < 16384 && high > -16384) return mw_log2(mw_abs(wrapped));
    return mw_log2(mw_abs(high * 4 + (wrapped >> 14 & 3))) + 14 * MW_ONE_LOG;
}

/* A sum of products over the power whose logarithm is given, in Q14. */
static MW_UNUSED MW_SMALL int32_t mw_correlation(int32_t wrapped, int32_t coarse,
                                                 int32_t log_power) {
    const int32_t ratio = mw_ratio(mw_wide_log2(wrapped, coarse) - log_power);
    const int32_t high = mw_upper(wrapped, coarse);
    return high < 0 ? -ratio : high | wrapped ? ratio : 0;
}

#endif
