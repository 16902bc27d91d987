/* An autoregressive model of a window less its mean, from the window's autocorrelation r.
 *
 * Both methods build a lattice, a stage at a time. With the reflection coefficient k, a stage makes
 *
 *     forward'[n] = forward[n] + k backward[n-1]      backward'[n] = backward[n-1] + k forward[n]
 *
 * where both start as the signal. The lattice is linear, so it can run on r in place of the samples
 * (Schur's form of Levinson's recursion). No value then exceeds r[0], which is below 2^29.
 *
 * k is in Q30. An AR coefficient is at most 252 at order 10, and is in Q21. */
#include "mw_spectral.h"
#include "mw_stages.h"

#if MW_USES_AR

#define LARGEST 0x1FFFFFFFL
#define NOISE 256 /* what rounding may leave of a flat signal's r */

/* Only rounding, in a signal that is wholly predictable, or a spike at the window's very edge can
 * reach the limits. */
static int32_t add_product(int32_t sum, int32_t a, int32_t b) {
    return mw_clamp(sum + mw_multiply(a, b), -LARGEST, LARGEST);
}

/* One stage, on `count` pairs. `second` moves by `step`, and may meet `first`. */
static void lattice(int32_t *first, int32_t *second, int step, int count, int32_t k) {
    int i;
    for (i = 0; i < count; i++) {
        const int32_t a = first[i], b = second[i * step];
        first[i] = add_product(a, k, b);
        second[i * step] = add_product(b, k, a);
    }
}

/* Gives the model of order m its next stage, whose k is -numerator / denominator. Returns k. */
static int32_t extend(int32_t *ar, int m, int32_t numerator, int32_t denominator) {
    const int32_t k = mw_abs(numerator) < denominator ? -mw_fraction(numerator, denominator) : 0;
    if (m) lattice(ar, ar + m - 1, -1, (m + 1) / 2, k);
    ar[m] = (256 - k) >> 9;
    return k;
}

static void write_ar(const int32_t *ar, int order, int16_t *codes) {
    while (order--) codes[order] = (int16_t)mw_clamp((ar[order] + 1024) >> 11, -32767, 32767);
}

/* Makes r, which is scaled by 2^shift, that of the window less its mean m. With S the window's sum,
 *
 *     r[k] -= m (S + k m - the first k samples - the last k samples)
 *
 * S squared is at most the window's length times r[0], so S times `unit` stays below 2^29.
 * Returns m times 2^((shift + 29) / 2). */
static int32_t remove_mean(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int order,
                           int shift, int32_t *r) {
    const int16_t *head = mw_head(chain, analyser), *tail = mw_tail(chain, analyser);
    const int lags = analyser->length, bits = mw_bit_length(MW_PLAN(chain)->window);
    const int spare = shift + 29 - bits;
    const int32_t unit = (int32_t)1 << spare / 2;
    const mw_wide total = mw_analysed_sum(chain, analyser, lags + 1, 0);
    int32_t sum = total.high * 65536 + total.low, mean;
    int k;
    for (k = 0; k < lags; k++) sum += head[k];
    sum *= unit;
    mean = mw_fraction(sum, MW_PLAN(chain)->window << (30 - bits)); /* m times unit times 2^bits */
    for (k = 0; k <= order; k++) {
        if (k) sum += (mean >> bits) - (head[k - 1] + tail[lags - k]) * unit;
        r[k] -= mw_multiply(mean, sum) * (2 << spare % 2);
    }
    return mean >> (spare / 2 + bits - (shift + 29) / 2);
}

#if MW_USES_OP(YULE_WALKER)

/* The signal counts as zero outside the window. backward[0] is the power that is unexplained. */
void mw_yule_walker(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int order,
                    int16_t *codes) {
    int32_t forward[MW_MAX_ORDER + 1], backward[MW_MAX_ORDER + 1], ar[MW_MAX_ORDER];
    int m;
    remove_mean(chain, analyser, order, mw_autocorrelate(chain, analyser, order, 0, forward),
                forward);
    for (m = 0; m <= order; m++) backward[m] = forward[m];
    for (m = 0; m < order; m++) {
        const int32_t k = extend(ar, m, forward[m + 1], backward[0] > NOISE ? backward[0] : 0);
        lattice(forward + m + 1, backward, 1, order - m, k);
    }
    write_ar(ar, order, codes);
}

#endif
#if MW_USES_BURG

/* The head, or the tail in reverse, and the lattice's errors on it. */
typedef struct edge {
    int32_t samples[MW_MAX_ORDER], forward[MW_MAX_ORDER], backward[MW_MAX_ORDER];
} edge;

/* g[0] - ar[0] g[step] - ar[1] g[2 step] - ..., times unit / 512. */
static int32_t prediction_error(const int32_t *g, int step, const int32_t *ar, int m,
                                int32_t unit) {
    int32_t sum = g[0] * unit >> 9;
    int i;
    for (i = 0; i < m; i++) sum -= mw_multiply(ar[i], g[(i + 1) * step] * unit);
    return sum;
}

/* Burg's method uses only the errors that the window's own samples give: at order m, those from
 * n = m on. Over those, g[j] is half of
 *
 *     the sum of forward[n] x[n-j] + backward[n] x[n-m+j]
 *
 * It starts as r[|j|]. Each stage first takes out the one error that it loses at each edge. The
 * model's filter, run over g from either end, then gives the two sums of Burg's formula for k. */
void mw_burg(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int order, int16_t *codes) {
    int32_t sums[2 * MW_MAX_ORDER], *const g = sums + MW_MAX_ORDER - 1, ar[MW_MAX_ORDER];
    edge edges[2], *e;
    const int shift = mw_autocorrelate(chain, analyser, order, 0, g);
    const int32_t mean = remove_mean(chain, analyser, order, shift, g);
    /* Scaled so, two samples' product is half of what they add to r, or a quarter. */
    const int32_t scale = (int32_t)1 << (shift + 29) / 2, factor = -1 - (shift + 29) % 2;
    int m, i;
    for (i = 0; i < order; i++) {
        g[-i] = g[i];
        for (e = edges; e != edges + 2; e++) {
            const int16_t x = e == edges ? mw_head(chain, analyser)[i]
                                         : mw_tail(chain, analyser)[analyser->length - 1 - i];
            e->samples[i] = e->forward[i] = e->backward[i] =
                mw_clamp(x * scale - mean, -LARGEST, LARGEST);
        }
    }
    for (m = 0; m < order; m++) {
        int32_t largest = 0, unit, k;
        for (e = edges; e != edges + 2; e++) {
            const int32_t lost = factor * e->forward[m];
            for (i = 0; i < order; i++) g[m - i] = add_product(g[m - i], lost, e->samples[i]);
        }
        for (i = 0; i <= m + 1; i++) largest |= mw_abs(g[i]);
        unit = largest > NOISE ? (int32_t)1 << (29 - mw_bit_length(largest)) : 0;
        k = extend(ar, m, prediction_error(g + m + 1, -1, ar, m, unit),
                   prediction_error(g, 1, ar, m, unit));
        codes[MW_MAX_ORDER + m] = (int16_t)((k + 32768) >> 16);
        lattice(g + m + 1 - order, g + order, -1, order - m / 2, k);
        for (e = edges; e != edges + 2; e++) {
            lattice(e->forward + m + 1, e->backward, 1, order - 1 - m, k);
        }
    }
    write_ar(ar, order, codes);
}

#endif
#endif
