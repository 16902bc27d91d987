/* The device's C core as a Python extension. It adds no arithmetic of its own.
 *
 * Each function takes the four arrays of a chain, an input and an output, which stream.py has
 * sized from a validated pipeline. Those of the controller also take its settings and its memory.
 */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <string.h>

#include "mw_calibration.h"
#include "mw_controller.h"
#include "mw_stages.h"

enum { PLAN, TABLE, STATE, WORK, INPUT, OUTPUT, SETTINGS, CONTROLLER, BUFFERS };

typedef struct call {
    mw_chain chain; /* its plan is null where there is no model */
    const int16_t *in;
    Py_ssize_t values; /* in the input */
    void *out;
    const mw_set_header *settings;
    mw_controller *controller;
} call;

static PyObject *run(void (*function)(const call *job), PyObject *args) {
    Py_buffer b[BUFFERS] = {{0}};
    call job = {0};
    int i;
    if (!PyArg_ParseTuple(args, "y*y*w*w*y*w*|y*w*", b, b + 1, b + 2, b + 3, b + 4, b + 5, b + 6,
                          b + 7))
        return NULL;
    job.chain.plan = b[PLAN].len ? b[PLAN].buf : NULL;
    job.chain.table = b[TABLE].buf;
    job.chain.state = b[STATE].buf;
    job.chain.work = b[WORK].buf;
    job.in = b[INPUT].buf;
    job.values = b[INPUT].len / 2;
    job.out = b[OUTPUT].buf;
    job.settings = b[SETTINGS].buf;
    job.controller = b[CONTROLLER].buf;
    Py_BEGIN_ALLOW_THREADS;
    function(&job);
    Py_END_ALLOW_THREADS;
    for (i = 0; i < BUFFERS; i++) PyBuffer_Release(b + i);
    Py_RETURN_NONE;
}

static int at_most(Py_ssize_t rows, int most) { return rows < most ? (int)rows : most; }

static int32_t *write_result(const mw_chain *chain, int32_t *out) {
    int i;
    for (i = MW_STATE_RAW; i <= MW_STATE_ANGLE; i++) *out++ = chain->state[i];
    return out;
}

/* A row of int32 for the window: its result, a checksum for each channel, its features. */
static int32_t *write_window(const mw_chain *chain, int32_t *out) {
    const mw_plan_header *plan = MW_PLAN(chain);
    const int16_t *features = mw_features(chain);
    int i;
    out = write_result(chain, out);
    for (i = 0; i < plan->channels; i++) *out++ = mw_check(chain, i);
    for (i = 0; i < plan->features; i++) *out++ = features[i];
    return out;
}

static void reset(const call *job) { mw_reset(&job->chain); }

static void push(const call *job) {
    const mw_chain *chain = &job->chain;
    const int channels = MW_PLAN(chain)->channels;
    const int16_t *in = job->in;
    int32_t *out = job->out;
    Py_ssize_t rows = job->values / channels;
    while (rows > 0) {
        const int taken = mw_push(chain, in, at_most(rows, MW_MAX_WINDOW));
        in += taken * channels;
        rows -= taken;
        if (mw_ready(chain)) out = write_window(chain, out);
    }
}

/* The filters alone. The output is one channel after another. */
static void filter(const call *job) {
    const mw_chain *chain = &job->chain;
    const int channels = MW_PLAN(chain)->channels;
    const Py_ssize_t rows = job->values / channels;
    Py_ssize_t row;
    int channel;
    for (row = 0; row < rows; row += MW_MAX_PIECE) {
        const int piece = at_most(rows - row, MW_MAX_PIECE);
        for (channel = 0; channel < channels; channel++) {
            mw_filter(chain, channel, job->in + row * channels, piece);
            memcpy((int16_t *)job->out + channel * rows + row, mw_lane(chain, channel),
                   piece * sizeof *job->in);
        }
        MW_STATE(chain)->centred = 1;
    }
}

/* The predictor and the gate alone, on rows of features. */
static void decide(const call *job) {
    const mw_chain *chain = &job->chain;
    const int width = MW_PLAN(chain)->features;
    int32_t *out = job->out;
    Py_ssize_t at;
    for (at = 0; at + width <= job->values; at += width) {
        memcpy(chain->work + MW_PLAN(chain)->features_at, job->in + at, width * sizeof *job->in);
        mw_decide(chain);
        out = write_window(chain, out);
    }
}

/* For these two, the output is a class and then the calibration's sums. */
static void tally(const call *job) {
    const int channels = MW_PLAN(&job->chain)->channels;
    const int16_t *in = job->in;
    int32_t *label = job->out;
    Py_ssize_t rows = job->values / channels;
    while (rows > 0) {
        const int taken = mw_push(&job->chain, in, at_most(rows, MW_MAX_WINDOW));
        in += taken * channels;
        rows -= taken;
        if (mw_ready(&job->chain)) mw_calibration_take(&job->chain, label + 1, *label);
    }
}

static void place(const call *job) {
    int32_t *label = job->out;
    *label = mw_calibration_end(&job->chain, label + 1);
}

#include "_controller.h"

#define JOBS(X) \
    X(reset) X(push) X(filter) X(decide) X(tally) X(place) X(start) X(enter) X(adopt) X(control)

#define EXPOSE(name)                                                                               \
    static PyObject *py_##name(PyObject *module, PyObject *args) {                                 \
        (void)module;                                                                              \
        return run(name, args);                                                                    \
    }
JOBS(EXPOSE)

static PyObject *py_log2(PyObject *module, PyObject *args) {
    int x;
    (void)module;
    return PyArg_ParseTuple(args, "i", &x) ? PyLong_FromLong(mw_log2(x)) : NULL;
}

#define METHOD(name) {#name, py_##name, METH_VARARGS, NULL},
static PyMethodDef methods[] = {JOBS(METHOD) METHOD(log2){NULL, NULL, 0, NULL}};

static PyModuleDef module = {
    PyModuleDef_HEAD_INIT, "_core", NULL, 0, methods, NULL, NULL, NULL, NULL};

PyMODINIT_FUNC PyInit__core(void) {
    PyObject *made = PyModule_Create(&module);
    if (made && PyModule_AddIntConstant(made, "CONTROLLER_BYTES", sizeof(mw_controller)))
        Py_CLEAR(made);
    return made;
}
