/* The firmware's guard alone, for guard_trial.py. */
#include <string.h>

#include "mw_guard.h"

/* Writes each channel's fault for each whole block. */
void judge(const int32_t *words, const int16_t *counts, int blocks, uint8_t *faults) {
    const mw_set_header *settings = (const mw_set_header *)words;
    mw_guard guard;
    int channel;
    memset(&guard, 0, sizeof guard);
    for (; blocks--; counts += settings->block * MW_CHANNELS) {
        mw_guard_take(&guard, settings, counts, settings->block);
        for (channel = 0; channel < MW_CHANNELS; channel++) {
            *faults++ = guard.channels[channel].fault;
        }
    }
}
