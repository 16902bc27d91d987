/* The firmware's one controller: its checks at start-up, its tests, and its count of rows. */
#include <stddef.h>

#include "mw_shared.h"
#include "mw_stages.h"

mw_device_state mw_device;
static mw_device_state *const self = &mw_device;
static mw_controller *const controller = &mw_device.controller;

static int fault_at_start(const mw_setup *setup) {
    if (self->damaged) return MW_FAULT_DAMAGED;
    if (!setup->chain) return MW_FAULT_NO_MODEL;
    mw_record_clear(); /* the self-test is of the flashed model */
    /* Damage shows in the hash that the handshake tells. */
    self->hash = setup->hash ^ setup->crc ^ mw_model_crc(setup->chain);
    if (self->hash != setup->hash) return MW_FAULT_DAMAGED;
    return mw_known_answer(setup->chain) == setup->answer ? MW_FAULT_NONE : MW_FAULT_SELF_TEST;
}

void mw_device_start(const mw_setup *setup, const char *board) {
    mw_clear(self, offsetof(mw_device_state, controller));
    self->setup = setup;
    self->board = board;
    self->damaged = !mw_settings_are_whole(setup);
    mw_controller_start(controller, self->damaged ? 0 : setup->chain,
                        (MW_ROM mw_set_header *)(MW_ROM void *)setup->settings);
    controller->last_fault = controller->fault = (uint8_t)fault_at_start(setup);
    mw_device_enter(MW_MODE_LIVE);
}

void mw_device_stop(int fault, int channel) { mw_controller_stop(controller, fault, channel); }

/* No test may move a drive: a test's rows do not come in real time, and the limits count rows. */
static int is_parked(int axis) {
    if (controller->mode == MW_MODE_TEST) return 1;
    return MW_IS_DRIVE(mw_axes(controller->settings) + axis) && controller->mode != MW_MODE_LIVE;
}

/* A test that may not move an output runs the whole controller all the same, so that the host can
 * compare it. The pins follow the output that was parked as it began. No test changes
 * the lock for good. */
void mw_device_enter(int mode) {
    int n;
    for (n = 0; n < MW_AXES; n++) {
        if (is_parked(n)) controller->outputs[n] = self->parked[n];
        self->parked[n].position = controller->outputs[n].position;
    }
    if (controller->mode == MW_MODE_LIVE) self->was_locked = controller->locked;
    controller->locked = self->was_locked && mode != MW_MODE_TEST;
    self->fed = 0;
    mw_controller_enter(controller, mode);
    if (mode != MW_MODE_LIVE) mw_routine_order(MW_ORDER_CANCEL);
}

static void advance(int32_t rows) { self->index = (self->index + rows) & MW_FRAME_INDEX_MASK; }

void mw_device_run(const int16_t *counts, int rows) {
    while (rows > 0) {
        const int taken = mw_controller_push(controller, counts, rows);
        counts += taken * MW_CHANNELS;
        rows -= taken;
        if (controller->mode == MW_MODE_LIVE) {
            advance(taken);
            mw_routine_take();
            if (!controller->ticked) mw_panel_tick();
        }
        if (controller->ended_window && self->streams & MW_STREAM_WINDOWS) mw_tell_window();
        if (controller->ended_block && self->streams & MW_STREAM_STATUS) mw_tell_status();
    }
}

void mw_device_sample(const int16_t *counts, int rows) {
    if (controller->mode == MW_MODE_LIVE && !self->damaged) {
        if (self->streams & MW_STREAM_SAMPLES) mw_tell_samples(counts, rows);
        mw_device_run(counts, rows);
    } else {
        advance(rows);
    }
    if (self->patience > 0 && (self->patience -= rows) <= 0) {
        self->streams = self->panel.remote = 0;
        if (controller->mode != MW_MODE_LIVE) mw_device_enter(MW_MODE_LIVE);
    }
}

void mw_device_worked(uint32_t microseconds) { self->busy += microseconds; }

static void count(int32_t *counter, int32_t more) {
    *counter = more < MW_FRAME_INDEX_MASK - *counter ? *counter + more : MW_FRAME_INDEX_MASK;
}

/* A test does not use the ADC's rows, so losing them then is no fault. */
void mw_device_missed(int32_t lost, int32_t late) {
    advance(lost & MW_FRAME_INDEX_MASK);
    if (controller->mode != MW_MODE_LIVE) return;
    count(&self->late, late);
    count(&self->lost, lost);
    if (lost) mw_controller_gap(controller);
}

int mw_device_axis_pulse(int axis) {
    if (axis < 0 || axis >= MW_AXES || !self->setup) return 0;
    return mw_controller_pulse(controller, is_parked(axis) ? self->parked : controller->outputs, axis);
}

#if MW_USES_DRIVES
static int is_drive(int axis) {
    if (axis < 0 || axis >= MW_AXES || !self->setup || self->damaged) return 0;
    return MW_IS_DRIVE(mw_axes(controller->settings) + axis);
}

void mw_device_ends(int axis, int ends) {
    if (is_drive(axis) && !is_parked(axis)) mw_drive_sense(&controller->outputs[axis].drive, ends);
}

int mw_device_duty(int axis, int pin) {
    if (!is_drive(axis)) return 0;
    return mw_drive_duty(mw_axes(controller->settings) + axis, mw_device_axis_pulse(axis), pin);
}
#endif

int mw_device_pulse(void) { return mw_device_axis_pulse(0); }

void mw_device_on_window(void (*callback)(const mw_chain *chain)) {
    controller->callback = callback;
}
