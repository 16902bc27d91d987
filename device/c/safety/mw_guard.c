/* Finds a flat, railed or hum-swamped channel. mw_baseline.c adds what needs the wearer's own
 * recordings. */
#include "mw_guard.h"
#include "mw_stages.h"

int32_t mw_share_of(int32_t spread, int32_t share) {
    return (spread >> 8) * share + ((spread & 255) * share >> 8);
}

/* Adds one count to its channel's block. To measure the hum, the count is multiplied by two square
 * waves at the mains frequency, a quarter of a cycle apart, as in a lock-in amplifier. */
static void watch(mw_watch *channel, int16_t count, uint16_t phase) {
    const int32_t x = (int32_t)count - channel->mean;
    if (count < channel->lowest) channel->lowest = count;
    if (count > channel->highest) channel->highest = count;
    channel->sum += x;
    channel->spread += mw_abs(x);
    channel->in_phase += phase & 0x8000 ? x : -x;
    channel->quadrature += (phase + 0x4000u) & 0x8000 ? x : -x;
}

/* Clipped EMG leaves the rail again at once, and a loose wire does not. The wire's step would move
 * the outputs before the block ends, so this fault does not wait for that. */
static void watch_rails(mw_guard *guard, mw_watch *channel, MW_ROM mw_set_header *settings,
                        int16_t count) {
    if (count <= settings->rail_low || count >= settings->rail_high) {
        if (channel->railed < settings->rail_rows && ++channel->railed == settings->rail_rows) {
            channel->fault = MW_FAULT_RAILED;
            guard->has_news = 1;
        }
    } else if (channel->railed && channel->railed < settings->rail_rows) {
        channel->railed = channel->railed > MW_RAIL_DECAY ? channel->railed - MW_RAIL_DECAY : 0;
    }
}

static void judge(mw_watch *channel, MW_ROM mw_set_header *settings, int32_t hum_level) {
    const int32_t block = settings->block;
    const int32_t i = mw_abs(channel->in_phase), q = mw_abs(channel->quadrature);
    /* Near the length of (i, q), which for pure hum equals the spread. */
    const int32_t hum = i > q ? i + (q >> 1) : q + (i >> 1);
    const int mostly_hum = hum >= mw_share_of(channel->spread, settings->hum_purity);
    /* Of the counts, each plus 32768, so that the division rounds one way. */
    int32_t total = ((int32_t)channel->mean + 32768) * block + channel->sum;
#if MW_USES_BASELINES
    if (MW_HAS_BASELINES(settings)) total += block >> 1;
    channel->mostly_hum = (uint8_t)mostly_hum;
#endif
    channel->level = (uint16_t)(channel->spread / block);
    channel->mean = (int16_t)(total / block - 32768);
    if (channel->level < hum_level || !mostly_hum) {
        channel->humming = 0;
    } else if (channel->humming < settings->lasting) {
        channel->humming++;
    }
    if (channel->railed == settings->rail_rows) {
        channel->railed = 0;
        channel->fault = MW_FAULT_RAILED;
    } else if (!MW_HAS_BASELINES(settings) &&
               (int32_t)channel->highest - channel->lowest <= settings->flat) {
        channel->fault = MW_FAULT_FLAT;
    } else {
        channel->fault = channel->humming == settings->lasting ? MW_FAULT_HUM : MW_FAULT_NONE;
    }
}

/* Blocks listen for 50 and 60 Hz in turn, and stay with the one that they hear. */
static void end_block(mw_guard *guard, MW_ROM mw_set_header *settings) {
    uint8_t heard = 0;
    int n;
    for (n = 0; n < MW_CHANNELS_OF(settings); n++) {
        int32_t hum_level = settings->hum_level;
#if MW_USES_BASELINES
        if (MW_HAS_BASELINES(settings)) hum_level = mw_baselines(settings)[n].hum_level;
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
    const int channels = MW_CHANNELS_OF(settings);
    const uint16_t step =
        (uint16_t)(guard->other_mains ? settings->other_hum_step : settings->hum_step);
    int n;
    for (n = 0; n < channels && !guard->seen; n++) {
        mw_watch *channel = guard->channels + n;
        if (!guard->started) channel->mean = counts[n];
        channel->lowest = channel->highest = counts[n];
        channel->sum = channel->spread = channel->in_phase = channel->quadrature = 0;
#if MW_USES_BASELINES
        channel->agreement = guard->late_agreement = 0;
#endif
    }
    guard->started = 1;
    guard->has_news = 0;
    for (; rows; rows--, guard->seen++) {
#if MW_USES_BASELINES
        if (MW_HAS_BASELINES(settings)) mw_baseline_take(guard, channels, counts);
#endif
        for (n = 0; n < channels; n++, counts++) {
            watch(guard->channels + n, *counts, guard->phase);
            watch_rails(guard, guard->channels + n, settings, *counts);
        }
        guard->phase = (uint16_t)(guard->phase + step);
    }
    if (guard->seen < settings->block) return 0;
    end_block(guard, settings);
#if MW_USES_BASELINES
    if (MW_HAS_BASELINES(settings)) mw_baseline_judge(guard, settings, rests);
#else
    (void)rests;
#endif
    return 1;
}
