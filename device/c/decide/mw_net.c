/* A dense integer network. LDA is one with no hidden layer.
 *
 * Activations have 13 bits and weights 16. The host has bounded each neuron's sum below 2^30. */
#include "mw_stages.h"

#define IS_ACTIVATION(name) MW_IS(activation, MW_USED_ACTIVATIONS, MW_ACTIVATION_##name)

/* 4095 tanh(t), given x = 512 log2(e) * 2t. */
static int32_t fixed_tanh(int32_t x) {
    const int32_t decay = mw_exp2(14 * MW_ONE_LOG - mw_abs(x));
    const int32_t size = mw_divide((16384 - decay) * MW_MAX_ACTIVATION, 16384 + decay);
    return x < 0 ? -size : size;
}

MW_SMALL void mw_normalise(const mw_chain *chain, int32_t normalisers_at) {
    MW_ROM mw_normaliser_row *normaliser = MW_TABLE_ROWS(mw_normaliser_row, chain, normalisers_at);
    int16_t *out = mw_lane(chain, 0);
    const int16_t *feature = chain->work + MW_PLAN(chain)->features_at;
    const int16_t *end = out + MW_PLAN(chain)->features;
    do {
        const int32_t z = ((int32_t)*feature++ - normaliser->centre) * normaliser->factor;
        *out = (int16_t)mw_clamp((z + 128) >> 8, -MW_MAX_ACTIVATION, MW_MAX_ACTIVATION);
    } while (++normaliser, ++out != end);
}

MW_SMALL void mw_layer(const mw_chain *chain, MW_ROM mw_layer_row *layer, const int16_t *in,
                       int16_t *out) {
    int i = (int)layer->outputs;
    while (i--) {
        MW_ROM int16_t *weights = chain->table + layer->weights_at + i * layer->inputs;
        const int32_t bias = chain->plan[layer->biases_at + i];
        const int32_t sum = mw_dot(weights, in, (int)layer->inputs, bias) >> layer->shift;
        const int activation = (int)layer->activation;
        if (IS_ACTIVATION(RELU)) {
            out[i] = (int16_t)mw_clamp(sum, 0, MW_MAX_ACTIVATION);
        } else if (IS_ACTIVATION(TANH)) {
            out[i] = (int16_t)fixed_tanh(sum);
        } else {
            chain->state[MW_PLAN(chain)->scores_at + i] = sum;
        }
    }
}

MW_SMALL int mw_net(const mw_chain *chain) {
    MW_ROM mw_layer_row *layer = MW_PLAN_ROWS(mw_layer_row, chain, MW_PLAN(chain)->layers_at);
    /* The activations borrow the lanes, which hold nothing between pieces. */
    int16_t *in = mw_lane(chain, 0), *out = chain->work + MW_PLAN(chain)->second_at, *spare;
    int left;
    mw_normalise(chain, MW_PLAN(chain)->normalisers_at);
    for (left = (int)MW_PLAN(chain)->layers; left; left--) {
        mw_layer(chain, layer++, in, out);
        spare = in;
        in = out;
        out = spare;
    }
    return (int)layer[-1].outputs;
}
