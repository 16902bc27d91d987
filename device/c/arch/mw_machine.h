/* Chooses a processor's fast path. The plain C defines each result, and a fast path gives the same
 * bits. Define MW_PORTABLE to build with the plain C alone. */
#ifndef MW_MACHINE_H
#define MW_MACHINE_H

#include "myowrist.h"

#if defined(__GNUC__) && (__GNUC__ >= 8 || defined(__clang__)) && defined(__ARMEL__) &&            \
    __ARM_ARCH_PROFILE == 'M' && !defined(MW_PORTABLE)
#if defined(__ARM_FEATURE_DSP) && defined(__ARM_FEATURE_UNALIGNED)
#define MW_ARM_M4
#elif defined(__ARM_ARCH_6M__)
#define MW_ARM_M0
#endif
#endif

#ifdef __GNUC__
#define MW_UNUSED __attribute__((unused))
#else
#define MW_UNUSED
#endif

#if defined(MW_ARM_M0) || defined(MW_ARM_M4)
/* Asks for one copy of the shortest code, for a function with no loop over the samples. */
#define MW_SMALL __attribute__((cold, noinline))
/* A function in assembly. It keeps the calling convention by itself, with any compiler options. */
#define MW_ASSEMBLY static __attribute__((naked, unused))
#define MW_QUOTED(text) #text
#define MW_TEXT(macro) MW_QUOTED(macro)
#else
#define MW_SMALL
#endif

#if defined(MW_ARM_M0)
#include "mw_arm_m0.h"
#elif defined(MW_ARM_M4)
#include "mw_arm_m4.h"
#else
/* Adds the products of `count` weights and inputs, one or more, to a sum that cannot overflow. */
static inline int32_t mw_dot(MW_ROM int16_t *weights, const int16_t *x, int count, int32_t sum) {
    const int16_t *end = x + count;
    do sum += (int32_t)*weights++ * *x;
    while (++x != end);
    return sum;
}
#endif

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
