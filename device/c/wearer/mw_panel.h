/* What a wearer has in place of a laptop: a button, a light, and the routine that calibrates.
 * They belong to the device, and keep time by its ticks. Not for applications. */
#ifndef MW_PANEL_H
#define MW_PANEL_H

#include "mw_settings.h"

typedef struct mw_panel {
    uint16_t held;          /* ticks of this press */
    uint8_t released;       /* ticks since, up to MW_PRESS_SHORTEST */
    uint8_t armed;          /* a button that is down from the start may be stuck, and is ignored */
    uint8_t button, remote; /* whether the real one is down, and the host's */
    uint8_t fitted;         /* a sum of MW_FITTED_, by what the board has asked for */
    uint8_t signal, number; /* what the light tells */
    uint8_t light;          /* a sum of MW_LIGHT_ */
    uint8_t tick;           /* within the beat */
    uint16_t beat;          /* within the rhythm */
    uint8_t age;            /* beats since the signal began, up to 255 */
} mw_panel;

typedef struct mw_routine {
    uint16_t left;    /* ticks of this step */
    uint8_t step;     /* an MW_SIGNAL_; READY while there is no routine */
    uint8_t movement; /* from 1; 0 for rest */
} mw_routine;

/* The two slots in which calibrations take turns. */
typedef struct mw_record {
    int (*read)(int slot, int at);
    int (*write)(int slot, int at, int byte);
    mw_rest_row rests[MW_CHANNELS];
    uint32_t crc;     /* of the bytes written so far */
    int16_t at;       /* the next one */
    uint8_t slot;     /* for the next save */
    uint8_t sequence; /* of the next save */
    uint8_t saving;
} mw_record;

/* Reads the button, and sets the light. */
void mw_panel_tick(void);

/* Does what the button or the host asks for. Returns 0 if this device cannot. */
int mw_panel_order(int order);

/* MW_ORDER_CALIBRATE, CANCEL or FORGET. Returns 0 if this device cannot calibrate now. */
int mw_routine_order(int order);
/* Takes what the controller's latest push has ended. */
void mw_routine_take(void);
void mw_routine_tick(void);
/* Shows whether the new calibration stands, or else which movement was at fault. */
void mw_routine_verdict(int accepted, int movement);

/* All that calibration changes: the chain's placement, and then the guard's rest rows. The size is
 * in words, and is 0 where the board cannot calibrate. */
int16_t *mw_record_word(int number);
int mw_record_size(void);
/* Goes back to the flashed model. */
void mw_record_clear(void);
/* Starts to save it, if the board has storage. */
void mw_record_begin(void);

#endif
