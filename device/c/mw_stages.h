/* The stages of the chain, as they call each other. Not for applications. */
#ifndef MW_STAGES_H
#define MW_STAGES_H

#include "mw_config.h"
#include "myowrist.h"

/* C leaves it to the compiler whether >> keeps the sign. The core needs it to. */
typedef char mw_shift_keeps_the_sign[(-2 >> 1) == -1 ? 1 : -1];

/* An entry of the plan's header. An export has one model, for classes or for an angle, so its
 * compiler can be shown the plan, and turns these entries into constants. */
#if MW_USES_CLASSES != MW_USES_ANGLE
#include "mw_model_data.h"
#define MW_ENTRY(name) ((void)chain, mw_plan[MW_PLAN_##name])
#else
#define MW_ENTRY(name) (chain->plan[MW_PLAN_##name])
#endif

/* Compares with a constant that the optimiser drops, with its branch, if the model lacks it. */
#define MW_IS(value, mask, constant) ((((mask) >> (constant)) & 1) && (value) == (constant))

static inline int32_t mw_abs(int32_t x) { return x < 0 ? -x : x; }

static inline int32_t mw_clamp(int32_t x, int32_t low, int32_t high) {
    x = x > high ? high : x;
    return x < low ? low : x;
}

/* Volatile, or the compiler would link a memset that is larger than all of its callers. */
static inline void mw_clear(void *memory, int32_t size) {
    volatile uint8_t *bytes = memory;
    while (size--) *bytes++ = 0;
}

/* Where a channel's filtered samples go. The samples before them are its history. */
static inline int16_t *mw_lane(const mw_chain *chain, int channel) {
    return chain->work + MW_ENTRY(LANES_AT) + channel * MW_ENTRY(LANE_STEP);
}

/* 512 log2(x), within 1. Zero and less give -512. */
int32_t mw_log2(int32_t x);

/* 2^(x / 512) for x below 15 * 512, rounded down; 0 for a negative x. */
int32_t mw_exp2(int32_t x);

/* Of two positive numbers; `x` may be 0. */
int32_t mw_divide(int32_t x, int32_t divisor);

/* Filters 1 to MW_MAX_PIECE rows of one channel into its lane, saturating at 14 bits. Call it
 * for each channel in order: a host filters the next three along with the first. */
void mw_filter(const mw_chain *chain, int channel, const int16_t *counts, int rows);

/* Adds the terms of a piece to the totals of one pass. No window may start inside the piece. */
void mw_accumulate(const mw_chain *chain, MW_ROM int16_t *pass, const int16_t *x, int rows);

/* A sum over the window that has just ended. One near 2^30 or more loses its low 14 bits, and
 * `dropped` says so. */
int32_t mw_window_sum(const mw_chain *chain, int index, int *dropped);

/* Sums -> features. */
void mw_extract(const mw_chain *chain);

/* Features -> the result in the state. */
void mw_decide(const mw_chain *chain);

/* Features -> scores: base-2 logits in units of 1/512, or an angle. Returns their number. */
int mw_net(const mw_chain *chain);

/* Features -> ballots for each class, from the trees in the table. */
void mw_walk_trees(const mw_chain *chain, int32_t *ballots);

/* The raw class and each class's share -> the decision. */
int32_t mw_gate(const mw_chain *chain, const int32_t *shares);

/* One step of the angle's low-pass. */
int32_t mw_glide(const mw_chain *chain, int32_t angle);

#endif
