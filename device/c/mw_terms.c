/* Filtered samples -> running totals. Each kernel adds up four terms, and keeps the wanted ones.
 * mw_sums.c explains the totals and their copies.
 *
 * Samples have 14 bits, so their steps fit an int and a piece's sum of products has 31 bits. */
#include "mw_stages.h"
#include "mw_word.h"

/* The compiler drops a term that no pass of the model wants, and all that leads to it. */
#define WANTS(name) (USED(MW_TERM_##name, 1) && (pass[MW_PASS_TERMS] >> (MW_TERM_##name % 4) & 1))
#define IS_KERNEL(name) (USED(4 * MW_KERNEL_##name, 15) && kernel == MW_KERNEL_##name)
#define USED(first, mask) ((MW_USED_TERMS >> (first)) & (mask))

/* 1 or 0, without a branch. */
#define NEGATIVE(x) ((int)((uint32_t)(x) >> 31))

/* A device keeps earlier samples in registers. A host loads them again, so that its compiler can
 * run the loop on vectors. */
#define RELOADS (MW_ABREAST > 1)

static int size_of(int x) { return x < 0 ? -x : x; }

/* Returns where the next total starts. */
static uint16_t *add(uint16_t *total, int limbs, int32_t amount) {
    do {
        amount += *total;
        *total++ = (uint16_t)amount;
        amount >>= 16;
    } while (--limbs);
    return total;
}

static void sizes(MW_ROM int16_t *pass, uint16_t *total, const int16_t *x, int rows) {
    const int pulse = pass[MW_PASS_A] - 1;
    int32_t sum = 0, squares = 0, signed_squares = 0;
    int pulses = 0;
    const int16_t *end = x + rows;
    do {
        const int size = size_of(*x);
        sum += size;
        pulses += NEGATIVE(pulse - size);
        squares += (int32_t)*x * *x;
        signed_squares += (int32_t)size * *x;
    } while (++x != end);
    if (WANTS(ABS)) total = add(total, 2, sum);
    if (WANTS(PULSE)) total = add(total, 1, pulses);
    if (WANTS(SQUARE)) total = add(total, 3, squares);
    if (WANTS(SIGNED_SQUARE)) add(total, 3, signed_squares);
}

/* Each threshold is less one, so that reaching it makes a difference negative. */
static void steps(MW_ROM int16_t *pass, uint16_t *total, const int16_t *x, int rows) {
    const int crossing = pass[MW_PASS_A] - 1, step = pass[MW_PASS_C] - 1;
    const int32_t turn = (int32_t)pass[MW_PASS_B] * pass[MW_PASS_B] - 1;
    int32_t length = 0;
    int last = x[-1], rise = last - x[-2];
    int crossings = 0, turns = 0, strides = 0;
    const int16_t *end = x + rows;
    do {
        int32_t sign;
        int size;
        if (RELOADS) last = x[-1], rise = last - x[-2];
        sign = (int32_t)*x * last;
        turns += NEGATIVE(turn + (int32_t)(*x - last) * rise);
        rise = *x - last;
        last = *x;
        size = size_of(rise);
        length += size;
        strides += NEGATIVE(step - size);
        crossings += NEGATIVE(sign & (crossing - size));
    } while (++x != end);
    if (WANTS(LENGTH)) total = add(total, 2, length);
    if (WANTS(CROSSING)) total = add(total, 1, crossings);
    if (WANTS(TURN)) total = add(total, 1, turns);
    if (WANTS(STEP)) add(total, 1, strides);
}

static void echoes(MW_ROM int16_t *pass, uint16_t *total, const int16_t *x, int rows) {
    int32_t first = 0, second = 0, third = 0, fourth = 0;
    const int16_t *end = x + rows;
    do {
        first += (int32_t)*x * x[-1];
        second += (int32_t)*x * x[-2];
        third += (int32_t)*x * x[-3];
        fourth += (int32_t)*x * x[-4];
    } while (++x != end);
    if (WANTS(ECHO_1)) total = add(total, 3, first);
    if (WANTS(ECHO_2)) total = add(total, 3, second);
    if (WANTS(ECHO_3)) total = add(total, 3, third);
    if (WANTS(ECHO_4)) add(total, 3, fourth);
}

