/* The ATmega328P and 2560. Timer2 starts each row, and the ADC's interrupt steps through its
 * channels. Timer1 makes the servo's pulses in hardware, so no delay in software can stretch one.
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

/* A row lasts WHOLE + PART / MW_MILLIHERTZ of Timer2's counts, which must fit a byte. */
#define ROW_CYCLES (F_CPU * 1000ULL / MW_MILLIHERTZ)
#if ROW_CYCLES < 255 * 32
#define DIVIDER 32
#define DIVIDER_BITS 3
#elif ROW_CYCLES < 255 * 64
#define DIVIDER 64
#define DIVIDER_BITS 4
#elif ROW_CYCLES < 255 * 128
#define DIVIDER 128
#define DIVIDER_BITS 5
#elif ROW_CYCLES < 255 * 256
#define DIVIDER 256
#define DIVIDER_BITS 6
#else
#define DIVIDER 1024
#define DIVIDER_BITS 7
#endif
#define WHOLE ((uint8_t)(F_CPU * 1000ULL / DIVIDER / MW_MILLIHERTZ))
#define PART ((uint32_t)(F_CPU * 1000ULL / DIVIDER % MW_MILLIHERTZ))
#define ROW_TICKS ((uint16_t)(ROW_CYCLES / 8))

#define CONVERSION_TICKS (14 * 128 / 8)
#define CONVERT (_BV(ADEN) | _BV(ADSC) | _BV(ADIE) | 7) /* with the clock divided by 128 */
#define HUNG 0x48554E47UL

static uint8_t inputs[MW_CHANNELS], channel, servo_output;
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
    uint8_t counts = WHOLE;
    int16_t *place;
    if ((carried += PART) >= MW_MILLIHERTZ) {
        carried -= MW_MILLIHERTZ;
        counts++;
    }
    OCR2A = counts - 1;
    next_due = since(FRAME - counts * (uint16_t)(DIVIDER / 8), due);
    if (slip > ROW_TICKS / 8 && slip < FRAME - ROW_TICKS / 8)
        mw_ring_skip(slip < ROW_TICKS ? 1 : (slip + ROW_TICKS / 2) / ROW_TICKS);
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
        mw_ring_close(since(row_due, TCNT1) > MW_CHANNELS * CONVERSION_TICKS + ROW_TICKS / 4);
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

uint8_t mw_board_start(const uint8_t *sensors, uint8_t servo) {
    const uint8_t hung = last_words == HUNG;
    uint8_t i;
    last_words = 0;
    for (i = 0; i < MW_CHANNELS; i++) inputs[i] = sensors[i] >= A0 ? sensors[i] - A0 : sensors[i];
    if (servo != MW_NO_SERVO) {
        servo_output = servo == MW_SERVO_PIN ? _BV(COM1A1) : _BV(COM1B1);
        pinMode(servo, OUTPUT);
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
    return hung;
}

void mw_board_poll(int pulse) {
    static int written;
    wdt_reset();
    if (pulse == written || !servo_output) return;
    const uint16_t width = TICKS(pulse) - 1;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        if (between_pulses()) {
            if (pulse) OCR1A = OCR1B = width;
            /* A new width counts from the next frame, and the pin stays low until then. */
            TCCR1A = _BV(WGM11) | (pulse ? servo_output : 0);
            written = pulse;
        }
    }
}

void mw_board_idle(void) {
    set_sleep_mode(SLEEP_MODE_IDLE);
    sleep_mode();
}

#endif
