/* Every board but the Uno, Nano and Mega. One function, run_due_work(), reads the rows and makes
 * the servos' pulses, each at its time on a microsecond clock, and says when it is needed next.
 *
 * Where we know the core, its timer makes that call, whatever the sketch is doing. Each mw_core_*.h
 * gives three things for this:
 *   prepare_core()  sets up the ADC and the clock
 *   start_timer()   calls run_due_work() soon, and again after each wait that it returns
 *   LATENCY         the microseconds by which that call may come late
 * On any other board, poll() makes the call. */
#include "mw_ring.h"

#if !MW_HAS_TIMERS
#include <Arduino.h>

#ifdef __AVR__
#warning "myowrist has no timer code for this AVR, and without it an AVR loses samples."
#endif

/* Times are in microseconds. A row lasts WHOLE + PART / MW_MILLIHERTZ of them. */
static const int32_t WHOLE = 1000000000UL / MW_MILLIHERTZ;
static const uint32_t PART = 1000000000UL % MW_MILLIHERTZ;
static const int32_t GRACE = 4 * WHOLE; /* after this a row is lost, and no longer just late */
static const int32_t LONGEST_ROW = WHOLE - WHOLE / 4; /* leaves the sketch a quarter of the time */
static const int32_t FRAME = 20000;                   /* from one of a servo's pulses to the next */
static const int32_t SLOT = FRAME / MW_MOST_SERVOS;   /* the servos take turns */
static const int32_t SHORTEST_WAIT = 20;              /* a timer might miss a shorter one */
static const uint8_t HUNG = 500000 / SLOT; /* slots without a poll() that end the pulses */

static uint8_t sensor_pins[MW_CHANNELS], servo_pins[MW_MOST_SERVOS];
static uint32_t row_due, carried, slot_due;
static int32_t row_time; /* how long reading a row takes */
static uint8_t turn;     /* the servo whose slot is next */
static volatile int widths[MW_MOST_SERVOS];
static volatile uint8_t unpolled_slots;

static int32_t run_due_work();

#ifdef MW_CORE
#include MW_CORE
#else
static const int32_t LATENCY = 10;
static void prepare_core() {}
static bool start_timer() { return true; }
#endif

#ifndef MW_CORE_HAS_CLOCK
static uint32_t now() { return (uint32_t)micros(); }
#endif

#if defined(MW_CORE) && !defined(MW_CORE_HAS_LOCK)
void mw_board_lock(void) { noInterrupts(); }
void mw_board_unlock(void) { interrupts(); }
#endif

/* Negative once the time has passed. Right across the wrap of the clock. */
static int32_t until(uint32_t time) { return (int32_t)(time - now()); }

static int32_t least(int32_t a, int32_t b) { return a < b ? a : b; }

static void next_row() {
    row_due += WHOLE;
    if ((carried += PART) >= MW_MILLIHERTZ) {
        carried -= MW_MILLIHERTZ;
        row_due++;
    }
}

static void read_sensors(int16_t *row) {
    for (uint8_t i = 0; i < MW_CHANNELS; i++)
        row[i] = mw_board_count((uint16_t)analogRead(sensor_pins[i]));
}

static void read_row() {
    const uint32_t start = now();
    for (; start - row_due > (uint32_t)GRACE; next_row()) mw_ring_skip(1);
    if (int16_t *row = mw_ring_open()) {
        read_sensors(row);
        mw_ring_close(start - row_due > (uint32_t)WHOLE / 4);
    }
    next_row();
}

/* The pulse that is due in this slot, or 0 for none. */
static int32_t slot_width() {
    return unpolled_slots < HUNG && servo_pins[turn] != MW_NO_SERVO ? widths[turn] : 0;
}

static void next_slot() {
#if MW_USES_DRIVES
    mw_drives_watch();
#endif
    if (unpolled_slots < HUNG) unpolled_slots = unpolled_slots + 1;
    slot_due = (until(slot_due) < -SLOT / 2 ? now() : slot_due) + SLOT;
    turn = (turn + 1) % MW_MOST_SERVOS;
}

/* step() does the one most urgent thing and returns 0, or returns how long nothing is due. */
#ifdef MW_CORE_HAS_PWM
static void connect_servo(uint8_t axis) { start_pwm(axis); }

