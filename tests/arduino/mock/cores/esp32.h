/* arduino-esp32: main.cpp, esp32-hal-ledc.c and the variants' pins, for a DevKit or a XIAO C3. */
#define MOCK_HAS_PINS
#ifdef CONFIG_IDF_TARGET_ESP32
enum { A0 = 36, A3 = 39 }; /* there is no A1 or A2 */
static const int ADC1[] = {36, 39, 34, 35};
static bool is_free_pin(int pin) { return pin == 4 || (pin >= 13 && pin <= 33 && pin != 15); }
static BufferedPort<128> Serial;
static const int SPEED = UART_SPEED;
#else
enum { A0 = 2, A1, A2 }; /* there is no A3 */
static const int ADC1[] = {2, 3, 4};
static bool is_free_pin(int pin) { return (pin >= 5 && pin <= 7) || pin == 10; }
static BufferedPort<256> Serial;
static const int SPEED = USB_SPEED;
#endif

static int convert_pin(int pin) {
    int channel = 0;
    while (ADC1[channel] != pin) channel++; /* the sanitizer stops at any other pin */
    assert(!board::masked);                 /* it takes a lock */
    return board::convert(channel, 85);
}

/* With one core, loop() rests for five ticks every two seconds. */
static void yield_if_necessary() {
#ifdef CONFIG_IDF_TARGET_ESP32C3
    static uint64_t last;
    if (board::now - last > 2000000) last = board::now, board::spend(5000);
#endif
}
static void run_outputs();
const board::Core board::core = {SPEED, yield_if_necessary, run_outputs};

typedef int portMUX_TYPE;
#define portMUX_INITIALIZER_UNLOCKED 0
inline void portENTER_CRITICAL(portMUX_TYPE *) { board::masked = true; }
inline void portEXIT_CRITICAL(portMUX_TYPE *) { board::masked = false; }

enum { ESP_OK };
typedef void (*esp_timer_handle_t)(void *);
struct esp_timer_create_args_t {
    esp_timer_handle_t callback;
    const char *name;
};
static esp_timer_handle_t timer_callback;

inline int esp_timer_create(const esp_timer_create_args_t *settings, esp_timer_handle_t *timer) {
    *timer = timer_callback = settings->callback;
    return ESP_OK;
}

inline int esp_timer_start_once(esp_timer_handle_t, uint64_t wait) {
    board::set_alarm(board::now + wait, 80, [] { timer_callback(nullptr); });
    return ESP_OK;
}

/* Version 3 knows an output by its pin, and version 2 by its channel. A duty reaches the pin at
 * the start of the next period. */
static struct {
    int pin, hertz, bits;
    uint32_t duty;
    uint64_t next_period;
    bool waiting;
} outputs[20];

static void run_outputs() {
    for (auto &output : outputs) {
        if (!output.next_period || board::now < output.next_period) continue;
        const double width = 1e6 * output.duty / output.hertz / (1 << output.bits);
        if (output.duty) board::pulse(output.pin, output.next_period, width);
        output.next_period += 1000000 / output.hertz, output.waiting = false;
    }
}

inline int set_up_output(int output, int hertz, int bits) {
    assert(bits <= 14);
    outputs[output].hertz = hertz, outputs[output].bits = bits;
    return hertz;
}

inline void attach_output(int pin, int output) {
    assert(is_free_pin(pin));
    outputs[output].pin = pin;
}

#if ESP_ARDUINO_VERSION_MAJOR >= 3
inline void ledcAttach(uint8_t pin, uint32_t hertz, uint8_t bits) {
    set_up_output(pin, hertz, bits), attach_output(pin, pin);
}

/* Early releases of version 3 give each pair of channels one timer. The servos have 0 and 1. */
inline bool ledcAttachChannel(uint8_t pin, uint32_t hertz, uint8_t bits, uint8_t channel) {
    assert(channel >= 2 && channel < 6);
    return ledcAttach(pin, hertz, bits), true;
}
#else
#define ledcSetup set_up_output
#define ledcAttachPin attach_output
#endif

inline void ledcWrite(uint8_t output, uint32_t duty) {
    if (outputs[output].hertz > 50) { /* a drive, whose period is too short to matter */
        assert(outputs[output].bits == 8 && output >= 2);
        return board::duty(outputs[output].pin, duty / 255.0);
    }
    if (!outputs[output].next_period) /* the worst phase: periods begin just as the writes come */
        outputs[output].next_period = board::now + 1000000 / outputs[output].hertz;
#ifdef CONFIG_IDF_TARGET_ESP32 /* ledc_ll_set_duty_start() spins until the last duty has latched */
    while (outputs[output].waiting) board::spend(5);
#endif
    outputs[output].duty = duty, outputs[output].waiting = true;
}
