/* The device's state, as mw_device.c and mw_messages.c share it. Not for applications. */
#ifndef MW_SHARED_H
#define MW_SHARED_H

#include "mw_controller.h"
#include "mw_device.h"
#include "mw_frame.h"
#include "mw_panel.h"

typedef struct mw_device_state {
    const mw_setup *setup;
    const char *board;
    mw_inbox inbox;
    mw_outbox outbox;
    mw_output parked[MW_AXES]; /* the real outputs, during a test that may not move them */
    mw_panel panel;
    mw_routine routine;
#if MW_CALIBRATION_WORDS
    mw_record record;
#endif
    uint32_t hash;
    int32_t index, fed;          /* rows from the ADC, and from the host in this test */
    int32_t lost, late, dropped; /* rows, rows, frames */
    uint32_t busy;               /* microseconds spent on rows */
    int32_t patience;            /* rows until a silent host's test or stream ends */
    uint8_t streams, sequence;
    uint8_t was_locked; /* as the test began */
    uint8_t damaged; /* whether the settings are, so that nothing may follow them */
    mw_controller controller;
} mw_device_state;

extern mw_device_state mw_device;

#if MW_CALIBRATION_WORDS
#define MW_IS_SAVING mw_device.record.saving
#else
#define MW_IS_SAVING 0
#endif

/* Begins or ends a test. */
void mw_device_enter(int mode);

/* Runs rows through the controller, and tells the host what it has asked for. */
void mw_device_run(const int16_t *counts, int rows);

void mw_tell_samples(const int16_t *counts, int rows);
void mw_tell_window(void);
void mw_tell_status(void);

int mw_settings_are_whole(const mw_setup *setup);
uint32_t mw_model_crc(const mw_chain *chain);
uint32_t mw_known_answer(const mw_chain *chain);

#endif
