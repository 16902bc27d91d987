/* Commands -> a position that never leaves its travel, nor moves faster than it is told. */
#include "mw_servo.h"
#include "mw_stages.h"

int32_t mw_servo_way(const mw_servo *servo, MW_ROM mw_axis_row *axis, const mw_command *command) {
    const int32_t end = command->speed < 0 ? axis->lowest : axis->highest;
    return (command->goal == MW_COMMAND_NO_GOAL ? end : command->goal) - servo->position;
}

void mw_servo_step(mw_servo *servo, MW_ROM mw_axis_row *axis, const mw_command *command,
                   int32_t speed) {
    servo->position +=
        mw_clamp(mw_servo_way(servo, axis, command), -mw_abs(speed), mw_abs(speed));
}
