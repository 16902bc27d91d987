/* Answers the host, and tells it what happens. docs/protocol.md gives each message's bytes. */
#include "mw_shared.h"

static mw_device_state *const self = &mw_device;

static void put(int32_t value, int bytes) { mw_outbox_put(&self->outbox, value, bytes); }

static void answer(int type) { mw_outbox_open(&self->outbox, type, self->inbox.as.bytes[1]); }

static void refuse(int reason) {
    answer(MW_SAY_REFUSED);
    put(reason, 1);
}

static void finish(void) {
    if (!mw_outbox_close(&self->outbox) && self->dropped < MW_FRAME_INDEX_MASK) self->dropped++;
}

static int channels(void) { return (int)self->setup->settings[MW_SET_CHANNELS]; }

static int32_t planned(int entry) {
    return self->setup->chain ? self->setup->chain->plan[entry] : 0;
}

static void put_result(void) {
    int i;
    for (i = MW_STATE_RAW; i <= MW_STATE_ANGLE; i++) put(self->setup->chain->state[i], 2);
}

static void put_status(void) {
    int i;
    put(self->index, 4);
    put(self->lost, 4);
    put(self->late, 4);
    put(self->dropped, 4);
    put(mw_device_pulse(), 2);
    put(self->mode, 1);
    put(self->fault, 1);
    put(self->channel, 1);
    put(self->last_fault, 1);
    put(channels(), 1);
    for (i = 0; i < channels(); i++) {
        put(self->guard.channels[i].level, 2);
        put(self->guard.channels[i].fault, 1);
    }
}

static void hello(void) {
    const char *letter;
    int i;
    answer(MW_SAY_INFO);
    put(MW_PROTOCOL_VERSION, 1);
    for (i = 0; i < 3; i++) put(self->setup->version[i], 1);
    put(MW_RUNTIME_C, 1);
    put(self->fault, 1);
    put((int32_t)self->hash, 4);
    put(self->setup->settings[MW_SET_MILLIHERTZ], 4);
    put(channels(), 1);
    put(self->setup->settings[MW_SET_BITS], 1);
    put(MW_FRAME_VALUES / channels(), 2);
    put(planned(MW_PLAN_WINDOW), 2);
    put(planned(MW_PLAN_HOP), 2);
    put(planned(MW_PLAN_FEATURES), 1);
    put(planned(MW_PLAN_CLASSES), 1);
    for (letter = self->board; *letter; letter++) put(*letter, 1);
}

/* A repeat of the latest FEED is answered again, but not run again. */
static void feed(int length) {
    const mw_chain *chain = self->setup->chain;
    const uint8_t *bytes = self->inbox.as.bytes + 2;
    int16_t *counts = self->inbox.as.values + 3;
    const int rows = (length - 4) / (2 * channels());
    const int32_t first = (int32_t)(bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
                                    (uint32_t)(bytes[3] & 0x0F) << 24);
    const int32_t end = (first + rows) & MW_FRAME_INDEX_MASK;
    int i;
    if (rows < 1 || length != 4 + rows * 2 * channels()) {
        refuse(MW_REFUSED_MALFORMED);
    } else if (self->mode == MW_MODE_LIVE) {
        refuse(MW_REFUSED_NOT_TESTING);
    } else if (first != self->fed && end != self->fed) {
        refuse(MW_REFUSED_OUT_OF_STEP);
    } else {
        if (first == self->fed) {
            for (i = 0; i < rows * channels(); i++) {
                counts[i] = (int16_t)(bytes[4 + 2 * i] | (uint16_t)bytes[5 + 2 * i] << 8);
            }
            mw_device_run(counts, rows);
            self->fed = end;
        }
        answer(MW_SAY_FED);
        put(end, 4);
        if (mw_ready(chain)) {
            put_result();
            for (i = 0; i < channels(); i++) put(mw_check(chain, i), 4);
            for (i = 0; i < planned(MW_PLAN_FEATURES); i++) put(mw_features(chain)[i], 2);
        }
    }
}

static void name(int number) {
    MW_ROM char *letter = self->setup->names;
    if (number >= planned(MW_PLAN_CLASSES)) {
        refuse(MW_REFUSED_MALFORMED);
        return;
    }
    answer(MW_SAY_NAME);
    for (; number; letter++) number -= !*letter;
    for (; *letter; letter++) put(*letter, 1);
}

void mw_device_receive(uint8_t byte) {
    const int length = mw_inbox_take(&self->inbox, byte);
    const int type = self->inbox.as.bytes[0], argument = self->inbox.as.bytes[2];
    /* Answers are ignored, lest a line that echoes should start an endless exchange. */
    if (length < 0 || type >= MW_SAY_INFO) return;
    self->patience = self->setup->settings[MW_SET_PATIENCE];
    if (type == MW_ASK_HELLO) {
        hello();
    } else if (type == MW_ASK_FEED) {
        feed(length);
    } else if (type == MW_ASK_STATUS) {
        answer(MW_SAY_STATUS);
        put_status();
    } else if (type == MW_ASK_END) {
        if (self->mode != MW_MODE_LIVE) mw_device_enter(MW_MODE_LIVE);
        answer(MW_SAY_OK);
    } else if (type != MW_ASK_BEGIN && type != MW_ASK_STREAM && type != MW_ASK_NAME) {
        refuse(MW_REFUSED_UNKNOWN);
    } else if (length < 1) {
        refuse(MW_REFUSED_MALFORMED);
    } else if (type == MW_ASK_NAME) {
        name(argument);
    } else if (type == MW_ASK_STREAM) {
        if (self->mode != MW_MODE_LIVE) mw_device_enter(MW_MODE_LIVE);
        self->streams = (uint8_t)argument;
        answer(MW_SAY_OK);
    } else if (!self->setup->chain) {
        refuse(MW_REFUSED_NO_MODEL);
    } else {
        self->streams = 0;
        mw_device_enter(argument & 1 ? MW_MODE_TEST_DRIVE : MW_MODE_TEST);
        answer(MW_SAY_OK);
    }
    finish();
}

int mw_device_transmit(void) { return mw_outbox_next(&self->outbox); }

static void tell(int type) { mw_outbox_open(&self->outbox, type, self->sequence++); }

void mw_tell_samples(const int16_t *counts, int rows) {
    const int most = MW_FRAME_VALUES / channels();
    int row, i;
    for (row = 0; row < rows; row += most) {
        tell(MW_TELL_SAMPLES);
        put((self->index + row) & MW_FRAME_INDEX_MASK, 4);
        for (i = (rows - row < most ? rows - row : most) * channels(); i; i--) put(*counts++, 2);
        finish();
    }
}

void mw_tell_window(void) {
    tell(MW_TELL_WINDOW);
    put(self->index, 4);
    put_result();
    finish();
}

void mw_tell_status(void) {
    tell(MW_TELL_STATUS);
    put_status();
    finish();
}
