/* A board with a 12-bit ADC and a clock of its own, which starts a second before micros() wraps.
 *
 * usage: main ROWS RATE ROOM STALL
 * Standard input is what the host sends, once a second, and standard output what it gets. ROWS
 * holds int16 rows of four. The port has ROOM for so many bytes each millisecond, and the sketch
 * stalls for STALL microseconds after two seconds. Each pulse goes to standard error. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "Arduino.h"
#include "wrist/wrist.ino"

static const uint64_t START = 0xFFFFFFFFULL - 1000000;
static int16_t rows[20000][4];
static uint8_t question[64];
static uint64_t now, first_row, rose, refilled;
static size_t row_count, question_size, asked;
static double rate;
static int resolution = 10, reads, room, refill;

MockSerial Serial;

unsigned long micros() { return (uint32_t)(START + ++now); }

void analogReadResolution(int bits) { resolution = bits; }

/* The first four reads only warm the ADC up. */
int analogRead(uint8_t pin) {
    if (++reads <= 5) first_row = now;
    const size_t row = (size_t)((double)(now - first_row) * rate / 1e6 + 0.05);
    now += 25;
    return rows[row % row_count][pin - A0] >> (12 - resolution);
}

void pinMode(uint8_t pin, int mode) { assert(pin == SERVO && mode == OUTPUT); }

void digitalWrite(uint8_t, int level) {
    if (level == HIGH) rose = now;
    if (level == LOW) fprintf(stderr, "%ld %ld\n", (long)(rose - first_row), (long)(now - rose));
}

void MockSerial::begin(long baud) { assert(baud == 115200); }

int MockSerial::read() {
    return asked / question_size > now / 1000000 ? -1 : question[asked++ % question_size];
}

int MockSerial::availableForWrite() {
    if (now - refilled >= 1000) {
        refilled = now;
        room = refill;
    }
    return room;
}

size_t MockSerial::write(const uint8_t *bytes, size_t count) {
    room -= (int)count;
    assert(room >= 0); /* a real port would block */
    return fwrite(bytes, 1, count, stdout);
}

int main(int, char **argv) {
    FILE *file = fopen(argv[1], "rb");
    row_count = fread(rows, sizeof *rows, sizeof rows / sizeof *rows, file);
    fclose(file);
    question_size = fread(question, 1, sizeof question, stdin);
    rate = atof(argv[2]);
    refill = atoi(argv[3]);
    uint64_t stall = (uint64_t)atol(argv[4]);
    for (setup(); (double)now < (double)row_count / rate * 1e6; now += 20) {
        loop();
        if (now > 2000000) now += stall, stall = 0;
    }
}
