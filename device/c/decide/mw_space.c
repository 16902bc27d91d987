/* Where a window lies among the gate's states.
 *
 * One layer turns the features into a point. The host has scaled that space so that a movement
 * varies alike along every axis, so plain distances say how likely each state is. A calibration
 * shifts the states of each class, and leaves the space as it is. */
#include "mw_phases.h"

int32_t mw_distance(const mw_chain *chain, const int16_t *point, int state) {
    const int count = (int)MW_PHASES(chain)->dimensions;
    const int label = chain->table[MW_PHASES(chain)->classes_at + state];
    MW_ROM int16_t *mean = chain->table + MW_PHASES(chain)->means_at + state * count;
    const int16_t *shift;
    int32_t squares = 0;
    int i = count;
    if (label == MW_NO_CLASS) return 2 * MW_SPACE_FAR;
    shift = (const int16_t *)(mw_shift(chain, label) + 1);
    while (i--) {
        const int away = point[i] - mean[i] - shift[i];
        squares += (int32_t)away * away;
    }
    return squares < MW_SPACE_FAR ? squares : MW_SPACE_FAR;
}

MW_SMALL void mw_locate(const mw_chain *chain) {
    MW_ROM mw_phases_row *phases = MW_PHASES(chain);
    int16_t *point = chain->work + phases->point_at;
    int32_t *distances = chain->state + phases->distances_at, nearest = MW_SPACE_FAR;
    int i;
    mw_normalise(chain, phases->normalisers_at);
    mw_layer(chain, (MW_ROM mw_layer_row *)(phases + 1), mw_lane(chain, 0), point);
    for (i = 0; i < phases->states; i++) {
        distances[i] = mw_distance(chain, point, i);
        if (distances[i] < nearest) nearest = distances[i];
    }
    for (i = 0; i < phases->states; i++) distances[i] -= nearest;
}

MW_SMALL int32_t mw_state_votes(const mw_chain *chain, int32_t *votes) {
    MW_ROM mw_phases_row *phases = MW_PHASES(chain);
    int32_t total = 0;
    int i;
    for (i = 0; i < phases->states; i++) {
        const int32_t logit = 13 * MW_ONE_LOG - (chain->state[phases->distances_at + i] >> 1);
        if (logit >= 0) {
            const int32_t weight = mw_exp2(logit);
            votes[chain->table[phases->classes_at + i]] += weight;
            total += weight;
        }
    }
    return total;
}

MW_SMALL int32_t mw_class_level(const mw_chain *chain, int label) {
    int32_t today;
    if (label == MW_NO_CLASS) return 0;
    today = mw_shift(chain, label)->level;
    return today > 0 ? today : chain->table[MW_PHASES(chain)->levels_at + label];
}

MW_SMALL int32_t mw_level_as_trained(const mw_chain *chain, int label) {
    const int32_t today = mw_shift(chain, label)->level, level = MW_PROGRESS(chain)->level;
    if (today <= 0) return level;
    return mw_divide(level * chain->table[MW_PHASES(chain)->levels_at + label], today);
}

MW_SMALL int32_t mw_strength(const mw_chain *chain, int label) {
    const int32_t rest = mw_class_level(chain, (int)MW_PLAN(chain)->rest);
    const int32_t level = MW_PROGRESS(chain)->level - rest;
    const int32_t onset = mw_class_level(chain, label) - rest;
    return level > 0 ? mw_divide(level * MW_ONE_SHARE, onset > 0 ? onset : 1) : 0;
}
