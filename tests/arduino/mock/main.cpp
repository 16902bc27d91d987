/* Runs the sketch on the mock of a core.
 *
 * usage: main ROWS RATE SECONDS DEAF_FROM STALL ADC_DELAY
 * Standard input is what the host sends, once a second, and standard output what it gets. Each
 * pulse goes to standard error. ROWS holds int16 rows for the ADC. The host stops reading at
 * DEAF_FROM, the sketch stalls for STALL after two seconds, and each conversion takes ADC_DELAY
 * longer than the core's own: all three in microseconds. */
#include <stdio.h>
#include <stdlib.h>

#include "Arduino.h"
#include SKETCH

namespace board {

uint64_t now;
bool in_handler, masked;

static const uint64_t NEVER = UINT64_MAX;
static const int WARM_UP = 4 * MW_CHANNELS; /* conversions before the first row */
static const int ROW_WORK = 40;             /* the chain's time for each row, as on a slow M0+ */
static int16_t rows[20000][MW_CHANNELS];
static uint8_t question[64];
static uint64_t alarm_time = NEVER, first_row, rose[256], deaf_from, drained, end;
static void (*alarm_handler)();
static size_t row_count, question_size, asked;
static double rate, backlog;
static int conversions, adc_delay;

void set_alarm(uint64_t time, int jitter, void (*handler)()) {
    alarm_time = time + jitter / 2 + rand() % (jitter / 2 + 1);
    alarm_handler = handler;
}

void spend(uint64_t time) {
    while (!in_handler && !masked && alarm_time <= now + time) {
        const uint64_t before = alarm_time > now ? alarm_time - now : 0;
        now += before, time -= before, alarm_time = NEVER;
        in_handler = true;
        alarm_handler();
        in_handler = false;
    }
    now += time;
    if (core.as_time_passes) core.as_time_passes();
    if (now > end) exit(0);
}

uint32_t clock() {
    spend(1);
    return (uint32_t)(now - 1000000);
}

/* The signal goes by the clock, so a row that is read a period late has the next row's counts. */
int convert(int channel, int time) {
    assert(channel >= 0 && channel < MW_CHANNELS);
    if (++conversions <= WARM_UP) first_row = now + time + adc_delay;
    const size_t row = now < first_row ? 0 : (size_t)((double)(now - first_row) * rate / 1e6);
    spend(time + adc_delay);
    return rows[row % row_count][channel];
}

void pulse(int pin, uint64_t start, double width) {
    fprintf(stderr, "%d %ld %.1f\n", pin, (long)(start - first_row), width);
}

/* Told as a pulse on the pin's number plus 100, whose width is the duty in thousandths. */
void duty(int pin, double share) { pulse(100 + pin, now, 1000 * share); }

void edge(int pin, bool high) {
    static bool is_high[256];
    if (high && !is_high[pin]) rose[pin] = now;
    if (!high && is_high[pin]) pulse(pin, rose[pin], (double)(now - rose[pin]));
    is_high[pin] = high;
}

int receive() {
    return asked / question_size > now / 1000000 ? -1 : question[asked++ % question_size];
}

int queued() {
    if (now < deaf_from) backlog -= (double)(now - drained) * core.bytes_per_second / 1e6;
    drained = now;
    if (backlog < 0) backlog = 0;
    return (int)(backlog + 0.999);
}

void send(const uint8_t *bytes, size_t count) {
    queued();
    backlog += (double)count;
    if (now < deaf_from) fwrite(bytes, 1, count, stdout);
}

} // namespace board

/* mw_ring.c is compiled to call this in place of mw_device_sample. */
extern "C" void mw_device_sample(const int16_t *counts, int rows);
extern "C" void slow_sample(const int16_t *counts, int rows) {
    board::spend(board::ROW_WORK * rows);
    mw_device_sample(counts, rows);
}

int main(int, char **argv) {
    using namespace board;
    FILE *file = fopen(argv[1], "rb");
    row_count = fread(rows, sizeof *rows, sizeof rows / sizeof *rows, file);
    fclose(file);
    question_size = fread(question, 1, sizeof question, stdin);
    rate = atof(argv[2]), end = (uint64_t)(1e6 * atof(argv[3])), deaf_from = atol(argv[4]);
    uint64_t stall = atol(argv[5]);
    adc_delay = atoi(argv[6]);
    for (setup();; spend(20)) {
        loop();
        if (core.between_loops) core.between_loops();
        if (now < 2000000) continue;
        for (const uint64_t resume = now + stall; now < resume;) spend(10);
        stall = 0;
    }
}
