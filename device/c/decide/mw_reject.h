/* The rejection stage, as the gate calls it. Not for applications. */
#ifndef MW_REJECT_H
#define MW_REJECT_H

#include "mw_stages.h"

/* Whether a class moves nothing: it is the rest class, or one that training was told to ignore. */
static inline int mw_is_still(const mw_chain *chain, int32_t label) {
    return label == MW_PLAN(chain)->rest ||
           (MW_PLAN(chain)->ignored && label >= MW_PLAN(chain)->classes - MW_PLAN(chain)->ignored);
}

/* Adds the latest window to the evidence, and returns that. Null for a model without the stage. */
const mw_evidence_row *mw_weigh_evidence(const mw_chain *chain, const int32_t *shares);

#endif
