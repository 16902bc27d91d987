/* The pins of a DC motor or of two analogue lines. An export with only servos has none of this.
 *
 * PWM goes on by itself while the firmware hangs. So the pins stay on only while rows are being
 * handled, and the sampling timer's interrupt checks that too. */
#include "mw_board.h"

#if MW_USES_DRIVES
#include <Arduino.h>

#if !MW_HAS_TIMERS && !defined(MW_CORE)
#error "myowrist has no timer on this board, so it could not switch a motor off in a hang."
#endif

static const mw_drive_pins DRIVES[MW_AXES] = MW_DRIVE_PINS;
static const uint8_t PATIENCE = 100; /* milliseconds */

static int written[MW_AXES][2];
static volatile uint8_t fed, is_live, was_cut;

/* Only one byte, which even an AVR reads and writes at one go. */
static uint8_t moment() { return (uint8_t)millis(); }

#ifdef MW_ESP32
/* Each pair of channels may share a timer, and the servos have the first pair. */
static uint8_t channel_of(uint8_t axis, uint8_t which) { return 2 + 2 * axis + which; }

static bool start_duty(uint8_t pin, uint8_t channel) {
#if ESP_ARDUINO_VERSION_MAJOR >= 3
    return ledcAttachChannel(pin, 20000, 8, channel);
#else
    if (!ledcSetup(channel, 20000, 8)) return false;
    ledcAttachPin(pin, channel);
    return true;
#endif
}

static void set_duty(uint8_t pin, uint8_t channel, uint8_t duty) {
    ledcWrite(ESP_ARDUINO_VERSION_MAJOR >= 3 ? pin : channel, duty);
}
#else
static uint8_t channel_of(uint8_t, uint8_t) { return 0; }

/* On a pin without PWM, analogWrite() would give all or nothing. Its first call may allocate,
 * so that one is made here, and not in an interrupt. */
static bool start_duty(uint8_t pin, uint8_t) {
#if defined(MW_SAMD21) || defined(MW_TEENSY)
    if (!digitalPinHasPWM(pin)) return false;
#endif
    analogWrite(pin, 0);
    return true;
}

static void set_duty(uint8_t pin, uint8_t, uint8_t duty) { analogWrite(pin, duty); }
#endif

static bool is_direction(uint8_t axis, uint8_t which) { return which && DRIVES[axis].directed; }

static void set_pin(uint8_t axis, uint8_t which, int duty) {
    const uint8_t pin = DRIVES[axis].pins[which];
    if (pin == MW_NO_PIN || duty == MW_LEVEL_KEEP || duty == written[axis][which]) return;
    written[axis][which] = duty;
    if (is_direction(axis, which)) {
        digitalWrite(pin, duty ? HIGH : LOW);
    } else {
        set_duty(pin, channel_of(axis, which),
                 (uint8_t)((255L * duty + MW_LEVEL_FULL / 2) / MW_LEVEL_FULL));
    }
}

uint8_t mw_drives_start(const uint8_t *sensors) {
    for (uint8_t axis = 0; axis < MW_AXES; axis++) {
        for (uint8_t which = 0; which < 2; which++) {
            const uint8_t pin = DRIVES[axis].pins[which], end = DRIVES[axis].switches[which];
            if (pin == MW_NO_PIN) continue;
            for (uint8_t i = 0; i < MW_CHANNELS; i++)
                if (sensors[i] == pin || sensors[i] == end) return MW_FAULT_EXCEPTION;
            digitalWrite(pin, LOW); /* first: Adafruit's nRF52 core leaves every latch high */
            pinMode(pin, OUTPUT);
            if (!is_direction(axis, which) && !start_duty(pin, channel_of(axis, which)))
                return MW_FAULT_EXCEPTION;
            if (end != MW_NO_PIN) pinMode(end, INPUT_PULLUP);
        }
    }
    return MW_FAULT_NONE;
}

/* A switch opens at its end, so a broken wire stops the motor too. */
uint8_t mw_drives_ends(uint8_t axis) {
    const uint8_t *switches = DRIVES[axis].switches;
    if (switches[0] == MW_NO_PIN) return 0;
    return (digitalRead(switches[0]) ? MW_END_UP : 0) | (digitalRead(switches[1]) ? MW_END_DOWN : 0);
}

/* The second pin goes first, so that a direction is set before its PWM begins. */
void mw_drives_write(uint8_t axis, int first, int second) {
    if (!is_live) return;
    set_pin(axis, 1, second);
    set_pin(axis, 0, first);
}

uint8_t mw_drives_feed(void) {
    fed = moment();
    const uint8_t cut = was_cut;
    was_cut = 0;
    is_live = 1;
    return cut;
}

void mw_drives_watch(void) {
    const uint8_t then = fed;
    if (!is_live || (uint8_t)(moment() - then) < PATIENCE) return;
    is_live = 0;
    was_cut = 1;
    for (uint8_t axis = 0; axis < MW_AXES; axis++) {
        set_pin(axis, 0, 0);
        if (!DRIVES[axis].directed) set_pin(axis, 1, 0);
    }
}

#endif
