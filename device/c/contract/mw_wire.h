/* Generated from shared/ by tools/generate.py. Do not edit. */
#ifndef MW_WIRE_H
#define MW_WIRE_H

/* The messages' layouts. Not for applications. Each MW_PUT_ macro hands its fields, in
 * order, to a function put(value, bytes). */

#define MW_BEGIN_DRIVE_AT 0
#define MW_BEGIN_DRIVE_BYTES 1
#define MW_BEGIN_HEAD 1

#define MW_FEED_FIRST_AT 0
#define MW_FEED_FIRST_BYTES 4
#define MW_FEED_COUNTS_BYTES 2
#define MW_FEED_HEAD 4

#define MW_SUBSCRIPTION_STREAMS_AT 0
#define MW_SUBSCRIPTION_STREAMS_BYTES 1
#define MW_SUBSCRIPTION_HEAD 1

#define MW_NAME_QUERY_NUMBER_AT 0
#define MW_NAME_QUERY_NUMBER_BYTES 1
#define MW_NAME_QUERY_HEAD 1

#define MW_ORDER_ORDER_AT 0
#define MW_ORDER_ORDER_BYTES 1
#define MW_ORDER_HEAD 1

#define MW_PAGE_PAGE_AT 0
#define MW_PAGE_PAGE_BYTES 1
#define MW_PAGE_HEAD 1

#define MW_JOG_AXIS_AT 0
#define MW_JOG_ACTION_AT 1
#define MW_JOG_AXIS_BYTES 1
#define MW_JOG_ACTION_BYTES 1
#define MW_JOG_HEAD 2

#define MW_PUT_INFO(protocol, major, minor, patch, runtime, fault, hash, millihertz, channels, bits, rows, window, hop, features, classes) \
    do { \
        put(protocol, 1); /* The protocol's version */ \
        put(major, 1); /* The firmware's version: its first number */ \
        put(minor, 1); /* Its second number */ \
        put(patch, 1); /* Its third number */ \
        put(runtime, 1); /* 0 for C, 1 for MicroPython */ \
        put(fault, 1); /* Why the servo is stopped, if it is [fault] */ \
        put(hash, 4); /* The model's hash */ \
        put(millihertz, 4); /* The sample rate [mHz] */ \
        put(channels, 1); /* Counts in a row */ \
        put(bits, 1); /* The width of a count [bits] */ \
        put(rows, 2); /* The most in one FEED [rows] */ \
        put(window, 2); /* The window's length; 0 without a model [rows] */ \
        put(hop, 2); /* From one window to the next [rows] */ \
        put(features, 1); /* The model's features */ \
        put(classes, 1); /* The model's classes */ \
    } while (0)

#define MW_PUT_FED(end) \
    do { \
        put(end, 4); /* Fed since BEGIN [rows] */ \
    } while (0)
#define MW_PUT_FED_CHECKSUMS(checksums) \
    do { \
        put(checksums, 4); /* Of each channel's filtered samples */ \
    } while (0)
#define MW_PUT_FED_CODES(codes) \
    do { \
        put(codes, 2); /* The window's features */ \
    } while (0)

#define MW_PUT_STATUS(index, lost, late, dropped, pulse, mode, fault, channel, last_fault, channels) \
    do { \
        put(index, 4); /* Sampled or lost so far [rows] */ \
        put(lost, 4); /* Never sampled, or overwritten [rows] */ \
        put(late, 4); /* Sampled late [rows] */ \
        put(dropped, 4); /* Not sent, as the outbox was full [frames] */ \
        put(pulse, 2); /* The first output's pulse, or 0 for none [us] */ \
        put(mode, 1); /* 0 live, 1 in a test, 2 in a test that may move the servo */ \
        put(fault, 1); /* Why the servo is stopped, if it is [fault] */ \
        put(channel, 1); /* The channel at fault, from 0, or 255 */ \
        put(last_fault, 1); /* The latest, even if it has passed [fault] */ \
        put(channels, 1); /* Counts in a row */ \
    } while (0)
#define MW_PUT_STATUS_AXES(axes) \
    do { \
        put(axes, 1); /* Outputs */ \
    } while (0)
#define MW_PUT_STATUS_PULSES(pulses) \
    do { \
        put(pulses, 2); /* Each output's pulse, or 0 for none [us] */ \
    } while (0)

#define MW_PUT_SETTINGS(crc, length) \
    do { \
        put(crc, 4); /* The CRC-32 that the export gave the whole array */ \
        put(length, 2); /* The whole array [words] */ \
    } while (0)
#define MW_PUT_SETTINGS_WORDS(words) \
    do { \
        put(words, 4); /* This page, in two's complement */ \
    } while (0)

#define MW_PUT_PLACEMENT(length) \
    do { \
        put(length, 2); /* All that the board's calibration changes; 0 if it has none [words] */ \
    } while (0)
