/* The gate: one state machine that follows each movement through its phases.
 *
 *     rest --> onset --> hold --> release --> rest        and, beside them all, "unlike"
 *
 * A tightening muscle looks unlike a held one, and letting go often fires the opposite muscle. So
 * each phase is a state of its own. In each window, every state is charged for its distance from
 * the window, and one Viterbi step finds the cheapest path to it. The wrist moves while the
 * cheapest path of all ends in an onset or a hold, if the muscle is tight enough.
 *
 * Costs are in units. A window charges a state at most 2, so no single window settles much. To
 * start or end a movement costs 1, to go on to the next phase nothing, and any other jump 3. */
#include "mw_phases.h"

#define UNIT (MW_PHASES(chain)->unit)
#define UNLIKE ((int)MW_PHASES(chain)->unlike)
#define CLASS_OF(state) (chain->table[MW_PHASES(chain)->classes_at + (state)])

static int32_t lesser(int32_t a, int32_t b) { return a < b ? a : b; }

static MW_SMALL int first_least(const int32_t *values, int count) {
    int least = 0, i;
    for (i = 1; i < count; i++) {
        if (values[i] < values[least]) least = i;
    }
    return least;
}

/* Whether a state is an onset or a hold. */
static int moves(const mw_chain *chain, int state) {
    return state < UNLIKE && CLASS_OF(state) != MW_PLAN(chain)->rest;
}

/* Turns the distances into this window's charges. Returns the state that is charged nothing. Where
 * there are trees or a net, they choose among the classes, and the distances among the phases. */
static MW_SMALL int charge(const mw_chain *chain, int32_t *charges, const int32_t *shares) {
    const int states = (int)MW_PHASES(chain)->states;
    int32_t least;
    int i, nearest;
    for (i = 0; mw_asks_predictor(chain) && i < states; i++) {
        const int32_t share = CLASS_OF(i) == MW_NO_CLASS ? 0 : shares[CLASS_OF(i)];
        charges[i] = lesser(charges[i], 2 * UNIT) + ((10 * MW_ONE_LOG - mw_log2(share)) * UNIT >> 11);
    }
    nearest = first_least(charges, states);
    least = charges[nearest];
    for (i = 0; i < states; i++) charges[i] = lesser(charges[i] - least, 2 * UNIT);
    return nearest;
}

/* The cheapest way into each state, from where the paths ended in the window before. */
static MW_SMALL void step(const mw_chain *chain, int32_t *costs) {
    const int32_t rest = costs[0], unlike = costs[UNLIKE];
    const int32_t start = lesser(lesser(rest + UNIT, unlike), 3 * UNIT);
    int32_t *phase;
    costs[0] = lesser(rest, unlike + UNIT);
    costs[UNLIKE] = start;
    for (phase = costs; phase + MW_PHASE_RELEASE < costs + UNLIKE; phase += MW_PHASE_RELEASE) {
        const int32_t moving = lesser(phase[MW_PHASE_ONSET], phase[MW_PHASE_HOLD]);
        phase[MW_PHASE_ONSET] = lesser(phase[MW_PHASE_ONSET], start);
        phase[MW_PHASE_HOLD] = lesser(moving, start);
        phase[MW_PHASE_RELEASE] = lesser(phase[MW_PHASE_RELEASE], moving + UNIT);
        costs[0] = lesser(costs[0], phase[MW_PHASE_RELEASE]);
    }
}

/* A classifier names a class for anything, and is often sure of it. So the gate also asks how far
 * the signal lies from the movement. One window is too noisy to tell, so it asks the point's
 * average since the muscle tightened: over n = 1, 2, ... span, span, ... windows. */
