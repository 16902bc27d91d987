/* Keeps the wrist still for a contraction that is unlike any that training saw.
 *
 * A classifier names a class for anything, and is often sure of it. So this stage also asks how
 * far the features lie from that class's mean. One window is too noisy to tell, so the features and
 * the classes' shares are averaged from the contraction's onset:
 *
 *     average += (latest - average) / n,    n = 1, 2, ... span, span, ...
 *
 * The distance is Mahalanobis's, with a sparse inverse covariance. Each feature is predicted from a
 * few earlier ones, its parents. What is left is its residual, and the squared distance is the sum
 * of the residuals' squares. The host has bounded each weighted sum below 2^31. */
#include "mw_reject.h"

#define OWN_WORDS ((int)(sizeof(mw_residual_row) / sizeof(int16_t)))

/* `step` is 256 / n. */
static void follow(int32_t *average, int32_t latest, int32_t step) {
    *average += ((latest - *average) * step + 128) >> 8;
}

/* Returns n, the number of windows in the averages. They start afresh at rest, and when another
 * class has taken over from the leader without a rest between. */
static int32_t advance(const mw_chain *chain, MW_ROM mw_rejection_row *design,
                       mw_evidence_row *evidence, const int32_t *shares) {
    const int32_t rest = MW_PLAN(chain)->rest;
    evidence->doubt = shares[evidence->leader] < MW_PLAN(chain)->hold ? evidence->doubt + 1 : 0;
    if (rest != MW_NO_CLASS && shares[rest] >= MW_REJECTION_RESTING) {
        evidence->age = evidence->doubt = 0;
    } else if (evidence->doubt > design->fill) {
        evidence->age = design->fill + 1;
        evidence->doubt = 0;
    } else if (evidence->age < design->fill + design->span) {
        evidence->age++;
    }
    return evidence->age > design->fill ? evidence->age - design->fill : 1;
}

static int32_t distance(const mw_chain *chain, MW_ROM mw_rejection_row *design,
                        const int32_t *averages, int32_t label) {
    const int features = (int)MW_PLAN(chain)->features, parents = (int)design->parents;
    MW_ROM int16_t *parent = chain->table + design->parents_at;
    MW_ROM int16_t *row = chain->table + design->residuals_at;
    int32_t squares = 0;
    int i;
    if (label > MW_PLAN(chain)->rest) label--; /* the rest class has no rows */
    row += label * features * (OWN_WORDS + parents);
    for (i = 0; i < features; i++) {
        MW_ROM mw_residual_row *own = (MW_ROM mw_residual_row *)(MW_ROM void *)row;
        MW_ROM int16_t *end = (row += OWN_WORDS) + parents;
        int32_t sum = (int32_t)own->weight * (int16_t)averages[i];
        while (row != end) sum += (int32_t)*row++ * (int16_t)averages[*parent++];
        sum = mw_abs((sum >> MW_REJECTION_SHIFT) - own->centre);
        if (sum > MW_REJECTION_FARTHEST) sum = MW_REJECTION_FARTHEST;
        squares += sum * sum;
    }
    return squares;
}

static const mw_evidence_row *weigh(const mw_chain *chain, const int32_t *shares) {
    MW_ROM mw_rejection_row *design =
        MW_PLAN_ROWS(mw_rejection_row, chain, MW_PLAN(chain)->rejection_at);
    MW_ROM mw_normaliser_row *scale = MW_TABLE_ROWS(mw_normaliser_row, chain, design->scales_at);
    mw_evidence_row *evidence = MW_STATE_ROWS(mw_evidence_row, chain, design->evidence_at);
    int32_t *support = (int32_t *)(evidence + 1), *averages = support + MW_PLAN(chain)->classes;
    const int16_t *features = mw_features(chain);
    const int32_t windows = advance(chain, design, evidence, shares);
    const int32_t step = mw_divide(MW_ONE_SMOOTHING, windows);
    int i, leader = 0;
    for (i = 0; i < MW_PLAN(chain)->classes; i++) {
        follow(support + i, shares[i], step);
        if (support[i] > support[leader]) leader = i;
    }
    evidence->leader = leader;
    evidence->confidence = support[leader];
    evidence->likeness = MW_LIKENESS_UNLIKE;
    for (i = 0; i < MW_PLAN(chain)->features; i++, scale++) {
        const int32_t z = (((int32_t)features[i] - scale->centre) * scale->factor) >> 4;
        follow(averages + i, mw_clamp(z, -MW_REJECTION_LARGEST, MW_REJECTION_LARGEST), step);
    }
    if (!mw_is_still(chain, leader)) {
        const int32_t away = distance(chain, design, averages, leader);
        const int32_t limit = design->limit + mw_divide(design->allowance, windows);
        /* A movement that has started may stray 3/4 further, so that it does not stutter. */
        evidence->likeness = (away < limit) + (away < limit + (limit >> 1) + (limit >> 2));
    }
    return evidence;
}

const mw_evidence_row *mw_weigh_evidence(const mw_chain *chain, const int32_t *shares) {
    return MW_PLAN(chain)->rejection_at ? weigh(chain, shares) : 0;
}
