/* Answers the host, and tells it what happens. protocol.md gives each message's bytes. */
#include "mw_shared.h"

/* A frame's type and sequence number come before its payload. */
#define PAYLOAD_AT 2

static mw_device_state *const self = &mw_device;
static mw_controller *const controller = &mw_device.controller;

static void put(int32_t value, int bytes) { mw_outbox_put(&self->outbox, value, bytes); }

static void answer(int type) { mw_outbox_open(&self->outbox, type, self->inbox.as.bytes[1]); }

static void refuse(int reason) {
    answer(MW_SAY_REFUSED);
    MW_PUT_REFUSAL(reason);
}

static void finish(void) {
    if (!mw_outbox_close(&self->outbox) && self->dropped < MW_FRAME_INDEX_MASK) self->dropped++;
}

/* A field of the plan's header, or 0 without a model. */
static int32_t planned(int entry) {
    return controller->chain ? controller->chain->plan[entry] : 0;
}

static void put_result(void) {
    const mw_state_header *state = MW_STATE(controller->chain);
    MW_PUT_RESULT(state->raw, state->decision, state->confidence, state->effort, state->angle);
}

static void put_panel(void) {
    const mw_panel *panel = &self->panel;
#if MW_USES_LOCK
    const int flicks = controller->lock.flicks;
#else
    const int flicks = 0;
#endif
    MW_PUT_PANEL(controller->locked, flicks, mw_record_size() && *mw_record_word(0), panel->fitted,
                 panel->button || panel->remote, panel->signal, panel->number, panel->light);
}

static void put_status(void) {
    int i;
    MW_PUT_STATUS(self->index, self->lost, self->late, self->dropped, mw_device_pulse(),
                  controller->mode, controller->fault, controller->channel, controller->last_fault,
                  MW_CHANNELS);
    for (i = 0; i < MW_CHANNELS; i++) {
        MW_PUT_CONTACT(controller->guard.channels[i].level, controller->guard.channels[i].fault);
    }
    MW_PUT_STATUS_AXES(MW_AXES);
    for (i = 0; i < MW_AXES; i++) MW_PUT_STATUS_PULSES(mw_device_axis_pulse(i));
    put_panel();
}

static void hello(void) {
    const char *letter;
    answer(MW_SAY_INFO);
    MW_PUT_INFO(MW_PROTOCOL_VERSION, self->setup->version[0], self->setup->version[1],
                self->setup->version[2], MW_RUNTIME_C, controller->fault, (int32_t)self->hash,
                controller->settings->millihertz, MW_CHANNELS, controller->settings->bits,
                MW_FRAME_VALUES / MW_CHANNELS, planned(MW_PLAN_WINDOW), planned(MW_PLAN_HOP),
                planned(MW_PLAN_FEATURES), planned(MW_PLAN_CLASSES));
    for (letter = self->board; *letter; letter++) put(*letter, 1);
}

/* A row number, which has 28 bits. */
static int32_t get_index(const uint8_t *bytes) {
    return (int32_t)(bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
                     (uint32_t)(bytes[3] & 0x0F) << 24);
}