static MW_SMALL int too_far(const mw_chain *chain, int onset) {
    MW_ROM mw_phases_row *phases = MW_PHASES(chain);
    const int32_t age = MW_PROGRESS(chain)->age;
    const int32_t windows = age > phases->fill ? age - phases->fill : 1;
    const int32_t rate = mw_divide(MW_ONE_SMOOTHING, windows);
    const int16_t *point = chain->work + phases->point_at;
    int16_t *average = chain->work + phases->average_at, *whole = mw_lane(chain, 0);
    int i = (int)phases->dimensions;
    while (i--) {
        average[i] = (int16_t)(average[i] + (((point[i] * 8 - average[i]) * rate + 128) >> 8));
        whole[i] = average[i] >> 3;
    }
    return lesser(mw_distance(chain, whole, onset), mw_distance(chain, whole, onset + 1)) >
           phases->limit + mw_divide(phases->allowance, windows);
}

/* A movement starts only if the level stands out from what the arm has just been doing. That keeps
 * out much everyday activity, and the burst of letting go. A firm contraction always stands out.
 * To go on, a movement needs far less. */
static MW_SMALL int strong_enough(const mw_chain *chain, int label, int32_t level) {
    const mw_progress_row *progress = MW_PROGRESS(chain);
    const int32_t onset =
        mw_class_level(chain, label) - mw_class_level(chain, (int)MW_PLAN(chain)->rest);
    const int32_t least = onset * MW_PHASES(chain)->least_effort >> 8;
    if (least <= 0) return 1;
    if (label == progress->moving) return level >= least >> 2;
    if (label == progress->latest) return level >= least;
    return level >= least + lesser(3 * progress->background >> 6, onset >> 1);
}

MW_SMALL int32_t mw_follow(const mw_chain *chain, const int32_t *shares) {
    MW_ROM mw_phases_row *phases = MW_PHASES(chain);
    mw_progress_row *progress = MW_PROGRESS(chain);
    int32_t *costs = chain->state + phases->costs_at, *charges = chain->state + phases->distances_at;
    const int nearest = charge(chain, charges, shares);
    int32_t level = progress->level - mw_class_level(chain, (int)MW_PLAN(chain)->rest);
    int32_t unlike, least, label = MW_NO_CLASS;
    int i, leader = MW_PHASE_ONSET;
    if (!MW_STATE(chain)->primed) {
        for (i = 1; i <= UNLIKE; i++) costs[i] = 3 * UNIT;
        progress->moving = progress->latest = MW_NO_CLASS;
    }
    if (!moves(chain, nearest) && !moves(chain, (int)progress->best) && progress->best != UNLIKE) {
        progress->age = 0;
    } else if (progress->age < phases->fill + phases->span) {
        progress->age++;
    }
    step(chain, costs);
    for (i = 0; i < UNLIKE; i++) costs[i] += charges[i];
    for (i = MW_PHASE_ONSET; i < UNLIKE; i += MW_PHASE_RELEASE) {
        if (lesser(costs[i], costs[i + 1]) < lesser(costs[leader], costs[leader + 1])) leader = i;
    }
    /* "Unlike" shadows the leading movement, a unit ahead of it or a unit behind. */
    unlike = lesser(charges[leader], charges[leader + 1]) + (too_far(chain, leader) ? -UNIT : UNIT);
    for (i = UNLIKE; i < phases->states; i++) unlike = lesser(unlike, charges[i]);
    costs[UNLIKE] += lesser(unlike, 2 * UNIT);
    progress->best = first_least(costs, UNLIKE + 1);
    least = costs[progress->best];
    for (i = 0; i <= UNLIKE; i++) costs[i] -= least;

    if (level < 0) level = 0;
    if (progress->best == UNLIKE) {
        progress->reason = nearest < UNLIKE ? MW_REASON_UNLIKE : MW_REASON_IGNORED;
    } else if (!moves(chain, (int)progress->best)) {
        progress->reason = moves(chain, nearest) ? MW_REASON_UNSURE : MW_REASON_RESTING;
    } else if (!strong_enough(chain, CLASS_OF(progress->best), level)) {
        progress->reason = MW_REASON_WEAK;
    } else {
        progress->reason = MW_REASON_NONE;
        progress->latest = label = CLASS_OF(progress->best);
    }
    if (progress->best == 0) progress->latest = MW_NO_CLASS;
    progress->background += ((level * 16 - progress->background) * phases->forgetting + 128) >> 8;
    return progress->moving = label;
}
