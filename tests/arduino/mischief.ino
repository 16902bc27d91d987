// A sketch that does what users do: it prints from its callback, and after a second of sampling
// it dawdles, turns interrupts off, or hangs.
#include <MyowristArduino.h>
#include <util/delay.h>

const uint8_t SENSORS[] = {A0, A1, A2, A3};
const char AWKWARD[] = "\"*/ ?\?/ {{x}} \\ %s\né~}";
uint8_t mischief;
uint32_t start;

void onWindow(const myowrist::Window *window) {
    if (window->stopped) {
        Serial.print(F("<stop>"));
    } else if (myowrist::isClass(window->decision, AWKWARD)) {
        Serial.print(F("<awkward>"));
    } else if (myowrist::isClass(window->decision, "flexion")) {
        Serial.print(F("<flexion>"));
    } else if (myowrist::isClass(window->decision, "flex")) {
        Serial.print(F("<prefix>"));
    }
}

void setup() {
    myowrist::begin(SENSORS, onWindow);
    start = millis();
}

// So that one build serves for all, the test writes its choice into the flash.
const volatile char CHOICE[] PROGMEM = "mischief=?";

void loop() {
    myowrist::poll();
    if (mischief || millis() - start < 1000) return;
    mischief = pgm_read_byte(CHOICE + 9);
    if (mischief == 'd') delay(200);
    while (mischief == 'h') asm volatile("");
    for (uint8_t i = 0; mischief == 'l' && i < 10; i++) {
        noInterrupts();
        _delay_us(900);
        interrupts();
        _delay_us(700);
    }
    if (mischief == 'i') {
        noInterrupts();
        _delay_ms(11);
        interrupts();
    }
}
