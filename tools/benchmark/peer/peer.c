/* The benchmark's job with CMSIS-DSP and emlearn, in f32 or q15: filter each block into a window
 * buffer, and at each hop take the window's statistics, run the float MLP and slide the buffer. */
#include "arm_math.h"
#include "job.h"
#include "mw_float.h"

#if Q15
typedef q15_t sample;
typedef int32_t wide;
typedef q63_t power;
#define AS_FLOAT(power) ((uint32_t)((power) >> 8) * 256.0f) /* from 64 bits would link doubles */
#define DSP(name) arm_##name##_q15
#define SCALE(count, channel) (q15_t) __SSAT(((count) - centres[channel]) * gains[channel] >> 8, 16)
static arm_biquad_casd_df1_inst_q15 filters[CHANNELS];
static q15_t memory[CHANNELS][4 * STAGES] __ALIGNED(4);
#define INIT(filter, memory) arm_biquad_cascade_df1_init_q15(filter, STAGES, biquads, memory, 1)
#define FILTER arm_biquad_cascade_df1_fast_q15
#else
typedef float sample;
typedef float wide;
typedef float power;
#define AS_FLOAT(power) (power)
#define DSP(name) arm_##name##_f32
#define SCALE(count, channel) (((count) - centres[channel]) * gains[channel])
static arm_biquad_cascade_df2T_instance_f32 filters[CHANNELS];
static float memory[CHANNELS][2 * STAGES];
#define INIT(filter, memory) arm_biquad_cascade_df2T_init_f32(filter, STAGES, biquads, memory)
#define FILTER arm_biquad_cascade_df2T_f32
#endif

enum { MAV, RMS, WL, ZC, SSC, WAMP, KINDS };

int16_t block[BLOCK * CHANNELS];
float features[CHANNELS * KINDS];
int32_t decision;

static sample windows[CHANNELS][WINDOW] __ALIGNED(4), sizes[WINDOW] __ALIGNED(4);
static int filled;

void start(void) {
    for (int channel = 0; channel < CHANNELS; channel++) INIT(filters + channel, memory[channel]);
}

/* CMSIS-DSP has no ZC, SSC or WAMP. One pass counts all three. `sizes` holds the steps' sizes. */
static void count(const sample *x, const wide *limits, float *out) {
    const wide crossing = limits[0], turn = limits[1] * limits[1], step = limits[2];
    wide last = x[0], fall = 0;
    int crossings = 0, turns = 0, steps = 0;
    for (int i = 1; i < WINDOW; i++) {
        const wide now = x[i], size = sizes[i - 1];
        if (now * last < 0 && size >= crossing) crossings++;
        if ((now - last) * fall >= turn) turns++;
        if (size >= step) steps++;
        fall = last - now;
        last = now;
    }
    out[ZC] = crossings;
    out[SSC] = turns;
    out[WAMP] = steps;
}

static void measure(const sample *x, const wide *limits, float *out) {
    sample value;
    power squares;
    DSP(abs)(x, sizes, WINDOW);
    DSP(mean)(sizes, WINDOW, &value);
    out[MAV] = logf(value + 0.01f);
    DSP(power)(x, WINDOW, &squares); /* arm_rms_q15 would give 0 for a muscle at rest */
    out[RMS] = 0.5f * logf(AS_FLOAT(squares) * (1.0f / WINDOW) + 0.01f);
    DSP(sub)(x + 1, x, sizes, WINDOW - 1);
    DSP(abs)(sizes, sizes, WINDOW - 1);
    DSP(mean)(sizes, WINDOW - 1, &value);
    out[WL] = logf(value * (WINDOW - 1) + 0.01f);
    count(x, limits, out);
}

static void decide(void) {
    float inputs[CHANNELS * KINDS];
    for (int channel = 0; channel < CHANNELS; channel++) {
        measure(windows[channel], thresholds + 3 * channel, features + KINDS * channel);
        DSP(copy)(windows[channel] + HOP, windows[channel], WINDOW - HOP);
    }
    for (int i = 0; i < CHANNELS * KINDS; i++) inputs[i] = features[i] * slopes[i] + offsets[i];
    decision = mw_float_predict(inputs, CHANNELS * KINDS);
}

/* Takes the first rows of the block, which must not run past a window's end. */
int feed(int rows) {
    for (int channel = 0; channel < CHANNELS; channel++) {
        sample *tail = windows[channel] + filled;
        for (int i = 0; i < rows; i++) tail[i] = SCALE(block[i * CHANNELS + channel], channel);
        FILTER(filters + channel, tail, tail, rows);
    }
    if ((filled += rows) < WINDOW) return 0;
    decide();
    filled -= HOP;
    return 1;
}
