/* Which parts of the core are compiled in. An export replaces this file with one that leaves out
 * whatever its model does not use. Each mask has a bit for each MW_TERM_, MW_OP_ and so on. */
#ifndef MW_CONFIG_H
#define MW_CONFIG_H

#define MW_USED_TERMS 0xFFFFFFFFUL
#define MW_USED_OPS 0xFFFFFFFFUL
#define MW_USED_PREDICTORS 0xFFFFFFFFUL
#define MW_USED_ACTIVATIONS 0xFFFFFFFFUL
#define MW_USES_CLASSES 1
#define MW_USES_ANGLE 1
#define MW_USES_BASELINES 1
#define MW_USES_DRIVES 1
#define MW_USES_LOCK 1
#define MW_CALIBRATION_WORDS 1 /* the host brings sums of any size */
#define MW_ANY_SETTINGS

/* The firmware's buffers. The outbox must hold the longest answer with every byte escaped. */
#define MW_CHANNELS MW_MAX_CHANNELS
#define MW_AXES MW_MAX_AXES
#define MW_FRAME_VALUES 256
#define MW_OUTBOX_SIZE 2048

#endif
