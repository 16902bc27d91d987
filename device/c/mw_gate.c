/* What steadies the output: a confidence gate for classes, a low-pass for an angle. */
#include "mw_stages.h"

/* The class in more than half of the latest votes, if there is one. */
static int32_t majority(int32_t *gate, int count, int32_t vote) {
    int32_t *votes = gate + MW_GATE_SIZE;
    int i, j;
    votes[gate[MW_GATE_CURSOR]] = vote;
    if (++gate[MW_GATE_CURSOR] == count) gate[MW_GATE_CURSOR] = 0;
    for (i = 0; i < count; i++) {
        int same = 0;
        for (j = 0; j < count; j++) same += votes[j] == votes[i];
        if (2 * same > count) return votes[i];
    }
    return MW_NO_CLASS;
}

/* A movement starts once it has won DWELL windows running with a share of ENTER, and lasts while
 * its share is HOLD or more. */
int32_t mw_gate(const mw_chain *chain, const int32_t *shares) {
    int32_t *gate = chain->state + MW_ENTRY(MEMORY_AT);
    const int32_t raw = chain->state[MW_STATE_RAW];
    int32_t held = gate[MW_GATE_HELD];
    if (!chain->state[MW_STATE_PRIMED]) {
        int i;
        held = MW_NO_CLASS;
        for (i = 0; i < MW_ENTRY(VOTES); i++) gate[MW_GATE_SIZE + i] = MW_NO_CLASS;
    }
    if (held != MW_NO_CLASS && shares[held] < MW_ENTRY(HOLD)) held = MW_NO_CLASS;
    if (raw != gate[MW_GATE_CANDIDATE]) gate[MW_GATE_STREAK] = 0;
    gate[MW_GATE_CANDIDATE] = raw;
    if (shares[raw] < MW_ENTRY(ENTER)) {
        gate[MW_GATE_STREAK] = 0;
    } else if (gate[MW_GATE_STREAK] + 1 < MW_ENTRY(DWELL)) {
        gate[MW_GATE_STREAK]++;
    } else {
        held = raw == MW_ENTRY(REST) ? MW_NO_CLASS : raw;
    }
    gate[MW_GATE_HELD] = held;
    return majority(gate, (int)MW_ENTRY(VOTES), held);
}

/* A Q16 biquad that starts settled on the first angle, and carries each remainder forward. */
int32_t mw_glide(const mw_chain *chain, int32_t angle) {
    int32_t *past = chain->state + MW_ENTRY(MEMORY_AT);
    int32_t sum;
    if (!MW_ENTRY(ANGLE_GAIN)) return angle;
    if (!chain->state[MW_STATE_PRIMED]) {
        past[MW_GLIDE_X1] = past[MW_GLIDE_X2] = past[MW_GLIDE_Y1] = past[MW_GLIDE_Y2] = angle;
    }
    sum = MW_ENTRY(ANGLE_GAIN) * (angle + 2 * past[MW_GLIDE_X1] + past[MW_GLIDE_X2]) -
          MW_ENTRY(ANGLE_A1) * past[MW_GLIDE_Y1] - MW_ENTRY(ANGLE_A2) * past[MW_GLIDE_Y2] +
          past[MW_GLIDE_REMAINDER];
    past[MW_GLIDE_REMAINDER] = sum & 0xFFFF;
    past[MW_GLIDE_X2] = past[MW_GLIDE_X1];
    past[MW_GLIDE_X1] = angle;
    past[MW_GLIDE_Y2] = past[MW_GLIDE_Y1];
    return past[MW_GLIDE_Y1] = mw_clamp(sum >> 16, -MW_MAX_ANGLE, MW_MAX_ANGLE);
}
