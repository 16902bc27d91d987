/* Features -> class, confidence, decision and effort, or an angle. */
#include "mw_stages.h"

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

/* Where the channels' summed mean amplitude lies in the range that training saw for the class. */
static int32_t effort(const mw_chain *chain, int32_t decision) {
    MW_ROM mw_effort_row *range =
        MW_PLAN_ROWS(mw_effort_row, chain, MW_PLAN(chain)->efforts_at) + decision;
    int32_t level = mw_divide(mw_summed_magnitudes(chain), MW_PLAN(chain)->window) - range->low;
    level = mw_clamp(level, 0, range->span);
    return mw_divide(level * MW_ONE_SHARE, range->span);
}

static void classify(const mw_chain *chain) {
    mw_state_header *state = MW_STATE(chain);
    int32_t *shares = chain->state + MW_PLAN(chain)->shares_at; /* first the votes */
    const int classes = (int)MW_PLAN(chain)->classes;
    int32_t total = MW_PLAN(chain)->tree_votes, decision;
    int i, raw;
    mw_clear(shares, classes * (int32_t)sizeof *shares);
    if (IS_PREDICTOR(NET)) {
        total = softmax_votes(chain, shares);
    } else if (chain->vote) {
        chain->vote(mw_features(chain), shares);
    } else if (IS_PREDICTOR(TREES)) {
        mw_walk_trees(chain, shares);
    }
    raw = first_largest(shares, classes);
    for (i = 0; i < classes; i++) {
        shares[i] = mw_divide(shares[i] * MW_ONE_SHARE, total);
    }
    state->raw = raw;
    state->confidence = shares[raw];
    state->decision = decision = mw_gate(chain, shares);
    state->effort = decision == MW_NO_CLASS ? 0 : effort(chain, decision);
}

MW_SMALL void mw_decide(const mw_chain *chain) {
    if (MW_USES_CLASSES && MW_PLAN(chain)->classes) {
        classify(chain);
    } else if (MW_USES_ANGLE && IS_PREDICTOR(NET)) {
        const int32_t *angle = chain->state + MW_PLAN(chain)->scores_at;
        mw_net(chain);
        MW_STATE(chain)->angle =
            mw_angle_lowpass(chain, mw_clamp(*angle, -MW_MAX_ANGLE, MW_MAX_ANGLE));
    }
    MW_STATE(chain)->primed = 1;
}
