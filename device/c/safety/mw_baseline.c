/* Holds each channel to its baseline: what it was like in the wearer's own recordings.
 *
 * A dead sensor still shows the ADC's noise, so it is not flat. It is told by sitting at the wrong
 * voltage, or by being quieter than the wearer's rest ever was.
 *
 * An open pin keeps the charge of the channel that the ADC read just before it, and so copies that
 * channel. For two Gaussian signals, sum(x sign(y)) / sum(|x|) is their correlation, and it takes
 * no multiplication. */
#include "mw_guard.h"

#if MW_USES_BASELINES

void mw_baseline_take(mw_guard *guard, int channels, const int16_t *counts) {
    mw_watch *channel = guard->channels;
    uint8_t negative = counts[channels - 1] < guard->channels[channels - 1].mean;
    const int32_t first = (int32_t)counts[0] - channel->mean;
    guard->late_agreement += guard->last_negative ? -first : first;
    guard->last_negative = negative;
    for (; channel < guard->channels + channels; channel++) {
        const int32_t x = (int32_t)*counts++ - channel->mean;
        channel->agreement += negative ? -x : x;
        negative = x < 0;
    }
}

/* Counts the blocks running for which something has held. Returns whether they are enough. */
static int lasts(uint8_t *blocks, int holds, MW_ROM mw_set_header *settings) {
    *blocks = holds ? (uint8_t)(*blocks + (*blocks < settings->lasting)) : 0;
    return *blocks == settings->lasting;
}

static int seems_dead(const mw_watch *channel, MW_ROM mw_baseline_row *baseline, int32_t others) {
    if (channel->highest < baseline->far_low || channel->lowest > baseline->far_high) {
        if ((int32_t)channel->highest - channel->lowest <= baseline->stuck_span) return 1;
    }
    if (channel->spread < baseline->quiet) return 1;
    return channel->spread < baseline->faint &&
           (channel->mean < baseline->near_low || channel->mean > baseline->near_high ||
            others > baseline->others);
}

static int seems_a_copy(const mw_watch *channel, const mw_watch *before,
                        MW_ROM mw_baseline_row *baseline) {
    /* spread * correlation / 256, in two parts so that it cannot overflow */
    const int32_t limit = (channel->spread >> 8) * baseline->correlation +
                          ((channel->spread & 255) * baseline->correlation >> 8);
    if (channel->mostly_hum && channel->level > baseline->shared_hum) return 0;
    return channel->agreement > limit && channel->level >= baseline->open_level &&
           before->level >= baseline->open_level;
}

void mw_baseline_judge(mw_guard *guard, MW_ROM mw_set_header *settings) {
    MW_ROM mw_baseline_row *baseline = mw_baselines(settings);
    mw_watch *const first = guard->channels, *const last = first + MW_CHANNELS_OF(settings) - 1;
    mw_watch *channel, *before = last;
    int32_t levels = 0;
    /* The first channel may follow the last of either row. With two channels, the same row is the
     * second one's case. */
    if (MW_CHANNELS_OF(settings) <= 2 || guard->late_agreement > first->agreement) {
        first->agreement = guard->late_agreement;
    }
    guard->late_agreement = 0;
    for (channel = first; channel <= last; channel++) levels += channel->level;
    for (channel = first; channel <= last; before = channel++, baseline++) {
        const int dead = seems_dead(channel, baseline, levels - channel->level);
        if (lasts(&channel->dead, dead, settings) && channel->fault != MW_FAULT_RAILED) {
            channel->fault = MW_FAULT_FLAT;
        }
        if (lasts(&channel->copying, seems_a_copy(channel, before, baseline), settings)) {
            /* A copy is no larger than its original. */
            const int before_is_smaller = before->spread < channel->spread - (channel->spread >> 3);
            mw_watch *open = before_is_smaller ? before : channel;
            if (!open->fault) open->fault = MW_FAULT_OPEN;
        }
        channel->agreement = 0;
    }
}

#endif
