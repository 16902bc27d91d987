/* The type that the filters compute with. On a device it is one channel's int32. The host's
 * extension makes it a vector of four channels, and runs the same filter code on that. */
#ifndef MW_SIMD_H
#define MW_SIMD_H

#include "mw_machine.h"
#include "mw_stages.h"

#if defined(MW_WITH_VECTORS) && defined(__GNUC__)
#include "_vectors.h"
#else

#define MW_VECTOR_WIDTH 1
typedef int32_t mw_vector;

/* Load and store a vector. Each further channel's value would lie `apart` places on. */
#define MW_GET(at, apart) (*(at))
#define MW_PUT(at, apart, type, value) (*(at) = (type)(value))

/* Clamps to 14 bits: -8192 to 8191. */
static inline mw_vector mw_saturate(mw_vector x) {
#ifdef MW_ARM_M4
    __asm__("ssat %0, #14, %0" : "+r"(x) : : "cc");
    return x;
#else
    return (uint32_t)((x >> 13) + 1) > 1 ? (x >> 31) ^ MW_MAX_SAMPLE : x;
#endif
}

/* How far the count lies below `top`, from 0 to `span`. A count outside that range moves `top`
 * just enough to bring it inside. */
static inline mw_vector mw_depth(mw_vector count, mw_vector *top, mw_vector span) {
    mw_vector depth = *top - count;
    if ((uint32_t)depth > (uint32_t)span) {
        depth = depth < 0 ? 0 : span;
        *top = count + depth;
    }
    return depth;
}

#endif
#endif
