/* Finds a flat, railed or hum-swamped channel. */
#include "mw_control.h"
#include "mw_stages.h"

/* Two square waves at the mains frequency, a quarter turn apart, pick the hum out. */
static void watch(mw_watch *channel, MW_ROM int32_t *settings, int16_t count, uint16_t phase) {
    const int32_t x = (int32_t)count - channel->mean;
    if (count < channel->lowest) channel->lowest = count;
    if (count > channel->highest) channel->highest = count;
    if (count <= settings[MW_SET_RAIL_LOW] || count >= settings[MW_SET_RAIL_HIGH])
        channel->railed++;
    channel->sum += (int32_t)count + 32768;
    channel->spread += mw_abs(x);
    channel->in_phase += phase & 0x8000 ? x : -x;
    channel->quadrature += (phase + 0x4000u) & 0x8000 ? x : -x;
}

static void judge(mw_watch *channel, MW_ROM int32_t *settings) {
    const int32_t block = settings[MW_SET_BLOCK];
    const int32_t i = mw_abs(channel->in_phase), q = mw_abs(channel->quadrature);
    /* Near the length of (i, q), which for pure hum equals the spread. */
    const int32_t hum = i > q ? i + (q >> 1) : q + (i >> 1);
    channel->level = (uint16_t)(channel->spread / block);
    channel->mean = (int16_t)(channel->sum / block - 32768);
    if (channel->level < settings[MW_SET_HUM_LEVEL] ||
        hum < channel->spread - (channel->spread >> 2)) {
        channel->humming = 0;
    } else if (channel->humming < settings[MW_SET_HUM_BLOCKS]) {
        channel->humming++;
    }
    if (channel->railed >= block - (block >> 2)) {
        channel->fault = MW_FAULT_RAILED;
    } else if ((int32_t)channel->highest - channel->lowest <= settings[MW_SET_FLAT]) {
        channel->fault = MW_FAULT_FLAT;
    } else {
        channel->fault =
            channel->humming == settings[MW_SET_HUM_BLOCKS] ? MW_FAULT_HUM : MW_FAULT_NONE;
    }
}

int mw_guard_take(mw_guard *guard, MW_ROM int32_t *settings, const int16_t *counts, int rows) {
    const int channels = (int)settings[MW_SET_CHANNELS];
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
        for (n = 0; n < channels; n++)
            watch(guard->channels + n, settings, *counts++, guard->phase);
        guard->phase = (uint16_t)(guard->phase + settings[MW_SET_HUM_STEP]);
    }
    if (guard->seen < settings[MW_SET_BLOCK]) return 0;
    for (n = 0; n < channels; n++) judge(guard->channels + n, settings);
    guard->seen = 0;
    return 1;
}
