/* The button's presses, and the light's rhythms. */
#include "mw_shared.h"

static mw_panel *const self = &mw_device.panel;
static mw_controller *const controller = &mw_device.controller;

int mw_panel_order(int order) {
    if (order == MW_ORDER_LOCK || order == MW_ORDER_UNLOCK) {
        mw_controller_lock(controller, order == MW_ORDER_LOCK);
    } else if (order == MW_ORDER_PRESS || order == MW_ORDER_RELEASE) {
        self->remote = order == MW_ORDER_PRESS;
    } else {
        return mw_routine_order(order);
    }
    return 1;
}

static void short_press(void) {
    if (controller->paused) {
        mw_panel_order(MW_ORDER_CANCEL);
    } else {
        mw_controller_lock(controller, !controller->locked);
    }
}

static void read_button(void) {
    if (self->button || self->remote) {
        self->released = 0;
        if (!self->armed || self->held == MW_PRESS_LONGEST) return;
        self->held++;
        if (self->held == MW_PRESS_LONG && !mw_panel_order(MW_ORDER_CALIBRATE) &&
            !controller->fault)
            mw_routine_verdict(0, 0);
        if (self->held == MW_PRESS_LONGEST) mw_panel_order(MW_ORDER_FORGET);
    } else if (self->released < MW_PRESS_SHORTEST && ++self->released == MW_PRESS_SHORTEST) {
        if (self->held >= MW_PRESS_SHORTEST && self->held < MW_PRESS_LONG) short_press();
        self->held = 0;
        self->armed = 1;
    }
}

static void choose_signal(void) {
    uint8_t signal = controller->locked ? MW_SIGNAL_LOCKED : MW_SIGNAL_READY, number = 0;
    if (mw_device.routine.step != MW_SIGNAL_READY) {
        signal = mw_device.routine.step;
        number = mw_device.routine.movement;
    } else if (controller->fault) {
        signal = controller->fault == MW_FAULT_CHANGED ? MW_SIGNAL_SHIFTED : MW_SIGNAL_STOPPED;
        number = (uint8_t)(controller->channel + 1); /* 0 for MW_NO_CLASS */
    }
    if (signal != self->signal || number != self->number) {
        self->signal = signal;
        self->number = number;
        self->tick = self->age = 0;
        self->beat = 0;
    }
}

static void play_beat(void) {
    MW_ROM mw_rhythm_row *rhythm =
        (MW_ROM mw_rhythm_row *)(mw_pins(controller->settings) + 1) + self->signal;
    const int blinks = rhythm->pause ? MW_LIGHT_BLINK * self->number : 0;
    const int into_blinks = (int)self->beat - (int)rhythm->beats;
    const int lit = into_blinks < 0
                        ? (int)(rhythm->opening >> self->beat & 1)
                        : into_blinks < blinks && into_blinks % MW_LIGHT_BLINK < MW_LIGHT_BLINK / 2;
    self->light = (uint8_t)(lit ? rhythm->colour : 0);
    if (lit && self->age < rhythm->sound) self->light |= MW_LIGHT_SOUND;
    if (self->age < 255) self->age++;
    self->beat = into_blinks + 1 < blinks + rhythm->pause ? self->beat + 1 : 0;
}

void mw_panel_tick(void) {
    read_button();
    mw_routine_tick();
    choose_signal();
    if (!self->tick) play_beat();
    if (++self->tick == MW_LIGHT_BEAT) self->tick = 0;
}

void mw_device_button(int pressed) {
    self->fitted |= MW_FITTED_BUTTON;
    self->button = pressed != 0;
}

int mw_device_light(void) {
    self->fitted |= MW_FITTED_LIGHT;
    return self->light;
}

int mw_device_locked(void) { return controller->locked; }
