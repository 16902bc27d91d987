/* Which family of boards this is built for, and its usual servo pins. */
#ifndef MW_FAMILY_H
#define MW_FAMILY_H

/* Mbed comes before the chips, since its cores also define the macros of their chips. */
#if defined(__AVR_ATmega2560__) || defined(__AVR_ATmega1280__)
#define MW_MEGA
#elif defined(__AVR_ATmega328P__) || defined(__AVR_ATmega328__)
#define MW_UNO
#elif defined(ARDUINO_ARCH_MBED)
#define MW_MBED
#define MW_CORE "mw_core_mbed.h"
#elif defined(ARDUINO_ARCH_ESP32)
#define MW_ESP32
#define MW_CORE "mw_core_esp32.h"
#include "sdkconfig.h" /* names the chip */
#elif defined(ARDUINO_ARCH_RP2040)
#define MW_RP2040
#define MW_CORE "mw_core_rp2040.h"
#elif defined(ARDUINO_ARCH_SAMD) && !defined(__SAMD51__)
#define MW_SAMD21
#define MW_CORE "mw_core_samd21.h"
#elif defined(ARDUINO_ARCH_RENESAS)
#define MW_RENESAS
#define MW_CORE "mw_core_renesas.h"
#elif defined(ARDUINO_NRF52_ADAFRUIT)
#define MW_NRF52
#define MW_CORE "mw_core_nrf52.h"
#elif defined(TEENSYDUINO) && defined(__arm__)
#define MW_TEENSY
#define MW_CORE "mw_core_teensy.h"
#endif

/* These AVRs run mw_board_avr.c. All other boards run mw_board_portable.cpp. */
#if defined(MW_UNO) || defined(MW_MEGA)
#define MW_HAS_TIMERS 1
#else
#define MW_HAS_TIMERS 0
#endif

/* Pins 9 and 10, unless they are missing or have another job. */
#if defined(MW_MEGA)
#define MW_SERVO_PIN 11
#define MW_SECOND_SERVO_PIN 12
#elif defined(CONFIG_IDF_TARGET_ESP32)
#define MW_SERVO_PIN 18
#define MW_SECOND_SERVO_PIN 19
#elif defined(CONFIG_IDF_TARGET_ESP32C3) /* 9 is the BOOT button; on a XIAO these are D10 and D3   \
                                          */
#define MW_SERVO_PIN 10
#define MW_SECOND_SERVO_PIN 5
#elif defined(CONFIG_IDF_TARGET_ESP32C6) /* likewise; on a XIAO these are D10 and D9 */
#define MW_SERVO_PIN 18
#define MW_SECOND_SERVO_PIN 20
#elif defined(ARDUINO_XIAO_ESP32S3) /* D10 and D9 */
#define MW_SERVO_PIN 9
#define MW_SECOND_SERVO_PIN 8
#elif defined(ARDUINO_SEEED_XIAO_RP2040) || defined(ARDUINO_SEEED_XIAO_RP2350) /* D10 and D9 */
#define MW_SERVO_PIN 3
#define MW_SECOND_SERVO_PIN 4
#elif defined(ARDUINO_NRF52832_FEATHER)
#define MW_SERVO_PIN 11
#define MW_SECOND_SERVO_PIN 7
#elif defined(ESP8266) /* D5 and D6 */
#define MW_SERVO_PIN 14
#define MW_SECOND_SERVO_PIN 12
#else
#define MW_SERVO_PIN 9
#define MW_SECOND_SERVO_PIN 10
#endif

/* A Pico's A3 measures its supply. */
#if defined(ARDUINO_RASPBERRY_PI_PICO) || defined(ARDUINO_RASPBERRY_PI_PICO_W) ||                  \
    defined(ARDUINO_RASPBERRY_PI_PICO_2) || defined(ARDUINO_RASPBERRY_PI_PICO_2W)
#define MW_PICO
#endif

/* A Zero's Serial is a UART. Many boards borrow its macro, but not its USB number. */
#if defined(ARDUINO_SAMD_ZERO) && defined(USB_PID) && USB_PID == 0x804d
#define MW_ZERO
#endif

/* Whether pins 6 to 11 are wired to the flash memory. */
#if defined(CONFIG_IDF_TARGET_ESP32) || defined(ESP8266)
#define MW_FLASH_PINS 1
#else
#define MW_FLASH_PINS 0
#endif

/* Most boards with the first ESP32 chip have no A1 or A2, so the sketch gives their numbers. */
#if defined(CONFIG_IDF_TARGET_ESP32) && !defined(ARDUINO_FEATHER_ESP32) &&                         \
    !defined(ARDUINO_ADAFRUIT_FEATHER_ESP32_V2)
#define MYOWRIST_ESP32_DEVKIT
#endif

#if defined(__AVR__) || defined(ESP8266)
#define MW_ADC_BITS 10
#else
#define MW_ADC_BITS 12
#endif

#endif
