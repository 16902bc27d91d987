/* The integer logarithm and its inverse. Within an octave, each is a straight line plus a cubic
 * correction, so that no table is needed. */
#include "mw_stages.h"

#ifdef MW_ARM_M0
#include "mw_math_m0.h"
#else

MW_SMALL int32_t mw_log2(int32_t x) {
    int32_t fraction, curve;
    int whole;
    if (x <= 0) return -MW_ONE_LOG;
    whole = 30 - mw_headroom(x);
    fraction = (x << (30 - whole) >> 15) - 32768;
    curve = fraction * (32768 - fraction) >> 15;
    fraction += curve * (13857 - (5217 * fraction >> 15)) >> 15;
    return (int32_t)whole * MW_ONE_LOG + ((fraction + 32) >> 6);
}

int32_t mw_divide(int32_t x, int32_t divisor) { return (int32_t)((uint32_t)x / (uint32_t)divisor); }

#endif

MW_SMALL int32_t mw_exp2(int32_t x) {
    int32_t fraction = x & 511;
    int32_t curve = fraction * (512 - fraction) * (9975 + (2563 * fraction >> 9)) >> 18;
    return x < 0 ? 0 : (32768 + fraction * 64 - curve) >> (15 - (x >> 9));
}
