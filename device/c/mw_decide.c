/* Features -> class, confidence, decision and effort, or an angle. */
#include "mw_stages.h"

#define IS_PREDICTOR(name) MW_IS(MW_ENTRY(PREDICTOR), MW_USED_PREDICTORS, MW_PREDICTOR_##name)

static int first_largest(const int32_t *values, int count) {
    int best = 0, i;
    for (i = 1; i < count; i++) {
        if (values[i] > values[best]) best = i;
    }
    return best;
}

/* Softmax. Each output gives its ballots to the class that owns it. Returns their total. */
static int32_t net_ballots(const mw_chain *chain, int32_t *ballots) {
    MW_ROM int16_t *owners = chain->table + MW_ENTRY(OWNERS_AT);
    const int32_t *scores = chain->state + MW_ENTRY(SCORES_AT);
    const int outputs = mw_net(chain);
    const int32_t best = scores[first_largest(scores, outputs)];
    int32_t total = 0;
    int i;
    for (i = 0; i < outputs; i++) {
        const int32_t weight = mw_exp2(scores[i] - best + 13 * MW_ONE_LOG);
        ballots[owners[i]] += weight;
        total += weight;
    }
    return total;
}

/* Where the channels' summed mean amplitude lies in the range that training saw for the class. */
static int32_t effort(const mw_chain *chain, int32_t decision) {
    MW_ROM int32_t *range = chain->plan + MW_ENTRY(EFFORTS_AT) + decision * MW_EFFORT_SIZE;
    MW_ROM int16_t *levels = chain->table + MW_ENTRY(LEVELS_AT);
    int32_t level = 0;
    int channel, dropped;
    for (channel = 0; channel < MW_ENTRY(CHANNELS); channel++) {
        level += mw_window_sum(chain, levels[channel], &dropped);
    }
    level = mw_divide(level, MW_ENTRY(WINDOW)) - range[MW_EFFORT_LOW];
    level = mw_clamp(level, 0, range[MW_EFFORT_SPAN]);
    return mw_divide(level * MW_ONE_SHARE, range[MW_EFFORT_SPAN]);
}

static void classify(const mw_chain *chain) {
    int32_t *state = chain->state, *shares = state + MW_ENTRY(SHARES_AT);
    const int classes = (int)MW_ENTRY(CLASSES);
    int32_t total = MW_ENTRY(BALLOTS), decision;
    int i, raw;
    mw_clear(shares, classes * (int32_t)sizeof *shares);
    if (IS_PREDICTOR(NET)) {
        total = net_ballots(chain, shares);
    } else if (chain->vote) {
        chain->vote(mw_features(chain), shares);
    } else if (IS_PREDICTOR(TREES)) {
        mw_walk_trees(chain, shares);
    }
    raw = first_largest(shares, classes);
    for (i = 0; i < classes; i++) {
        shares[i] = mw_divide(shares[i] * MW_ONE_SHARE, total);
    }
    state[MW_STATE_RAW] = raw;
    state[MW_STATE_CONFIDENCE] = shares[raw];
    state[MW_STATE_DECISION] = decision = mw_gate(chain, shares);
    state[MW_STATE_EFFORT] = decision == MW_NO_CLASS ? 0 : effort(chain, decision);
}

void mw_decide(const mw_chain *chain) {
    if (MW_USES_CLASSES && MW_ENTRY(CLASSES)) {
        classify(chain);
    } else if (MW_USES_ANGLE && IS_PREDICTOR(NET)) {
        const int32_t *angle = chain->state + MW_ENTRY(SCORES_AT);
        mw_net(chain);
        chain->state[MW_STATE_ANGLE] =
            mw_glide(chain, mw_clamp(*angle, -MW_MAX_ANGLE, MW_MAX_ANGLE));
    }
    chain->state[MW_STATE_PRIMED] = 1;
}
