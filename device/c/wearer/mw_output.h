/* The output behind one axis's command, of whichever kind. Not for applications.
 *
 * An export whose outputs are all servos has MW_USES_DRIVES at 0, and so no code for the others. */
#ifndef MW_OUTPUT_H
#define MW_OUTPUT_H

#include "mw_drive.h"
#include "mw_servo.h"

typedef union mw_output {
    int32_t position; /* either kind's first field, which is all that outlasts a halt */
    mw_servo servo;
#if MW_USES_DRIVES
    mw_drive drive;
#endif
} mw_output;

#define MW_IS_DRIVE(axis) (MW_USES_DRIVES && (axis)->drive_at)

/* Switches a drive off at once. A servo moves only in its steps, so it needs nothing. */
static inline void mw_output_halt(mw_output *output) {
#if MW_USES_DRIVES
    output->drive.level = output->drive.idle = output->drive.ends = 0;
#endif
    (void)output;
}

/* Not 0 if the command could still move the output. */
static inline int32_t mw_output_way(const mw_output *output, MW_ROM mw_axis_row *axis,
                                    const mw_command *command) {
#if MW_USES_DRIVES
    if (axis->drive_at) return mw_drive_way(&output->drive, axis, command);
#endif
    return mw_servo_way(&output->servo, axis, command);
}

/* One tick, at the speed that the ramp allows. */
static inline void mw_output_step(mw_output *output, MW_ROM mw_axis_row *axis,
                                  const mw_command *command, int32_t speed) {
#if MW_USES_DRIVES
    if (axis->drive_at) mw_drive_step(&output->drive, axis, command, speed);
#endif
    if (speed && !MW_IS_DRIVE(axis)) mw_servo_step(&output->servo, axis, command, speed);
}

/* In microseconds. A drive's is the pulse that would tell a speed controller to do the same. */
static inline int mw_output_pulse(const mw_output *output, MW_ROM mw_axis_row *axis) {
#if MW_USES_DRIVES
    if (axis->drive_at) return MW_LEVEL_STILL + output->drive.level;
#endif
    (void)axis;
    return (int)((output->servo.position + 128) >> 8);
}

#endif
