/* Holds each channel to its baseline: what it was like in the wearer's own recordings.
 *
 * A dead sensor still shows the ADC's noise, so it is not flat. It is told by sitting at the wrong
 * voltage, or by being quieter than the wearer's rest ever was.
 *
 * An open pin keeps the charge of the channel that the ADC read just before it, and so copies that
 * channel. For two Gaussian signals, sum(x sign(y)) / sum(|x|) is their correlation, and it takes
 * no multiplication. */
#include "mw_guard.h"
#include "mw_stages.h"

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

/* A bump of the arm or a tug on the leads moves the mean, which EMG leaves where it is. */
static int is_bumped(const mw_watch *channel, MW_ROM mw_set_header *settings) {
    return mw_abs(channel->sum) > (channel->spread >> 1) + settings->audible;
}

/* Counts how long the channel has seemed dead. `others` is the other channels' summed level.
 * Returns whether it is dead, or at least well below its rest. */
static int judge_life(mw_watch *channel, MW_ROM mw_set_header *settings,
                       MW_ROM mw_baseline_row *baseline, const mw_rest_row *rest, int32_t others) {
    const int32_t mean = rest && rest->quiet ? rest->mean : baseline->mean;
    int32_t quiet = baseline->quiet, faint = baseline->faint;
    int dead;
    if (rest && rest->quiet && rest->quiet <= quiet) {
        quiet = faint = rest->quiet - 1;
    } else if (!channel->fault && (int32_t)channel->highest - channel->lowest <= baseline->flat) {
        channel->fault = MW_FAULT_FLAT;
    }
    dead = channel->spread < quiet;
    if (channel->spread < faint) {
        dead |= channel->mean < mean - baseline->below || channel->mean > mean + baseline->above ||
                others > baseline->others;
    }
    if (channel->highest < mean - baseline->far || channel->lowest > mean + baseline->far) {
        dead |= !is_bumped(channel, settings);
    }
    lasts(&channel->dead, dead, settings);
    return dead || (quiet && channel->spread < faint - (faint >> 2));
}

static int seems_a_copy(const mw_watch *channel, const mw_watch *before,
                        MW_ROM mw_set_header *settings, MW_ROM mw_baseline_row *baseline) {
    const int32_t limit = mw_share_of(channel->spread, baseline->correlation);
    if (channel->mostly_hum && channel->level > baseline->shared_hum) return 0;
    return channel->agreement > limit && channel->spread >= settings->audible &&
           before->spread >= settings->audible && !is_bumped(before, settings);
}

void mw_baseline_judge(mw_guard *guard, MW_ROM mw_set_header *settings, const mw_rest_row *rests) {
    const int channels = MW_CHANNELS_OF(settings);
    MW_ROM mw_baseline_row *baselines = mw_baselines(settings);
    mw_watch *const first = guard->channels, *before = first + channels - 1;
    int32_t levels = 0;
    uint8_t ailing = 0, all_alike = channels > 2;
    int n;
    /* The first channel may follow the last of either row. With two channels, the same row is the
     * second one's case. */
    if (channels <= 2 || guard->late_agreement > first->agreement) {
        first->agreement = guard->late_agreement;
    }
    for (n = 0; n < channels; n++) levels += first[n].humming ? 0 : first[n].level;
    for (n = 0; n < channels; n++) {
        mw_watch *channel = first + n;
        const mw_rest_row *rest = rests ? rests + n : 0;
        if (judge_life(channel, settings, baselines + n, rest, levels - channel->level)) ailing++;
        if (channel->agreement < channel->spread - (channel->spread >> 2)) all_alike = 0;
    }
    for (n = 0; n < channels; before = first + n++) {
        mw_watch *channel = first + n;
        /* What every channel shares comes from the arm or the room, and not from one wire. */
        const int copies = !all_alike && seems_a_copy(channel, before, settings, baselines + n);
        if (channel->dead == settings->lasting && !channel->fault) {
            /* Sensors fail one at a time, and a dead one shows no more than the ADC's noise. */
            const int lives = ailing > 1 || channel->spread >= 2 * settings->audible;
            channel->fault = lives ? MW_FAULT_CHANGED : MW_FAULT_FLAT;
        }
        if (lasts(&channel->copying, copies, settings)) {
            /* A copy is no larger than its original. */
            const int before_is_smaller = before->spread < channel->spread - (channel->spread >> 3);
            mw_watch *open = before_is_smaller ? before : channel;
            if (!open->fault || open->fault == MW_FAULT_CHANGED) open->fault = MW_FAULT_OPEN;
        }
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
