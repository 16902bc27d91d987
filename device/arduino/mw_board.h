/* How the main loop, the serial port and a board's own code call each other. Not for sketches.
 *
 * C++ has no __flash, so only C may touch the model: nothing here mentions its types. */
#ifndef MW_BOARD_H
#define MW_BOARD_H

#include <stdint.h>

#include "mw_config.h"
#include "mw_contract.h"
#include "mw_sampling.h"

#if defined(__AVR_ATmega2560__) || defined(__AVR_ATmega1280__)
#define MW_HAS_TIMERS 1
#define MW_SERVO_PIN 11
#elif defined(__AVR_ATmega328P__) || defined(__AVR_ATmega328__)
#define MW_HAS_TIMERS 1
#define MW_SERVO_PIN 9
#else
#define MW_HAS_TIMERS 0
#define MW_SERVO_PIN 9
#endif
#define MW_NO_SERVO 255

#if defined(__AVR__) || defined(ESP8266)
#define MW_ADC_BITS 10
#else
#define MW_ADC_BITS 12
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
} mw_window;

/* mw_loop.c */
void mw_loop_start(const uint8_t *sensors, uint8_t servo, void (*callback)(const mw_window *));
void mw_loop_poll(void);
uint8_t mw_loop_is_class(uint8_t number, const char *label);

/* mw_serial.cpp. None of these waits. */
void mw_serial_start(void);
int mw_serial_read(void);
int mw_serial_room(void);
void mw_serial_write(const uint8_t *bytes, uint8_t count);

/* mw_board_avr.c or mw_board_portable.cpp. Returns 1 if this start follows a hang. */
uint8_t mw_board_start(const uint8_t *sensors, uint8_t servo);
/* Shows that the main loop lives, and sets the servo's pulse in microseconds, or 0 for none. */
void mw_board_poll(int pulse);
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
