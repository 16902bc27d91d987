/* Listens for the signal of quick movements that locks and unlocks. Not for applications. */
#ifndef MW_LOCK_H
#define MW_LOCK_H

#include "mw_settings.h"

/* All zeros have heard nothing yet. */
typedef struct mw_lock {
    uint16_t quiet;  /* windows running, up to the number that is needed */
    uint16_t left;   /* windows in which the next flick, or the closing quiet, may still come */
    uint16_t age;    /* windows of the flick in progress */
    uint8_t flicks;  /* of the signal so far */
    uint8_t counted; /* the class of the flick in progress, plus 1 */
} mw_lock;

/* Takes the chain's latest window. Returns 1 if it completes the signal. */
MW_OWN_FRAME int mw_lock_hears(mw_lock *lock, MW_ROM mw_set_header *settings,
                               const mw_chain *chain);

#endif
