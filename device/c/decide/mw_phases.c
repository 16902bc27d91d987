/* The gate: one state machine that follows each movement through its phases.
 *
 *     rest --> onset --> hold --> release --> rest        and, beside them all, "unlike"
 *
 * A tightening muscle looks unlike a held one, and letting go often fires the opposite muscle. So
 * each phase is a state of its own. In each window, every state is charged for its distance from
 * the window, and one Viterbi step finds the cheapest path to it. The wrist moves while the
 * cheapest path of all ends in an onset or a hold, once it is clear which, and the muscle is tight.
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
 * average since the muscle tightened: over n = 1, 2, ... span, span, ... windows.
 *
 * Returns how much more than the movement "unlike" is charged: nothing at the limit, a unit at 0.7
 * of it or less, and minus a unit at 1.4 of it or more. */
static MW_SMALL int32_t likeness(const mw_chain *chain, int onset) {
    MW_ROM mw_phases_row *phases = MW_PHASES(chain);
    const int32_t age = MW_PROGRESS(chain)->age;
    const int32_t windows = age > phases->fill ? age - phases->fill : 1;
    const int32_t rate = mw_divide(MW_ONE_SMOOTHING, windows);
    const int16_t *point = chain->work + phases->point_at;
    int16_t *average = chain->work + phases->average_at, *whole = mw_lane(chain, 0);
    int32_t away, room;
    int i = (int)phases->dimensions;
    while (i--) {
        average[i] = (int16_t)(average[i] + (((point[i] * 8 - average[i]) * rate + 128) >> 8));
        whole[i] = average[i] >> 3;
    }
    away = lesser(mw_distance(chain, whole, onset), mw_distance(chain, whole, onset + 1));
    room = mw_log2(phases->limit + mw_divide(phases->allowance, windows)) - mw_log2(away);
    return mw_clamp(room, -MW_ONE_LOG / 2, MW_ONE_LOG / 2) * UNIT >> 8;
}

/* Whether the path to another movement is within the margin of the cheapest, which costs 0. */
static MW_SMALL int contested(const mw_chain *chain, int label) {
    const int32_t *costs = chain->state + MW_PHASES(chain)->costs_at;
    int i;
    for (i = 0; i < UNLIKE; i++) {
        if (moves(chain, i) && CLASS_OF(i) != label && costs[i] < MW_PHASES(chain)->margin) return 1;
    }
    return 0;
}

/* The level above rest's that a movement needs to start. It must stand out from what the arm has
 * just been doing, which keeps out much everyday activity and the burst of letting go. But a firm
 * contraction always stands out, and a movement that only faltered need not. */
static MW_SMALL int32_t least_level(const mw_chain *chain, int label) {
    const int32_t onset =
        mw_class_level(chain, label) - mw_class_level(chain, (int)MW_PLAN(chain)->rest);
    const int32_t least = onset * MW_PHASES(chain)->least_effort >> 8;
    if (least <= 0) return 0;
    if (label == MW_PROGRESS(chain)->latest) return least;
    return least + (3 * lesser(MW_PROGRESS(chain)->background >> 4, onset) >> 2);
}

/* From the cheapest state to a movement or a reason, and to the background. */
static MW_SMALL void conclude(const mw_chain *chain, int nearest) {
    mw_progress_row *progress = MW_PROGRESS(chain);
    const int best = (int)progress->best, label = moves(chain, best) ? CLASS_OF(best) : MW_NO_CLASS;
    int32_t level = progress->level - mw_class_level(chain, (int)MW_PLAN(chain)->rest);
    int reason = MW_REASON_NONE, weight = 16;
    if (level < 0) level = 0;
    if (best == UNLIKE) {
        reason = nearest < UNLIKE ? MW_REASON_UNLIKE : MW_REASON_IGNORED;
    } else if (label == MW_NO_CLASS) {
        reason = moves(chain, nearest) ? MW_REASON_UNSURE : MW_REASON_RESTING;
    } else if (label != progress->moving && contested(chain, label)) {
        reason = MW_REASON_UNSURE;
    } else if (label != progress->moving && level < least_level(chain, label)) {
        reason = MW_REASON_WEAK;
    }
    progress->reason = reason;
    progress->moving = reason ? MW_NO_CLASS : label;
    if (!reason) progress->latest = label;
    if (best == 0 || reason == MW_REASON_IGNORED) progress->latest = MW_NO_CLASS;
    /* A movement counts half, so that another can follow it at once. What is ignored counts twice. */
    if (!reason) weight = 8;
    if (reason == MW_REASON_IGNORED) weight = 32;
    level = level * weight - progress->background;
    progress->background += (level * MW_PHASES(chain)->forgetting + 128) >> 8;
}

MW_SMALL int32_t mw_follow(const mw_chain *chain, const int32_t *shares) {
    MW_ROM mw_phases_row *phases = MW_PHASES(chain);
    mw_progress_row *progress = MW_PROGRESS(chain);
    int32_t *costs = chain->state + phases->costs_at, *charges = chain->state + phases->distances_at;
    const int nearest = charge(chain, charges, shares);
    int32_t unlike, least;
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
    for (i = leader; i < UNLIKE; i += MW_PHASE_RELEASE) {
        if (lesser(costs[i], costs[i + 1]) < lesser(costs[leader], costs[leader + 1])) leader = i;
    }
    unlike = lesser(charges[leader], charges[leader + 1]) + likeness(chain, leader);
    for (i = UNLIKE; i < phases->states; i++) unlike = lesser(unlike, charges[i]);
    costs[UNLIKE] += lesser(unlike, 2 * UNIT);
    progress->best = first_least(costs, UNLIKE + 1);
    least = costs[progress->best];
    for (i = 0; i <= UNLIKE; i++) costs[i] -= least;
    conclude(chain, nearest);
    return progress->moving;
}
