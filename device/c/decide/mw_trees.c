/* Trees as rows of the table, for a host that cannot compile emlearn's header for each model that
 * it scores. */
#include "mw_stages.h"

void mw_walk_trees(const mw_chain *chain, int32_t *votes) {
    MW_ROM int32_t *roots = chain->plan + MW_PLAN(chain)->roots_at;
    const int16_t *features = mw_features(chain);
    int tree;
    for (tree = 0; tree < MW_PLAN(chain)->trees; tree++) {
        MW_ROM mw_node_row *node = MW_TABLE_ROWS(mw_node_row, chain, roots[tree]);
        while (node->feature != MW_NO_FEATURE) {
            node += features[node->feature] < node->as.split.threshold ? 1 : node->as.split.right;
        }
        votes[node->as.leaf.label] += node->as.leaf.votes;
    }
}
