/* Cuts the stream into pieces, at the start and the end of each window, and runs the stages. */
#include "mw_stages.h"

void mw_reset(const mw_chain *chain) {
    int32_t i;
    for (i = 0; i < chain->plan[MW_PLAN_STATE_SIZE]; i++) chain->state[i] = 0;
    for (i = 0; i < chain->plan[MW_PLAN_WORK_SIZE]; i++) chain->work[i] = 0;
    chain->state[MW_STATE_LEFT] = chain->plan[MW_PLAN_WINDOW];
    chain->state[MW_STATE_RAW] = chain->state[MW_STATE_DECISION] = MW_NO_CLASS;
}

/* The sums are in order of channel, so channels can share one lane unless a product needs two. */
static void run_piece(const mw_chain *chain, const int16_t *counts, int rows) {
    MW_ROM int32_t *plan = chain->plan;
    MW_ROM int16_t *sum = chain->table + plan[MW_PLAN_SUMS_AT];
    MW_ROM int16_t *end = sum + plan[MW_PLAN_SUMS] * MW_SUM_SIZE;
    int16_t *history = chain->work + plan[MW_PLAN_HISTORY_AT];
    const int lag = (int)plan[MW_PLAN_LAG];
    int channel, i;
    for (channel = 0; channel < plan[MW_PLAN_CHANNELS]; channel++, history += lag) {
        int16_t *lane = mw_lane(chain, channel);
        mw_filter(chain, channel, counts, rows, lane);
        for (i = 0; i < lag; i++) {
            lane[i - lag] = history[i];
        }
        for (i = 0; i < lag; i++) {
            history[i] = lane[rows + i - lag];
        }
        for (; sum != end && sum[MW_SUM_CHANNEL] == channel; sum += MW_SUM_SIZE) {
            mw_accumulate(chain, sum, lane, rows);
        }
    }
    chain->state[MW_STATE_CENTRED] = 1;
}

static void next_slot(const mw_chain *chain, int32_t *slot) {
    if (++*slot == chain->plan[MW_PLAN_SLOTS]) *slot = 0;
}

int mw_push(const mw_chain *chain, const int16_t *counts, int rows) {
    int32_t *state = chain->state;
    const int32_t hop = chain->plan[MW_PLAN_HOP];
    int taken = 0;
    state[MW_STATE_READY] = 0;
    while (taken < rows && !state[MW_STATE_READY]) {
        int32_t piece = rows - taken;
        if (piece > MW_MAX_PIECE) piece = MW_MAX_PIECE;
        if (piece > state[MW_STATE_LEFT]) piece = state[MW_STATE_LEFT];
        if (piece > hop - state[MW_STATE_AGE]) piece = hop - state[MW_STATE_AGE];
        run_piece(chain, counts, (int)piece);
        counts += piece * chain->plan[MW_PLAN_CHANNELS];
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