#define MW_PUT_PLACEMENT_WORDS(words) \
    do { \
        put(words, 2); /* This page */ \
    } while (0)

#define MW_PUT_OUTCOME(fault, channel, reason, locked, calm, axes) \
    do { \
        put(fault, 1); /* Why the outputs are stopped, if they are [fault] */ \
        put(channel, 1); /* The channel at fault, from 0, or 255 */ \
        put(reason, 1); /* Why nothing moves, if nothing does [reason] */ \
        put(locked, 1); /* Whether the wrist is locked [0 or 1] */ \
        put(calm, 2); /* Clean ones since the latest fault, up to the end of a stop [blocks] */ \
        put(axes, 1); /* Outputs */ \
    } while (0)
#define MW_PUT_OUTCOME_CLASSES(classes) \
    do { \
        put(classes, 1); /* The model's classes */ \
    } while (0)
#define MW_PUT_OUTCOME_SHARES(shares) \
    do { \
        put(shares, 2); /* Each class's share in the latest window [1/1000] */ \
    } while (0)

#define MW_PUT_LOAD(index, busy) \
    do { \
        put(index, 4); /* Sampled or lost so far [rows] */ \
        put(busy, 4); /* Spent on those rows; it wraps at 28 bits. Always 0 if the board does not time them [us] */ \
    } while (0)

#define MW_PUT_REFUSAL(reason) \
    do { \
        put(reason, 1); /* 0 unknown type, 1 malformed, 2 no model, 3 not in a test, 4 out of step, 5 cannot calibrate now */ \
    } while (0)

#define MW_PUT_SAMPLES(index) \
    do { \
        put(index, 4); /* Sampled or lost before these [rows] */ \
    } while (0)
#define MW_PUT_SAMPLES_COUNTS(counts) \
    do { \
        put(counts, 2); /* Whole rows, one after another [counts] */ \
    } while (0)

#define MW_PUT_WINDOW(index) \
    do { \
        put(index, 4); /* Sampled or lost when the window ended [rows] */ \
    } while (0)
#define MW_PUT_WINDOW_AXES(axes) \
    do { \
        put(axes, 1); /* Outputs */ \
    } while (0)
#define MW_PUT_WINDOW_PULSES(pulses) \
    do { \
        put(pulses, 2); /* Each output's pulse, or 0 for none [us] */ \
    } while (0)
#define MW_PUT_WINDOW_CLASSES(classes) \
    do { \
        put(classes, 1); /* Shares that follow; 0 unless STREAM asked for them */ \
    } while (0)
#define MW_PUT_WINDOW_SHARES(shares) \
    do { \
        put(shares, 2); /* Each class's share [1/1000] */ \
    } while (0)
#define MW_PUT_WINDOW_REASON(reason) \
    do { \
        put(reason, 1); /* Why nothing moves, if nothing does [reason] */ \
    } while (0)

#define MW_PUT_RESULT(raw, decision, confidence, effort, angle) \
    do { \
        put(raw, 2); /* The class of this window alone [class] */ \
        put(decision, 2); /* The class that passed the gate, or 255 [class] */ \
        put(confidence, 2); /* The raw class's share [1/1000] */ \
        put(effort, 2); /* How hard the decided movement is made [1/1000] */ \
        put(angle, 2); /* An angle model's estimate [0.1 degree] */ \
    } while (0)

#define MW_PUT_PANEL(locked, flicks, calibrated, fitted, pressed, signal, number, light) \
    do { \
        put(locked, 1); /* Whether the wrist is locked [0 or 1] */ \
        put(flicks, 1); /* Of the lock's signal, so far */ \
        put(calibrated, 1); /* Whether a calibration made on the board is in use [0 or 1] */ \
        put(fitted, 1); /* The sum of 1 for a button, and 2 for a light [flags] */ \
        put(pressed, 1); /* Whether the button is down [0 or 1] */ \
        put(signal, 1); /* What the light tells [signal] */ \
        put(number, 1); /* The movement or the electrode that it names, from 1; or 0 */ \
        put(light, 1); /* The sum of 1 for red, 2 for green, 4 for blue and 8 for the buzzer [flags] */ \
    } while (0)

#define MW_PUT_OUTPUT(pulse, position) \
    do { \
        put(pulse, 2); /* The output's pulse, or 0 for none [us] */ \
        put(position, 4); /* A servo's exact position; a drive's run in ticks, in two's complement [1/256 us] */ \
    } while (0)

#define MW_PUT_CONTACT(level, fault) \
    do { \
        put(level, 2); /* The mean distance from the mean, in the latest block [counts] */ \
        put(fault, 1); /* What is wrong with this channel, if anything [fault] */ \
    } while (0)

#endif