static int32_t step() {
    const int32_t to_row = until(row_due), to_slot = until(slot_due);
    if (to_row > 0 && to_slot > 0) return least(to_row, to_slot);
    if (to_row <= 0) {
        read_row();
    } else {
        if (servo_pins[turn] != MW_NO_SERVO) set_pwm(turn, slot_width());
        next_slot();
    }
    return 0;
}
#else
static uint8_t high_pin = MW_NO_SERVO; /* the pin that is in mid-pulse */
static uint32_t pulse_end;

/* Low first: Adafruit's nRF52 core leaves every pin's latch high. */
static void connect_servo(uint8_t axis) {
    digitalWrite(servo_pins[axis], LOW);
    pinMode(servo_pins[axis], OUTPUT);
}

/* A row that starts less than this before a pulse's end could stretch the pulse. */
static int32_t clearance() { return row_time + row_time / 4 + LATENCY; }

/* Wakes early and waits out the rest, so that a late timer does not stretch the pulse. */
static int32_t step_in_pulse(int32_t to_row) {
    const int32_t to_end = until(pulse_end);
    if (to_end <= LATENCY) {
        while (until(pulse_end) > 0) continue;
        digitalWrite(high_pin, LOW);
        high_pin = MW_NO_SERVO;
    } else if (to_end - (to_row > 0 ? to_row : 0) < clearance()) {
        return to_end - LATENCY;
    } else if (to_row > 0) {
        return to_row;
    } else {
        read_row();
    }
    return 0;
}

/* A servo minds only the width of its pulses. So a pulse that would end during a row, and delay
 * it, starts a little later instead. */
static int32_t start_pulse(int32_t to_row, int32_t to_slot) {
    const int32_t width = slot_width(), room = clearance() + LATENCY;
    const int32_t overlap = width > to_row ? room - (width - to_row) % WHOLE : 0;
    if (overlap > 0 && to_slot > -2 * room) return least(to_row, overlap);
    if (width) {
        pulse_end = now() + width;
        digitalWrite(high_pin = servo_pins[turn], HIGH);
    }
    next_slot();
    return 0;
}

static int32_t step() {
    const int32_t to_row = until(row_due), to_slot = until(slot_due);
    if (high_pin != MW_NO_SERVO) return step_in_pulse(to_row);
    if (to_row > 0) return to_slot > 0 ? least(to_row, to_slot) : start_pulse(to_row, to_slot);
    read_row();
    return 0;
}
#endif

/* Returns the wait until the next call, from SHORTEST_WAIT to SLOT. The number of steps is limited,
 * so that an ADC that has become slow cannot starve the sketch. */
static int32_t run_due_work() {
    for (uint8_t steps = 0; steps < 12; steps++) {
        const int32_t wait = step();
        if (wait >= SHORTEST_WAIT) return least(wait, SLOT);
        for (const uint32_t end = now() + wait; until(end) > 0;) continue;
    }
    return SHORTEST_WAIT;
}

/* The quickest of a few tries: the first read is slow, and an interrupt may fall into any. */
static int32_t time_a_row() {
    int32_t quickest = 1000000;
    for (uint8_t tries = 0; tries < 4; tries++) {
        int16_t row[MW_CHANNELS];
        const uint32_t start = now();
        read_sensors(row);
        quickest = least(quickest, -until(start));
    }
    return quickest;
}

uint8_t mw_board_start(const uint8_t *sensors, const uint8_t *servos) {
    for (uint8_t i = 0; i < MW_CHANNELS; i++) sensor_pins[i] = sensors[i];
    for (uint8_t axis = 0; axis < MW_MOST_SERVOS; axis++)
        if ((servo_pins[axis] = servos[axis]) != MW_NO_SERVO) connect_servo(axis);
#if MW_ADC_BITS != 10
    analogReadResolution(MW_ADC_BITS);
#endif
    prepare_core();
    if ((row_time = time_a_row()) > LONGEST_ROW) return MW_FAULT_TOO_SLOW;
    row_due = slot_due = now();
    return start_timer() ? MW_FAULT_NONE : MW_FAULT_EXCEPTION;
}

void mw_board_poll(const int *pulses) {
    for (uint8_t axis = 0; axis < MW_MOST_SERVOS; axis++) widths[axis] = pulses[axis];
    unpolled_slots = 0;
#ifndef MW_CORE
    /* Nothing else runs during a pulse, but for the rows that fall into it. */
    do {
        if (row_time <= LONGEST_ROW) run_due_work();
    } while (high_pin != MW_NO_SERVO);
#endif
}

uint32_t mw_board_clock(void) { return (uint32_t)micros(); }

void mw_board_idle(void) {}

#endif
