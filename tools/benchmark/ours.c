/* An exported model, driven as myowrist.h shows. */
#include "mw_model.h"

int16_t block[BLOCK * MW_MODEL_CHANNELS];

void start(void) { mw_reset(&mw_model); }

/* Takes the first rows of the block. Returns how many windows ended. */
int feed(int rows) {
    const int16_t *counts = block;
    int windows = 0;
    while (rows > 0) {
        const int taken = mw_push(&mw_model, counts, rows);
        counts += taken * MW_MODEL_CHANNELS;
        rows -= taken;
        windows += mw_ready(&mw_model);
    }
    return windows;
}
