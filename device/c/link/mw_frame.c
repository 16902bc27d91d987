#include "mw_frame.h"

/* What the CRC register holds after a message and its own CRC. */
#define RESIDUE 0xDEBB20E3UL

uint32_t mw_crc(uint32_t crc, uint32_t value, int bytes) {
    for (; bytes; bytes--, value >>= 8) {
        uint8_t bit;
        crc ^= value & 0xFF;
        for (bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xEDB88320UL : crc >> 1;
    }
    return crc;
}

int mw_inbox_take(mw_inbox *inbox, uint8_t byte) {
    if (byte == MW_FRAME_FLAG) {
        const int length = inbox->escaped ? 0 : inbox->length;
        uint32_t crc = MW_CRC_START;
        int i;
        inbox->length = inbox->escaped = 0;
        if (length < MW_FRAME_OVERHEAD || length > MW_INBOX_SIZE) return -1;
        for (i = 0; i < length; i++) crc = mw_crc(crc, inbox->as.bytes[i], 1);
        return crc == RESIDUE ? length - MW_FRAME_OVERHEAD : -1;
    }
    if (byte == MW_FRAME_ESCAPE && !inbox->escaped) {
        inbox->escaped = 1;
        return -1;
    }
    if (inbox->escaped) byte ^= MW_FRAME_FLIP;
    inbox->escaped = 0;
    if (inbox->length < MW_INBOX_SIZE) inbox->as.bytes[inbox->length] = byte;
    if (inbox->length <= MW_INBOX_SIZE) inbox->length++;
    return -1;
}

static uint16_t after(uint16_t at) { return at + 1 == MW_OUTBOX_SIZE ? 0 : (uint16_t)(at + 1); }

static void put_raw(mw_outbox *outbox, uint8_t byte) {
    if (after(outbox->draft) == outbox->sent) {
        outbox->full = 1;
    } else {
        outbox->bytes[outbox->draft] = byte;
        outbox->draft = after(outbox->draft);
    }
}

void mw_outbox_open(mw_outbox *outbox, int type, int sequence) {
    outbox->draft = outbox->complete;
    outbox->full = 0;
    outbox->crc = MW_CRC_START;
    put_raw(outbox, MW_FRAME_FLAG);
    mw_outbox_put(outbox, type, 1);
    mw_outbox_put(outbox, sequence, 1);
}

void mw_outbox_put(mw_outbox *outbox, int32_t value, int bytes) {
    outbox->crc = mw_crc(outbox->crc, (uint32_t)value, bytes);
    for (; bytes; bytes--, value >>= 8) {
        uint8_t byte = (uint8_t)value;
        if ((byte && byte <= MW_FRAME_CONTROL) || byte == MW_FRAME_FLAG ||
            byte == MW_FRAME_ESCAPE) {
            put_raw(outbox, MW_FRAME_ESCAPE);
            byte ^= MW_FRAME_FLIP;
        }
        put_raw(outbox, byte);
    }
}

int mw_outbox_close(mw_outbox *outbox) {
    mw_outbox_put(outbox, (int32_t)~outbox->crc, 4);
    put_raw(outbox, MW_FRAME_FLAG);
    if (!outbox->full) outbox->complete = outbox->draft;
    return !outbox->full;
}

int mw_outbox_next(mw_outbox *outbox) {
    const uint16_t at = outbox->sent;
    if (at == outbox->complete) return -1;
    outbox->sent = after(at);
    return outbox->bytes[at];
}
