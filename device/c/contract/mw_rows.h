/* Views of a chain's flat arrays as the rows of mw_layout.h. Not for applications. */
#ifndef MW_ROWS_H
#define MW_ROWS_H

#include "mw_layout.h"
#include "myowrist.h"

/* The rows of a type that start at a place in one of the arrays. */
#define MW_PLAN_ROWS(type, chain, at) ((MW_ROM type *)(MW_ROM void *)((chain)->plan + (at)))
#define MW_TABLE_ROWS(type, chain, at) ((MW_ROM type *)(MW_ROM void *)((chain)->table + (at)))
#define MW_STATE_ROWS(type, chain, at) ((type *)(void *)((chain)->state + (at)))

#define MW_STATE(chain) MW_STATE_ROWS(mw_state_header, chain, 0)

/* The plan's header as it lies in memory. The stages mostly use MW_PLAN, which is faster. */
#define MW_STORED_PLAN(chain) MW_PLAN_ROWS(mw_plan_header, chain, 0)

/* The checksum of a channel's filtered samples since the reset, while tracing. */
static inline int32_t mw_check(const mw_chain *chain, int channel) {
    const int32_t at = MW_STATE_SIZE + channel * MW_STORED_PLAN(chain)->filter_step;
    return MW_STATE_ROWS(mw_filter_row, chain, at)->check;
}

#endif
