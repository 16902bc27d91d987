/* As much of Arduino as the portable fallback uses. main.cpp plays the board. */
#ifndef ARDUINO_H
#define ARDUINO_H

#include <stddef.h>
#include <stdint.h>

enum { LOW, HIGH, OUTPUT, A0 = 26, A1, A2, A3 };

unsigned long micros();
int analogRead(uint8_t pin);
void analogReadResolution(int bits);
void pinMode(uint8_t pin, int mode);
void digitalWrite(uint8_t pin, int level);

extern struct MockSerial {
    void begin(long baud);
    int read();
    int availableForWrite();
    size_t write(const uint8_t *bytes, size_t count);
} Serial;

#endif
