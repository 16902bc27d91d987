/* A hobby servo behind one axis's command. Not for applications. */
#ifndef MW_SERVO_H
#define MW_SERVO_H

#include "mw_command.h"

typedef struct mw_servo {
    int32_t position; /* in 1/256 microseconds of pulse */
} mw_servo;

/* Puts the servo at its home. */
static inline void mw_servo_start(mw_servo *servo, MW_ROM mw_axis_row *axis) {
    servo->position = axis->home;
}

/* How far the command could still take the servo. */
int32_t mw_servo_way(const mw_servo *servo, MW_ROM mw_axis_row *axis, const mw_command *command);

/* One tick's movement, at this speed. */
void mw_servo_step(mw_servo *servo, MW_ROM mw_axis_row *axis, const mw_command *command,
                   int32_t speed);

/* In microseconds. */
static inline int mw_servo_pulse(const mw_servo *servo) {
    return (int)((servo->position + 128) >> 8);
}

#endif
