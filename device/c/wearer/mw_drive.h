/* An output that is told a direction and a strength, and has no position: a DC motor, or two
 * analogue lines. mw_output.h explains the calls. Not for applications. */
#ifndef MW_DRIVE_H
#define MW_DRIVE_H

#include "mw_command.h"

typedef struct mw_drive {
    int32_t run;   /* ticks that it has gone one way since it last turned; negative for down */
    int16_t level; /* from -MW_LEVEL_FULL to MW_LEVEL_FULL */
    uint8_t idle;  /* ticks since it was last on, up to the pause */
    uint8_t ends;  /* the MW_END_ flags of the switches that it has reached */
} mw_drive;

static inline MW_ROM mw_drive_row *mw_drive_of(MW_ROM mw_axis_row *axis) {
    return (MW_ROM mw_drive_row *)((MW_ROM int32_t *)axis + axis->drive_at);
}

/* 1 for up and -1 for down, or 0 if the command asks for nothing that the output may do. */
int mw_drive_way(const mw_drive *drive, MW_ROM mw_axis_row *axis, const mw_command *command);

void mw_drive_step(mw_drive *drive, MW_ROM mw_axis_row *axis, const mw_command *command,
                   int32_t speed);

/* Takes the end switches that are pressed now. A motor that runs into one is off at once. */
void mw_drive_sense(mw_drive *drive, int ends);

/* The duty of pin 0 or 1 for this pulse, out of MW_LEVEL_FULL, or MW_LEVEL_KEEP. */
int mw_drive_duty(MW_ROM mw_axis_row *axis, int pulse, int pin);

#endif
