/* An Arduino around libsimavr, as a shared library for avr_board.py: a serial line, a signal at
 * the analog pins, a probe on the servo's pin, meters on port D, and gauges of the stack and the processor. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <avr_adc.h>
#include <avr_eeprom.h>
#include <avr_ioport.h>
#include <avr_timer.h>
#include <avr_uart.h>
#include <sim_avr.h>

#define CLOCK 16000000
#define BYTE_CYCLES 1500 /* simavr's UART takes 11 bits for a byte, so it is the slower */
#define MILLIVOLTS 5     /* for each count, with a supply of 1023 times that */
#define LONGEST_STEP 12  /* cycles of an instruction and of entering an interrupt */
#define QUEUE 65536

/* avr_board.py reads these. */
typedef struct gauges {
    int64_t cycles, asleep;
    int64_t woke, longest_awake;
    int64_t first_row; /* the cycle of the first conversion that an interrupt asked for, or 0 */
    int64_t main_stack, interrupt_stack;
    int64_t restarts, watchdog_resets, heard, edges;
} gauges;

typedef struct board {
    gauges seen;
    avr_t *avr;
    const int16_t *signal;
    int64_t rows, channels;
    int64_t outside; /* the stack's depth before the present interrupt */
    double rate;
    uint8_t to_send[QUEUE], heard[QUEUE];
    int64_t queued, sent, edges[QUEUE];
    int64_t high[8], rose[8]; /* port D: cycles spent high, and when each pin last rose, or 0 */
} board;

static avr_irq_t *irq(board *self, uint32_t part, int index) {
    return avr_io_getirq(self->avr, part, index);
}

static void on_byte(avr_irq_t *source, uint32_t value, void *context) {
    board *self = context;
    (void)source;
    self->heard[self->seen.heard++ % QUEUE] = (uint8_t)value;
}

/* Rising edges have even numbers. */
static void on_edge(avr_irq_t *source, uint32_t value, void *context) {
    board *self = context;
    (void)source;
    if ((value & 1) != (self->seen.edges & 1))
        self->edges[self->seen.edges++ % QUEUE] = (int64_t)self->avr->cycle;
}

static void on_level(avr_irq_t *source, uint32_t value, void *context) {
    board *self = context;
    const int64_t now = (int64_t)self->avr->cycle;
    if (self->rose[source->irq]) self->high[source->irq] += now - self->rose[source->irq];
    self->rose[source->irq] = value & 1 ? now : 0;
}

/* In fast PWM, simavr 1.6 announces a new width but does not apply it. As on the chip, this
 * applies it from the next frame. */
static void on_width(avr_irq_t *source, uint32_t value, void *context) {
    avr_timer_t *timer = context;
    timer->comp[source->irq - TIMER_IRQ_OUT_PWM0].comp_cycles = (value + 1) * timer->cs_div_value;
}

/* The signal runs by the clock, so a board that samples at a wrong time reads a wrong row. */
static void on_conversion(avr_irq_t *source, uint32_t value, void *context) {
    board *self = context;
    const int64_t now = (int64_t)self->avr->cycle;
    int64_t row, channel;
    (void)source, (void)value;
    if (!self->seen.first_row && self->avr->interrupts.running_ptr) self->seen.first_row = now;
    if (!self->seen.first_row || !self->rows) return;
    row = (int64_t)((double)(now - self->seen.first_row) * self->rate / CLOCK + 0.05) % self->rows;
    for (channel = 0; channel < self->channels; channel++) {
        avr_raise_irq(irq(self, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + (int)channel),
                      (uint32_t)self->signal[row * self->channels + channel] * MILLIVOLTS);
    }
}

static avr_cycle_count_t send_next(avr_t *avr, avr_cycle_count_t when, void *context) {
    board *self = context;
    (void)avr;
    if (self->sent < self->queued) {
        avr_raise_irq(irq(self, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT),
                      self->to_send[self->sent++ % QUEUE]);
    }
    return when + BYTE_CYCLES;
}

static void skip_sleep(avr_t *avr, avr_cycle_count_t cycles) { (void)avr, (void)cycles; }

static void stay_quiet(avr_t *avr, const int level, const char *format, va_list values) {
    (void)avr, (void)level, (void)format, (void)values;
}

