/* The myowrist controller for a sketch: call begin() in setup(), and poll() in loop(). */
#ifndef MYOWRIST_ARDUINO_H
#define MYOWRIST_ARDUINO_H

#include "mw_board.h"

namespace myowrist {

/* The servo's usual pin on this board, and the value for a sketch that drives none. */
constexpr uint8_t SERVO_PIN = MW_SERVO_PIN, NO_SERVO = MW_NO_SERVO;

/* The decision when nothing should move. */
constexpr uint8_t NO_CLASS = MW_NO_CLASS;

/* mw_board.h lists its fields. */
using Window = mw_window;

/* Opens Serial, tests the model, and starts sampling. `sensors` holds each channel's analog pin.
 *
 * `callback` runs inside poll(), after each window that may move the servo. It also runs with
 * `stopped` set, at the start and at each safe stop, and must then stop whatever it drives. */
template <uint8_t servo = SERVO_PIN, unsigned channels>
void begin(const uint8_t (&sensors)[channels], void (*callback)(const Window *) = nullptr) {
    static_assert(channels == MW_CHANNELS, "list one sensor pin for each of the model's channels");
    static_assert(!MW_HAS_TIMERS || servo == SERVO_PIN || servo == SERVO_PIN + 1 ||
                      servo == NO_SERVO,
                  "the servo needs a pin of Timer1: 9 or 10, or on a Mega 11 or 12");
    mw_loop_start(sensors, servo, callback);
}

/* Does all the work. Call it without pause: a delay() in loop() loses samples. */
inline void poll() { mw_loop_poll(); }

/* Whether a window's `decision` or `raw` is the class with this label. */
inline bool isClass(uint8_t number, const char *label) { return mw_loop_is_class(number, label); }

} // namespace myowrist

#endif
