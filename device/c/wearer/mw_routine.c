/* Leads the wearer through a calibration, with the outputs stopped:
 *
 *     relax --> blinks for the next movement --> hold it --> relax --> ... --> accepted or refused
 */
#include "mw_shared.h"

static mw_routine *const self = &mw_device.routine;
static mw_controller *const controller = &mw_device.controller;

static void go(int step, int ticks) {
    self->step = (uint8_t)step;
    self->left = (uint16_t)ticks;
    mw_controller_pause(controller, step != MW_SIGNAL_READY && step != MW_SIGNAL_REFUSED);
}

void mw_routine_verdict(int accepted, int movement) {
    self->movement = (uint8_t)movement;
    go(accepted ? MW_SIGNAL_ACCEPTED : MW_SIGNAL_REFUSED,
       accepted ? MW_ROUTINE_ACCEPTED : MW_ROUTINE_REFUSED);
}

#if MW_CALIBRATION_WORDS
#include "mw_calibration.h"
#include "mw_stages.h"

#define PLAN MW_PLAN(controller->chain)

static int32_t sums[MW_CALIBRATION_WORDS];
static mw_rest_row rests[MW_CHANNELS]; /* the guard takes them up only if all is accepted */

static int is_cueing(void) {
    return self->step >= MW_SIGNAL_RELAX && self->step <= MW_SIGNAL_HOLD;
}

/* An arm that only differs from its baseline is what a calibration is for. */
static int has_fault(void) { return controller->fault && controller->fault != MW_FAULT_CHANGED; }

/* The movements are the classes but for rest and the ignored ones, which come last. */
static int class_of(int movement) { return movement - (movement <= PLAN->rest); }

static void accept(void) {
    mw_reset(controller->chain);
    mw_record_begin();
    mw_routine_verdict(1, 0);
}

static void judge(void) {
    const int label = mw_calibration_end(controller->chain, sums);
    if (label == MW_NO_CLASS) {
        int n;
        for (n = 0; n < MW_CHANNELS; n++) mw_device.record.rests[n] = rests[n];
        accept();
    } else {
        mw_routine_verdict(0, label == PLAN->rest ? 0 : label + (label < PLAN->rest));
    }
}

static void next_step(void) {
    if (self->step == MW_SIGNAL_NEXT) {
        go(MW_SIGNAL_HOLD, MW_ROUTINE_HOLD);
    } else if (self->step == MW_SIGNAL_HOLD) {
        go(MW_SIGNAL_RELAX, MW_ROUTINE_RELAX);
    } else if (class_of(self->movement + 1) < PLAN->classes - PLAN->ignored) {
        self->movement++;
        go(MW_SIGNAL_NEXT, self->movement * MW_LIGHT_BLINK * MW_LIGHT_BEAT + MW_ROUTINE_READY);
    } else {
        judge();
    }
}

/* The moments in which a wearer tightens early, or is still letting go, count for nothing. */
void mw_routine_take(void) {
    int label = MW_NO_CLASS;
    if (!is_cueing()) return;
    if (self->step == MW_SIGNAL_HOLD) {
        label = class_of(self->movement);
    } else if (self->step == MW_SIGNAL_NEXT
                   ? self->left > MW_ROUTINE_READY
                   : !self->movement && self->left <= MW_ROUTINE_REST - MW_ROUTINE_SETTLE) {
        label = (int)PLAN->rest;
    }
    if (controller->ended_window) mw_calibration_take(controller->chain, sums, label);
#if MW_USES_BASELINES
    if (controller->ended_block && label == PLAN->rest)
        mw_baseline_learn(&controller->guard, controller->settings, rests);
#endif
}
#else
#define is_cueing() 0
#define has_fault() 0
#define next_step()

void mw_routine_take(void) {}
#endif

int mw_routine_order(int order) {
    if (order == MW_ORDER_CANCEL) {
        if (is_cueing() || controller->mode != MW_MODE_LIVE) go(MW_SIGNAL_READY, 0);
        return 1;
    }
#if MW_CALIBRATION_WORDS
    if (!controller->chain || controller->mode != MW_MODE_LIVE) return 0;
    if (order == MW_ORDER_FORGET) {
        mw_record_clear();
        accept();
        return 1;
    }
    if (has_fault() || MW_IS_SAVING) return 0;
    if (!is_cueing()) {
        mw_calibration_begin(controller->chain, sums);
        mw_clear(rests, sizeof rests);
        self->movement = 0;
        go(MW_SIGNAL_RELAX, MW_ROUTINE_REST);
    }
    return 1;
#else
    return 0;
#endif
}

void mw_routine_tick(void) {
    if (self->step == MW_SIGNAL_READY) {
        if (MW_IS_SAVING) mw_routine_verdict(1, 0); /* a test came in between */
    } else if (is_cueing() && has_fault()) {
        go(MW_SIGNAL_READY, 0);
    } else if (self->step == MW_SIGNAL_RELAX && !self->movement && mw_device.panel.held) {
        self->left = MW_ROUTINE_REST; /* the rest begins when the button is let go */
    } else if (self->left > 1) {
        self->left--;
    } else if (is_cueing()) {
        next_step();
    } else if (!MW_IS_SAVING) {
        go(MW_SIGNAL_READY, 0);
    }
}
