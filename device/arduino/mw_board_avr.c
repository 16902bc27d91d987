/* The ATmega328P and 2560. Timer2 starts each row, and the ADC's interrupt steps through its
 * channels. Timer1 makes the servos' pulses in hardware, so no delay in software can stretch one.
 */
#include "mw_ring.h"

#if MW_HAS_TIMERS
#include <Arduino.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <util/atomic.h>

/* Timer1 counts eight cycles at a time, up to the servo's 20 ms. */
#define TICKS(microseconds) ((uint16_t)((uint32_t)(microseconds) * (F_CPU / 1000000) / 8))
#define FRAME TICKS(20000)

/* Timer2 cannot tick slower than 62 Hz, so at a low rate only every so many beats start a row. */
#define BEATS ((100000 + MW_MILLIHERTZ - 1) / MW_MILLIHERTZ)
#define BEAT_MILLIHERTZ (MW_MILLIHERTZ * BEATS)

/* A beat lasts WHOLE + PART / BEAT_MILLIHERTZ of Timer2's counts, which must fit a byte. */
#define BEAT_CYCLES (F_CPU * 1000ULL / BEAT_MILLIHERTZ)
#if BEAT_CYCLES < 255 * 32
#define DIVIDER 32
#define DIVIDER_BITS 3
#elif BEAT_CYCLES < 255 * 64
#define DIVIDER 64
#define DIVIDER_BITS 4
#elif BEAT_CYCLES < 255 * 128
#define DIVIDER 128
#define DIVIDER_BITS 5
#elif BEAT_CYCLES < 255 * 256
#define DIVIDER 256
#define DIVIDER_BITS 6
#else
#define DIVIDER 1024
#define DIVIDER_BITS 7
#endif
#define WHOLE ((uint8_t)(F_CPU * 1000ULL / DIVIDER / BEAT_MILLIHERTZ))
#define PART ((uint32_t)(F_CPU * 1000ULL / DIVIDER % BEAT_MILLIHERTZ))
#define BEAT_TICKS ((uint16_t)(BEAT_CYCLES / 8))

#define CONVERSION_TICKS (14 * 128 / 8)
#define CONVERT (_BV(ADEN) | _BV(ADSC) | _BV(ADIE) | 7) /* with the clock divided by 128 */
#define HUNG 0x48554E47UL

static uint8_t inputs[MW_CHANNELS], channel;
static uint8_t outputs[MW_AXES]; /* for each servo, the bit that connects its pin to Timer1 */
#if BEATS > 1
static uint8_t beat = BEATS - 1; /* since the last row */
#endif
static int16_t *row;
static uint16_t row_due, next_due; /* by Timer1 */
static uint32_t carried;
static volatile uint32_t last_words __attribute__((section(".noinit")));

static uint16_t since(uint16_t then, uint16_t now) {
    return now >= then ? now - then : now + (FRAME - then);
}

static void convert(uint8_t input) {
#ifdef MUX5
    ADCSRB = input & 8 ? _BV(MUX5) : 0;
#endif
    ADMUX = _BV(REFS0) | (input & 7);
    ADCSRA = CONVERT;
}

/* Timer2 forgets the rows that pass while interrupts are off. Timer1 shows how many they were. */
ISR(TIMER2_COMPA_vect) {
    const uint16_t due = since(TCNT2 * (uint16_t)(DIVIDER / 8), TCNT1);
    const uint16_t slip = since(next_due, due);
    uint16_t missed = 0;
    uint8_t counts = WHOLE;
    int16_t *place;
    if ((carried += PART) >= BEAT_MILLIHERTZ) {
        carried -= BEAT_MILLIHERTZ;
        counts++;
    }
    OCR2A = counts - 1;
    next_due = since(FRAME - counts * (uint16_t)(DIVIDER / 8), due);
    if (slip > BEAT_TICKS / 8 && slip < FRAME - BEAT_TICKS / 8)
        missed = slip < BEAT_TICKS ? 1 : (slip + BEAT_TICKS / 2) / BEAT_TICKS;
#if BEATS > 1
    missed += beat;
    beat = (missed + 1) % BEATS;
    missed /= BEATS; /* from beats to rows */
#endif
    if (missed) mw_ring_skip(missed);
#if MW_USES_DRIVES
    mw_drives_watch();
#endif
#if BEATS > 1
    if (beat) return;
#endif
    if ((place = mw_ring_open())) {
        row = place;
        row_due = due;
        convert(inputs[channel = 0]);
    }
}

