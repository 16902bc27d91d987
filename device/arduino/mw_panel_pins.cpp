/* The button, the light and the buzzer that a control file names, and an AVR's EEPROM. */
#include <Arduino.h>

#include "mw_board.h"
#include "mw_device.h"

#if defined(__AVR__) && MW_CALIBRATION_WORDS
#include <avr/eeprom.h>

/* The slots end the EEPROM, as sketches mostly use its start. */
static uint8_t *address(int slot, int at) {
    return (uint8_t *)(E2END + 1 - (MW_RECORD_SLOTS - slot) * MW_RECORD_BYTES + at);
}

static int read_byte(int slot, int at) { return eeprom_read_byte(address(slot, at)); }

/* A byte takes 3.3 ms. To wait for each would lose rows, and wake the watchdog. */
static int write_byte(int slot, int at, int byte) {
    if (!eeprom_is_ready()) return 0;
    if (byte >= 0) eeprom_update_byte(address(slot, at), (uint8_t)byte);
    return 1;
}
#define use_storage() mw_device_storage(read_byte, write_byte)
#else
#define use_storage()
#endif

static void each_light(void (*act)(uint8_t pin, uint8_t level), int light) {
    const int any = MW_LIGHT_RED | MW_LIGHT_GREEN | MW_LIGHT_BLUE;
    if (MW_LIGHTS) act(MW_RED_PIN, !(light & (MW_LIGHTS == 1 ? any : MW_LIGHT_RED)) == MW_LIGHT_LOW);
    if (MW_LIGHTS == 3) act(MW_GREEN_PIN, !(light & MW_LIGHT_GREEN) == MW_LIGHT_LOW);
    if (MW_LIGHTS == 3) act(MW_BLUE_PIN, !(light & MW_LIGHT_BLUE) == MW_LIGHT_LOW);
    if (MW_BUZZER_PIN != MW_NO_PIN) act(MW_BUZZER_PIN, (light & MW_LIGHT_SOUND) != 0);
}

static void set(uint8_t pin, uint8_t level) { digitalWrite(pin, level ? HIGH : LOW); }

static void connect(uint8_t pin, uint8_t level) {
    pinMode(pin, OUTPUT);
    set(pin, level);
}

void mw_panel_pins_start(void) {
    if (MW_BUTTON_PIN != MW_NO_PIN) pinMode(MW_BUTTON_PIN, INPUT_PULLUP);
    each_light(connect, 0);
    use_storage();
}

void mw_panel_pins_poll(void) {
    static uint8_t shown;
    if (MW_BUTTON_PIN != MW_NO_PIN) mw_device_button(digitalRead(MW_BUTTON_PIN) == LOW);
    if ((MW_LIGHTS || MW_BUZZER_PIN != MW_NO_PIN) && mw_device_light() != shown)
        each_light(set, shown = (uint8_t)mw_device_light());
    mw_device_save();
}
