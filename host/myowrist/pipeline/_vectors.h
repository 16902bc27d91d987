/* mw_word.h for the host: four channels in one of GCC's and Clang's vectors.
 *
 * A filter's next sample waits for its last, so a fast processor idles on one channel at a time.
 * Each channel needs a lane of its own for this, which stream.py gives it. */

#ifdef __SSE4_1__
#include <smmintrin.h>
#endif

#define MW_ABREAST 4
typedef int32_t mw_word __attribute__((vector_size(16)));

/* Where the channels run out, the spare places repeat the last one. */
#define NTH(n) (channel + (n) < MW_ENTRY(CHANNELS) ? (n) : MW_ENTRY(CHANNELS) - 1 - channel)

#define MW_GET(at, apart)                                                                          \
    ((mw_word){*(at), (at)[NTH(1) * (apart)], (at)[NTH(2) * (apart)], (at)[NTH(3) * (apart)]})

#define MW_PUT(at, apart, type, word)                                                              \
    do {                                                                                           \
        const mw_word four = (word);                                                               \
        const int32_t places[] = {0, NTH(1) * (apart), NTH(2) * (apart), NTH(3) * (apart)};        \
        for (int n = 0; n < MW_ABREAST; n++) (at)[places[n]] = (type)four[n];                      \
    } while (0)

static inline mw_word clamp_each(mw_word x, mw_word low, mw_word high) {
#ifdef __SSE4_1__
    return (mw_word)_mm_max_epi32(_mm_min_epi32((__m128i)x, (__m128i)high), (__m128i)low);
#else
    const mw_word below = x<low, above = x> high; /* -1 where it holds */
    return (below & low) | (above & high) | (x & ~(below | above));
#endif
}

static inline mw_word mw_saturate(mw_word x) {
    const mw_word high = {MW_MAX_SAMPLE, MW_MAX_SAMPLE, MW_MAX_SAMPLE, MW_MAX_SAMPLE};
    return clamp_each(x, ~high, high);
}

static inline mw_word mw_depth(mw_word count, mw_word *top, mw_word span) {
    *top = clamp_each(*top, count, count + span);
    return *top - count;
}
