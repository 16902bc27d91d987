/* A calibration moves each class's states, and leaves the space and the limits as they are.
 *
 * A few seconds show where a movement lies, but not how hard the wearer will make it later. So the
 * class's shift is split in two. The part along the way from rest to the movement is taken for
 * effort, and dropped. The part across it is taken for the electrodes' placement, and followed:
 *
 *                    x  today
 *                   /|
 *            shift / | across
 *     rest ------ o--+          o  the movement in training
 *                 along
 *
 * Shifts are always from training, so that calibrations never pile up. */
#include "mw_calibration.h"

#if MW_CALIBRATION_WORDS

#define DIMENSIONS ((int)MW_PHASES(chain)->dimensions)
#define REST ((int)MW_PLAN(chain)->rest)
#define STEERING ((int)(MW_PLAN(chain)->classes - MW_PLAN(chain)->ignored)) /* rest, and movements */
#define OWN_WORDS ((int)(sizeof(mw_tally_row) / sizeof(int32_t)))

static mw_tally_row *tally_of(const mw_chain *chain, int32_t *sums, int label) {
    return (mw_tally_row *)((int32_t *)((mw_verdict_row *)sums + 1) +
                            label * (OWN_WORDS + DIMENSIONS));
}

static int32_t *sums_of(mw_tally_row *tally) { return (int32_t *)(tally + 1); }

/* Where a class lay in training: rest, or this phase of a movement. */
static MW_ROM int16_t *trained(const mw_chain *chain, int label, int phase) {
    const int state = label == REST ? 0 : MW_PHASE_RELEASE * (label - (label > REST)) + phase;
    return chain->table + MW_PHASES(chain)->means_at + state * DIMENSIONS;
}

static int32_t trained_level(const mw_chain *chain, int label) {
    return chain->table[MW_PHASES(chain)->levels_at + label];
}

/* Rounded towards 0. */
static int32_t quotient(int32_t x, int32_t divisor) {
    return x < 0 ? -mw_divide(-x, divisor) : mw_divide(x, divisor);
}

static int32_t resting_level(const mw_chain *chain, int32_t *sums) {
    const mw_tally_row *rest = tally_of(chain, sums, REST);
    return rest->windows ? mw_divide(rest->level, rest->windows) : trained_level(chain, REST);
}

void mw_calibration_begin(const mw_chain *chain, int32_t *sums) {
    mw_clear(sums, (int32_t)((char *)tally_of(chain, sums, STEERING) - (char *)sums));
}

/* A wearer follows a cue late. So a movement's tally starts afresh whenever the level is three times
 * its mean so far, and a window with under a quarter of that mean is left out. */
void mw_calibration_take(const mw_chain *chain, int32_t *sums, int label) {
    const int16_t *point = chain->work + MW_PHASES(chain)->point_at;
    int32_t level = MW_PROGRESS(chain)->level;
    mw_tally_row *tally;
    MW_ROM int16_t *mean;
    int i;
    if (label >= STEERING) return;
    tally = tally_of(chain, sums, label);
    if (label != REST) {
        level = mw_clamp(level - resting_level(chain, sums), 0, level);
        if (level * tally->windows > 3 * tally->level)
            mw_clear(tally, (OWN_WORDS + DIMENSIONS) * (int32_t)sizeof *sums);
        if (4 * level * tally->windows < tally->level) return;
    }
    if (tally->windows == MW_CALIBRATION_MOST_WINDOWS) return;
    mean = trained(chain, label,
                   tally->windows < MW_PHASES(chain)->span ? MW_PHASE_ONSET : MW_PHASE_HOLD);
    for (i = 0; i < DIMENSIONS; i++) sums_of(tally)[i] += point[i] - mean[i];
    tally->level += level;
    tally->windows++;
}

/* Turns a class's sums into where it lies today. */
static void locate(const mw_chain *chain, mw_tally_row *tally, int label) {
    MW_ROM int16_t *mean = trained(chain, label, MW_PHASE_HOLD);
    int32_t *today = sums_of(tally);
    int i;
    for (i = 0; i < DIMENSIONS; i++)
        today[i] = mw_clamp(mean[i] + quotient(today[i], tally->windows), 0, MW_MAX_ACTIVATION);
}

/* The squared distance from where one class lies today to where another lay in training. */
static int32_t misfit(const mw_chain *chain, int32_t *sums, int label, int other) {
    const int32_t *today = sums_of(tally_of(chain, sums, label));
    MW_ROM int16_t *mean = trained(chain, other, MW_PHASE_HOLD);
    int32_t squares = 0;
    int i;
    for (i = 0; i < DIMENSIONS; i++) {
        const int away = (int)today[i] - mean[i];
        squares += (int32_t)away * away;
    }
    return squares;
}

