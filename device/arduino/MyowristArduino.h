/* The myowrist controller for a sketch: call begin() in setup(), and poll() in loop(). */
#ifndef MYOWRIST_ARDUINO_H
#define MYOWRIST_ARDUINO_H

#include "mw_board.h"
#include "mw_device.h"

namespace myowrist {

/* The servos' pins: as the control file gave them, or else the usual ones on this board. */
constexpr uint8_t SERVO_PIN = MW_GIVEN_PIN >= 0                     ? MW_GIVEN_PIN
                              : MW_GIVEN_SECOND_PIN == MW_SERVO_PIN ? MW_SECOND_SERVO_PIN
                                                                    : MW_SERVO_PIN;
constexpr uint8_t SECOND_SERVO_PIN = MW_GIVEN_SECOND_PIN >= 0           ? MW_GIVEN_SECOND_PIN
                                     : SERVO_PIN == MW_SECOND_SERVO_PIN ? MW_SERVO_PIN
                                                                        : MW_SECOND_SERVO_PIN;

/* In place of a pin, for a servo that is not there. */
constexpr uint8_t NO_SERVO = MW_NO_SERVO;

/* The decision when nothing should move. */
constexpr uint8_t NO_CLASS = MW_NO_CLASS;

/* mw_board.h lists its fields. */
using Window = mw_window;

namespace detail {
constexpr uint8_t USUAL = 254;

constexpr bool hasTimer(uint8_t pin) {
    return !MW_HAS_TIMERS || pin == MW_SERVO_PIN || pin == MW_SECOND_SERVO_PIN || pin == NO_SERVO;
}

constexpr bool isFlashPin(uint8_t pin) { return MW_FLASH_PINS && pin >= 6 && pin <= 11; }

constexpr mw_drive_pins DRIVES[MW_AXES] = MW_DRIVE_PINS;

constexpr bool isServo(uint8_t axis) { return axis < MW_AXES && DRIVES[axis].pins[0] == MW_NO_PIN; }

constexpr bool isAmong(uint8_t pin, const uint8_t (&pair)[2]) {
    return pin != NO_SERVO && (pin == pair[0] || pin == pair[1]);
}

constexpr bool isDrivePin(uint8_t pin, uint8_t axis = 0) {
    return axis < MW_AXES && (isAmong(pin, DRIVES[axis].pins) ||
                              isAmong(pin, DRIVES[axis].switches) || isDrivePin(pin, axis + 1));
}

constexpr bool isPanelPin(uint8_t pin) {
    return pin != NO_SERVO && (pin == MW_BUTTON_PIN || pin == MW_BUZZER_PIN || pin == MW_RED_PIN ||
                               pin == MW_GREEN_PIN || pin == MW_BLUE_PIN);
}
} // namespace detail

/* Opens Serial, tests the model, and starts sampling. `sensors` holds each channel's analog pin.
 *
 * begin() drives the two pins above, begin<9>() one servo, and begin<9, 10>() two. The second pin
 * is left alone unless the model has a second axis. An axis with a motor or lines has its pins
 * from the control file, and leaves its servo's pin alone too.
 *
 * `callback` runs inside poll(), after each window that may move a servo. It also runs with
 * `stopped` set, at the start and at each safe stop, and must then stop whatever it drives. */
template <uint8_t servo = detail::USUAL, uint8_t secondServo = NO_SERVO, unsigned channels>
void begin(const uint8_t (&sensors)[channels], void (*callback)(const Window *) = nullptr) {
    constexpr uint8_t first = !detail::isServo(0)      ? NO_SERVO
                              : servo == detail::USUAL ? SERVO_PIN
                                                       : servo;
    constexpr uint8_t second = !detail::isServo(1)      ? NO_SERVO
                               : servo == detail::USUAL ? SECOND_SERVO_PIN
                                                        : secondServo;
    static_assert(channels == MW_CHANNELS, "list one sensor pin for each of the model's channels");
    static_assert(detail::hasTimer(first) && detail::hasTimer(second),
                  "a servo needs a pin of Timer1: 9 or 10, or on a Mega 11 or 12");
    static_assert(!detail::isFlashPin(first) && !detail::isFlashPin(second),
                  "pins 6 to 11 of this chip are wired to its flash memory; choose another");
    static_assert(first != second || first == NO_SERVO, "the two servos need a pin each");
    static_assert(!detail::isDrivePin(first) && !detail::isDrivePin(second),
                  "the control file gives a servo's pin to a motor or a line; choose another");
    static_assert(!detail::isPanelPin(first) && !detail::isPanelPin(second),
                  "the control file gives a servo's pin to the button or a light; choose another");
    mw_loop_start(sensors, first, second, callback);
}

/* Does all the work. Call it without pause: a delay() in loop() loses samples. */
inline void poll() { mw_loop_poll(); }

/* Whether the wearer has locked the wrist. */
inline bool locked() { return mw_device_locked(); }

/* An AVR keeps a calibration at the end of its EEPROM. On another board, call this after begin()
 * with a place of your own; mw_device.h explains the two functions. */
inline void storage(int (*read)(int slot, int at), int (*write)(int slot, int at, int byte)) {
    mw_device_storage(read, write);
}

/* Whether a window's `decision` or `raw` is the class with this label. */
inline bool isClass(uint8_t number, const char *label) { return mw_loop_is_class(number, label); }

/* Copies a class's label, cut to fit `size` bytes with its ending zero. NO_CLASS gives "". */
inline void className(uint8_t number, char *label, unsigned size) {
    mw_loop_class_name(number, label, size);
}

} // namespace myowrist

#endif
