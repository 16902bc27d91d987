/* What the filters compute with: one channel's int32. The host's extension brings a word that
 * holds four channels abreast, and runs the same filters on that. */
#ifndef MW_WORD_H
#define MW_WORD_H

#include "mw_machine.h"
#include "mw_stages.h"

#if defined(MW_WITH_VECTORS) && defined(__GNUC__)
#include "_vectors.h"
#else

#define MW_ABREAST 1
typedef int32_t mw_word;

/* The next channel's value lies `apart` places on. */
#define MW_GET(at, apart) (*(at))
#define MW_PUT(at, apart, type, word) (*(at) = (type)(word))

/* To 14 bits. */
static inline mw_word mw_saturate(mw_word x) {
#ifdef MW_ARM_DSP
    return __ssat(x, 14);
#else
    return (uint32_t)((x >> 13) + 1) > 1 ? (x >> 31) ^ MW_MAX_SAMPLE : x;
#endif
}

/* How far the count lies below `top`, which moves just enough to keep that within 0 to `span`. */
static inline mw_word mw_depth(mw_word count, mw_word *top, mw_word span) {
    mw_word depth = *top - count;
    if ((uint32_t)depth > (uint32_t)span) {
        depth = depth < 0 ? 0 : span;
        *top = count + depth;
    }
    return depth;
}

#endif
#endif
