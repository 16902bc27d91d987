/* How the main loop, the serial port and a board's own code call each other. Not for sketches.
 *
 * C++ has no __flash, so only C may touch the model: nothing here mentions its types. */
#ifndef MW_BOARD_H
#define MW_BOARD_H

#include <stdint.h>

#include "mw_config.h"
#include "mw_contract.h"
#include "mw_family.h"
#include "mw_sampling.h"

#define MW_NO_SERVO 255
#define MW_MOST_SERVOS 2

/* The bytes written at one go: on USB, just short of a packet, so that it leaves at once. */
#ifdef __AVR__
#define MW_SERIAL_CHUNK 16
#else
#define MW_SERIAL_CHUNK 63
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mw_window {
    uint8_t stopped;    /* 1 at a safe stop, when the rest says that nothing should move */
    uint8_t decision;   /* the class that passed the gate, or NO_CLASS */
    uint8_t raw;        /* the class of this window alone */
    int16_t confidence; /* in `raw`, from 0 to 1000 */
    int16_t effort;     /* from 0 to 1000 */
    int16_t angle;      /* an angle model's estimate, in tenths of a degree */
    uint8_t locked;     /* 1, with `stopped`, when the wearer has locked the wrist */
} mw_window;

/* The pins of one axis's motor or lines. A servo's axis has MW_NO_PIN for each. */
typedef struct mw_drive_pins {
    uint8_t pins[2], switches[2];
    uint8_t directed; /* whether the second pin gives the direction, and so needs no PWM */
} mw_drive_pins;

/* mw_loop.c */
void mw_loop_start(const uint8_t *sensors, uint8_t servo, uint8_t second_servo,
                   void (*callback)(const mw_window *));
void mw_loop_poll(void);
uint8_t mw_loop_is_class(uint8_t number, const char *label);
void mw_loop_class_name(uint8_t number, char *label, unsigned size);

/* mw_serial.cpp. The room is what can be written with little or no wait. */
void mw_serial_start(void);
int mw_serial_read(void);
int mw_serial_room(void);
void mw_serial_write(const uint8_t *bytes, uint8_t count);

/* mw_drive_pins.cpp, where MW_USES_DRIVES. Starting returns a fault if a pin cannot do its job. */
uint8_t mw_drives_start(const uint8_t *sensors);
uint8_t mw_drives_ends(uint8_t axis);
void mw_drives_write(uint8_t axis, int first, int second);
/* Shows that rows are being handled. Returns whether the pins were switched off for lack of that. */
uint8_t mw_drives_feed(void);
/* Switches the pins off if the feeding has stopped. An interrupt may call it. */
void mw_drives_watch(void);

/* mw_panel_pins.cpp */
void mw_panel_pins_start(void);
void mw_panel_pins_poll(void);

/* mw_board_avr.c or mw_board_portable.cpp. `servos` and `pulses` hold MW_MOST_SERVOS each.
 * Starting returns a fault if it follows a hang, or if the board cannot sample. */
uint8_t mw_board_start(const uint8_t *sensors, const uint8_t *servos);
/* Shows that the main loop lives, and sets each servo's pulse in microseconds, or 0 for none. */
void mw_board_poll(const int *pulses);
/* Keep the timer and the main loop from changing the ring at the same time. */
void mw_board_lock(void);
void mw_board_unlock(void);
/* In microseconds. */
uint32_t mw_board_clock(void);
/* May sleep until the next interrupt. */
void mw_board_idle(void);

/* A reading on the scale of the model's counts. Those of 16 bits are signed. */
static inline int16_t mw_board_count(uint16_t reading) {
#if MW_COUNT_BITS == 16
    return (int16_t)(((int16_t)reading - (1 << (MW_ADC_BITS - 1))) * (1 << (16 - MW_ADC_BITS)));
#elif MW_COUNT_BITS >= MW_ADC_BITS
    return (int16_t)(reading << (MW_COUNT_BITS - MW_ADC_BITS));
#else
    return (int16_t)(reading >> (MW_ADC_BITS - MW_COUNT_BITS));
#endif
}

#ifdef __cplusplus
}
#endif

#endif
