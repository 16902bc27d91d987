/* A dense integer network. LDA is one with no hidden layer.
 *
 * Activations have 13 bits and weights 16. The host has bounded each neuron's sum below 2^30. */
#include "mw_machine.h"
#include "mw_stages.h"

#define IS_ACTIVATION(name) MW_IS(activation, MW_USED_ACTIVATIONS, MW_ACTIVATION_##name)

/* 4095 tanh(t), given x = 512 log2(e) * 2t. */
static int32_t squash(int32_t x) {
    const int32_t decay = mw_exp2(14 * MW_ONE_LOG - mw_abs(x));
    const int32_t size = mw_divide((16384 - decay) * MW_MAX_ACTIVATION, 16384 + decay);
    return x < 0 ? -size : size;
}

int mw_net(const mw_chain *chain) {
    MW_ROM int32_t *layer = chain->plan + MW_ENTRY(LAYERS_AT);
    MW_ROM int16_t *normaliser = chain->table + MW_ENTRY(NORMALISERS_AT);
    const int16_t *features = mw_features(chain);
    /* The lanes are idle between pieces. */
    int16_t *in = mw_lane(chain, 0), *out = chain->work + MW_ENTRY(SECOND_AT), *spare;
    int32_t *scores = chain->state + MW_ENTRY(SCORES_AT);
    int i, outputs = 0, left;
    for (i = 0; i < MW_ENTRY(FEATURES); i++, normaliser += 2) {
        const int32_t z = (((int32_t)features[i] - normaliser[0]) * normaliser[1] + 128) >> 8;
        in[i] = (int16_t)mw_clamp(z, -MW_MAX_ACTIVATION, MW_MAX_ACTIVATION);
    }
    for (left = (int)MW_ENTRY(LAYERS); left; left--, layer += MW_LAYER_SIZE) {
        MW_ROM int16_t *weights = chain->table + layer[MW_LAYER_WEIGHTS_AT];
        MW_ROM int32_t *biases = chain->plan + layer[MW_LAYER_BIASES_AT];
        const int inputs = (int)layer[MW_LAYER_INPUTS],
                  activation = (int)layer[MW_LAYER_ACTIVATION];
        outputs = (int)layer[MW_LAYER_OUTPUTS];
        for (i = 0; i < outputs; i++, weights += inputs) {
            const int32_t sum = mw_dot(weights, in, inputs, biases[i]) >> layer[MW_LAYER_SHIFT];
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
