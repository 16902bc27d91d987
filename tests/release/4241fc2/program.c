/* A user's program, written against the released headers. Reads int16 rows on standard input. */
#include <stdio.h>

#include "mw_model.h"

static void on_window(const mw_chain *chain) {
    printf("%s %d %d %d\n", chain ? mw_class_name(mw_decision(chain)) : "stop", mw_device_pulse(),
           mw_device_axis_pulse(0), mw_device_axis_pulse(1));
}

int main(void) {
    static int16_t counts[8192 * MW_MODEL_CHANNELS];
    const int rows = (int)fread(counts, sizeof *counts * MW_MODEL_CHANNELS, 8192, stdin);
    int row = 0;
    printf("%ld %d %d %d %d %d %d %d\n", MW_MODEL_MILLIHERTZ, MW_MODEL_WINDOW, MW_MODEL_HOP,
           MW_MODEL_FEATURES, MW_MODEL_CLASSES, MW_MODEL_REST, MW_CLASS_FLEXION, MW_NO_CLASS);
    mw_reset(&mw_model);
    while (row < rows) {
        row += mw_push(&mw_model, counts + row * MW_MODEL_CHANNELS, rows - row);
        if (!mw_ready(&mw_model)) continue;
        printf("%d %d %d %d %d\n", row, mw_raw(&mw_model), mw_decision(&mw_model),
               mw_confidence(&mw_model), mw_effort(&mw_model));
    }
    mw_device_start(&mw_model_setup, "a user's board");
    mw_device_on_window(on_window);
    for (row = 0; row + 16 <= rows; row += 16) mw_device_sample(counts + row * MW_MODEL_CHANNELS, 16);
    mw_device_stop(MW_FAULT_EXCEPTION, MW_NO_CLASS);
    printf("%d %d\n", mw_device_axis_pulse(0), mw_device_axis_pulse(1));
    return 0;
}
