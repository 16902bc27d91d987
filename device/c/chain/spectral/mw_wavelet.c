/* The filter bank of a discrete wavelet transform, and the size of each of its bands.
 *
 * Each level takes its input v two samples at a time, and gives one sample of each of
 *
 *     approximation[i] = sum of h[k] v[2i + 1 - k]      detail[i] = sum of g[k] v[2i + 1 - k]
 *
 * The approximation is the next level's input. The squares of each detail, and of the last
 * approximation, go into that band's total.
 *
 * The taps are PyWavelets' divided by sqrt(2), in Q15, so that no level amplifies. The first input
 * is the sample in Q1. Whatever the signal, every value stays below 2^15, and every sum below 2^31.
 *
 * The memory is a clock, which counts samples and wraps, and then each level's delay line. */
#include "mw_spectral.h"
#include "mw_stages.h"

#if MW_USES_OP(BAND)

static uint16_t *clock_of(const mw_chain *chain, MW_ROM mw_analyser_row *analyser) {
    return (uint16_t *)chain->work + MW_PLAN(chain)->history_at + analyser->memory_at;
}

/* Filters a full delay line, and moves it on by two samples. Adds the detail's square to `total`,
 * and returns the approximation. */
static int16_t split(MW_ROM int16_t *tap, int taps, int16_t *line, uint16_t *total) {
    int16_t *const end = line + taps, *at = line, detail;
    int32_t low = 16384, high = 16384; /* a half, to round */
    do {
        low += (int32_t)tap[0] * at[0] + (int32_t)tap[2] * at[1];
        high += (int32_t)tap[1] * at[0] + (int32_t)tap[3] * at[1];
        tap += 4;
    } while ((at += 2) != end);
    for (at = line + 2; at != end; at += 2) at[-2] = at[0], at[-1] = at[1];
    detail = (int16_t)(high >> 15);
    mw_add_analysed(total, (int32_t)detail * detail);
    return (int16_t)(low >> 15);
}

void mw_decompose(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, const int16_t *x,
                  int rows) {
    uint16_t *const clock = clock_of(chain, analyser), *const totals = mw_totals(chain, analyser);
    MW_ROM int16_t *const tap = chain->table + analyser->constants_at;
    const int taps = analyser->length, levels = analyser->levels;
    while (rows--) {
        uint16_t *total = totals;
        int16_t *line = (int16_t *)clock + 1, value = (int16_t)(*x++ * 2);
        int left = levels;
        /* The clock has a bit for each level, set when that level gets the second of a pair. */
        unsigned second = (*clock)++;
        for (; left && second & 1; left--, second >>= 1, line += taps, total += 3) {
            line[taps - 1] = value;
            value = split(tap, taps, line, total);
        }
        if (left) {
            line[taps - 2] = value;
        } else {
            mw_add_analysed(total, (int32_t)value * value);
        }
    }
}

int16_t mw_band_size(const mw_chain *chain, MW_ROM mw_analyser_row *analyser, int band) {
    const int level = band < analyser->levels ? band + 1 : band;
    const int32_t window = MW_PLAN(chain)->window;
    /* A coefficient comes every 2^level samples, so their number depends on the window's start. */
    const int32_t phase = (*clock_of(chain, analyser) - window) & ((1 << level) - 1);
    const mw_wide sum = mw_analysed_sum(chain, analyser, band, 0);
    const int dropped = sum.high >> 14 ? 14 : 0;
    const int32_t squares = (sum.high << (16 - dropped)) + (sum.low >> dropped);
    /* Each level halved the power, and Q1 had made it four times as large. */
    const int32_t log_power = mw_log2(squares) + (int32_t)(dropped + level - 2) * MW_ONE_LOG -
                              mw_log2((window + phase) >> level);
    return (int16_t)(squares && log_power > 2 * MW_BAND_SILENT ? log_power >> 1 : MW_BAND_SILENT);
}

#endif