board *board_open(const char *chip, uint8_t *flash, uint32_t size, int servo_bit) {
    board *self = calloc(1, sizeof *self);
    uint32_t flags = 0;
    avr_io_t *part;
    int bit;
    avr_global_logger_set(stay_quiet);
    if (!self || !(self->avr = avr_make_mcu_by_name(chip))) {
        free(self);
        return NULL;
    }
    avr_init(self->avr);
    self->avr->frequency = CLOCK;
    self->avr->vcc = self->avr->avcc = 1023 * MILLIVOLTS;
    self->avr->sleep = skip_sleep;
    avr_loadcode(self->avr, flash, size, 0);
    self->avr->codeend = self->avr->flashend;
    memset(self->avr->data + self->avr->ioend + 1, 0xA5, self->avr->ramend - self->avr->ioend);
    avr_ioctl(self->avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
    avr_irq_register_notify(irq(self, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_byte, self);
    avr_irq_register_notify(irq(self, AVR_IOCTL_IOPORT_GETIRQ('B'), servo_bit), on_edge, self);
    avr_irq_register_notify(irq(self, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER), on_conversion,
                            self);
    for (bit = 0; bit < 8; bit++)
        avr_irq_register_notify(irq(self, AVR_IOCTL_IOPORT_GETIRQ('D'), bit), on_level, self);
    for (part = self->avr->io_port; part; part = part->next) {
        if (part->irq_ioctl_get != AVR_IOCTL_TIMER_GETIRQ('0') &&
            part->irq_ioctl_get != AVR_IOCTL_TIMER_GETIRQ('1'))
            continue;
        avr_irq_register_notify(part->irq + TIMER_IRQ_OUT_PWM0, on_width, part);
        avr_irq_register_notify(part->irq + TIMER_IRQ_OUT_PWM1, on_width, part);
    }
    avr_cycle_timer_register(self->avr, BYTE_CYCLES, send_next, self);
    return self;
}

void board_close(board *self) {
    avr_terminate(self->avr);
    free(self->avr);
    free(self);
}

void board_play(board *self, const int16_t *signal, int rows, int channels, double rate) {
    self->signal = signal;
    self->rows = rows;
    self->channels = channels;
    self->rate = rate;
}

void board_send(board *self, const uint8_t *bytes, int count) {
    while (count--) self->to_send[self->queued++ % QUEUE] = *bytes++;
}

int board_heard(board *self, int64_t number) { return self->heard[number % QUEUE]; }

int64_t board_edge(board *self, int64_t number) { return self->edges[number % QUEUE]; }

int64_t board_high(board *self, int bit) {
    return self->high[bit] + (self->rose[bit] ? (int64_t)self->avr->cycle - self->rose[bit] : 0);
}

/* Holds pins of port D from outside, against their pull-ups. */
void board_hold(board *self, int mask, int levels) {
    avr_ioport_external_t held = {.name = 'D', .mask = (uint8_t)mask, .value = (uint8_t)levels};
    int bit;
    avr_ioctl(self->avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('D'), &held);
    for (bit = 0; bit < 8; bit++)
        if (mask >> bit & 1)
            avr_raise_irq(irq(self, AVR_IOCTL_IOPORT_GETIRQ('D'), bit), levels >> bit & 1);
}

/* Copies the whole EEPROM out, or with `set` in. */
void board_eeprom(board *self, uint8_t *bytes, int set) {
    avr_eeprom_desc_t all = {.ee = bytes, .offset = 0, .size = self->avr->e2end + 1};
    avr_ioctl(self->avr, set ? AVR_IOCTL_EEPROM_SET : AVR_IOCTL_EEPROM_GET, &all);
}

/* An interrupt's share is kept apart, since it might have come at the deepest moment. */
static void gauge_stack(board *self) {
    const avr_t *avr = self->avr;
    const int64_t depth = avr->ramend - (avr->data[R_SPL] | avr->data[R_SPH] << 8);
    /* Between the OUTs that move the stack pointer, half of it is stale. */
    if ((avr->flash[avr->pc + 1] & 0xF8) == 0xB8) return;
    if (!avr->interrupts.running_ptr) {
        self->outside = depth;
        if (depth > self->seen.main_stack) self->seen.main_stack = depth;
    } else if (depth - self->outside > self->seen.interrupt_stack) {
        self->seen.interrupt_stack = depth - self->outside;
    }
}

/* Returns 0 if the chip has crashed. */
int board_run(board *self, int64_t cycles) {
    avr_t *avr = self->avr;
    const avr_cycle_count_t end = avr->cycle + (avr_cycle_count_t)cycles;
    while (avr->cycle < end) {
        const avr_cycle_count_t before = avr->cycle;
        const int slept = avr->state == cpu_Sleeping, state = avr_run(avr);
        if (state == cpu_Done || state == cpu_Crashed) return 0;
        if (slept || state == cpu_Sleeping || avr->cycle - before > LONGEST_STEP) {
            const int64_t awake = (int64_t)before - self->seen.woke;
            if (awake > self->seen.longest_awake) self->seen.longest_awake = awake;
            self->seen.asleep += (int64_t)(avr->cycle - before);
            self->seen.woke = (int64_t)avr->cycle;
        }
        if (!avr->pc) {
            self->seen.restarts++;
            self->seen.watchdog_resets += avr_regbit_get(avr, avr->reset_flags.wdrf);
            avr->interrupts.running_ptr = 0;
        }
        gauge_stack(self);
    }
    self->seen.cycles = (int64_t)avr->cycle;
    return 1;
}
