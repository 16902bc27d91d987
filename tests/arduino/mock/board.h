/* What main.cpp, which plays the hardware, offers to the mock of each core. Times are microseconds
 * on a clock that moves only when something takes time. */
#ifndef MOCK_BOARD_H
#define MOCK_BOARD_H

#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

namespace board {

extern uint64_t now;
extern bool in_handler, masked;

/* The one timer's handler runs at `time`, and then up to `jitter` later. */
void set_alarm(uint64_t time, int jitter, void (*handler)());
void spend(uint64_t time);

/* A 32-bit clock, which wraps a second after the start. Reading it takes a microsecond. */
uint32_t clock();

/* A 12-bit reading of the signal at this moment. */
int convert(int channel, int time);
void pulse(int pin, uint64_t start, double width);
void duty(int pin, double share);
void edge(int pin, bool high);

/* The port: bytes from the host, and a buffer that the host drains unless it has stopped reading.
 */
int receive();
int queued();
void send(const uint8_t *bytes, size_t count);

/* What each core's mock defines. */
struct Core {
    int bytes_per_second;
    void (*between_loops)(), (*as_time_passes)();
    Core(int speed, void (*between)(), void (*passing)() = nullptr)
        : bytes_per_second(speed), between_loops(between), as_time_passes(passing) {}
};
extern const Core core;

} // namespace board

#endif
