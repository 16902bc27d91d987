/* Keeps a calibration through a power cut.
 *
 * There are two slots, and a save overwrites only the older. A record counts only if its CRC is
 * right, so a cut at any point leaves the old record or the new one. */
#include "mw_shared.h"

#if MW_CALIBRATION_WORDS
#include "mw_phases.h"

#define BODY (MW_RECORD_HEAD + 2 * mw_record_size())
#define SEQUENCE_AT 1
#define CRC_OF_A_WHOLE_RECORD 0xDEBB20E3UL /* what any bytes give, followed by their own CRC-32 */

static mw_record *const self = &mw_device.record;

static int placement_size(void) {
    return (int)MW_PHASES(mw_device.controller.chain)->placement_size;
}

int mw_record_size(void) {
    return mw_device.controller.chain ? placement_size() + (int)sizeof self->rests / 2 : 0;
}

int16_t *mw_record_word(int number) {
    if (number >= placement_size()) return (int16_t *)self->rests + (number - placement_size());
    return (int16_t *)mw_placement(mw_device.controller.chain) + number;
}

void mw_record_clear(void) {
    int n = mw_record_size();
    while (n--) *mw_record_word(n) = 0;
    mw_device.controller.rests = self->rests;
}

/* Of the record that would be saved now, before its CRC. */
static uint8_t byte_at(int at) {
    const uint32_t opening =
        MW_RECORD_VERSION | (uint32_t)self->sequence << 8 | (uint32_t)mw_record_size() << 16;
    if (at < MW_RECORD_HEAD) return (uint8_t)((at < 4 ? opening : mw_device.hash) >> 8 * (at & 3));
    return (uint8_t)((uint16_t)*mw_record_word((at - MW_RECORD_HEAD) >> 1) >> 8 * (at & 1));
}

/* The sequence number of a whole record for this model, or -1. */
static int sequence_in(int slot) {
    uint32_t crc = MW_CRC_START;
    int at;
    for (at = 0; at < BODY + 4; at++) {
        const uint8_t byte = (uint8_t)self->read(slot, at);
        if (at < MW_RECORD_HEAD && at != SEQUENCE_AT && byte != byte_at(at)) return -1;
        crc = mw_crc(crc, byte, 1);
    }
    return crc == CRC_OF_A_WHOLE_RECORD ? (uint8_t)self->read(slot, SEQUENCE_AT) : -1;
}

/* Takes up the newer record, or with none the flashed model. */
static void load(void) {
    const int first = sequence_in(0), second = sequence_in(1);
    const int slot = first < 0 || second == ((first + 1) & 255), sequence = slot ? second : first;
    int n;
    for (n = 0; n < mw_record_size(); n++) {
        const int at = MW_RECORD_HEAD + 2 * n;
        const uint16_t low = (uint8_t)self->read(slot, at), high = (uint8_t)self->read(slot, at + 1);
        *mw_record_word(n) = sequence < 0 ? 0 : (int16_t)(low | (uint16_t)(high << 8));
    }
    self->slot = !slot;
    self->sequence = (uint8_t)(sequence + 1);
}

void mw_device_storage(int (*read)(int slot, int at), int (*write)(int slot, int at, int byte)) {
    if (!mw_record_size()) return;
    self->read = read;
    self->write = write;
    load();
}

void mw_record_begin(void) {
    self->saving = self->write != 0;
    self->at = 0;
    self->crc = MW_CRC_START;
}

void mw_device_save(void) {
    const mw_routine *routine = &mw_device.routine;
    const uint8_t sequence = self->sequence;
    if (!self->saving || routine->step != MW_SIGNAL_ACCEPTED ||
        routine->left > MW_ROUTINE_ACCEPTED - MW_ROUTINE_PINS_OFF)
        return;
    for (; self->at < BODY + 4; self->at++) {
        const int at = self->at;
        const uint8_t byte = at < BODY ? byte_at(at) : (uint8_t)(~self->crc >> 8 * (at - BODY));
        if (!self->write(self->slot, at, byte)) return;
        if (at < BODY) self->crc = mw_crc(self->crc, byte, 1);
    }
    if (!self->write(self->slot, self->at, -1)) return;
    self->saving = 0;
    load(); /* so that the wrist runs what it will run after a power cut */
    if (self->sequence == sequence) mw_routine_verdict(0, 0);
}
#else
int16_t *mw_record_word(int number) {
    (void)number;
    return 0;
}

int mw_record_size(void) { return 0; }

void mw_device_storage(int (*read)(int slot, int at), int (*write)(int slot, int at, int byte)) {
    (void)read, (void)write;
}

void mw_record_clear(void) {}

void mw_device_save(void) {}
#endif
