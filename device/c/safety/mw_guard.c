/* Finds a flat, railed or hum-swamped channel. mw_baseline.c adds what needs the wearer's own
 * recordings. */
#include "mw_guard.h"
#include "mw_stages.h"

/* Adds one count to its channel's block. To measure the hum, the count is multiplied by two square
 * waves at the mains frequency, a quarter of a cycle apart, as in a lock-in amplifier. */
static void watch(mw_watch *channel, MW_ROM mw_set_header *settings, int16_t count,
                  uint16_t phase) {
    const int32_t x = (int32_t)count - channel->mean;
    if (count < channel->lowest) channel->lowest = count;
    if (count > channel->highest) channel->highest = count;
    if (count <= settings->rail_low || count >= settings->rail_high) channel->railed++;
    channel->sum += (int32_t)count + 32768;
    channel->spread += mw_abs(x);
    channel->in_phase += phase & 0x8000 ? x : -x;
    channel->quadrature += (phase + 0x4000u) & 0x8000 ? x : -x;
}

static void judge(mw_watch *channel, MW_ROM mw_set_header *settings, int32_t flat,
                  int32_t hum_level) {
    const int32_t block = settings->block;
    const int32_t i = mw_abs(channel->in_phase), q = mw_abs(channel->quadrature);
    /* Near the length of (i, q), which for pure hum equals the spread. */
    const int32_t hum = i > q ? i + (q >> 1) : q + (i >> 1);
    const int mostly_hum = hum >= channel->spread - (channel->spread >> 2);
#if MW_USES_BASELINES
    if (MW_HAS_BASELINES(settings)) channel->sum += block >> 1; /* rounds the mean */
    channel->mostly_hum = (uint8_t)mostly_hum;
#endif
    channel->level = (uint16_t)(channel->spread / block);
    channel->mean = (int16_t)(channel->sum / block - 32768);
    if (channel->level < hum_level || !mostly_hum) {
        channel->humming = 0;
    } else if (channel->humming < settings->lasting) {
        channel->humming++;
    }
    if (channel->railed >= block - (block >> 2)) {
        channel->fault = MW_FAULT_RAILED;
    } else if ((int32_t)channel->highest - channel->lowest <= flat) {
        channel->fault = MW_FAULT_FLAT;
    } else {
        channel->fault = channel->humming == settings->lasting ? MW_FAULT_HUM : MW_FAULT_NONE;
    }
}

int mw_guard_take(mw_guard *guard, MW_ROM mw_set_header *settings, const int16_t *counts,
                  int rows) {
    const int channels = MW_CHANNELS_OF(settings);
    int n;
    for (n = 0; n < channels && !guard->seen; n++) {
        mw_watch *channel = guard->channels + n;
        if (!guard->started) channel->mean = counts[n];
        channel->lowest = channel->highest = counts[n];
        channel->sum = channel->spread = channel->in_phase = channel->quadrature = 0;
        channel->railed = 0;
    }
    guard->started = 1;
    for (; rows; rows--, guard->seen++) {
#if MW_USES_BASELINES
        if (MW_HAS_BASELINES(settings)) mw_baseline_take(guard, channels, counts);
#endif
        for (n = 0; n < channels; n++)
            watch(guard->channels + n, settings, *counts++, guard->phase);
        guard->phase = (uint16_t)(guard->phase + settings->hum_step);
    }
    if (guard->seen < settings->block) return 0;
    guard->seen = 0;
#if MW_USES_BASELINES
    if (MW_HAS_BASELINES(settings)) {
        for (n = 0; n < channels; n++) {
            MW_ROM mw_baseline_row *baseline = mw_baselines(settings) + n;
            judge(guard->channels + n, settings, baseline->flat, baseline->hum_level);
        }
        mw_baseline_judge(guard, settings);
        return 1;
    }
#endif
    for (n = 0; n < channels; n++)
        judge(guard->channels + n, settings, settings->flat, settings->hum_level);
    return 1;
}
