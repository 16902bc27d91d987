/* As much of Arduino as the library uses. MOCK_CORE names the file with one core's own behaviour,
 * which is written from that core's source. The test compiles everything as one unit. */
#ifndef ARDUINO_H
#define ARDUINO_H

#include "board.h"

enum { LOW, HIGH, OUTPUT, INPUT_PULLUP };

static int read_resolution = 10;
static bool is_output[256], is_written[256], is_pulled_up[256];

/* Each core has its own. */
static bool is_free_pin(int pin);
static int convert_pin(int pin);

inline void analogReadResolution(int bits) { read_resolution = bits; }
inline int analogRead(uint8_t pin) { return convert_pin(pin) >> (12 - read_resolution); }
inline void noInterrupts() { board::masked = true; }
inline void interrupts() { board::masked = false; }

inline void pinMode(uint8_t pin, int mode) {
    assert(is_free_pin(pin));
    is_output[pin] = mode == OUTPUT;
    is_pulled_up[pin] = mode == INPUT_PULLUP;
#ifdef ARDUINO_NRF52_ADAFRUIT /* its wiring.c sets every latch high */
    if (is_output[pin] && !is_written[pin]) board::edge(pin, true);
#endif
}

inline void digitalWrite(uint8_t pin, int level) {
    assert(is_output[pin] || level == LOW);
    is_written[pin] = true;
    if (is_output[pin]) board::edge(pin, level == HIGH);
}

/* A closed switch holds its pin low. */
inline int digitalRead(uint8_t pin) {
    assert(is_pulled_up[pin]);
    return LOW;
}

#define digitalPinHasPWM(pin) ((pin) != 7) /* as on a Nano 33 IoT */

inline void analogWrite(uint8_t pin, int value) {
    assert(is_free_pin(pin) && value >= 0 && value <= 255);
    board::duty(pin, value / 255.0);
}

/* A port whose write() waits for room in a buffer of this size. */
template <int size> struct BufferedPort {
    void begin(long baud) { assert(baud == 115200); }
    int read() { return board::receive(); }
    int availableForWrite() { return size - board::queued(); }
    size_t write(const uint8_t *bytes, size_t count) {
        for (size_t at = 0; at < count; board::send(bytes + at++, 1))
            while (board::queued() >= size) board::spend(5);
        return count;
    }
};

/* Print's own availableForWrite(), which a core may never have replaced. */
template <int size> struct MutePort : BufferedPort<size> {
    int availableForWrite() { return 0; }
};

const int UART_SPEED = 11520, USB_SPEED = 64000; /* USB: at worst a packet each millisecond */

/* A register that acts when it is written. */
template <void (*act)(uint32_t)> struct Trigger {
    void operator=(uint32_t value) { act(value); }
};

static bool irq_enabled;
static int irq_priority;
inline void NVIC_EnableIRQ(int) { irq_enabled = true; }
inline void NVIC_SetPriority(int, int priority) { irq_priority = priority; }

#include MOCK_CORE

inline unsigned long millis() { return board::now / 1000; }

#ifndef MOCK_HAS_MICROS
inline unsigned long micros() { return board::clock(); }
#endif

#ifndef MOCK_HAS_PINS
enum { A0 = 14, A1, A2, A3 };
static bool is_free_pin(int pin) { return pin >= 2 && pin <= 13; }
#endif

#endif