ISR(ADC_vect) {
    if (channel == MW_CHANNELS) return; /* the sketch's analogRead() must not write past the row */
    row[channel] = mw_board_count(ADC);
    if (++channel < MW_CHANNELS) {
        convert(inputs[channel]);
    } else {
        mw_ring_close(since(row_due, TCNT1) > MW_CHANNELS * CONVERSION_TICKS + BEAT_TICKS / 4);
    }
}

/* Changes made at this time cut no pulse short. */
static uint8_t between_pulses(void) {
    const uint16_t now = TCNT1;
    return now > TICKS(2700) && now < TICKS(19900);
}

static void set_watchdog(uint8_t bits) {
    wdt_reset();
    MCUSR = 0;
    WDTCSR = _BV(WDCE) | _BV(WDE);
    WDTCSR = bits;
}

/* A reset by the watchdog would trap an old Nano bootloader in an endless loop of resets. So the
 * watchdog only interrupts, and this restarts the sketch without the bootloader. */
ISR(WDT_vect) {
    while (TCCR1B && !between_pulses()) continue;
    TCCR1A = TIMSK1 = TIMSK2 = ADCSRA = UCSR0B = EIMSK = PCICR = TWCR = SPCR = 0;
    set_watchdog(0);
    last_words = HUNG;
    __asm__ volatile("jmp 0");
}

uint8_t mw_board_start(const uint8_t *sensors, const uint8_t *servos) {
    const uint8_t hung = last_words == HUNG;
    uint8_t i;
    last_words = 0;
    for (i = 0; i < MW_CHANNELS; i++) inputs[i] = sensors[i] >= A0 ? sensors[i] - A0 : sensors[i];
    for (i = 0; i < MW_AXES; i++) {
        if (servos[i] == MW_NO_SERVO) continue;
        outputs[i] = servos[i] == MW_SERVO_PIN ? _BV(COM1A1) : _BV(COM1B1);
        pinMode(servos[i], OUTPUT);
    }
    analogRead(sensors[0]); /* the first conversion is slow, and less exact */
    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        ADCSRA |= _BV(ADIF);
        TCCR2B = 0;
        TCCR1B = _BV(WGM13) | _BV(WGM12); /* ICR1 can be written only in a mode that uses it */
        TCCR1A = _BV(WGM11);
        TCCR2A = _BV(WGM21);
        ICR1 = FRAME - 1;
        OCR2A = WHOLE - 1;
        TCNT1 = TCNT2 = 0;
        TCCR1B |= _BV(CS11);
        TCCR2B = DIVIDER_BITS;
        next_due = WHOLE * (uint16_t)(DIVIDER / 8);
        TIFR2 = _BV(OCF2A);
        TIMSK2 = _BV(OCIE2A);
        set_watchdog(_BV(WDIE) | WDTO_500MS);
    }
    return hung ? MW_FAULT_EXCEPTION : MW_FAULT_NONE;
}

static void drive(uint8_t axis, int pulse) {
    static int written[MW_AXES];
    const uint8_t output = outputs[axis];
    if (pulse == written[axis] || !output) return;
    const uint16_t width = TICKS(pulse) - 1;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        if (between_pulses()) {
            if (pulse && output == _BV(COM1A1)) OCR1A = width;
            if (pulse && output == _BV(COM1B1)) OCR1B = width;
            /* A new width counts from the next frame, and the pin stays low until then. */
            TCCR1A = pulse ? TCCR1A | output : TCCR1A & ~output;
            written[axis] = pulse;
        }
    }
}

void mw_board_poll(const int *pulses) {
    uint8_t axis;
    wdt_reset();
    for (axis = 0; axis < MW_AXES; axis++) drive(axis, pulses[axis]);
}

unsigned long micros(void); /* the core's */

uint32_t mw_board_clock(void) { return micros(); }

void mw_board_idle(void) {
    set_sleep_mode(SLEEP_MODE_IDLE);
    sleep_mode();
}

#endif
