/* Cuts the stream into pieces, at the start and the end of each window, and runs the stages. */
#include "mw_stages.h"

void mw_reset(const mw_chain *chain) {
    mw_clear(chain->state, 4 * MW_ENTRY(STATE_SIZE));
    mw_clear(chain->work, 2 * MW_ENTRY(WORK_SIZE));
    chain->state[MW_STATE_LEFT] = MW_ENTRY(WINDOW);
    chain->state[MW_STATE_RAW] = chain->state[MW_STATE_DECISION] = MW_NO_CLASS;
}

/* The passes are in order of channel, so channels can share one lane unless a pair needs two. */
static void run_piece(const mw_chain *chain, const int16_t *counts, int rows) {
    MW_ROM int16_t *pass = chain->table + MW_ENTRY(PASSES_AT);
    MW_ROM int16_t *end = pass + MW_ENTRY(PASSES) * MW_PASS_SIZE;
    int16_t *history = chain->work + MW_ENTRY(HISTORY_AT);
    const int lag = (int)MW_ENTRY(LAG);
    int channel, i;
    for (channel = 0; channel < MW_ENTRY(CHANNELS); channel++, history += lag) {
        int16_t *lane = mw_lane(chain, channel);
        mw_filter(chain, channel, counts, rows);
        for (i = lag; i--;) {
            lane[i - lag] = history[i];
            history[i] = lane[rows + i - lag];
        }
        for (; pass != end && pass[MW_PASS_CHANNEL] == channel; pass += MW_PASS_SIZE) {
            mw_accumulate(chain, pass, lane, rows);
        }
    }
    chain->state[MW_STATE_CENTRED] = 1;
}

static void next_slot(const mw_chain *chain, int32_t *slot) {
    if (++*slot == MW_ENTRY(SLOTS)) *slot = 0;
}

int mw_push(const mw_chain *chain, const int16_t *counts, int rows) {
    int32_t *state = chain->state;
    const int32_t hop = MW_ENTRY(HOP);
    int taken = 0;
    state[MW_STATE_READY] = 0;
    while (taken < rows && !state[MW_STATE_READY]) {
        int32_t piece = rows - taken;
        if (piece > MW_MAX_PIECE) piece = MW_MAX_PIECE;
        if (piece > state[MW_STATE_LEFT]) piece = state[MW_STATE_LEFT];
        if (piece > hop - state[MW_STATE_AGE]) piece = hop - state[MW_STATE_AGE];
        run_piece(chain, counts, (int)piece);
        counts += piece * MW_ENTRY(CHANNELS);
        taken += (int)piece;
        if ((state[MW_STATE_AGE] += piece) == hop) {
            state[MW_STATE_AGE] = 0;
            next_slot(chain, state + MW_STATE_NEWEST);
        }
        if ((state[MW_STATE_LEFT] -= piece) == 0) {
            mw_extract(chain);
            mw_decide(chain);
            next_slot(chain, state + MW_STATE_OLDEST);
            state[MW_STATE_LEFT] = hop;
            state[MW_STATE_READY] = 1;
        }
    }
    return taken;
}
