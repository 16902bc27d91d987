/* A dense integer network. LDA is one with no hidden layer.
 *
 * Activations have 13 bits and weights 16. The host has bounded each neuron's sum below 2^30. */
#include "mw_stages.h"

#define IS_ACTIVATION(name) MW_IS(activation, MW_USED_ACTIVATIONS, MW_ACTIVATION_##name)

/* 4095 tanh(t), given x = 512 log2(e) * 2t. */
static int32_t squash(int32_t x) {
    const uint32_t decay = (uint32_t)mw_exp2(14 * MW_ONE_LOG - mw_abs(x));
    const int32_t size = (int32_t)((16384 - decay) * MW_MAX_ACTIVATION / (16384 + decay));
    return x < 0 ? -size : size;
}

static int32_t dot(MW_ROM int16_t *weights, const int16_t *x, int count, int32_t sum) {
    const int16_t *end = x + count;
    do sum += (int32_t)*weights++ * *x;
    while (++x != end);
    return sum;
}

int mw_net(const mw_chain *chain) {
    MW_ROM int32_t *plan = chain->plan;
    MW_ROM int32_t *layer = plan + plan[MW_PLAN_LAYERS_AT];
    MW_ROM int16_t *normaliser = chain->table + plan[MW_PLAN_NORMALISERS_AT];
    const int16_t *features = mw_features(chain);
    /* The lanes are idle between pieces. */
    int16_t *in = mw_lane(chain, 0), *out = chain->work + plan[MW_PLAN_SECOND_AT], *spare;
    int32_t *scores = chain->state + plan[MW_PLAN_SCORES_AT];
    int i, outputs = 0, left;
    for (i = 0; i < plan[MW_PLAN_FEATURES]; i++, normaliser += 2) {
        const int32_t z = (((int32_t)features[i] - normaliser[0]) * normaliser[1] + 128) >> 8;
        in[i] = (int16_t)mw_clamp(z, -MW_MAX_ACTIVATION, MW_MAX_ACTIVATION);
    }
    for (left = (int)plan[MW_PLAN_LAYERS]; left; left--, layer += MW_LAYER_SIZE) {
        MW_ROM int16_t *weights = chain->table + layer[MW_LAYER_WEIGHTS_AT];
        MW_ROM int32_t *biases = plan + layer[MW_LAYER_BIASES_AT];
        const int inputs = (int)layer[MW_LAYER_INPUTS],
                  activation = (int)layer[MW_LAYER_ACTIVATION];
        outputs = (int)layer[MW_LAYER_OUTPUTS];
        for (i = 0; i < outputs; i++, weights += inputs) {
            const int32_t sum = dot(weights, in, inputs, biases[i]) >> layer[MW_LAYER_SHIFT];
            if (IS_ACTIVATION(RELU)) {
                out[i] = (int16_t)mw_clamp(sum, 0, MW_MAX_ACTIVATION);
            } else if (IS_ACTIVATION(TANH)) {
                out[i] = (int16_t)squash(sum);
            } else {
                scores[i] = sum;
            }
        }
        spare = in;
        in = out;
        out = spare;
    }
    return outputs;
}
