/* Holds each channel to its baseline: what it was like in the wearer's own recordings.
 *
 * A dead sensor still shows the ADC's noise, so it is not flat. It is told by sitting at the wrong
 * voltage, or by being quieter than the wearer's rest ever was.
 *
 * An open pin keeps the charge of the channel that the ADC read just before it, and so copies that
 * channel. For two Gaussian signals, sum(x sign(y)) / sum(|x|) is their correlation, and it takes
 * no multiplication. mw_guard.c adds up both sums. */
#include "mw_guard.h"
#include "mw_stages.h"

#if MW_USES_BASELINES

/* Counts the blocks running for which something has held. Returns whether they are enough. */
static MW_OWN_FRAME uint8_t lasts(uint8_t *blocks, uint8_t holds, MW_ROM mw_set_header *settings) {
    const uint8_t enough = (uint8_t)settings->lasting;
    *blocks = holds ? (uint8_t)(*blocks + (*blocks < enough)) : 0;
    return *blocks == enough;
}

static MW_OWN_FRAME uint8_t is_below(const mw_watch *channel, MW_ROM int32_t *spread) {
    return channel->spread < *spread;
}

/* A bump of the arm or a tug on the leads moves the mean, which EMG leaves where it is. */
static MW_OWN_FRAME uint8_t is_bumped(const mw_watch *channel, MW_ROM mw_set_header *settings) {
    return mw_abs(channel->sum) > (channel->spread >> 1) + settings->audible;
}

/* Counts how long the channel has seemed dead. `levels` is the sum of the working channels' levels.
 * Returns whether it is dead, or at least well below its rest. */
static MW_OWN_FRAME uint8_t judge_life(mw_watch *channel, MW_ROM mw_set_header *settings,
                                       MW_ROM mw_baseline_row *baseline, const mw_rest_row *rest,
                                       const int32_t *levels) {
    const uint16_t today = rest ? (uint16_t)rest->quiet : 0;
    const int16_t mean = today ? rest->mean : (int16_t)baseline->mean;
    uint8_t dead, low = 0;
    if (today && today <= baseline->quiet) {
        dead = channel->spread < today - 1;
    } else {
        if (!channel->fault && !mw_exceeds(channel->highest, channel->lowest, &baseline->flat)) {
            channel->fault = MW_FAULT_FLAT;
        }
        dead = is_below(channel, &baseline->quiet) ||
               (is_below(channel, &baseline->faint) &&
                (mw_exceeds(mean, channel->mean, &baseline->below) ||
                 mw_exceeds(channel->mean, mean, &baseline->above) ||
                 *levels - channel->level > baseline->others));
        low = is_below(channel, &baseline->low);
    }
    if (mw_exceeds(mean, channel->highest, &baseline->far) ||
        mw_exceeds(channel->lowest, mean, &baseline->far)) {
        dead |= !is_bumped(channel, settings);
    }
    lasts(&channel->dead, dead, settings);
    return dead | low;
}

static MW_OWN_FRAME uint8_t agrees(const mw_watch *channel, uint16_t correlation) {
    return channel->agreement > mw_share_of(channel, correlation);
}

static uint8_t seems_a_copy(const mw_watch *channel, const mw_watch *before,
                            MW_ROM mw_set_header *settings, MW_ROM mw_baseline_row *baseline) {
    if (channel->mostly_hum && channel->level > baseline->shared_hum) return 0;
    return agrees(channel, (uint16_t)baseline->correlation) &&
           !is_below(channel, &settings->audible) && !is_below(before, &settings->audible) &&
           !is_bumped(before, settings);
}

static MW_OWN_FRAME void blame_copy(mw_watch *channel, mw_watch *before) {
    /* A copy is no larger than its original, give or take an eighth. */
    if (before->spread < mw_share_of(channel, 256 - 32)) channel = before;
    if (!channel->fault || channel->fault == MW_FAULT_CHANGED) channel->fault = MW_FAULT_OPEN;
}

void mw_baseline_judge(mw_guard *guard, MW_ROM mw_set_header *settings, const mw_rest_row *rests) {
    mw_watch *const first = guard->channels, *const end = first + MW_CHANNELS_OF(settings);
    mw_watch *channel, *before = end - 1;
    MW_ROM mw_baseline_row *baseline = mw_baselines(settings);
    int32_t levels = 0;
    uint8_t ailing = 0, all_alike = MW_CHANNELS_OF(settings) > 2;
    /* The first channel may follow the last of either row. With two channels, the same row is the
     * second one's case. */
    if (!all_alike || guard->late_agreement > first->agreement) {
        first->agreement = guard->late_agreement;
    }
    for (channel = first; channel < end; channel++) {
        if (!channel->humming) levels += channel->level;
        all_alike &= agrees(channel, MW_GUARD_ALIKE);
    }
    for (channel = first; channel < end; channel++, baseline++) {
        ailing += judge_life(channel, settings, baseline, rests, &levels);
        if (rests) rests++;
    }
    baseline -= MW_CHANNELS_OF(settings);
    for (channel = first; channel < end; before = channel++, baseline++) {
        /* What every channel shares comes from the arm or the room, and not from one wire. */
        const uint8_t copies = !all_alike && seems_a_copy(channel, before, settings, baseline);
        if (channel->dead == (uint8_t)settings->lasting && !channel->fault) {
            /* Sensors fail one at a time, and a dead one shows no more than the ADC's noise. */
            const uint8_t died = ailing == 1 && channel->spread >> 1 < settings->audible;
            channel->fault = died ? MW_FAULT_FLAT : MW_FAULT_CHANGED;
        }
        if (lasts(&channel->copying, copies, settings)) blame_copy(channel, before);
    }
}

/* Half of the quietest block is too quiet from now on, once the ADC's rounding is taken off. */
void mw_baseline_learn(const mw_guard *guard, MW_ROM mw_set_header *settings, mw_rest_row *rests) {
    int n;
    for (n = 0; n < MW_CHANNELS_OF(settings); n++) {
        const int32_t signal = guard->channels[n].spread - (settings->audible >> 2);
        const int16_t quiet = (int16_t)(1 + (mw_clamp(signal, 0, 65532) >> 1));
        if (rests[n].quiet && rests[n].quiet <= quiet) continue;
        rests[n].quiet = quiet;
        rests[n].mean = guard->channels[n].mean;
    }
}

#endif
