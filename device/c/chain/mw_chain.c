/* Runs the stages over the stream, a piece at a time. A piece is up to MW_MAX_PIECE rows, and is
 * cut short wherever a window starts or ends. */
#include "mw_phases.h"

/* Volatile, or the compiler would link a memset that is larger than all of its callers. */
MW_SMALL void mw_clear(void *memory, int32_t size) {
    volatile uint8_t *bytes = memory;
    while (size--) bytes[size] = 0;
}

MW_SMALL void mw_reset(const mw_chain *chain) {
    mw_clear(chain->state, 4 * MW_PLAN(chain)->state_size);
    /* The placement outlasts a reset. The lanes after it hold nothing between pieces. */
    mw_clear(chain->work, 2 * (MW_PLAN(chain)->phases_at ? MW_PHASES(chain)->placement_at
                                                         : MW_PLAN(chain)->work_size));
    MW_STATE(chain)->left = MW_PLAN(chain)->window;
    MW_STATE(chain)->raw = MW_STATE(chain)->decision = MW_NO_CLASS;
}

/* Puts the last samples of the piece before just below the lane, and keeps this piece's. */
static MW_SMALL void carry_history(const mw_chain *chain, int channel, int rows) {
    const int lag = (int)MW_PLAN(chain)->lag;
    int16_t *history = chain->work + MW_PLAN(chain)->history_at + channel * lag;
    int16_t *before = mw_lane(chain, channel) - lag;
    int i;
    for (i = lag; i--;) {
        before[i] = history[i];
        history[i] = before[rows + i];
    }
}

/* Filters each channel, and adds its terms before the next channel is filtered. So all channels
 * can use the same lane, unless a feature compares two of them. */
static void run_piece(const mw_chain *chain, const int16_t *counts, int rows) {
    int channel;
    for (channel = 0; channel < MW_PLAN(chain)->channels; channel++) {
        mw_filter(chain, channel, counts, rows);
        carry_history(chain, channel, rows);
        mw_add_piece(chain, channel, rows);
    }
    MW_STATE(chain)->centred = 1;
}

static void next_slot(const mw_chain *chain, int32_t *slot) {
    if (++*slot == MW_PLAN(chain)->slots) *slot = 0;
}

MW_SMALL int mw_push(const mw_chain *chain, const int16_t *counts, int rows) {
    mw_state_header *state = MW_STATE(chain);
    const int32_t hop = MW_PLAN(chain)->hop;
    int taken = 0;
    state->ready = 0;
    while (taken < rows && !state->ready) {
        int32_t piece = rows - taken;
        if (piece > MW_MAX_PIECE) piece = MW_MAX_PIECE;
        if (piece > state->left) piece = state->left;
        if (piece > hop - state->age) piece = hop - state->age;
        run_piece(chain, counts, (int)piece);
        counts += piece * MW_PLAN(chain)->channels;
        taken += (int)piece;
        if ((state->age += piece) == hop) {
            state->age = 0;
            next_slot(chain, &state->newest);
        }
        if ((state->left -= piece) == 0) {
            mw_extract(chain);
            mw_decide(chain);
            next_slot(chain, &state->oldest);
            state->left = hop;
            state->ready = 1;
        }
    }
    return taken;
}

const int16_t *mw_features(const mw_chain *chain) {
    return chain->work + MW_PLAN(chain)->features_at;
}
