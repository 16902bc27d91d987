/* The spectral features: reflection and AR coefficients, mean and median frequency, and wavelet
 * bands. Not for applications.
 *
 * They come from analysers. An analyser follows one channel, and is either a correlator
 * (mw_correlator.c) or a filter bank (mw_wavelet.c). Like a kernel it keeps running totals, which
 * are copied once for each window. Each of its totals has three limbs. */
#ifndef MW_SPECTRAL_H
#define MW_SPECTRAL_H

#include "mw_stages.h"

/* Each has a bit for each MW_OP_ of its kind that the model uses. Without one, no code is left. */
#define MW_USES_OP(name) (MW_USED_OPS & 1UL << MW_OP_##name)
#define MW_USES_BURG (MW_USES_OP(REFLECTION) | MW_USES_OP(AR))
#define MW_USES_AR (MW_USES_BURG | MW_USES_OP(YULE_WALKER))
#define MW_USES_FREQUENCY (MW_USES_OP(MEAN_FREQUENCY) | MW_USES_OP(MEDIAN_FREQUENCY))
#define MW_USES_CORRELATOR (MW_USES_AR | MW_USES_FREQUENCY)
#define MW_USES_SPECTRAL (MW_USES_CORRELATOR | MW_USES_OP(BAND))

/* A sum of up to 48 bits: 65536 high + low, where low is from 0 to 65535. */
typedef struct mw_wide {
    int32_t high, low;
} mw_wide;

/* The analyser's totals, and the copy of them that belongs to the window which has just ended. */
static inline uint16_t *mw_totals(const mw_chain *chain, MW_ROM mw_analyser_row *analyser) {
    return (uint16_t *)chain->work + analyser->totals_at;
}

static inline const uint16_t *mw_window_copy(const mw_chain *chain,
                                             MW_ROM mw_analyser_row *analyser) {
    return mw_totals(chain, analyser) + (MW_STATE(chain)->oldest + 1) * MW_PLAN(chain)->limbs;
}

/* A correlator's latest samples, and those that began the window. The oldest comes first. */
static inline int16_t *mw_tail(const mw_chain *chain, MW_ROM mw_analyser_row *analyser) {
    return (int16_t *)mw_totals(chain, analyser) + 3 * (analyser->length + 2);
}

static inline const int16_t *mw_head(const mw_chain *chain, MW_ROM mw_analyser_row *analyser) {
    return (const int16_t *)mw_window_copy(chain, analyser) + 3 * (analyser->length + 2);
}

static inline int mw_bit_length(int32_t x) {
    int bits = 0;
    for (; x; x >>= 1) bits++;
    return bits;
}

/* Adds to one of an analyser's totals. Returns where the next starts. */
uint16_t *mw_add_analysed(uint16_t *total, int32_t amount);

/* Runs the analyser of a pass over a piece. No window may start inside the piece. */
void mw_analyse(const mw_chain *chain, MW_ROM mw_pass_row *pass, const int16_t *x, int rows);

/* Writes the spectral features of the window that has just ended. */
void mw_extract_spectral(const mw_chain *chain);

/* The analyser's total of this number less its copy, plus `more`, which is below 2^30 + 2^16. */
mw_wide mw_analysed_sum(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int number,
                        int32_t more);

/* Each takes from 1 to MW_MAX_PIECE samples. */
void mw_correlate(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, const int16_t *x,
                  int rows);
void mw_decompose(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, const int16_t *x,
                  int rows);

/* a b / 2^30 within 1, for a and b between -2^30 and 2^30. */
int32_t mw_multiply(int32_t a, int32_t b);

/* x / divisor in Q30, for |x| <= divisor < 2^30. It stays just short of 1. */
int32_t mw_fraction(int32_t x, int32_t divisor);

/* Writes lags 0 to `last` of the window's autocorrelation to r, times 2^shift, and returns the
 * shift. r[0] is then 0, or from 2^28 to below 2^29. A circular autocorrelation also pairs the
 * window's head with its tail, as the discrete Fourier transform does. */
int mw_autocorrelate(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int last,
                     int circular, int32_t *r);

/* Each fits an AR model to the window, and writes its `order` coefficients to `codes`, in Q10.
 * Burg's method also writes the reflection coefficients, in Q14, from codes[MW_MAX_ORDER] on. */
void mw_yule_walker(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int order,
                    int16_t *codes);
void mw_burg(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int order, int16_t *codes);

/* Writes the window's mean and median frequency to `codes`. 16384 is half the sample rate. */
void mw_frequencies(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int16_t *codes);

/* 512 log2 of the RMS of a band's coefficients. Band 0 is D1, and the last is the approximation. */
int16_t mw_band_size(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int band);

#endif
