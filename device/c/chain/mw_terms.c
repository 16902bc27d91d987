/* Filtered samples -> running totals. A pass runs one kernel of mw_kernels.h, and keeps the terms
 * that it wants. mw_sums.c explains the totals. */
#include "mw_kernels.h"
#include "mw_spectral.h"
#include "mw_stages.h"

/* The compiler sees which terms no pass of the model wants. */
#define WANTS(name) (USED(MW_TERM_##name, 1) && (pass->terms >> (MW_TERM_##name % 4) & 1))
#define IS_KERNEL(name) (USED(4 * MW_KERNEL_##name, 15) && kernel == MW_KERNEL_##name)
#define USED(first, mask) ((MW_USED_TERMS >> (first)) & (mask))

#define KEEP(name, limbs)                                                                          \
    if (WANTS(name)) total = add(total, limbs, MW_SUM(sums, MW_TERM_##name))
#define KEEP_WIDE(name)                                                                            \
    if (WANTS(name))                                                                               \
    total = add_wide(total, MW_SUM(sums, MW_TERM_##name), MW_HIGH(sums, MW_TERM_##name))

/* Adds to a total, carrying from limb to limb. Returns where the next total starts. */
static uint16_t *add(uint16_t *total, int limbs, int32_t amount) {
    do {
        amount += *total;
        *total++ = (uint16_t)amount;
        amount >>= 16;
    } while (--limbs);
    return total;
}

static uint16_t *add_wide(uint16_t *total, int32_t wrapped, int32_t high) {
    add(total, 3, (int32_t)((uint32_t)wrapped - ((uint32_t)high << 16)));
    return add(total + 1, 2, high);
}

static void logs(uint16_t *total, const int16_t *x, int rows) {
    int32_t sum = 0;
    for (; rows--; x++) sum += *x ? mw_log2(magnitude(*x)) : 0;
    add(total, 2, sum);
}

static void add_terms(const mw_chain *chain, MW_ROM mw_pass_row *pass, const int16_t *x, int rows) {
    uint16_t *total =
        (uint16_t *)chain->work + MW_TABLE_ROWS(mw_sum_row, chain, pass->sums_at)->total_at;
    const int kernel = pass->kernel;
    if (IS_KERNEL(AMPLITUDE)) {
        const mw_piece sums = mw_amplitude(x, rows, pass->as.amplitude.pulse_threshold);
        KEEP(ABS, 2);
        KEEP(PULSE, 1);
        KEEP(SQUARE, 3);
        KEEP(SIGNED_SQUARE, 3);
    } else if (IS_KERNEL(DIFFERENCES)) {
        const mw_piece sums = mw_differences(x, rows, pass->as.differences.crossing_threshold,
                                             pass->as.differences.turn_threshold,
                                             pass->as.differences.step_threshold);
        KEEP(LENGTH, 2);
        KEEP(CROSSING, 1);
        KEEP(TURN, 1);
        KEEP(STEP, 1);
    } else if (IS_KERNEL(AUTOCORRELATION)) {
        const mw_piece sums = mw_autocorrelation(x, rows);
        KEEP(AUTOCORRELATION_1, 3);
        KEEP(AUTOCORRELATION_2, 3);
        KEEP(AUTOCORRELATION_3, 3);
        KEEP(AUTOCORRELATION_4, 3);
    } else if (IS_KERNEL(PAIRS)) {
        const int apart =
            (pass->as.pairs.other_channel - pass->channel) * (int)MW_PLAN(chain)->lane_step;
        const mw_piece sums = mw_pairs(x, x + apart, rows);
        KEEP(PRODUCT, 3);
        KEEP_WIDE(STEP_PRODUCT);
        KEEP_WIDE(SECOND_DIFF_PRODUCT);
        KEEP_WIDE(LEAD_LAG);
    } else if (IS_KERNEL(LOGS)) {
        logs(total, x, rows);
    }
}

/* For the newest window, copies those of the pass's totals that look `lag` samples back. */
static void copy_totals(const mw_chain *chain, MW_ROM mw_pass_row *pass, int lag) {
    MW_ROM mw_sum_row *sum = MW_TABLE_ROWS(mw_sum_row, chain, pass->sums_at);
    MW_ROM mw_sum_row *end = MW_TABLE_ROWS(mw_sum_row, chain, pass->sums_end);
    const int32_t copy = (MW_STATE(chain)->newest + 1) * MW_PLAN(chain)->limbs;
    do {
        if (sum->lag == lag) {
            int16_t *limb = chain->work + sum->total_at;
            const int16_t *after = limb + sum->limbs;
            do limb[copy] = *limb;
            while (++limb != after);
        }
    } while (++sum != end);
}

/* A total with a lag of k is copied k samples into a window. So a window's first `lag` samples
 * are added one at a time, with copies between them, and the rest of the piece at one go. */
static void run_pass(const mw_chain *chain, MW_ROM mw_pass_row *pass, const int16_t *x, int rows) {
    int age = (int)MW_STATE(chain)->age;
    do {
        const int stretch = age < pass->lag ? 1 : rows;
        if (age <= pass->lag) copy_totals(chain, pass, age++);
        add_terms(chain, pass, x, stretch);
        x += stretch;
        rows -= stretch;
    } while (rows);
}

void mw_add_piece(const mw_chain *chain, int channel, int rows) {
    MW_ROM mw_pass_row *pass = MW_TABLE_ROWS(mw_pass_row, chain, MW_PLAN(chain)->passes_at);
    MW_ROM mw_pass_row *end = pass + MW_PLAN(chain)->passes;
    for (; pass != end && pass->channel <= channel; pass++) {
        if (pass->channel != channel) continue;
        if (MW_USES_SPECTRAL && pass->kernel == MW_KERNEL_ANALYSIS) {
            mw_analyse(chain, pass, mw_lane(chain, channel), rows);
        } else {
            run_pass(chain, pass, mw_lane(chain, channel), rows);
        }
    }
}