/* A product of differences has up to 31 bits. So its sum may wrap, and the sum of its upper halves
 * says by how much. */
typedef struct wide {
    uint32_t wrapped;
    int32_t high;
} wide;

static void widen(wide *sum, int32_t product) {
    sum->wrapped += (uint32_t)product;
    sum->high += product >> 16;
}

static uint16_t *add_wide(uint16_t *total, wide sum) {
    add(total, 3, (int32_t)(sum.wrapped - ((uint32_t)sum.high << 16)));
    return add(total + 1, 2, sum.high);
}

static void pairs(MW_ROM int16_t *pass, uint16_t *total, const int16_t *x, const int16_t *y,
                  int rows) {
    int32_t products = 0;
    wide of_steps = {0, 0}, of_bends = {0, 0}, twists = {0, 0};
    int x_before = x[-1] - x[-2], y_before = y[-1] - y[-2];
    const int16_t *end = x + rows;
    do {
        const int dx = *x - x[-1], dy = *y - y[-1];
        if (RELOADS) x_before = x[-1] - x[-2], y_before = y[-1] - y[-2];
        products += (int32_t)*x * *y;
        widen(&of_steps, (int32_t)dx * dy);
        widen(&of_bends, (int32_t)(dx - x_before) * (dy - y_before));
        widen(&twists, (int32_t)dy * x_before - (int32_t)dx * y_before);
        x_before = dx;
        y_before = dy;
    } while (++y, ++x != end);
    if (WANTS(PRODUCT)) total = add(total, 3, products);
    if (WANTS(STEP_PRODUCT)) total = add_wide(total, of_steps);
    if (WANTS(BEND_PRODUCT)) total = add_wide(total, of_bends);
    if (WANTS(TWIST)) add_wide(total, twists);
}

static void logs(uint16_t *total, const int16_t *x, int rows) {
    int32_t sum = 0;
    for (; rows--; x++) sum += *x ? mw_log2(size_of(*x)) : 0;
    add(total, 2, sum);
}

static void add_terms(const mw_chain *chain, MW_ROM int16_t *pass, const int16_t *x, int rows) {
    uint16_t *total = (uint16_t *)chain->work + chain->table[pass[MW_PASS_FIRST] + MW_SUM_AT];
    const int kernel = pass[MW_PASS_KERNEL];
    if (IS_KERNEL(SIZES)) {
        sizes(pass, total, x, rows);
    } else if (IS_KERNEL(STEPS)) {
        steps(pass, total, x, rows);
    } else if (IS_KERNEL(ECHOES)) {
        echoes(pass, total, x, rows);
    } else if (IS_KERNEL(PAIRS)) {
        const int apart = (pass[MW_PASS_A] - pass[MW_PASS_CHANNEL]) * (int)MW_ENTRY(LANE_STEP);
        pairs(pass, total, x, x + apart, rows);
    } else if (IS_KERNEL(LOGS)) {
        logs(total, x, rows);
    }
}

static void copy_totals(const mw_chain *chain, MW_ROM int16_t *pass, int lag) {
    MW_ROM int16_t *sum = chain->table + pass[MW_PASS_FIRST];
    MW_ROM int16_t *end = chain->table + pass[MW_PASS_END];
    const int32_t copy = (chain->state[MW_STATE_NEWEST] + 1) * MW_ENTRY(LIMBS);
    do {
        if (sum[MW_SUM_LAG] == lag) {
            int16_t *limb = chain->work + sum[MW_SUM_AT];
            const int16_t *after = limb + sum[MW_SUM_LIMBS];
            do limb[copy] = *limb;
            while (++limb != after);
        }
    } while ((sum += MW_SUM_SIZE) != end);
}

/* A window's first samples go singly, as totals are copied between them. */
void mw_accumulate(const mw_chain *chain, MW_ROM int16_t *pass, const int16_t *x, int rows) {
    int age = (int)chain->state[MW_STATE_AGE];
    do {
        const int stretch = age < pass[MW_PASS_LAG] ? 1 : rows;
        if (age <= pass[MW_PASS_LAG]) copy_totals(chain, pass, age++);
        add_terms(chain, pass, x, stretch);
        x += stretch;
        rows -= stretch;
    } while (rows);
}
