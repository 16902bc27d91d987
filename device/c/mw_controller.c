/* Rows -> chain and guard -> commands -> outputs; and the one path to a safe stop. */
#include "mw_controller.h"
#include "mw_stages.h"

static int has_lasting_fault(const mw_controller *self) {
    /* A fault that the contract does not know comes from a user's program, and lasts. */
    return self->fault >= MW_FAULT_SIZE || (MW_FAULT_LASTING >> self->fault & 1);
}

/* A damaged model may still be tested, so that the host can say where it differs. */
static int chain_runs(const mw_controller *self) {
    return self->chain && (self->mode != MW_MODE_LIVE || !has_lasting_fault(self));
}

static void halt(mw_controller *self) {
    int n;
    for (n = 0; n < MW_AXES; n++) {
        mw_command_halt(self->commands + n);
        mw_output_halt(self->outputs + n);
    }
#if MW_USES_LOCK
    mw_clear(&self->lock, sizeof self->lock);
#endif
    if (self->callback) self->callback(0);
}

void mw_controller_start(mw_controller *self, const mw_chain *chain,
                         MW_ROM mw_set_header *settings) {
    void (*const callback)(const mw_chain *) = self->callback;
    int n;
    mw_clear(self, sizeof *self);
    self->chain = chain;
    self->settings = settings;
    self->callback = callback;
    self->channel = MW_NO_CLASS;
    self->locked = settings->lock_at != 0;
    for (n = 0; n < MW_AXES_OF(settings); n++) self->outputs[n].position = mw_axes(settings)[n].home;
}

void mw_controller_enter(mw_controller *self, int mode) {
    self->mode = (uint8_t)mode;
    self->ticked = self->jogging = 0;
    mw_clear(&self->guard, sizeof self->guard);
    halt(self);
    if (chain_runs(self)) {
        mw_reset(self->chain);
        MW_STATE(self->chain)->trace = mode != MW_MODE_LIVE;
    }
}

void mw_controller_stop(mw_controller *self, int fault, int channel) {
    const int was_moving = !self->fault;
    /* A recorder has no model, and must still be able to tell that it cannot keep up. */
    const int is_news = self->fault == MW_FAULT_NO_MODEL && fault == MW_FAULT_TOO_SLOW;
    self->calm = 0;
    if (has_lasting_fault(self) && !is_news) return;
    self->last_fault = self->fault = (uint8_t)fault;
    self->channel = (uint8_t)channel;
    if (was_moving) halt(self);
}

void mw_controller_jog(mw_controller *self, int axis, int action) {
    int n;
    if (!self->jogging) halt(self);
    self->jogging = MW_COMMAND_JOG_TICKS;
    if (self->fault || self->paused) return;
    for (n = 0; n < MW_AXES_OF(self->settings); n++)
        mw_command_act(self->commands + n, mw_axes(self->settings) + n,
                       n == axis ? action : MW_ACTION_STAY, MW_COMMAND_JOG_EFFORT);
}

void mw_controller_lock(mw_controller *self, int locked) {
    const int was_locked = self->locked;
    self->locked = (uint8_t)locked;
    if (locked && !was_locked) halt(self);
}

void mw_controller_pause(mw_controller *self, int paused) {
    const int was_paused = self->paused;
    self->paused = (uint8_t)paused;
    if (paused && !was_paused) halt(self);
}

void mw_controller_gap(mw_controller *self) {
    mw_controller_stop(self, MW_FAULT_LOST, MW_NO_CLASS);
    if (chain_runs(self)) mw_reset(self->chain);
}

/* A stop ends once the signal has been clean for longer than a window. */
static void obey_guard(mw_controller *self) {
    int channel = MW_CHANNELS_OF(self->settings);
    if (self->calm < self->settings->recovery) self->calm++;
    while (channel--) {
        const int fault = self->guard.channels[channel].fault;
        if (fault) mw_controller_stop(self, fault, channel);
    }
    if (self->calm == self->settings->recovery && !has_lasting_fault(self)) {
        self->fault = MW_FAULT_NONE;
        self->channel = MW_NO_CLASS;
    }
}

static void end_window(mw_controller *self) {
    int n;
    if (self->fault || self->jogging || self->paused) return;
#if MW_USES_LOCK
    if (self->settings->lock_at && mw_lock_hears(&self->lock, self->settings, self->chain))
        mw_controller_lock(self, !self->locked);
#endif
    if (self->locked) return;
    for (n = 0; n < MW_AXES_OF(self->settings); n++)
        mw_command_aim(self->commands + n, self->settings, mw_axes(self->settings) + n,
                       self->chain);
    if (self->callback && self->mode != MW_MODE_TEST) self->callback(self->chain);
}

static MW_OWN_FRAME void end_tick(mw_controller *self) {
    int n;
    for (n = 0; n < MW_AXES_OF(self->settings); n++) {
        mw_command *command = self->commands + n;
        const int32_t speed = mw_command_tick(command, self->settings);
        mw_output_step(self->outputs + n, mw_axes(self->settings) + n, command, speed);
    }
    if (self->jogging && !--self->jogging) halt(self);
}

int mw_controller_push(mw_controller *self, const int16_t *counts, int rows) {
    const int to_tick = (int)self->settings->tick - (int)self->ticked;
    const int to_block = (int)self->settings->block - (int)self->guard.seen;
    if (rows > to_tick) rows = to_tick;
    if (rows > to_block) rows = to_block;
    self->ended_window = 0;
    if (chain_runs(self)) {
        rows = mw_push(self->chain, counts, rows);
        self->ended_window = (uint8_t)mw_ready(self->chain);
    }
    self->ended_block =
        (uint8_t)mw_guard_take(&self->guard, self->settings, self->rests, counts, rows);
    if (self->guard.has_news) obey_guard(self);
    if (self->ended_window) end_window(self);
    if ((self->ticked = (uint16_t)(self->ticked + rows)) == self->settings->tick) {
        self->ticked = 0;
        end_tick(self);
    }
    return rows;
}

int mw_controller_pulse(const mw_controller *self, const mw_output *outputs, int axis) {
    const int limp = has_lasting_fault(self) || (self->fault && self->settings->limp);
    return limp ? 0 : mw_output_pulse(outputs + axis, mw_axes(self->settings) + axis);
}

int mw_controller_reason(const mw_controller *self) {
    int reason = MW_REASON_NO_ACTION, n;
    if (self->paused) return MW_REASON_CALIBRATING;
    if (self->fault) return MW_REASON_STOPPED;
    if (self->locked) return MW_REASON_LOCKED;
    if (MW_USES_ANGLE && self->settings->follows) return MW_REASON_NONE;
    for (n = 0; n < MW_AXES_OF(self->settings); n++) {
        const mw_command *command = self->commands + n;
        if (command->action == MW_ACTION_STAY) continue;
        if (!command->speed) {
            reason = MW_REASON_WEAK;
        } else if (mw_output_way(self->outputs + n, mw_axes(self->settings) + n, command)) {
            return MW_REASON_NONE;
        } else {
            reason = MW_REASON_ARRIVED;
        }
    }
    return mw_decision(self->chain) == MW_NO_CLASS ? mw_reason(self->chain) : reason;
}
