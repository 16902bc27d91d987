/* The threshold gate, which judges the classes' shares alone. It serves the papers' profiles, and
 * models from before the gate of mw_phases.c, which may have a rejection stage too. */
#include "mw_reject.h"

static int32_t *latest_votes(mw_gate_row *gate) { return (int32_t *)(gate + 1); }

/* Adds a vote. Returns the class that has more than half of the latest `count`, if one has. */
static int32_t majority(mw_gate_row *gate, int count, int32_t vote) {
    int32_t *votes = latest_votes(gate);
    int i, j;
    votes[gate->cursor] = vote;
    if (++gate->cursor == count) gate->cursor = 0;
    for (i = 0; i < count; i++) {
        int same = 0;
        for (j = 0; j < count; j++) same += votes[j] == votes[i];
        if (2 * same > count) return votes[i];
    }
    return MW_NO_CLASS;
}

/* A movement starts once it has led `dwell` windows running with a share of `enter` or more, and
 * lasts while its share is `hold` or more.
 *
 * With rejection, the leader and its share are those of the whole contraction so far. A movement
 * then also needs a close likeness to start, and a fair one to go on. */
int32_t mw_gate(const mw_chain *chain, const int32_t *shares) {
    mw_gate_row *gate = MW_STATE_ROWS(mw_gate_row, chain, MW_PLAN(chain)->memory_at);
    const int votes = (int)MW_PLAN(chain)->votes;
    int32_t leader = MW_STATE(chain)->raw, confidence = shares[leader];
    int32_t likeness = MW_LIKENESS_CLOSE, held = gate->held;
    if (!MW_STATE(chain)->primed) {
        int i;
        held = MW_NO_CLASS;
        for (i = 0; votes > 1 && i < votes; i++) latest_votes(gate)[i] = MW_NO_CLASS;
    }
    if (held != MW_NO_CLASS && shares[held] < MW_PLAN(chain)->hold) held = MW_NO_CLASS;
    if (MW_PLAN(chain)->rejection_at) {
        const mw_evidence_row *evidence = mw_weigh_evidence(chain, shares);
        leader = evidence->leader;
        confidence = evidence->confidence;
        likeness = evidence->likeness;
        if (leader != held || likeness == MW_LIKENESS_UNLIKE) held = MW_NO_CLASS;
    }
    if (leader != gate->candidate) gate->streak = 0;
    gate->candidate = leader;
    if (confidence < MW_PLAN(chain)->enter) {
        gate->streak = 0;
    } else if (gate->streak + 1 < MW_PLAN(chain)->dwell) {
        gate->streak++;
    } else if (mw_is_still(chain, leader)) {
        held = MW_NO_CLASS;
    } else if (likeness == MW_LIKENESS_CLOSE) {
        held = leader;
    }
    gate->held = held;
    return votes > 1 ? majority(gate, votes, held) : held;
}

int mw_gate_reason(const mw_chain *chain) {
    const int32_t leader = MW_STATE_ROWS(mw_gate_row, chain, MW_PLAN(chain)->memory_at)->candidate;
    int32_t confidence = MW_STATE(chain)->confidence, likeness = MW_LIKENESS_CLOSE;
    if (MW_PLAN(chain)->rejection_at) {
        const int32_t at =
            MW_PLAN_ROWS(mw_rejection_row, chain, MW_PLAN(chain)->rejection_at)->evidence_at;
        confidence = MW_STATE_ROWS(mw_evidence_row, chain, at)->confidence;
        likeness = MW_STATE_ROWS(mw_evidence_row, chain, at)->likeness;
    }
    if (confidence < MW_PLAN(chain)->enter) return MW_REASON_UNSURE;
    if (leader == MW_PLAN(chain)->rest) return MW_REASON_RESTING;
    if (mw_is_still(chain, leader)) return MW_REASON_IGNORED;
    return likeness == MW_LIKENESS_CLOSE ? MW_REASON_UNSURE : MW_REASON_UNLIKE;
}
