/* The firmware as a POSIX program, with standard input and output as its serial port.
 * Given a file of int16 rows, it plays them in a loop, at the sample rate, as its ADC. With
 * --show after that, it tells standard error what the outputs do. */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "../mw_model.h"

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Returns how many rows it played. */
static int play(FILE *file, double due) {
    int16_t counts[16 * MW_MAX_CHANNELS];
    const size_t row = sizeof *counts * MW_MODEL_CHANNELS;
    const int rows = due < 16 ? 0 : (int)fread(counts, row, 16, file);
    if (feof(file)) rewind(file);
    if (rows) mw_device_sample(counts, rows);
    return rows;
}

/* Four times a second at most. */
static void show(double seconds) {
    static double due;
    static int shown[MW_MAX_AXES];
    int axis;
    if (seconds < due) return;
    due += 0.25;
    for (axis = 0; axis < MW_MAX_AXES; axis++) {
        const int pulse = mw_device_axis_pulse(axis);
        if (pulse != shown[axis])
            fprintf(stderr, "%6.2f s  output %d: %d\n", seconds, axis + 1, shown[axis] = pulse);
    }
}

int main(int argc, char **argv) {
    FILE *file = argc > 1 ? fopen(argv[1], "rb") : NULL;
    const double rate = MW_MODEL_MILLIHERTZ / 1000.0;
    double start, played = 0;
    uint8_t in[256], out[256];
    size_t waiting = 0, sent = 0;
    if (argc > 1 && !file) {
        perror(argv[1]);
        return 2;
    }
    mw_device_start(&mw_model_setup, "a simulator");
    for (start = now();;) {
        struct pollfd ports[2] = {{STDIN_FILENO, POLLIN, 0}, {STDOUT_FILENO, POLLOUT, 0}};
        ssize_t count, i;
        int byte;
        if (sent == waiting) sent = waiting = 0;
        while (waiting < sizeof out && (byte = mw_device_transmit()) >= 0)
            out[waiting++] = (uint8_t)byte;
        poll(ports, waiting ? 2 : 1, file ? 2 : -1);
        if (ports[1].revents) {
            if ((count = write(STDOUT_FILENO, out + sent, waiting - sent)) < 0 && errno != EAGAIN)
                return 0;
            sent += count > 0 ? (size_t)count : 0;
        } else if (ports[0].revents) {
            if ((count = read(STDIN_FILENO, in, sizeof in)) == 0 || (count < 0 && errno != EAGAIN))
                return 0;
            for (i = 0; i < count; i++) mw_device_receive(in[i]);
        }
        if (file) played += play(file, (now() - start) * rate - played);
        if (argc > 2 && !strcmp(argv[2], "--show")) show(played / rate);
    }
}
