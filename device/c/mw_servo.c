/* Decisions -> a position that never leaves the travel, nor moves faster than the slew limit. */
#include "mw_control.h"
#include "mw_stages.h"

void mw_servo_aim(mw_servo *servo, MW_ROM int32_t *settings, const mw_chain *chain) {
    const int32_t lowest = settings[MW_SET_LOWEST], highest = settings[MW_SET_HIGHEST];
    const int32_t slowest = settings[MW_SET_SLOWEST], fastest = settings[MW_SET_FASTEST];
    if (settings[MW_SET_FOLLOWS]) {
        const int32_t turned = mw_angle(chain) - settings[MW_SET_ANGLE_FROM];
        servo->target = mw_clamp(lowest + turned * settings[MW_SET_ANGLE_SLOPE], lowest, highest);
        servo->speed = fastest;
    } else {
        const int decision = mw_decision(chain);
        const int32_t action =
            decision == MW_NO_CLASS ? MW_ACTION_STAY : settings[MW_SET_SIZE + decision];
        servo->target = action == MW_ACTION_UP     ? highest
                        : action == MW_ACTION_DOWN ? lowest
                        : action == MW_ACTION_HOME ? settings[MW_SET_HOME]
                                                   : servo->position;
        servo->speed = slowest + (fastest - slowest) * mw_effort(chain) / MW_ONE_SHARE;
    }
}

void mw_servo_step(mw_servo *servo) {
    servo->position += mw_clamp(servo->target - servo->position, -servo->speed, servo->speed);
}
