#include "mw_ring.h"

#include "mw_device.h"

/* Blocks that the other side must not cut into. An AVR's writer is an interrupt, which nothing
 * cuts into. With no timer, the writer and the reader take turns. */
#if MW_HAS_TIMERS
#include <util/atomic.h>
#define READING ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
#define WRITING
#elif defined(MW_CORE)
#define READING for (int once = (mw_board_lock(), 1); once; once = (mw_board_unlock(), 0))
#define WRITING READING
#else
#define READING
#define WRITING
#endif

#if MW_RING_ROWS < 256
typedef uint8_t row_count;
#else
typedef uint16_t row_count;
#endif

/* The ring holds whole batches, so none wraps around its end. */
static int16_t rows[MW_RING_ROWS][MW_CHANNELS];
static row_count head, tail, filled, late_rows;
static uint8_t writing;
static uint32_t lost_rows;

static void lose(uint32_t count) {
    if (lost_rows < MW_FRAME_INDEX_MASK) lost_rows += count;
}

void mw_ring_skip(uint32_t count) {
    WRITING { lose(count); }
}

int16_t *mw_ring_open(void) {
    int16_t *place = 0;
    WRITING {
        if (lost_rows || writing || filled == MW_RING_ROWS) {
            lose(1);
        } else {
            writing = 1;
            place = rows[head];
        }
    }
    return place;
}

void mw_ring_close(uint8_t late) {
    WRITING {
        if (++head == MW_RING_ROWS) head = 0;
        late_rows += late;
        filled++;
        writing = 0;
    }
}

uint8_t mw_ring_deliver(void) {
    row_count count = 0, late = 0;
    uint32_t gap = 0, start;
    READING {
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
    start = mw_board_clock();
    mw_device_sample(rows[tail], count);
    mw_device_worked(mw_board_clock() - start);
    tail += count;
    if (tail == MW_RING_ROWS) tail = 0;
    READING { filled -= count; }
    return 1;
}
