/* Frames on the serial line: FLAG, then type, sequence number, payload and CRC-32, escaped. */
#ifndef MW_FRAME_H
#define MW_FRAME_H

#include "mw_config.h"
#include "mw_wire.h"
#include "myowrist.h"

#define MW_INBOX_SIZE (MW_FRAME_OVERHEAD + MW_FEED_HEAD + 2 * MW_FRAME_VALUES)

typedef struct mw_inbox {
    union { /* so that the counts of a FEED can be used where they lie */
        uint8_t bytes[MW_INBOX_SIZE];
        int16_t values[MW_INBOX_SIZE / 2];
    } as;
    uint16_t length;
    uint8_t escaped;
} mw_inbox;

/* A ring of whole frames. One that does not fit is dropped, so that nothing waits for the host. */
typedef struct mw_outbox {
    uint8_t bytes[MW_OUTBOX_SIZE];
    uint16_t sent, complete, draft;
    uint8_t full;
    uint32_t crc;
} mw_outbox;

/* Adds the low `bytes` bytes of a value, lowest first. Start at MW_CRC_START; invert to finish. */
#define MW_CRC_START 0xFFFFFFFFUL
uint32_t mw_crc(uint32_t crc, uint32_t value, int bytes);

/* Returns the payload's length when this byte ends a sound frame, else -1. */
int mw_inbox_take(mw_inbox *inbox, uint8_t byte);

void mw_outbox_open(mw_outbox *outbox, int type, int sequence);
void mw_outbox_put(mw_outbox *outbox, int32_t value, int bytes);
/* Returns 0 if the frame was dropped. */
int mw_outbox_close(mw_outbox *outbox);
/* The next byte to send, or -1. */
int mw_outbox_next(mw_outbox *outbox);

#endif
