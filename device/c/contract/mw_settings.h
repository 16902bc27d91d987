/* The settings, as the parts of the controller read them. Not for applications. */
#ifndef MW_SETTINGS_H
#define MW_SETTINGS_H

#include "mw_config.h"
#include "mw_rows.h"

/* An export is compiled for its own settings, so these are constants there. The host runs any. */
#ifdef MW_ANY_SETTINGS
#define MW_CHANNELS_OF(settings) ((int)(settings)->channels)
#define MW_AXES_OF(settings) ((int)(settings)->axes)
#define MW_HAS_BASELINES(settings) ((settings)->baselines_at != 0)
#else
#define MW_CHANNELS_OF(settings) ((void)(settings), MW_CHANNELS)
#define MW_AXES_OF(settings) ((void)(settings), MW_AXES)
#define MW_HAS_BASELINES(settings) MW_USES_BASELINES
#endif

/* Inlined, a function would add its variables to the stack beneath the chain's.
 * An AVR has no room for that. */
#ifdef __AVR__
#define MW_OWN_FRAME __attribute__((noinline))
#else
#define MW_OWN_FRAME
#endif

/* The rows of a type that start at a place in the settings. */
#define MW_SETTINGS_ROWS(type, settings, at) ((MW_ROM type *)((MW_ROM int32_t *)(settings) + (at)))

static inline MW_ROM mw_pins_row *mw_pins(MW_ROM mw_set_header *settings) {
    return MW_SETTINGS_ROWS(mw_pins_row, settings, settings->pins_at);
}

static inline MW_ROM mw_axis_row *mw_axes(MW_ROM mw_set_header *settings) {
    return (MW_ROM mw_axis_row *)(settings + 1);
}

#endif
