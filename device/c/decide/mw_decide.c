/* Features -> class, confidence, decision and effort, or an angle. */
#include "mw_phases.h"

#define IS_PREDICTOR(name) MW_IS(MW_PLAN(chain)->predictor, MW_USED_PREDICTORS, MW_PREDICTOR_##name)

static MW_SMALL int first_largest(const int32_t *values, int count) {
    int best = 0, i;
    for (i = 1; i < count; i++) {
        if (values[i] > values[best]) best = i;
    }
    return best;
}

/* Each output of the net gives its class 2^13 * 2^((score - best) / 512) votes, so that the
 * classes' shares of the votes are the softmax. Returns the total. */
static int32_t softmax_votes(const mw_chain *chain, int32_t *votes) {
    MW_ROM int16_t *output_classes = chain->table + MW_PLAN(chain)->output_classes_at;
    const int32_t *scores = chain->state + MW_PLAN(chain)->scores_at;
    const int outputs = mw_net(chain);
    const int32_t best = scores[first_largest(scores, outputs)];
    int32_t total = 0;
    int i;
    for (i = 0; i < outputs; i++) {
        const int32_t weight = mw_exp2(scores[i] - best + 13 * MW_ONE_LOG);
        votes[output_classes[i]] += weight;
        total += weight;
    }
    return total;
}

/* The sum of the channels' mean amplitudes. */
static int32_t summed_level(const mw_chain *chain) {
    return mw_divide(mw_summed_magnitudes(chain), MW_PLAN(chain)->window);
}

/* Where the level lies in the range that training saw for the class. */
static int32_t effort(const mw_chain *chain, int32_t decision) {
    MW_ROM mw_effort_row *range =
        MW_PLAN_ROWS(mw_effort_row, chain, MW_PLAN(chain)->efforts_at) + decision;
    const int32_t level =
        MW_PLAN(chain)->phases_at ? mw_level_as_trained(chain, (int)decision) : summed_level(chain);
    return mw_divide(mw_clamp(level - range->low, 0, range->span) * MW_ONE_SHARE, range->span);
}

/* Gives each class its votes, and returns the number that stands for 100 %. */
static int32_t vote(const mw_chain *chain, int32_t *votes) {
    if (!mw_asks_predictor(chain)) return mw_state_votes(chain, votes);
    if (IS_PREDICTOR(NET)) return softmax_votes(chain, votes);
    if (chain->vote) {
        chain->vote(mw_features(chain), votes);
    } else if (IS_PREDICTOR(TREES)) {
        mw_walk_trees(chain, votes);
    }
    return MW_PLAN(chain)->tree_votes;
}

/* A model with both gates moves only while they agree. */
static int32_t gate(const mw_chain *chain, const int32_t *shares) {
    int32_t decision;
    if (!MW_PLAN(chain)->phases_at) return mw_gate(chain, shares);
    decision = mw_follow(chain, shares);
    return !MW_PLAN(chain)->dwell || mw_gate(chain, shares) == decision ? decision : MW_NO_CLASS;
}

static void classify(const mw_chain *chain) {
    mw_state_header *state = MW_STATE(chain);
    int32_t *shares = chain->state + MW_PLAN(chain)->shares_at; /* first the votes */
    const int classes = (int)MW_PLAN(chain)->classes;
    int32_t total, decision;
    int i, raw;
    if (MW_PLAN(chain)->phases_at) {
        MW_PROGRESS(chain)->level = summed_level(chain);
        mw_locate(chain);
    }
    mw_clear(shares, classes * (int32_t)sizeof *shares);
    total = vote(chain, shares);
    raw = first_largest(shares, classes);
    for (i = 0; i < classes; i++) {
        shares[i] = mw_divide(shares[i] * MW_ONE_SHARE, total);
    }
    state->raw = raw;
    state->confidence = shares[raw];
    state->decision = decision = gate(chain, shares);
    state->effort = decision == MW_NO_CLASS ? 0 : effort(chain, decision);
}

/* A second-order Butterworth low-pass, in direct form I:
 *
 *     y[n] = floor(gain (x[n] + 2 x[n-1] + x[n-2]) - a1 y[n-1] - a2 y[n-2] + remainder)
 *
 * Angles are whole tenths of a degree, and coefficients are Q16. The fraction that floor() drops
 * is the next step's remainder, so a steady angle passes unchanged. The filter starts as if the
 * first angle had always been there, and saturates at MW_MAX_ANGLE. */
static int32_t angle_lowpass(const mw_chain *chain, int32_t angle) {
    mw_angle_lowpass_row *past =
        MW_STATE_ROWS(mw_angle_lowpass_row, chain, MW_PLAN(chain)->memory_at);
    int32_t sum;
    if (!MW_PLAN(chain)->angle_gain) return angle;
    if (!MW_STATE(chain)->primed) {
        past->x1 = past->x2 = past->y1 = past->y2 = angle;
    }
    sum = MW_PLAN(chain)->angle_gain * (angle + 2 * past->x1 + past->x2) -
          MW_PLAN(chain)->angle_a1 * past->y1 - MW_PLAN(chain)->angle_a2 * past->y2 +
          past->remainder;
    past->remainder = sum & 0xFFFF;
    past->x2 = past->x1;
    past->x1 = angle;
    past->y2 = past->y1;
    return past->y1 = mw_clamp(sum >> 16, -MW_MAX_ANGLE, MW_MAX_ANGLE);
}

MW_SMALL void mw_decide(const mw_chain *chain) {
    if (MW_USES_CLASSES && MW_PLAN(chain)->classes) {
        classify(chain);
    } else if (MW_USES_ANGLE && IS_PREDICTOR(NET)) {
        const int32_t *angle = chain->state + MW_PLAN(chain)->scores_at;
        mw_net(chain);
        MW_STATE(chain)->angle =
            angle_lowpass(chain, mw_clamp(*angle, -MW_MAX_ANGLE, MW_MAX_ANGLE));
    }
    MW_STATE(chain)->primed = 1;
}

int mw_reason(const mw_chain *chain) {
    if (MW_STATE(chain)->decision != MW_NO_CLASS) return MW_REASON_NONE;
    if (!MW_STATE(chain)->primed) return MW_REASON_UNSURE;
    if (!MW_PLAN(chain)->phases_at) return mw_gate_reason(chain);
    return MW_PROGRESS(chain)->reason ? (int)MW_PROGRESS(chain)->reason : MW_REASON_UNSURE;
}
