/* The main loop: rows from the ring to the device, its bytes to and from the host, and its pulses
 * to the outputs. */
#include "mw_model.h"
#include "mw_ring.h"

#if defined(ARDUINO_AVR_UNO)
#define BOARD "Arduino Uno"
#elif defined(ARDUINO_AVR_NANO)
#define BOARD "Arduino Nano"
#elif defined(ARDUINO_AVR_MEGA2560)
#define BOARD "Arduino Mega"
#else
#define BOARD "Arduino"
#endif

#define MOST_BYTES 64 /* read at one go, so that a flood cannot starve the chain */

static void (*sketch_callback)(const mw_window *window);

static void tell_sketch(const mw_chain *chain) {
    mw_window window = {1, MW_NO_CLASS, MW_NO_CLASS, 0, 0, 0, 0};
    window.locked = (uint8_t)mw_device_locked();
    if (chain) {
        window.stopped = 0;
        window.decision = (uint8_t)mw_decision(chain);
        window.raw = (uint8_t)mw_raw(chain);
        window.confidence = (int16_t)mw_confidence(chain);
        window.effort = (int16_t)mw_effort(chain);
        window.angle = (int16_t)mw_angle(chain);
    }
    sketch_callback(&window);
}

void mw_loop_start(const uint8_t *sensors, uint8_t servo, uint8_t second_servo,
                   void (*callback)(const mw_window *)) {
    const uint8_t servos[MW_MOST_SERVOS] = {servo, MW_AXES > 1 ? second_servo : MW_NO_SERVO};
    uint8_t fault;
    mw_device_start(&mw_model_setup, BOARD);
    if ((sketch_callback = callback)) {
        mw_device_on_window(tell_sketch);
        tell_sketch(0);
    }
    mw_serial_start();
    mw_panel_pins_start();
#if MW_USES_DRIVES
    if ((fault = mw_drives_start(sensors))) mw_device_stop(fault, MW_NO_CLASS);
#endif
    if ((fault = mw_board_start(sensors, servos))) mw_device_stop(fault, MW_NO_CLASS);
}

static uint8_t receive(void) {
    uint8_t count = 0;
    int byte;
    for (; count < MOST_BYTES && (byte = mw_serial_read()) >= 0; count++)
        mw_device_receive((uint8_t)byte);
    return count != 0;
}

/* Takes only what the port has room for. The rest waits in the outbox, or is dropped there. */
static void transmit(void) {
    uint8_t bytes[MW_SERIAL_CHUNK], count;
    int room = mw_serial_room(), byte = 0;
    for (; room > 0 && byte >= 0; room -= count) {
        const uint8_t most = room < MW_SERIAL_CHUNK ? (uint8_t)room : MW_SERIAL_CHUNK;
        for (count = 0; count < most && (byte = mw_device_transmit()) >= 0;)
            bytes[count++] = (uint8_t)byte;
        if (count) mw_serial_write(bytes, count);
    }
}

static void move_servos(void) {
    const int pulses[MW_MOST_SERVOS] = {mw_device_axis_pulse(0),
                                        MW_AXES > 1 ? mw_device_axis_pulse(1) : 0};
    mw_board_poll(pulses);
}

#if MW_USES_DRIVES
static void move_drives(uint8_t had_rows) {
    uint8_t axis;
    mw_drives_watch();
    if (!had_rows) return; /* an AVR wakes too often to do the rest each time */
    if (mw_drives_feed()) mw_device_stop(MW_FAULT_LOST, MW_NO_CLASS);
    for (axis = 0; axis < MW_AXES; axis++) {
        mw_device_ends(axis, mw_drives_ends(axis));
        mw_drives_write(axis, mw_device_duty(axis, 0), mw_device_duty(axis, 1));
    }
}
#else
#define move_drives(had_rows)
#endif

/* Returns to the sketch once it has caught up, or has done a whole ring's worth. */
void mw_loop_poll(void) {
    uint8_t turns, busy = 1;
    for (turns = 0; busy && turns <= MW_RING_ROWS / MW_BATCH_ROWS; turns++) {
        move_servos();
        busy = mw_ring_deliver();
        move_drives(busy);
        mw_panel_pins_poll();
        busy |= receive();
        transmit();
    }
    if (turns == 1) mw_board_idle();
}

uint8_t mw_loop_is_class(uint8_t number, const char *label) {
    MW_ROM char *letter = mw_class_name(number);
    if (!*letter) return 0;
    while (*letter && *letter == *label) letter++, label++;
    return *letter == *label;
}

void mw_loop_class_name(uint8_t number, char *label, unsigned size) {
    MW_ROM char *letter = mw_class_name(number);
    if (!size) return;
    while (*letter && --size) *label++ = *letter++;
    *label = 0;
}
