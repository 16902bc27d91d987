/* The whole firmware but for the hardware: self-test, chain, guard, servo and protocol.
 *
 * A board's main loop passes it rows and received bytes, sends the bytes that it offers, and
 * writes its pulse to the servo. No call waits, and none may be made from an interrupt. */
#ifndef MW_DEVICE_H
#define MW_DEVICE_H

#include "myowrist.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What an export writes. */
typedef struct mw_setup {
    const mw_chain *chain; /* null for a device that only records */
    MW_ROM int32_t *settings;
    MW_ROM char *names; /* of the classes, each ending in a zero */
    uint32_t hash;      /* of the model */
    uint32_t crc;       /* of its plan and table */
    uint32_t answer;    /* to the self-test */
    uint8_t version[3];
    uint16_t settings_length; /* in words */
    uint32_t settings_crc;
} mw_setup;

/* Checks the CRCs of the settings and the model, and runs the known-answer test. Start sampling
 * after it. */
void mw_device_start(const mw_setup *setup, const char *board);

/* Rows of interleaved counts from the ADC. */
void mw_device_sample(const int16_t *counts, int rows);

/* Reports rows that were never sampled or were overwritten, and rows that were sampled late. */
void mw_device_missed(int32_t lost, int32_t late);

/* Optional: reports the time that mw_device_sample took, from which the host knows the load. */
void mw_device_worked(uint32_t microseconds);

/* The one way to stop the servos. `channel` is MW_NO_CLASS where none is to blame. */
void mw_device_stop(int fault, int channel);

void mw_device_receive(uint8_t byte);

/* The next byte for the host, or -1. */
int mw_device_transmit(void);

/* A servo's pulse in microseconds, or 0 for none. Axis 0 bends the wrist, and axis 1 turns it. */
int mw_device_axis_pulse(int axis);

/* Only in an export with a motor or lines: the duty of that axis's pin 0 or 1, out of
 * MW_LEVEL_FULL. MW_LEVEL_KEEP means that the pin stays as it is. */
int mw_device_duty(int axis, int pin);

/* Likewise: reports a motor's pressed end switches, as the sum of MW_END_UP and MW_END_DOWN. Call
 * it each time before mw_device_duty. */
void mw_device_ends(int axis, int ends);

/* The pulse of axis 0. */
int mw_device_pulse(void);

/* Whether the button is down. Tell it at least every 20 ms, if the board has one. */
void mw_device_button(int pressed);

/* What to show now: a sum of MW_LIGHT_RED, _GREEN, _BLUE, and _SOUND for a buzzer. A single light
 * is lit by any of the colours. */
int mw_device_light(void);

/* Whether the wearer has locked the wrist. The callback then gets a null chain, and no windows. */
int mw_device_locked(void);

/* Gives the board's calibration a place in which to outlast a power cut, and loads the one that is
 * there. Call it after mw_device_start. Without it, a calibration lasts until a restart.
 *
 * There are two slots, 0 and 1, each of MW_RECORD_BYTES from mw_config.h. Writing one must never
 * harm the other. `read` returns a byte, or anything where none was written. `write` gets a
 * record's bytes in order, and then -1. It returns 0 while it is busy, and is then offered the same
 * again. */
void mw_device_storage(int (*read)(int slot, int at), int (*write)(int slot, int at, int byte));

/* Writes what it can of a new calibration. With storage, call it in each turn of the main loop,
 * after the outputs have been set. They keep still until all is written. */
void mw_device_save(void);

/* Calls back after each window that may move the servo, and with a null chain at each stop. It may
 * be set before or after mw_device_start. */
void mw_device_on_window(void (*callback)(const mw_chain *chain));

#ifdef __cplusplus
}
#endif

#endif
