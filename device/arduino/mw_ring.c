#include "mw_ring.h"

#include "mw_device.h"

#if MW_HAS_TIMERS
#include <util/atomic.h>
#define UNDISTURBED ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
#else
#define UNDISTURBED
#endif

/* The ring holds whole batches, so none wraps around its end. */
static int16_t rows[MW_RING_ROWS][MW_CHANNELS];
static uint8_t head, tail, filled, writing, late_rows;
static uint32_t lost_rows;

void mw_ring_skip(uint32_t count) {
    if (lost_rows < MW_FRAME_INDEX_MASK) lost_rows += count;
}

int16_t *mw_ring_open(void) {
    if (lost_rows || writing || filled == MW_RING_ROWS) {
        mw_ring_skip(1);
        return 0;
    }
    writing = 1;
    return rows[head];
}

void mw_ring_close(uint8_t late) {
    if (++head == MW_RING_ROWS) head = 0;
    late_rows += late;
    filled++;
    writing = 0;
}

uint8_t mw_ring_deliver(void) {
    uint8_t count, late;
    uint32_t gap = 0;
    UNDISTURBED {
        count = filled >= MW_BATCH_ROWS ? MW_BATCH_ROWS : lost_rows ? filled : 0;
        late = late_rows;
        late_rows = 0;
        if (lost_rows && !filled && !writing) {
            gap = lost_rows;
            lost_rows = head = tail = 0;
        }
    }
    if (gap || late) mw_device_missed((int32_t)gap, late);
    if (!count) return gap != 0;
    mw_device_sample(rows[tail], count);
    tail += count;
    if (tail == MW_RING_ROWS) tail = 0;
    UNDISTURBED { filled -= count; }
    return 1;
}
