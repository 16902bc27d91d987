/* Trees as a table, for a host that cannot compile emlearn's header for each model it scores.
 * A node's left child follows it. A leaf holds its class as VALUE, and its ballots as RIGHT. */
#include "mw_stages.h"

void mw_walk_trees(const mw_chain *chain, int32_t *ballots) {
    MW_ROM int32_t *roots = chain->plan + MW_ENTRY(ROOTS_AT);
    const int16_t *features = mw_features(chain);
    int tree;
    for (tree = 0; tree < MW_ENTRY(TREES); tree++) {
        MW_ROM int16_t *node = chain->table + roots[tree];
        while (node[MW_NODE_FEATURE] != MW_NO_FEATURE) {
            const int left = features[node[MW_NODE_FEATURE]] < node[MW_NODE_VALUE];
            node += (left ? 1 : node[MW_NODE_RIGHT]) * MW_NODE_SIZE;
        }
        ballots[node[MW_NODE_VALUE]] += node[MW_NODE_RIGHT];
    }
}
