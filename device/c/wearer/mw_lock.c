/* The signal: a quiet arm, a few firm flicks in their order, and a quiet arm again.
 *
 * Everyday activity is full of flicks, but a busy hand is seldom quiet just before and after them.
 * Weak movements count for nothing, as letting go often fires the opposite muscle. */
#include "mw_lock.h"

#if MW_USES_LOCK
#include "mw_phases.h"

/* Returns the class of a movement in the window in which it first becomes firm. */
static int new_flick(mw_lock *lock, MW_ROM mw_lock_row *rule, const mw_chain *chain) {
    const int label = mw_decision(chain);
    const int32_t strength = label == MW_NO_CLASS ? 0 : mw_strength(chain, label);
    if (label + 1 == lock->counted && strength >= rule->slack) {
        if (lock->age < rule->brief) {
            lock->age++;
        } else {
            lock->left = lock->flicks = 0;
        }
        return MW_NO_CLASS;
    }
    lock->age = 0;
    lock->counted = (uint8_t)(strength < rule->firm ? 0 : label + 1);
    return lock->counted ? label : MW_NO_CLASS;
}

int mw_lock_hears(mw_lock *lock, MW_ROM mw_set_header *settings, const mw_chain *chain) {
    MW_ROM mw_lock_row *rule = MW_SETTINGS_ROWS(mw_lock_row, settings, settings->lock_at);
    MW_ROM int32_t *labels = (MW_ROM int32_t *)(rule + 1);
    const int flick = new_flick(lock, rule, chain);
    if (mw_strength(chain, (int)labels[0]) >= rule->still) {
        lock->quiet = 0;
    } else if (lock->quiet < rule->quiet) {
        lock->quiet++;
    }
    if (flick != MW_NO_CLASS) {
        const int fits = lock->left && lock->flicks < rule->flicks && flick == labels[lock->flicks];
        lock->flicks = fits ? lock->flicks + 1 : 0;
        lock->left = fits ? (uint16_t)rule->gap : 0;
        if (lock->flicks == rule->flicks) lock->left = (uint16_t)(rule->gap + rule->quiet);
    } else if (lock->left && !--lock->left) {
        lock->flicks = 0;
    }
    if (lock->quiet == rule->quiet && lock->flicks % rule->flicks == 0) {
        const int heard = lock->flicks != 0;
        lock->flicks = 0;
        lock->left = (uint16_t)rule->lead;
        return heard;
    }
    return 0;
}

#endif
