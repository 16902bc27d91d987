/* The sensor guard, which finds a channel that cannot be trusted. Not for applications. */
#ifndef MW_GUARD_H
#define MW_GUARD_H

#include "mw_settings.h"

/* What the guard keeps of one channel. In a block, x is a count less the mean of the block before.
 * The sums still stand when the block has been judged. */
typedef struct mw_watch {
    int32_t sum;                  /* of x */
    int32_t spread;               /* of |x| */
    int32_t in_phase, quadrature; /* of x, in one half of each cycle of the mains */
#if MW_USES_BASELINES
    int32_t agreement; /* of x times the sign of the channel before */
#endif
    int16_t mean; /* the fields before it are 0 as a block begins */
    int16_t lowest, highest;
    uint16_t railed; /* rises for each count on a rail, and falls faster for any other */
    uint16_t level;  /* the mean |x| of the latest whole block */
    uint8_t humming; /* blocks running */
    uint8_t fault;
#if MW_USES_BASELINES
    uint8_t mostly_hum;    /* whether the latest whole block was */
    uint8_t dead, copying; /* blocks running */
#endif
} mw_watch;

/* Judges the raw counts of each channel, a block of about 100 ms at a time. */
typedef struct mw_guard {
#if MW_USES_BASELINES
    int32_t late_agreement; /* of the first channel with the last one of the row before */
    uint8_t last_negative;  /* whether that one's x was negative */
#endif
    int16_t first_free, last_free; /* the counts that are on neither rail */
    uint16_t seen;  /* rows of this block */
    uint16_t phase; /* of the mains, in 1/65536 of a cycle */
    uint8_t started;
    uint8_t other_mains; /* whether this block listens for the other mains frequency */
    uint8_t has_news;    /* whether the latest rows ended a block, or railed a channel */
    mw_watch channels[MW_CHANNELS]; /* last, as an AVR reaches only a struct's start cheaply */
} mw_guard;

/* An AVR needs much code for each comparison of 32 bits, so the rules share these two. */

/* Whether `a` lies more than `*limit` above `b`. */
MW_OWN_FRAME int mw_exceeds(int16_t a, int16_t b, MW_ROM int32_t *limit);

/* The channel's spread * share / 256, rounded down. */
MW_OWN_FRAME int32_t mw_share_of(const mw_watch *channel, uint16_t share);

/* Takes rows that do not cross the end of a block. Returns 1 when they end it; each channel's
 * `fault` and `level` are then new. `rests` has a row for each channel, or is null. */
MW_OWN_FRAME int mw_guard_take(mw_guard *guard, MW_ROM mw_set_header *settings,
                               const mw_rest_row *rests, const int16_t *counts, int rows);

#if MW_USES_BASELINES
static inline MW_ROM mw_baseline_row *mw_baselines(MW_ROM mw_set_header *settings) {
    return (MW_ROM mw_baseline_row *)((MW_ROM int32_t *)settings + settings->baselines_at);
}

/* At the end of a block, gives a fault to channels that have left their baseline. */
MW_OWN_FRAME void mw_baseline_judge(mw_guard *guard, MW_ROM mw_set_header *settings,
                                    const mw_rest_row *rests);

/* Adds the block that has just ended to `rests`, which start as zeros. The arm must be relaxed. */
void mw_baseline_learn(const mw_guard *guard, MW_ROM mw_set_header *settings, mw_rest_row *rests);
#endif

#endif
