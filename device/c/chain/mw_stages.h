/* The stages of the chain, as they call each other. Not for applications. */
#ifndef MW_STAGES_H
#define MW_STAGES_H

#include "mw_config.h"
#include "mw_machine.h"
#include "mw_rows.h"

/* C leaves it to the compiler whether >> keeps the sign. The core needs it to. */
typedef char mw_shift_keeps_the_sign[(-2 >> 1) == -1 ? 1 : -1];

/* The plan's header. An export holds a single model, so its compiler is shown that model's plan,
 * and turns each field that is read through this macro into a constant. */
#if MW_USES_CLASSES != MW_USES_ANGLE
#include "mw_model_data.h"
#define MW_PLAN(chain) ((void)(chain), (MW_ROM mw_plan_header *)(MW_ROM void *)mw_plan)
#else
#define MW_PLAN(chain) MW_STORED_PLAN(chain)
#endif

/* `value == constant`, where `mask` has a bit for each constant that the model uses. For any other
 * the compiler sees that the test is false, and leaves out the code behind it. */
#define MW_IS(value, mask, constant) ((((mask) >> (constant)) & 1) && (value) == (constant))

static inline int32_t mw_abs(int32_t x) { return x < 0 ? -x : x; }

static inline int32_t mw_clamp(int32_t x, int32_t low, int32_t high) {
    x = x > high ? high : x;
    return x < low ? low : x;
}

/* A channel's lane: the buffer for one piece of its filtered samples. The last samples of the
 * piece before lie just below it, so a kernel may read x[-1]. */
static inline int16_t *mw_lane(const mw_chain *chain, int channel) {
    return chain->work + MW_PLAN(chain)->lanes_at + channel * MW_PLAN(chain)->lane_step;
}

/* Sets this many bytes to 0. */
void mw_clear(void *memory, int32_t size);

/* 512 log2(x), within 1. Zero and less give -512. */
int32_t mw_log2(int32_t x);

/* 2^(x / 512) for x below 15 * 512, rounded down; 0 for a negative x. */
int32_t mw_exp2(int32_t x);

/* x / divisor, rounded down, for x >= 0 and divisor > 0. */
int32_t mw_divide(int32_t x, int32_t divisor);

/* Filters 1 to MW_MAX_PIECE rows of one channel into its lane, saturating at 14 bits. Call it
 * for each channel in order: the host filters four channels at once, on the first's call. */
void mw_filter(const mw_chain *chain, int channel, const int16_t *counts, int rows);

/* Adds the terms of a channel's piece to its totals, and to those that it shares with the channels
 * before it. No window may start inside the piece. */
void mw_add_piece(const mw_chain *chain, int channel, int rows);

/* A sum over the window that has just ended. A sum of about 2^30 or more comes shifted right by
 * 14 bits, so that it fits. `dropped` is set to that shift: 14 or 0. */
int32_t mw_window_sum(const mw_chain *chain, int index, int *dropped);

/* The sum of |x| over that window and all channels. Only a model of classes has it. */
int32_t mw_summed_magnitudes(const mw_chain *chain);

/* Sums -> features. */
void mw_extract(const mw_chain *chain);

/* Features -> the result in the state. */
void mw_decide(const mw_chain *chain);

/* Features -> standardised features, in the first lane. */
void mw_normalise(const mw_chain *chain, int32_t normalisers_at);

/* One dense layer. A linear one's outputs are the scores, and go to the state instead. */
void mw_layer(const mw_chain *chain, MW_ROM mw_layer_row *layer, const int16_t *in, int16_t *out);

/* Features -> scores: base-2 logits in units of 1/512, or an angle. Returns their number. */
int mw_net(const mw_chain *chain);

/* Features -> votes for each class, from the trees in the table. */
void mw_walk_trees(const mw_chain *chain, int32_t *votes);

/* The threshold gate: the raw class and each class's share -> the decision. */
MW_SMALL int32_t mw_gate(const mw_chain *chain, const int32_t *shares);

/* Why that gate gave no decision. */
int mw_gate_reason(const mw_chain *chain);

/* Why the latest window gave no decision: an MW_REASON_, or 0 if it gave one. */
int mw_reason(const mw_chain *chain);

#endif