/* A repeat of the latest FEED is answered again, but not run again. */
static void feed(int length) {
    const mw_chain *chain = controller->chain;
    const uint8_t *bytes = self->inbox.as.bytes + PAYLOAD_AT + MW_FEED_HEAD;
    int16_t *counts = self->inbox.as.values + (PAYLOAD_AT + MW_FEED_HEAD) / 2; /* the same place */
    const int rows = (length - MW_FEED_HEAD) / (2 * MW_CHANNELS);
    const int32_t first = get_index(self->inbox.as.bytes + PAYLOAD_AT + MW_FEED_FIRST_AT);
    const int32_t end = (first + rows) & MW_FRAME_INDEX_MASK;
    int i;
    if (rows < 1 || length != MW_FEED_HEAD + rows * 2 * MW_CHANNELS) {
        refuse(MW_REFUSED_MALFORMED);
    } else if (controller->mode == MW_MODE_LIVE) {
        refuse(MW_REFUSED_NOT_TESTING);
    } else if (first != self->fed && end != self->fed) {
        refuse(MW_REFUSED_OUT_OF_STEP);
    } else {
        if (first == self->fed) {
            for (i = 0; i < rows * MW_CHANNELS; i++) {
                counts[i] = (int16_t)(bytes[2 * i] | (uint16_t)bytes[2 * i + 1] << 8);
            }
            mw_device_run(counts, rows);
            self->fed = end;
        }
        answer(MW_SAY_FED);
        MW_PUT_FED(end);
        if (mw_ready(chain)) {
            put_result();
            for (i = 0; i < MW_CHANNELS; i++) MW_PUT_FED_CHECKSUMS(mw_check(chain, i));
            for (i = 0; i < planned(MW_PLAN_FEATURES); i++) MW_PUT_FED_CODES(mw_features(chain)[i]);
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

static void settings_page(int page) {
    int at = page * MW_FRAME_PAGE;
    answer(MW_SAY_SETTINGS);
    MW_PUT_SETTINGS((int32_t)self->setup->settings_crc, self->setup->settings_length);
    for (; at < (page + 1) * MW_FRAME_PAGE && at < (int)self->setup->settings_length; at++)
        MW_PUT_SETTINGS_WORDS(self->setup->settings[at]);
}

static void placement_page(int page) {
    int at = page * MW_FRAME_PAGE;
    answer(MW_SAY_PLACEMENT);
    MW_PUT_PLACEMENT(mw_record_size());
    for (; at < (page + 1) * MW_FRAME_PAGE && at < mw_record_size(); at++)
        MW_PUT_PLACEMENT_WORDS(*mw_record_word(at));
}

static void obey(int order) {
    if (order >= MW_ORDER_SIZE) {
        refuse(MW_REFUSED_MALFORMED);
        return;
    }
    if (controller->mode != MW_MODE_LIVE) mw_device_enter(MW_MODE_LIVE);
    if (mw_panel_order(order)) {
        answer(MW_SAY_OK);
    } else {
        refuse(MW_REFUSED_CANNOT);
    }
}

static int32_t share(int number) {
    return controller->chain->state[planned(MW_PLAN_SHARES_AT) + number];
}

static void outcome(void) {
    const int classes = (int)planned(MW_PLAN_CLASSES);
    int i;
    answer(MW_SAY_OUTCOME);
    MW_PUT_OUTCOME(controller->fault, controller->channel, mw_controller_reason(controller),
                   controller->locked, controller->calm, MW_AXES);
    for (i = 0; i < MW_AXES; i++) {
        MW_PUT_OUTPUT(mw_controller_pulse(controller, controller->outputs, i),
                      controller->outputs[i].position);
    }
    MW_PUT_OUTCOME_CLASSES(classes);
    for (i = 0; i < classes; i++) MW_PUT_OUTCOME_SHARES(share(i));
}

static void jog(int length) {
    const uint8_t *bytes = self->inbox.as.bytes + PAYLOAD_AT;
    if (length < MW_JOG_HEAD || bytes[MW_JOG_ACTION_AT] > MW_ACTION_HOME) {
        refuse(MW_REFUSED_MALFORMED);
        return;
    }
    if (controller->mode != MW_MODE_LIVE) mw_device_enter(MW_MODE_LIVE);
    mw_controller_jog(controller, bytes[MW_JOG_AXIS_AT], bytes[MW_JOG_ACTION_AT]);
    answer(MW_SAY_OK);
}

void mw_device_receive(uint8_t byte) {
    const int length = mw_inbox_take(&self->inbox, byte);
    const int type = self->inbox.as.bytes[0];
    const int argument = self->inbox.as.bytes[PAYLOAD_AT]; /* all that most questions hold */
    /* Answers are ignored, lest a line that echoes should start an endless exchange. */
    if (length < 0 || type >= MW_SAY_INFO) return;
    self->patience = controller->settings->patience;
    if (type == MW_ASK_HELLO) {
        hello();
    } else if (type == MW_ASK_FEED) {
        feed(length);
    } else if (type == MW_ASK_STATUS) {
        answer(MW_SAY_STATUS);
        put_status();
    } else if (type == MW_ASK_END) {
        if (controller->mode != MW_MODE_LIVE) mw_device_enter(MW_MODE_LIVE);
        answer(MW_SAY_OK);
    } else if (type == MW_ASK_OUTCOME) {
        outcome();
    } else if (type == MW_ASK_JOG) {
        jog(length);
    } else if (type == MW_ASK_LOAD) {
        answer(MW_SAY_LOAD);
        MW_PUT_LOAD(self->index, (int32_t)(self->busy & MW_FRAME_INDEX_MASK));
    } else if (type != MW_ASK_BEGIN && type != MW_ASK_STREAM && type != MW_ASK_NAME &&
               type != MW_ASK_SETTINGS && type != MW_ASK_PLACEMENT && type != MW_ASK_ORDER) {
        refuse(MW_REFUSED_UNKNOWN);
    } else if (length < 1) {
        refuse(MW_REFUSED_MALFORMED);
    } else if (type == MW_ASK_NAME) {
        name(argument);
    } else if (type == MW_ASK_SETTINGS) {
        settings_page(argument);
    } else if (type == MW_ASK_PLACEMENT) {
        placement_page(argument);
    } else if (type == MW_ASK_ORDER) {
        obey(argument);
    } else if (type == MW_ASK_STREAM) {
        if (controller->mode != MW_MODE_LIVE) mw_device_enter(MW_MODE_LIVE);
        self->streams = (uint8_t)argument;
        answer(MW_SAY_OK);
    } else if (!controller->chain) {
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
    const int most = MW_FRAME_VALUES / MW_CHANNELS;
    int row, i;
    for (row = 0; row < rows; row += most) {
        tell(MW_TELL_SAMPLES);
        MW_PUT_SAMPLES((self->index + row) & MW_FRAME_INDEX_MASK);
        for (i = (rows - row < most ? rows - row : most) * MW_CHANNELS; i; i--)
            MW_PUT_SAMPLES_COUNTS(*counts++);
        finish();
    }
}

void mw_tell_window(void) {
    const int classes = self->streams & MW_STREAM_SHARES ? (int)planned(MW_PLAN_CLASSES) : 0;
    int i;
    tell(MW_TELL_WINDOW);
    MW_PUT_WINDOW(self->index);
    put_result();
    MW_PUT_WINDOW_AXES(MW_AXES);
    for (i = 0; i < MW_AXES; i++) MW_PUT_WINDOW_PULSES(mw_device_axis_pulse(i));
    MW_PUT_WINDOW_CLASSES(classes);
    for (i = 0; i < classes; i++) MW_PUT_WINDOW_SHARES(share(i));
    MW_PUT_WINDOW_REASON(mw_controller_reason(controller));
    finish();
}

void mw_tell_status(void) {
    tell(MW_TELL_STATUS);
    put_status();
    finish();
}
