/* Operations that some processors do better than the compiler makes of plain C. The plain C
 * stands last in each, and defines the result. */
#ifndef MW_MACHINE_H
#define MW_MACHINE_H

#include <string.h>

#include "myowrist.h"

#if defined(__GNUC__) && defined(__ARM_FEATURE_DSP) && defined(__ARM_FEATURE_SIMD32) &&            \
    defined(__ARM_FEATURE_SAT) && (__GNUC__ >= 10 || defined(__clang__))
#define MW_ARM_DSP
#include <arm_acle.h>
#endif

/* Adds the products of `count` weights and inputs, one or more, to a sum that cannot overflow. */
static inline int32_t mw_dot(MW_ROM int16_t *weights, const int16_t *x, int count, int32_t sum) {
    const int16_t *end = x + count;
#ifdef MW_ARM_DSP
    if (count & 1) sum += *weights++ * *x++;
    for (; x != end; x += 2, weights += 2) {
        int32_t two_weights, two_inputs;
        memcpy(&two_weights, weights, 4);
        memcpy(&two_inputs, x, 4);
        sum = __smlad(two_weights, two_inputs, sum);
    }
#else
    do sum += (int32_t)*weights++ * *x;
    while (++x != end);
#endif
    return sum;
}

/* How far a positive number must be shifted to lead with bit 30. */
static inline int mw_headroom(int32_t x) {
#if defined(__GNUC__) && (defined(__ARM_FEATURE_CLZ) || defined(__x86_64__))
    return __builtin_clz((unsigned)x) - 1;
#else
    int shift = 0;
    if (!(x >> 15)) x <<= 16, shift += 16;
    if (!(x >> 23)) x <<= 8, shift += 8;
    if (!(x >> 27)) x <<= 4, shift += 4;
    if (!(x >> 29)) x <<= 2, shift += 2;
    return shift + !(x >> 30);
#endif
}

#endif
