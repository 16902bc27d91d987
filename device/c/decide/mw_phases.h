/* The gate that follows each movement through its phases. Not for applications. */
#ifndef MW_PHASES_H
#define MW_PHASES_H

#include "mw_stages.h"

/* Its settings, which an export's compiler turns into constants as it does the plan's header. */
#define MW_PHASES(chain)                                                                           \
    ((MW_ROM mw_phases_row *)(MW_ROM void *)((MW_ROM int32_t *)(MW_ROM void *)MW_PLAN(chain) +     \
                                             MW_PLAN(chain)->phases_at))
#define MW_PROGRESS(chain) MW_STATE_ROWS(mw_progress_row, chain, MW_PHASES(chain)->progress_at)

static inline mw_placement_row *mw_placement(const mw_chain *chain) {
    return (mw_placement_row *)(void *)(chain->work + MW_PHASES(chain)->placement_at);
}

/* A class's row in the placement. Its shift along each axis follows it. */
static inline mw_shift_row *mw_shift(const mw_chain *chain, int label) {
    const int words = (int)(sizeof(mw_shift_row) / sizeof(int16_t) + MW_PHASES(chain)->dimensions);
    return (mw_shift_row *)(void *)((int16_t *)(mw_placement(chain) + 1) + label * words);
}

/* Whether the shares come from trees or a net. A few seconds of calibration cannot refit those. */
static inline int mw_asks_predictor(const mw_chain *chain) {
    return !MW_PLAN(chain)->phases_at || (MW_PLAN(chain)->predictor != MW_PREDICTOR_NONE &&
                                          !mw_placement(chain)->calibrated);
}

/* The squared distance from a point to where a state lies today. */
int32_t mw_distance(const mw_chain *chain, const int16_t *point, int state);

/* Features -> the point, and its distance from each state. */
void mw_locate(const mw_chain *chain);

/* Distances -> votes for each class, as an LDA's softmax. Returns their total. */
int32_t mw_state_votes(const mw_chain *chain, int32_t *votes);

/* A class's level today: rest's own, or that of a movement's onset. 0 for MW_NO_CLASS. */
int32_t mw_class_level(const mw_chain *chain, int label);

/* The latest window's level, as it would have been for this class on the day of training. */
int32_t mw_level_as_trained(const mw_chain *chain, int label);

/* The latest window's level: 0 at rest's or below, and 1000 at that of this movement's onset. */
int32_t mw_strength(const mw_chain *chain, int label);

/* Distances and shares -> the movement to let through, or MW_NO_CLASS. */
int32_t mw_follow(const mw_chain *chain, const int32_t *shares);

#endif
