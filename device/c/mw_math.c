/* The integer logarithm and its inverse. Each bends a straight line by a cubic, so that no table
 * is needed. */
#include "mw_stages.h"

int32_t mw_log2(int32_t x) {
    int32_t whole = 30, fraction, bow;
    int step;
    if (x <= 0) return -MW_ONE_LOG;
    for (step = 16; step; step >>= 1) {
        if (!(x >> (31 - step))) {
            x <<= step;
            whole -= step;
        }
    }
    fraction = (x >> 15) - 32768;
    bow = fraction * (32768 - fraction) >> 15;
    fraction += bow * (13857 - (5217 * fraction >> 15)) >> 15;
    return whole * MW_ONE_LOG + ((fraction + 32) >> 6);
}

int32_t mw_exp2(int32_t x) {
    int32_t fraction = x & 511;
    int32_t bow = fraction * (512 - fraction) * (9975 + (2563 * fraction >> 9)) >> 18;
    return x < 0 ? 0 : (32768 + fraction * 64 - bow) >> (15 - (x >> 9));
}
