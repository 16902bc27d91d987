/* What CMSIS-DSP needs of CMSIS-Core, which does not come with it. With the DSP extension, each
 * name is the compiler's own intrinsic for that instruction. */
#ifndef PEER_CMSIS_COMPILER_H
#define PEER_CMSIS_COMPILER_H

#include <arm_acle.h>
#include <stdint.h>

#define __STATIC_INLINE static inline
#define __STATIC_FORCEINLINE static inline __attribute__((always_inline))
#define __ALIGNED(bytes) __attribute__((aligned(bytes)))
#define __WEAK __attribute__((weak))
#define __ASM __asm__
#define __CLZ(x) ((x) ? __builtin_clz(x) : 32)
#define __ROR(x, n) ((uint32_t)(x) >> (n) | (uint32_t)(x) << (-(n) & 31))

#ifdef __ARM_FEATURE_DSP
#define __SSAT __ssat
#define __USAT __usat
#define __QADD __qadd
#define __QSUB __qsub
#define __QADD16 __qadd16
#define __QSUB16 __qsub16
#define __SMUAD __smuad
#define __SMUADX __smuadx
#define __SMLAD __smlad
#define __SMLALD __smlald
#define __PKHBT(low, high, shift)                                                                  \
    __extension__({                                                                                \
        uint32_t packed;                                                                           \
        __asm__("pkhbt %0, %1, %2, lsl %3" : "=r"(packed) : "r"(low), "r"(high), "I"(shift));      \
        packed;                                                                                    \
    })
#else
__STATIC_FORCEINLINE int32_t __SSAT(int32_t x, int bits) {
    const int32_t high = (1 << (bits - 1)) - 1;
    return x > high ? high : x < ~high ? ~high : x;
}
#endif

#endif
