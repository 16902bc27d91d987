/* Any other board, with no timer and no interrupt: each poll reads a row if one is due by
 * micros(), and makes a pulse if one is due. If the sketch hangs, the pulses end. */
#include "mw_ring.h"

#if !MW_HAS_TIMERS
#include <Arduino.h>

#ifdef __AVR__
#warning "myowrist has no timer code for this AVR, and without it an AVR loses samples."
#endif

/* A row lasts WHOLE + PART / MW_MILLIHERTZ microseconds. */
static const uint32_t WHOLE = 1000000000UL / MW_MILLIHERTZ, PART = 1000000000UL % MW_MILLIHERTZ;
static const uint32_t FRAME = 20000;
static const uint32_t GRACE = 4; /* periods after which a row is lost, and no longer just late */

static uint8_t pins[MW_CHANNELS], servo_pin;
static uint32_t due, carried, row_time, frame_start;

/* Right across the wrap of micros(). */
static int32_t since(uint32_t then) { return (int32_t)((uint32_t)micros() - then); }

static void advance() {
    due += WHOLE;
    if ((carried += PART) >= MW_MILLIHERTZ) {
        carried -= MW_MILLIHERTZ;
        due++;
    }
}

/* Returns whether a row was due. */
static bool sample() {
    if (since(due) < 0) return false;
    const uint32_t start = (uint32_t)micros();
    for (; start - due > GRACE * WHOLE; advance()) mw_ring_skip(1);
    if (int16_t *row = mw_ring_open()) {
        for (uint8_t i = 0; i < MW_CHANNELS; i++)
            row[i] = mw_board_count((uint16_t)analogRead(pins[i]));
        mw_ring_close(start - due > WHOLE / 4);
        row_time = (uint32_t)since(start);
    }
    advance();
    return true;
}

static void catch_up() {
    for (uint8_t rows = 0; rows <= GRACE && sample(); rows++) continue;
}

/* Nothing else runs during a pulse, but for the rows that can be read before it ends. */
static void make_pulse(int32_t width) {
    const uint32_t start = (uint32_t)micros();
    digitalWrite(servo_pin, HIGH);
    while (since(start) < width) {
        if (since(start) + (int32_t)(row_time + row_time / 4) < width) sample();
    }
    digitalWrite(servo_pin, LOW);
}

uint8_t mw_board_start(const uint8_t *sensors, uint8_t servo) {
    for (uint8_t i = 0; i < MW_CHANNELS; i++) pins[i] = sensors[i];
    if ((servo_pin = servo) != MW_NO_SERVO) pinMode(servo, OUTPUT);
#if MW_ADC_BITS != 10
    analogReadResolution(MW_ADC_BITS);
#endif
    for (uint8_t i = 0; i < MW_CHANNELS; i++) analogRead(pins[i]); /* the first may be slow */
    due = frame_start = (uint32_t)micros();
    return 0;
}

void mw_board_poll(int pulse) {
    catch_up();
    if ((uint32_t)since(frame_start) < FRAME) return;
    frame_start = (uint32_t)micros();
    if (pulse && servo_pin != MW_NO_SERVO) {
        make_pulse(pulse);
        catch_up();
    }
}

void mw_board_idle(void) {}

#endif
