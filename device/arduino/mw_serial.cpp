/* Arduino's Serial, for C. */
#include <Arduino.h>

#include "mw_board.h"

void mw_serial_start(void) { Serial.begin(115200); }

int mw_serial_read(void) { return Serial.read(); }

int mw_serial_room(void) { return Serial.availableForWrite(); }

void mw_serial_write(const uint8_t *bytes, uint8_t count) { Serial.write(bytes, count); }
