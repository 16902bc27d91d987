/* Commands -> a signed level that pauses before it changes sign -> the duties of two pins. */
#include "mw_drive.h"
#include "mw_stages.h"

static int end_ahead(int32_t speed) { return speed > 0 ? MW_END_UP : speed ? MW_END_DOWN : 0; }

int mw_drive_way(const mw_drive *drive, MW_ROM mw_axis_row *axis, const mw_command *command) {
    const int way = command->speed < 0 ? -1 : 1;
    const int32_t longest = mw_drive_of(axis)->longest;
    if (!command->speed || command->goal != MW_COMMAND_NO_GOAL) return 0;
    if (drive->ends & end_ahead(way)) return 0;
    return longest && way * drive->run >= longest ? 0 : way;
}

void mw_drive_step(mw_drive *drive, MW_ROM mw_axis_row *axis, const mw_command *command,
                   int32_t speed) {
    MW_ROM mw_drive_row *row = mw_drive_of(axis);
    const int way = mw_drive_way(drive, axis, command);
    const int turns = way * drive->run < 0;
    drive->ends &= (uint8_t)end_ahead(command->speed);
    if (!way || (turns && drive->idle < row->pause)) {
        drive->level = 0;
        if (drive->idle < row->pause) drive->idle++;
    } else {
        const int32_t wanted = axis->lowest + (mw_abs(speed) >> 8);
        drive->level = (int16_t)(way * mw_clamp(wanted, 0, mw_abs(drive->level) + row->rise));
        drive->run = turns || !row->longest ? way : drive->run + way;
        drive->idle = 0;
    }
}

/* A motor that stops at a switch may spring back off it. It must not hammer on the switch, so the
 * end counts as reached for as long as the command goes on. */
void mw_drive_sense(mw_drive *drive, int ends) {
    drive->ends = (uint8_t)(drive->ends | ends);
    if (ends & end_ahead(drive->level)) drive->level = 0;
}

int mw_drive_duty(MW_ROM mw_axis_row *axis, int pulse, int pin) {
    const int level = pulse - MW_LEVEL_STILL;
    const int up = level > 0 ? level : 0, down = level < 0 ? -level : 0;
    if (mw_drive_of(axis)->wiring == MW_WIRING_DIRECTION) {
        if (!pulse || !level) return pin ? MW_LEVEL_KEEP : 0;
        return !pin ? up + down : up ? MW_LEVEL_FULL : 0;
    }
    if (!pulse) return 0;
    /* Two high inputs brake, so there the other input drives the motor by going low. */
    if (mw_drive_of(axis)->wiring == MW_WIRING_BRAKE) return MW_LEVEL_FULL - (pin ? up : down);
    return pin ? down : up;
}
