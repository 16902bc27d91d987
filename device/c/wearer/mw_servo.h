/* A hobby servo behind one axis's command. mw_output.h explains the calls. Not for applications. */
#ifndef MW_SERVO_H
#define MW_SERVO_H

#include "mw_command.h"

typedef struct mw_servo {
    int32_t position; /* in 1/256 microseconds of pulse */
} mw_servo;

int32_t mw_servo_way(const mw_servo *servo, MW_ROM mw_axis_row *axis, const mw_command *command);

void mw_servo_step(mw_servo *servo, MW_ROM mw_axis_row *axis, const mw_command *command,
                   int32_t speed);

#endif
