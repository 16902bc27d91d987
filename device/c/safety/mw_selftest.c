/* Proof at start-up that the settings and the model are whole, and that this build computes what
 * the host did. */
#include "mw_shared.h"

static uint32_t crc_of_words(MW_ROM int32_t *words, int32_t count) {
    uint32_t crc = MW_CRC_START;
    while (count-- > 0) crc = mw_crc(crc, (uint32_t)*words++, 4);
    return crc;
}

int mw_settings_are_whole(const mw_setup *setup) {
    return setup->settings_length >= MW_SET_SIZE &&
           ~crc_of_words(setup->settings, setup->settings_length) == setup->settings_crc;
}

uint32_t mw_model_crc(const mw_chain *chain) {
    uint32_t crc = crc_of_words(chain->plan, MW_STORED_PLAN(chain)->length);
    int32_t i;
    for (i = 0; i < MW_STORED_PLAN(chain)->trees_at; i++)
        crc = mw_crc(crc, (uint32_t)chain->table[i], 2);
    return ~crc;
}

/* The CRC of two windows' results, checksums and features, on noise from a fixed generator. */
uint32_t mw_known_answer(const mw_chain *chain) {
    MW_ROM mw_plan_header *plan = MW_STORED_PLAN(chain);
    int16_t row[MW_CHANNELS];
    uint32_t crc = MW_CRC_START, noise = 1;
    int windows = 0, i;
    mw_reset(chain);
    MW_STATE(chain)->trace = 1;
    while (windows < 2) {
        for (i = 0; i < plan->channels; i++) {
            noise = (noise * 1021 + 12345) & 0xFFFFF;
            row[i] = (int16_t)(noise >> 11);
        }
        mw_push(chain, row, 1);
        if (!mw_ready(chain)) continue;
        windows++;
        for (i = MW_STATE_RAW; i <= MW_STATE_ANGLE; i++)
            crc = mw_crc(crc, (uint32_t)chain->state[i], 2);
        for (i = 0; i < plan->channels; i++) crc = mw_crc(crc, (uint32_t)mw_check(chain, i), 2);
        for (i = 0; i < plan->features; i++) crc = mw_crc(crc, (uint32_t)mw_features(chain)[i], 2);
    }
    return ~crc;
}
