/* Finds a flat, railed or hum-swamped channel. mw_baseline.c adds what needs the wearer's own
 * recordings. */
#include <stddef.h>

#include "mw_guard.h"
#include "mw_stages.h"

int mw_exceeds(int16_t a, int16_t b, MW_ROM int32_t *limit) { return (int32_t)a - b > *limit; }

/* In two parts, so that it cannot overflow. */
int32_t mw_share_of(const mw_watch *channel, uint16_t share) {
    return (channel->spread >> 8) * share + ((uint8_t)channel->spread * share >> 8);
}

/* Adds one count to its channel's block, and returns x. To measure the hum, x is in effect
 * multiplied by two square waves a quarter of a cycle apart, as in a lock-in amplifier. */
static int32_t watch(mw_watch *channel, int16_t count, uint16_t phase) {
    const int32_t x = (int32_t)count - channel->mean;
    if (count < channel->lowest) channel->lowest = count;
    if (count > channel->highest) channel->highest = count;
    channel->sum += x;
    channel->spread += mw_abs(x);
    if (phase & 0x8000) channel->in_phase += x;
    if ((phase + 0x4000u) & 0x8000) channel->quadrature += x;
    return x;
}

/* Clipped EMG leaves the rail again at once, and a loose wire does not. The wire's step would move
 * the outputs before the block ends, so this fault does not wait for that. */
static MW_OWN_FRAME void watch_rails(mw_guard *guard, mw_watch *channel, uint16_t enough,
                                     uint8_t on_rail) {
    if (channel->railed == enough) return;
    if (!on_rail) {
        channel->railed = channel->railed > MW_GUARD_RAIL_DECAY ? channel->railed - MW_GUARD_RAIL_DECAY : 0;
    } else if (++channel->railed == enough) {
        channel->fault = MW_FAULT_RAILED;
        guard->has_news = 1;
    }
}

static MW_OWN_FRAME void take_row(mw_guard *guard, MW_ROM mw_set_header *settings,
                                  const int16_t *counts) {
    mw_watch *channel = guard->channels, *const end = channel + MW_CHANNELS_OF(settings);
#if MW_USES_BASELINES
    uint8_t negative = counts[end - channel - 1] < end[-1].mean;
    const int32_t first = (int32_t)counts[0] - channel->mean;
    guard->late_agreement += guard->last_negative ? -first : first;
    guard->last_negative = negative;
#endif
    do {
        const int16_t count = *counts++;
        const int32_t x = watch(channel, count, guard->phase);
        const uint8_t on_rail = count < guard->first_free || count > guard->last_free;
#if MW_USES_BASELINES
        channel->agreement += negative ? -x : x;
        negative = x < 0;
#else
        (void)x;
#endif
        if (on_rail || channel->railed) {
            watch_rails(guard, channel, (uint16_t)settings->rail_rows, on_rail);
        }
    } while (++channel != end);
}

/* The size of x times a square wave, from its sum over the wave's upper halves. */
static MW_OWN_FRAME int32_t locked_in(const mw_watch *channel, const int32_t *upper) {
    return mw_abs(2 * *upper - channel->sum);
}

static MW_OWN_FRAME void judge(mw_watch *channel, MW_ROM mw_set_header *settings,
                               MW_ROM int32_t *hum_level) {
    const uint16_t block = (uint16_t)settings->block;
    const uint8_t lasting = (uint8_t)settings->lasting;
    const int32_t i = locked_in(channel, &channel->in_phase);
    const int32_t q = locked_in(channel, &channel->quadrature);
    /* Near the length of (i, q), which for pure hum equals the spread. */
    const int32_t hum = i > q ? i + (q >> 1) : q + (i >> 1);
    const uint8_t mostly_hum = hum >= mw_share_of(channel, (uint16_t)settings->hum_purity);
    /* Of the counts, each plus 32768, so that the division rounds one way. */
    int32_t total = (int32_t)(uint16_t)(channel->mean ^ 0x8000) * block + channel->sum;
#if MW_USES_BASELINES
    if (MW_HAS_BASELINES(settings)) total += block >> 1;
    channel->mostly_hum = mostly_hum;
#endif
    channel->mean = (int16_t)(total / block - 32768);
    channel->level = (uint16_t)(channel->spread / block);
    if (!mostly_hum || channel->level < *hum_level) {
        channel->humming = 0;
    } else if (channel->humming < lasting) {
        channel->humming++;
    }
    channel->fault = channel->humming == lasting ? MW_FAULT_HUM : MW_FAULT_NONE;
    if (channel->railed == (uint16_t)settings->rail_rows) {
        channel->railed = 0;
        channel->fault = MW_FAULT_RAILED;
    } else if (!MW_HAS_BASELINES(settings) &&
               !mw_exceeds(channel->highest, channel->lowest, &settings->flat)) {
        channel->fault = MW_FAULT_FLAT;
    }
}

static void begin_block(mw_guard *guard, MW_ROM mw_set_header *settings, const int16_t *counts) {
    mw_watch *channel = guard->channels;
    for (; channel < guard->channels + MW_CHANNELS_OF(settings); channel++, counts++) {
        if (!guard->started) channel->mean = *counts;
        channel->lowest = channel->highest = *counts;
        mw_clear(channel, offsetof(mw_watch, mean));
    }
#if MW_USES_BASELINES
    guard->late_agreement = 0;
#endif
    guard->first_free = (int16_t)(settings->rail_low + 1);
    guard->last_free = (int16_t)(settings->rail_high > 32767 ? 32767 : settings->rail_high - 1);
    guard->started = 1;
}

/* Blocks listen for 50 and 60 Hz in turn, and stay with the one that they hear. */
static void end_block(mw_guard *guard, MW_ROM mw_set_header *settings) {
    uint8_t heard = 0, n;
    for (n = 0; n < MW_CHANNELS_OF(settings); n++) {
        MW_ROM int32_t *hum_level = &settings->hum_level;
#if MW_USES_BASELINES
        if (MW_HAS_BASELINES(settings)) hum_level = &mw_baselines(settings)[n].hum_level;
#endif
        judge(guard->channels + n, settings, hum_level);
        heard |= guard->channels[n].humming;
    }
    if (!heard) guard->other_mains ^= 1;
    guard->seen = 0;
    guard->has_news = 1;
}

int mw_guard_take(mw_guard *guard, MW_ROM mw_set_header *settings, const mw_rest_row *rests,
                  const int16_t *counts, int rows) {
    const uint16_t step =
        (uint16_t)*(guard->other_mains ? &settings->other_hum_step : &settings->hum_step);
    if (!guard->seen) begin_block(guard, settings, counts);
    guard->has_news = 0;
    for (; rows; rows--, guard->seen++, counts += MW_CHANNELS_OF(settings)) {
        take_row(guard, settings, counts);
        guard->phase = (uint16_t)(guard->phase + step);
    }
    if (guard->seen < (uint16_t)settings->block) return 0;
    end_block(guard, settings);
#if MW_USES_BASELINES
    if (MW_HAS_BASELINES(settings)) mw_baseline_judge(guard, settings, rests);
#else
    (void)rests;
#endif
    return 1;
}