/* Two classes seem swapped if they would fit training twice as well the other way round. */
static int seem_swapped(const mw_chain *chain, int32_t *sums, int a, int b) {
    return misfit(chain, sums, a, b) + misfit(chain, sums, b, a) <
           (misfit(chain, sums, a, a) + misfit(chain, sums, b, b)) >> 1;
}

/* Whether a movement that training could tell by its level was hardly made today. Both a light
 * effort and a low gain pass one of the last two tests. */
static int seems_unmade(const mw_chain *chain, const mw_tally_row *tally, int label, int32_t rest) {
    const int32_t usual = trained_level(chain, label) - trained_level(chain, REST);
    const int32_t level = mw_divide(tally->level, tally->windows);
    return usual >= trained_level(chain, REST) && 8 * level < usual && 2 * level < rest;
}

static int implausible(const mw_chain *chain, int32_t *sums) {
    int label, other, unmade = MW_NO_CLASS;
    for (label = STEERING; label--;) {
        const mw_tally_row *tally = tally_of(chain, sums, label);
        if (label == REST || !tally->windows) continue;
        for (other = 0; other < STEERING; other++) {
            ((mw_verdict_row *)sums)->twin = other;
            if ((other < label || other == REST) && tally_of(chain, sums, other)->windows &&
                seem_swapped(chain, sums, label, other))
                return label;
        }
        if (seems_unmade(chain, tally, label, resting_level(chain, sums))) unmade = label;
    }
    ((mw_verdict_row *)sums)->twin = MW_NO_CLASS;
    return unmade;
}

/* How much of a movement's way from rest its shift has, in 1/256. */
static int32_t effort_in(const mw_chain *chain, const int32_t *today, int label) {
    MW_ROM int16_t *mean = trained(chain, label, MW_PHASE_HOLD), *rest = trained(chain, REST, 0);
    int32_t product = 0, squares = 0;
    int i;
    for (i = 0; i < DIMENSIONS; i++) {
        const int32_t way = mean[i] - rest[i];
        product += way * (today[i] - mean[i]);
        squares += way * way;
    }
    return mw_clamp(quotient(product, (squares >> 8) + 1), -4096, 4096);
}

/* A muscle's pattern changes with its effort too. So the further a level lies from training's, the
 * less of the shift is followed. An envelope tells only its level, in which gain and effort look
 * alike, so there the shift is followed further. */
static void place(const mw_chain *chain, mw_tally_row *tally, int label, int32_t resting) {
    const int32_t *today = sums_of(tally), effort = effort_in(chain, today, label);
    const int32_t usual = trained_level(chain, label);
    MW_ROM int16_t *mean = trained(chain, label, MW_PHASE_HOLD), *rest = trained(chain, REST, 0);
    mw_shift_row *row = mw_shift(chain, label);
    int32_t across = MW_CALIBRATION_ACROSS, along = 0;
    int32_t level = usual + (across * (resting - usual) >> 8);
    int i;
    if (label != REST) {
        const int32_t made = resting + mw_divide(tally->level, tally->windows);
        const int32_t lesser = made < usual ? made : usual;
        across = mw_divide(across * lesser, made + usual - lesser + 1);
        level = (usual + lesser) >> 1; /* never more, lest a hard effort be needed all day */
    }
    if (MW_PLAN(chain)->filtered == MW_FILTERED_ENVELOPE) {
        across = 256;
        along = MW_CALIBRATION_ENVELOPE_ALONG;
    }
    for (i = 0; i < DIMENSIONS; i++) {
        const int32_t of_effort = (mean[i] - rest[i]) * effort >> 8;
        const int32_t shift = (across * (today[i] - mean[i] - of_effort) + along * of_effort) >> 8;
        ((int16_t *)(row + 1))[i] = (int16_t)mw_clamp(shift, -MW_SPACE_SHIFT, MW_SPACE_SHIFT);
    }
    row->level = (int16_t)mw_clamp(level, 1, 32767);
}

int mw_calibration_end(const mw_chain *chain, int32_t *sums) {
    int label;
    for (label = 0; label < STEERING; label++) {
        mw_tally_row *tally = tally_of(chain, sums, label);
        if (tally->windows) locate(chain, tally, label);
    }
    if ((label = implausible(chain, sums)) != MW_NO_CLASS) return label;
    mw_clear(mw_placement(chain), 2 * MW_PHASES(chain)->placement_size);
    mw_placement(chain)->calibrated = 1;
    for (label = 0; label < STEERING; label++) {
        mw_tally_row *tally = tally_of(chain, sums, label);
        if (tally->windows) place(chain, tally, label, resting_level(chain, sums));
    }
    return MW_NO_CLASS;
}

#endif
