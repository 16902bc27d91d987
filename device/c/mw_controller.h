/* The whole way from counts to outputs: the chain, the guard, the commands and the safe stop.
 * Not for applications.
 *
 * The firmware has one controller. The host runs the same code, with any number of them. Its only
 * clock is the count of rows, so the two behave alike. */
#ifndef MW_CONTROLLER_H
#define MW_CONTROLLER_H

#include "mw_guard.h"
#include "mw_lock.h"
#include "mw_output.h"

typedef struct mw_controller {
    const mw_chain *chain; /* null where only the guard runs */
    MW_ROM mw_set_header *settings;
    void (*callback)(const mw_chain *chain); /* see mw_device_on_window */
    const mw_rest_row *rests;                /* for the guard; null until a calibration */
    mw_guard guard;
    mw_command commands[MW_AXES];
    mw_output outputs[MW_AXES];
#if MW_USES_LOCK
    mw_lock lock;
#endif
    uint16_t ticked; /* rows since the outputs' latest tick */
    uint16_t calm;   /* clean blocks since the latest fault */
    uint8_t mode;
    uint8_t jogging; /* ticks for which the host commands the outputs, and the muscles do not */
    uint8_t locked, paused; /* by the wearer; for a calibration */
    uint8_t fault, channel, last_fault;
    uint8_t ended_window, ended_block; /* what the latest push did */
} mw_controller;

/* Sets every field but `callback`, and puts the outputs at home. A model with a signal for the
 * lock starts locked. Enter a mode next. */
void mw_controller_start(mw_controller *self, const mw_chain *chain,
                         MW_ROM mw_set_header *settings);

/* Starts the chain and the guard afresh, with the outputs still. A stop goes on. */
void mw_controller_enter(mw_controller *self, int mode);

/* Takes rows up to the end of the next window, block or tick. Returns how many. */
int mw_controller_push(mw_controller *self, const int16_t *counts, int rows);

/* The one way to stop the outputs. `channel` is MW_NO_CLASS where none is to blame. */
void mw_controller_stop(mw_controller *self, int fault, int channel);

/* Gives one axis a slow MW_ACTION_ and keeps the others still, whatever the muscles do. It ends
 * after MW_COMMAND_JOG_TICKS, and a stop overrules it. */
void mw_controller_jog(mw_controller *self, int axis, int action);

/* A locked wrist keeps still, and listens only for the signal. Nothing but the wearer changes it.
 */
void mw_controller_lock(mw_controller *self, int locked);

/* Keeps the outputs still while the board calibrates. */
void mw_controller_pause(mw_controller *self, int paused);

/* Stops for rows that were lost, and forgets the signal before them. */
void mw_controller_gap(mw_controller *self);

/* The pulse of this axis in microseconds, or 0 where a stop allows none. `outputs` are the
 * controller's own, or a copy of them. */
int mw_controller_pulse(const mw_controller *self, const mw_output *outputs, int axis);

/* Why nothing moves: an MW_REASON_, or 0 if something does. */
int mw_controller_reason(const mw_controller *self);

#endif
