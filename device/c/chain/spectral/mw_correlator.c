/* A channel's autocorrelation over each window, and the mean and the median frequency that
 * follow from it.
 *
 * For a correlator of L lags, total k adds x[n] x[n-k] for k from 0 to L, and total L + 1 adds
 * x[n]. The latest L samples follow the totals. All of this is copied L samples into each window,
 * when the latest samples are the window's first: its head. The head supplies the terms that came
 * before the copy. When the window ends, the latest samples are its tail. */
#include "mw_spectral.h"
#include "mw_stages.h"

#if MW_USES_CORRELATOR

#define TWO_OVER_PI 683565276L          /* Q30 */
#define FOUR_OVER_PI_SQUARED 435171170L /* Q30 */

/* Of up to 31 pairs of samples. */
static int32_t products(const int16_t *x, const int16_t *y, int count) {
    int32_t sum = 0;
    while (count-- > 0) sum += (int32_t)*x++ * *y++;
    return sum;
}

void mw_correlate(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, const int16_t *x,
                  int rows) {
    const int lags = analyser->length;
    uint16_t *total = mw_totals(chain, analyser);
    int16_t *latest = mw_tail(chain, analyser);
    int32_t sum = 0;
    int i;
    for (i = 0; i <= lags; i++) {
        /* The first i samples of the piece pair with samples from before it. */
        const int early = i < rows ? i : rows;
        const int32_t amount =
            products(x, latest + lags - i, early) + products(x + early, x, rows - early);
        total = mw_add_analysed(total, amount);
    }
    for (i = 0; i < rows; i++) sum += x[i];
    mw_add_analysed(total, sum);
    for (i = 0; i < lags; i++) latest[i] = i + rows < lags ? latest[i + rows] : x[i + rows - lags];
}

/* From the products of their halves. */
int32_t mw_multiply(int32_t a, int32_t b) {
    const int16_t a_high = (int16_t)(a >> 15), a_low = (int16_t)(a & 0x7FFF);
    const int16_t b_high = (int16_t)(b >> 15), b_low = (int16_t)(b & 0x7FFF);
    return (int32_t)a_high * b_high + ((int32_t)a_high * b_low >> 15) +
           (((int32_t)a_low * b_high + ((int32_t)a_low * b_low >> 15) + 32768) >> 15);
}

/* By long division. */
int32_t mw_fraction(int32_t x, int32_t divisor) {
    int32_t rest = mw_abs(x), quotient = 0;
    int bit;
    for (bit = 0; bit < 30; bit++) {
        rest *= 2;
        quotient *= 2;
        if (rest >= divisor) rest -= divisor, quotient++;
    }
    return x < 0 ? -quotient : quotient;
}

int mw_autocorrelate(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int last,
                     int circular, int32_t *r) {
    const int16_t *head = mw_head(chain, analyser);
    const int lags = analyser->length;
    int k, shift = 0;
    for (k = 0; k <= last; k++) {
        const int32_t edges = products(head, head + k, lags - k) +
                              products(head, mw_tail(chain, analyser) + lags - k, circular * k);
        const mw_wide sum = mw_analysed_sum(chain, analyser, k, edges);
        if (!k) shift = sum.high ? 13 - mw_bit_length(sum.high) : 29 - mw_bit_length(sum.low);
        r[k] = shift < 0 ? sum.high * ((int32_t)65536 >> -shift) + (sum.low >> -shift)
                         : (sum.high * 65536 + sum.low) * ((int32_t)1 << shift);
    }
    return shift;
}

#if MW_USES_FREQUENCY

/* The spectrum is the Fourier series of the autocorrelation r, so both frequencies are series in r
 * too. With f as a share of half the sample rate:
 *
 *     mean frequency    = 1/2 - 4/pi^2 (sum over odd k of r[k] / k^2) / r[0]
 *     the power below f = f r[0] + 2/pi (sum over k of r[k] sin(pi k f) / k)
 *
 * Both sums stop at MW_SPECTRUM_LAGS. */
static int16_t mean_frequency(const int32_t *r) {
    int32_t sum = 0;
    int k;
    for (k = 1; k <= MW_SPECTRUM_LAGS; k += 2) {
        sum += mw_multiply(r[k], mw_divide(FOUR_OVER_PI_SQUARED, k * k));
    }
    return (int16_t)(MW_ONE_RATIO / 2 - ((mw_fraction(sum, r[0]) + 32768) >> 16));
}

/* Bisects 64 steps of f, and then interpolates. `sines` holds sin(pi i / 64) in Q14. An excess is
 * the power below f less half of all, where r[0] / 2 stands for all. */
static int16_t median_frequency(int32_t *r, MW_ROM int16_t *sines) {
    int32_t low_excess = -(r[0] >> 2), high_excess = r[0] >> 2;
    int low = 0, step, k;
    for (k = 1; k <= MW_SPECTRUM_LAGS; k++)
        r[k] = mw_multiply(r[k], mw_divide(TWO_OVER_PI, k)) >> 15;
    for (step = 32; step; step /= 2) {
        int32_t excess = (r[0] >> 7) * (low + step - 32);
        for (k = 1; k <= MW_SPECTRUM_LAGS; k++) {
            const int angle = k * (low + step);
            const int32_t term = (int32_t)(int16_t)r[k] * sines[angle & 63];
            excess += angle & 64 ? -term : term;
        }
        if (excess < 0) {
            low += step;
            low_excess = excess;
        } else {
            high_excess = excess;
        }
    }
    return (int16_t)(256 * low + (mw_fraction(-low_excess, high_excess - low_excess) >> 22));
}

void mw_frequencies(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int16_t *codes) {
    int32_t r[MW_SPECTRUM_LAGS + 1];
    mw_autocorrelate(chain, analyser, MW_SPECTRUM_LAGS, 1, r);
    codes[0] = codes[1] = 0;
    if (MW_USES_OP(MEAN_FREQUENCY) && r[0]) codes[0] = mean_frequency(r);
    if (MW_USES_OP(MEDIAN_FREQUENCY) && r[0]) {
        codes[1] = median_frequency(r, chain->table + analyser->constants_at);
    }
}

#endif
#endif
