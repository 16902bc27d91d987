/* The extension's jobs that run the whole controller. control/controller.py reads their rows. */

/* The buffers may have moved since the last call. The guard's rest rows follow the controller. */
static mw_controller *controller_of(const call *job) {
    job->controller->chain = job->chain.plan ? &job->chain : NULL;
    job->controller->settings = job->settings;
    job->controller->rests = (const mw_rest_row *)(job->controller + 1);
    return job->controller;
}

static void start(const call *job) {
    mw_controller_start(job->controller, NULL, job->settings);
}

/* The input is the mode. */
static void enter(const call *job) { mw_controller_enter(controller_of(job), job->in[0]); }

/* Takes over a device's state, as int32: its fault, channel, lock, calm and positions. */
static void adopt(const call *job) {
    mw_controller *self = job->controller;
    const int32_t *state = (const int32_t *)(const void *)job->in;
    int n;
    self->fault = (uint8_t)*state++;
    self->channel = (uint8_t)*state++;
    self->locked = (uint8_t)*state++;
    self->calm = (uint16_t)*state++;
    for (n = 0; n < job->settings->axes; n++) self->outputs[n].position = *state++;
}

/* The chain's row, in full while tracing; then what the protocol's OUTCOME tells. */
static int32_t *write_outcome(const mw_controller *self, int32_t *out) {
    const mw_chain *chain = self->chain;
    int n;
    out = MW_STATE(chain)->trace ? write_window(chain, out) : write_result(chain, out);
    *out++ = self->fault;
    *out++ = self->channel;
    *out++ = mw_controller_reason(self);
    *out++ = self->locked;
    for (n = 0; n < self->settings->axes; n++) *out++ = mw_controller_pulse(self, self->outputs, n);
    for (n = 0; n < MW_PLAN(chain)->classes; n++)
        *out++ = chain->state[MW_PLAN(chain)->shares_at + n];
    return out;
}

/* The stop in force, and then each channel's fields of controller.py's Blocks. */
static int32_t *write_block(const mw_controller *self, int32_t *out) {
    int n;
    *out++ = self->fault;
    for (n = 0; n < self->settings->channels; n++) {
        *out++ = self->guard.channels[n].fault;
        *out++ = self->guard.channels[n].level;
        *out++ = self->guard.channels[n].mean;
        *out++ = self->guard.channels[n].spread;
        *out++ = self->guard.channels[n].agreement;
        *out++ = self->guard.channels[n].mostly_hum;
    }
    return out;
}

/* Writes a row for each window, or without a chain for each of the guard's blocks. */
static void control(const call *job) {
    mw_controller *self = controller_of(job);
    const int channels = job->settings->channels;
    const int16_t *in = job->in;
    int32_t *out = job->out;
    Py_ssize_t rows = job->values / channels;
    while (rows > 0) {
        const int taken = mw_controller_push(self, in, at_most(rows, MW_MAX_WINDOW));
        in += taken * channels;
        rows -= taken;
        if (self->ended_window) out = write_outcome(self, out);
        if (self->ended_block && !self->chain) out = write_block(self, out);
    }
}
