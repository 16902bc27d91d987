/* Decisions -> a command for each axis. */
#include "mw_command.h"
#include "mw_stages.h"

void mw_command_halt(mw_command *command) {
    command->speed = 0;
    command->action = MW_ACTION_STAY;
    command->gathered = 0;
}

void mw_command_act(mw_command *command, MW_ROM mw_axis_row *axis, int action, int effort) {
    command->action = (uint8_t)action;
    command->speed = 0;
    if (action == MW_ACTION_STAY) return;
    if (action != command->heading) command->gathered = 0;
    command->heading = (uint8_t)action;
    command->goal = action == MW_ACTION_HOME ? axis->home : MW_COMMAND_NO_GOAL;
    command->speed = axis->slowest + (axis->fastest - axis->slowest) * effort / MW_ONE_SHARE;
    if (action == MW_ACTION_DOWN) command->speed = -command->speed;
}

static void follow_angle(mw_command *command, MW_ROM mw_set_header *settings,
                         MW_ROM mw_axis_row *axis, int32_t angle) {
    const int32_t moved = (angle - settings->angle_from) * settings->angle_slope;
    command->goal = mw_clamp(axis->lowest + moved, axis->lowest, axis->highest);
    command->speed = axis->fastest;
}

static void follow_class(mw_command *command, MW_ROM mw_set_header *settings,
                         MW_ROM mw_axis_row *axis, const mw_chain *chain) {
    MW_ROM int32_t *actions = (MW_ROM int32_t *)settings + axis->actions_at;
    const int32_t rest = MW_PLAN(chain)->rest;
    int32_t effort = mw_effort(chain), action = MW_ACTION_STAY;
    if (mw_decision(chain) != MW_NO_CLASS) {
        action = actions[mw_decision(chain)];
    } else if (rest != MW_NO_CLASS && actions[rest] && mw_reason(chain) == MW_REASON_RESTING) {
        action = actions[rest];
        effort = MW_COMMAND_REST_EFFORT;
    }
    mw_command_act(command, axis, (int)action, (int)effort);
}

void mw_command_aim(mw_command *command, MW_ROM mw_set_header *settings, MW_ROM mw_axis_row *axis,
                    const mw_chain *chain) {
    if (MW_USES_ANGLE && settings->follows) {
        follow_angle(command, settings, axis, mw_angle(chain));
    } else if (MW_USES_CLASSES) {
        follow_class(command, settings, axis, chain);
    }
}

/* The velocity ramp of Simon et al. (2011). A new movement gathers speed, so a brief mistake hardly
 * moves the wrist. A pause stops it at once, but takes only some of the gathered speed away. */
int32_t mw_command_tick(mw_command *command, MW_ROM mw_set_header *settings) {
    if (!command->speed) {
        command->gathered = (uint8_t)mw_clamp(command->gathered - MW_COMMAND_RAMP_DECAY, 0, 255);
        return 0;
    }
    if (command->gathered >= settings->ramp) return command->speed;
    return command->speed * ++command->gathered / settings->ramp;
}
