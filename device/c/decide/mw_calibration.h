/* Finds where each class lies today, from running sums. Not for applications.
 *
 * It needs a chain with the gate's phases and a rest class. `sums` has MW_CALIBRATION_WORDS. */
#ifndef MW_CALIBRATION_H
#define MW_CALIBRATION_H

#include "mw_phases.h"

void mw_calibration_begin(const mw_chain *chain, int32_t *sums);

/* Takes the latest window. `label` is the class that the wearer was asked for, whether or not the
 * muscle has followed yet; or MW_NO_CLASS. Some rest should come before the first movement. */
void mw_calibration_take(const mw_chain *chain, int32_t *sums, int label);

/* Sets the chain's placement, and returns MW_NO_CLASS. Or it returns the movement that makes the
 * calibration implausible, and changes nothing. */
int mw_calibration_end(const mw_chain *chain, int32_t *sums);

#endif
