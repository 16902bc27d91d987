/* What each axis is told to do, whatever its output is. Not for applications.
 *
 * A command is a signed speed, or a goal and the speed at which to approach it. Both are in the
 * output's own units, as its axis row is. */
#ifndef MW_COMMAND_H
#define MW_COMMAND_H

#include "mw_settings.h"

typedef struct mw_command {
    int32_t speed; /* for one tick, before the ramp; 0 keeps still */
    int32_t goal;  /* or MW_COMMAND_NO_GOAL */
    uint8_t action;
    uint8_t heading;  /* the latest action that was not MW_ACTION_STAY */
    uint8_t gathered; /* ticks of the ramp */
} mw_command;

/* Keeps the axis still. Its next movement gathers speed from nothing. */
void mw_command_halt(mw_command *command);

/* Makes the command an MW_ACTION_, at an effort from 0 to MW_ONE_SHARE. */
void mw_command_act(mw_command *command, MW_ROM mw_axis_row *axis, int action, int effort);

/* Makes the command obey the chain's latest window. */
MW_OWN_FRAME void mw_command_aim(mw_command *command, MW_ROM mw_set_header *settings,
                                 MW_ROM mw_axis_row *axis, const mw_chain *chain);

/* Advances the ramp by one tick, and returns that tick's speed. */
int32_t mw_command_tick(mw_command *command, MW_ROM mw_set_header *settings);

#endif
