/* Plays a script of int16 words on an exported firmware. runtimes.py describes the script. */
#include "mw_model.h"
#include "mw_phases.h"
#include "mw_shared.h"

enum { RESET, PUSH, START, SAMPLE, RECEIVE, MISSED, STOP, DRAIN, ENDS, PLACE, STORE, SAVE };

static uint8_t slots[MW_RECORD_SLOTS][MW_RECORD_BYTES + 1];
static int32_t *written;
static int worn, busy;

static int read_slot(int slot, int at) { return slots[slot][at]; }

/* Is busy every other time, as an EEPROM would be. */
static int write_slot(int slot, int at, int byte) {
    if ((busy = !busy)) return 0;
    if (byte < 0 || worn) return 1;
    *written++ = slot, *written++ = at, *written++ = slots[slot][at] = (uint8_t)byte;
    return 1;
}

static int32_t *push(const int16_t *counts, int rows, int32_t *out) {
    int i;
    while (rows > 0) {
        const int taken = mw_push(&mw_model, counts, rows);
        counts += taken * MW_MODEL_CHANNELS;
        rows -= taken;
        if (!mw_ready(&mw_model)) continue;
        *out++ = mw_raw(&mw_model);
        *out++ = mw_decision(&mw_model);
        *out++ = mw_confidence(&mw_model);
        *out++ = mw_effort(&mw_model);
        *out++ = mw_angle(&mw_model);
        for (i = 0; i < MW_MODEL_CHANNELS; i++) *out++ = mw_check(&mw_model, i);
        for (i = 0; i < MW_MODEL_FEATURES; i++) *out++ = mw_features(&mw_model)[i];
    }
    return out;
}

int32_t play(const int16_t *script, int32_t words, int32_t *first) {
    const int16_t *end = script + words;
    int32_t *out = first;
    int i;
    while (script < end) {
        const int op = script[0], size = script[1], times = script[2];
        const int16_t *data = script + 3;
        script = data + size;
        if (op == RESET) {
            mw_reset(&mw_model);
            mw_model.state[MW_STATE_TRACE] = 1;
        }
        for (i = 0; op == PLACE && i < size; i++) ((int16_t *)mw_placement(&mw_model))[i] = data[i];
        if (op == START) mw_device_start(&mw_model_setup, "test");
        if (op == STOP) mw_device_stop(data[0], MW_NO_CLASS);
        if (op == MISSED) mw_device_missed((int32_t)data[0] * times, data[1]);
        for (i = 0; op == PUSH && i < times; i++) out = push(data, size / MW_MODEL_CHANNELS, out);
        for (i = 0; op == RECEIVE && i < size; i++) mw_device_receive((uint8_t)data[i]);
        if (op == SAMPLE) mw_device_sample(data, size / MW_MODEL_CHANNELS);
#if MW_USES_DRIVES
        if (op == ENDS) mw_device_ends(data[0], data[1]);
#endif
        if (op == STORE) {
            const int each = size / MW_RECORD_SLOTS;
            for (i = 0; i < size; i++) slots[i / each][i % each] = (uint8_t)data[i];
            mw_device_storage(read_slot, write_slot);
        }
        if (op == SAVE) {
            worn = data[0], written = out;
            for (i = 0; i < 2 * MW_RECORD_BYTES + 4; i++) mw_device_save();
            out = written;
        }
        for (i = 0; (op == STORE || op == SAVE) && i < mw_record_size(); i++)
            *out++ = *mw_record_word(i);
        if (op == SAVE) *out++ = mw_device.routine.step;
        if (op == DRAIN) {
            while ((i = mw_device_transmit()) >= 0) *out++ = i;
            *out++ = -1 - mw_device_pulse();
#if MW_USES_DRIVES
            for (i = 0; i < 4; i++) *out++ = 1000 + mw_device_duty(i / 2, i % 2);
#endif
        }
    }
    return (int32_t)(out - first);
}

#ifndef __arm__
#include <stdio.h>

int main(void) {
    static int16_t script[1 << 22];
    static int32_t out[1 << 22];
    const size_t words = fread(script, sizeof *script, sizeof script / sizeof *script, stdin);
    fwrite(out, sizeof *out, (size_t)play(script, (int32_t)words, out), stdout);
    return 0;
}
#endif
