/* Generated from shared/ by tools/generate.py. Do not edit. */
#ifndef MW_LAYOUT_H
#define MW_LAYOUT_H

/* The rows of the arrays. Not for applications. Each check fails to compile if the
 * compiler pads a row. */
#include <stdint.h>

/* One channel of an envelope sensor. It stands in place of the input row. */
typedef struct mw_envelope_row {
    int32_t gain; /* Multiplies the count's height above `zero` [Q16] */
    int32_t limit; /* The greatest height [counts] */
    int32_t zero; /* The count of a muscle at rest [counts] */
    int32_t floor; /* What a muscle at rest gives [samples] */
} mw_envelope_row;
typedef char mw_envelope_row_check[sizeof(mw_envelope_row) == 4 * sizeof(int32_t) ? 1 : -1];

/* Starts the plan: the model's sizes and settings, and where everything else lies. */
typedef struct mw_plan_header {
    int32_t length; /* The whole plan, with this header [words] */
    int32_t millihertz; /* The sample rate [mHz] */
    int32_t channels; /* Counts in a row */
    int32_t window; /* The length of a window [rows] */
    int32_t hop; /* From the start of one window to the start of the next [rows] */
    int32_t slots; /* Windows that are open at one time; each needs a copy of the totals */
    int32_t filtered; /* What becomes of the counts [FILTERED_] */
    int32_t low_a1; /* The low-pass's denominator is 1 + a1/z + a2/z^2 [Q16] */
    int32_t low_a2; /* See low_a1 [Q16] */
    int32_t high_k1; /* The gain of the high-pass's first integrator [Q16] */
    int32_t high_k2; /* The gain of its second integrator [Q16] */
    int32_t notches; /* Notch rows */
    int32_t lag; /* The furthest that any sum looks back [rows] */
    int32_t limbs; /* The 16-bit words of all the running totals */
    int32_t passes; /* Pass rows */
    int32_t sums; /* Sum rows */
    int32_t features; /* Formula rows, one for each feature */
    int32_t predictor; /* What turns features into a result [PREDICTOR_] */
    int32_t classes; /* 0 for an angle model */
    int32_t layers; /* Layer rows */
    int32_t trees; /* Trees in the forest */
    int32_t tree_votes; /* The number that stands for a share of 100 % [votes] */
    int32_t trees_crc; /* The top 30 bits of the CRC-32 of the trees' nodes */
    int32_t rest; /* The class that never passes the gate, or NO_CLASS [class] */
    int32_t ignored; /* How many of the last classes never pass it either */
    int32_t enter; /* The share that a class needs to start a movement [1/1000] */
    int32_t hold; /* The share that it needs to go on [1/1000] */
    int32_t dwell; /* How long it must win before it starts; 0 for a model without thresholds [windows] */
    int32_t votes; /* The span of the majority vote that follows the gate [windows] */
    int32_t angle_gain; /* The angle low-pass's numerator is gain (1 + 1/z)^2; 0 for no filter [Q16] */
    int32_t angle_a1; /* Its denominator is 1 + a1/z + a2/z^2 [Q16] */
    int32_t angle_a2; /* See angle_a1 [Q16] */
    int32_t inputs_at; /* An input row or an envelope row for each channel [in plan] */
    int32_t notches_at; /* The notch rows [in plan] */
    int32_t layers_at; /* The layer rows [in plan] */
    int32_t roots_at; /* For each tree, the place of its first node in the table [in plan] */
    int32_t efforts_at; /* An effort row for each class [in plan] */
    int32_t rejection_at; /* The rejection row; 0 for a model without that stage [in plan] */
    int32_t phases_at; /* The phases row; 0 for a model with the threshold gate alone [in plan] */
    int32_t sums_at; /* The sum rows [in table] */
    int32_t passes_at; /* The pass rows, in order of channel [in table] */
    int32_t formulas_at; /* The formula rows [in table] */
    int32_t levels_at; /* For each channel, the number of its sum of |x|, which gives the effort [in table] */
    int32_t normalisers_at; /* A normaliser row for each feature [in table] */
    int32_t output_classes_at; /* For each output of the net, the class that it votes for [in table] */
    int32_t trees_at; /* The node rows. They come last, as exported C has code in their place [in table] */
    int32_t filter_step; /* A channel's filter row and resonator rows; they follow the state's header [words] */
    int32_t scores_at; /* The net's outputs [in state] */
    int32_t shares_at; /* Each class's votes, which then become its share in thousandths [in state] */
    int32_t memory_at; /* The gate row or the angle low-pass row [in state] */
    int32_t state_size; /* The whole state [words] */
    int32_t history_at; /* Each channel's latest `lag` filtered samples; then the filter banks [in work] */
    int32_t features_at; /* The latest window's features [in work] */
    int32_t lanes_at; /* The first channel's lane; also the net's first buffer [in work] */
    int32_t lane_step; /* From one channel's lane to the next; 0 where they share one [words] */
    int32_t second_at; /* The net's second buffer [in work] */
    int32_t work_size; /* The whole work array [words] */
} mw_plan_header;
typedef char mw_plan_header_check[sizeof(mw_plan_header) == 57 * sizeof(int32_t) ? 1 : -1];

/* How one channel's counts are scaled to 14 bits. */
typedef struct mw_input_row {
    int32_t gain; /* Multiplies the centred count; it includes the filters' own gain [Q16] */
    int32_t limit; /* The furthest that a count may lie from the centre [counts] */
} mw_input_row;
typedef char mw_input_row_check[sizeof(mw_input_row) == 2 * sizeof(int32_t) ? 1 : -1];

/* One notch filter, for every channel. */
typedef struct mw_notch_row {
    int32_t tuning; /* 2 cos(w), where w is the notch's frequency in radians a sample [Q16] */
    int32_t damping; /* Sets the width: (1 - a2) / 2, with SciPy's a2 [Q16] */
} mw_notch_row;
typedef char mw_notch_row_check[sizeof(mw_notch_row) == 2 * sizeof(int32_t) ? 1 : -1];

/* One dense layer of the net. */
typedef struct mw_layer_row {
    int32_t inputs; /* Weights for each neuron */
    int32_t outputs; /* Neurons */
    int32_t activation; /* The last layer alone is linear [ACTIVATION_] */
    int32_t shift; /* Each neuron's sum is shifted right by this [bits] */
    int32_t weights_at; /* The weights, one neuron after another [in table] */
    int32_t biases_at; /* A bias for each neuron [in plan] */
} mw_layer_row;
typedef char mw_layer_row_check[sizeof(mw_layer_row) == 6 * sizeof(int32_t) ? 1 : -1];

/* The range of one class's level, which is the sum of the channels' mean |x|. */
typedef struct mw_effort_row {
    int32_t low; /* The level that gives no effort [samples] */
    int32_t span; /* From there to full effort [samples] */
} mw_effort_row;
typedef char mw_effort_row_check[sizeof(mw_effort_row) == 2 * sizeof(int32_t) ? 1 : -1];

/* One running sum. */
typedef struct mw_sum_row {
    int16_t term; /* What it adds for each sample [TERM_] */
    int16_t lag; /* How far back that term looks [rows] */
    int16_t limbs; /* The 16-bit words of its total, lowest first */
    int16_t total_at; /* Its total [in work] */
} mw_sum_row;
typedef char mw_sum_row_check[sizeof(mw_sum_row) == 4 * sizeof(int16_t) ? 1 : -1];

/* One loop of one kernel over one channel's filtered samples. */
typedef struct mw_pass_row {
    int16_t kernel; /* Which loop; it also tells the variant [KERNEL_] */
    int16_t channel; /* From 0 */
    int16_t terms; /* Which of the kernel's four terms are kept [bits] */
    int16_t lag; /* The longest lag among its sums [rows] */
    int16_t sums_at; /* The sum row of its first kept term; the others follow [in table] */
    int16_t sums_end; /* Just past its last sum row [in table] */
    union {
        struct {
            int16_t pulse_threshold; /* T of TERM_PULSE [samples] */
        } amplitude;
        struct {
            int16_t crossing_threshold; /* T of TERM_CROSSING [samples] */
            int16_t turn_threshold; /* T of TERM_TURN [samples] */
            int16_t step_threshold; /* T of TERM_STEP [samples] */
        } differences;
        struct {
            int16_t other_channel; /* The same channel or an earlier one */
        } pairs;
        struct {
            int16_t analyser_at; /* The analyser that this pass runs, in place of any sums [in table] */
        } analysis;
    } as;
} mw_pass_row;
typedef char mw_pass_row_check[sizeof(mw_pass_row) == 9 * sizeof(int16_t) ? 1 : -1];

/* One channel's correlator or filter bank, for the spectral features. */
typedef struct mw_analyser_row {
    int16_t length; /* A correlator's lags, or the taps of each of a filter bank's filters */
    int16_t levels; /* Of a filter bank; 0 for a correlator */
    int16_t totals_at; /* Its totals, among those of the sums [in work] */
    int16_t words; /* How much from there on is copied for each window */
    int16_t copy_hops; /* The copy is made this many hops after the window starts */
    int16_t copy_age; /* And this much later still [rows] */
    int16_t memory_at; /* From history_at to a filter bank's clock and delay lines [words] */
    int16_t constants_at; /* The taps, or the sines of a median frequency, or else 0 [in table] */
} mw_analyser_row;
typedef char mw_analyser_row_check[sizeof(mw_analyser_row) == 8 * sizeof(int16_t) ? 1 : -1];

/* How one feature follows from a window's sums. */
typedef struct mw_formula_row {
    int16_t op; /* Which formula; it also tells the variant [OP_] */
    int16_t source; /* The number of its sum; for OP_SMOOTH, of an earlier feature; or its analyser's place */
    union {
        struct {
            int16_t log_divisor; /* For OP_LOG, OP_LOG_ROOT and OP_ROOT: the sum is divided by this [512 log2] */
        } log;
        struct {
            int16_t divisor; /* The sum is divided by this [rows] */
        } mean;
        struct {
            int16_t first_squares; /* The number of the first channel's sum of squares */
            int16_t second_squares; /* The number of the second channel's */
        } correlation;
        struct {
            int16_t rate; /* How far the average moves towards the feature in each window [1/256] */
            int16_t average_at; /* The average, with six bits of fraction [in state] */
        } smooth;
        struct {
            int16_t order; /* Of an AR model; else 0 */
            int16_t part; /* Which of the analyser's results it is */
        } spectral;
    } as;
} mw_formula_row;
typedef char mw_formula_row_check[sizeof(mw_formula_row) == 4 * sizeof(int16_t) ? 1 : -1];

/* Standardises one feature for the net: (feature - centre) * factor / 256. */
typedef struct mw_normaliser_row {
    int16_t centre; /* The feature's mean in training */
    int16_t factor; /* Makes one standard deviation 256 [1/256] */
} mw_normaliser_row;
typedef char mw_normaliser_row_check[sizeof(mw_normaliser_row) == 2 * sizeof(int16_t) ? 1 : -1];

/* One node of a tree. A split's left child is the next row. */
typedef struct mw_node_row {
    int16_t feature; /* The feature that a split tests, or NO_FEATURE in a leaf */
    union {
        struct {
            int16_t threshold; /* A feature below this goes left */
            int16_t right; /* From this node to its right child [rows] */
        } split;
        struct {
            int16_t label; /* The class that it votes for [class] */
            int16_t votes; /* 1 in a forest; in a lone tree, the leaf's purity in thousandths [votes] */
        } leaf;
    } as;
} mw_node_row;
typedef char mw_node_row_check[sizeof(mw_node_row) == 3 * sizeof(int16_t) ? 1 : -1];

/* Starts the state: the latest window's result, and where the stream stands. */
typedef struct mw_state_header {
    int32_t ready; /* Whether the latest push ended a window [0 or 1] */
    int32_t raw; /* The class of the latest window alone [class] */
    int32_t decision; /* The class that passed the gate, or NO_CLASS [class] */
    int32_t confidence; /* The raw class's share [1/1000] */
    int32_t effort; /* How hard the decided movement is made [1/1000] */
    int32_t angle; /* An angle model's estimate [0.1 degree] */
    int32_t trace; /* Whether the filters keep their checksums, as a test needs [0 or 1] */
    int32_t centred; /* Whether a row has come since the reset, to centre the inputs on [0 or 1] */
    int32_t primed; /* Whether a window has ended since the reset [0 or 1] */
    int32_t age; /* Since the newest window started [rows] */
    int32_t left; /* Until the oldest window ends [rows] */
    int32_t newest; /* Of the window that started last [slot] */
    int32_t oldest; /* Of the window that ends next [slot] */
} mw_state_header;
typedef char mw_state_header_check[sizeof(mw_state_header) == 13 * sizeof(int32_t) ? 1 : -1];

/* One channel's band-pass. A resonator row for each notch follows it. */
typedef struct mw_filter_row {
    int32_t check; /* The checksum of the filtered samples, while tracing */
    int32_t top; /* The top of the range that the input is centred in [counts] */
    int32_t low_1; /* The low-pass's first delay [Q16] */
    int32_t low_2; /* Its second delay [Q16] */
    int32_t drift; /* What the high-pass subtracts [Q16] */
    int32_t slope; /* How fast the drift changes [Q16] */
} mw_filter_row;
typedef char mw_filter_row_check[sizeof(mw_filter_row) == 6 * sizeof(int32_t) ? 1 : -1];

/* One notch on one channel. */
typedef struct mw_resonator_row {
    int32_t hum; /* The hum expected in the next sample [Q16] */
    int32_t delayed; /* The resonator's second delay [Q16] */
} mw_resonator_row;
typedef char mw_resonator_row_check[sizeof(mw_resonator_row) == 2 * sizeof(int32_t) ? 1 : -1];

/* The gate's memory. The ring of its latest `votes` outputs follows it. */
typedef struct mw_gate_row {
    int32_t held; /* The movement in progress, or NO_CLASS [class] */
    int32_t candidate; /* The class that led in the window before [class] */
    int32_t streak; /* How long the candidate has won with a share of `enter` [windows] */
    int32_t cursor; /* The next place in the ring */
} mw_gate_row;
typedef char mw_gate_row_check[sizeof(mw_gate_row) == 4 * sizeof(int32_t) ? 1 : -1];

/* The memory of the angle's low-pass. */
typedef struct mw_angle_lowpass_row {
    int32_t x1; /* The input one window ago [0.1 degree] */
    int32_t x2; /* The input two windows ago [0.1 degree] */
    int32_t y1; /* The output one window ago [0.1 degree] */
    int32_t y2; /* The output two windows ago [0.1 degree] */
    int32_t remainder; /* What rounding took from the latest output [Q16] */
} mw_angle_lowpass_row;
typedef char mw_angle_lowpass_row_check[sizeof(mw_angle_lowpass_row) == 5 * sizeof(int32_t) ? 1 : -1];

/* The gate's settings. It lies in the plan. The layer row that gives the point follows it. */
typedef struct mw_phases_row {
    int32_t dimensions; /* Of the space */
    int32_t unlike; /* The number of the state for what is unlike them all; it follows the last release */
    int32_t states; /* Those with a mean: rest, the movements' phases, then parts of the ignored classes */
    int32_t unit; /* The squared distance that pays for the start or the end of a movement [1/256] */
    int32_t fill; /* How long after an onset the window still holds mostly the rest before it [windows] */
    int32_t span; /* The most that the average reaches back [windows] */
    int32_t limit; /* The squared distance beyond which a long average is unlike a movement [1/256] */
    int32_t allowance; /* An average of n windows is noisier, and is allowed this / n more [1/256] */
    int32_t margin; /* By how much a movement's path must be cheaper than any other's, to start [1/256] */
    int32_t least_effort; /* The share of the way from rest's level to the onset's that a start needs [1/256] */
    int32_t forgetting; /* How far the background moves towards the level in each window [1/256] */
    int32_t placement_size; /* The whole placement [words] */
    int32_t normalisers_at; /* A normaliser row for each feature [in table] */
    int32_t means_at; /* Each state's mean [in table] */
    int32_t classes_at; /* Each state's class; NO_CLASS for rest and releases, without a rest class [in table] */
    int32_t levels_at; /* Each class's level in training: rest's own, or that of a movement's onset [in table] */
    int32_t progress_at; /* The progress row [in state] */
    int32_t distances_at; /* Each state's squared distance from the point, less the smallest [in state] */
    int32_t costs_at; /* The cost of the cheapest path to each state, up to `unlike` [in state] */
    int32_t point_at; /* Where the latest window lies in the space [in work] */
    int32_t average_at; /* The point's average since the muscle tightened, in eighths [in work] */
    int32_t placement_at; /* The placement row. A reset clears nothing from here on [in work] */
} mw_phases_row;
typedef char mw_phases_row_check[sizeof(mw_phases_row) == 22 * sizeof(int32_t) ? 1 : -1];

/* Where the gate stands. */
typedef struct mw_progress_row {
    int32_t level; /* The sum of the channels' mean |x| in the latest window [samples] */
    int32_t background; /* A slow average of the level above rest's [1/16 samples] */
    int32_t age; /* Since the muscle tightened, up to fill + span [windows] */
    int32_t best; /* The state with the cheapest path */
    int32_t moving; /* The movement that the latest window let through, or NO_CLASS [class] */
    int32_t latest; /* The last one let through since the state of rest, or NO_CLASS [class] */
    int32_t reason; /* Why the latest window let nothing through [REASON_] */
} mw_progress_row;
typedef char mw_progress_row_check[sizeof(mw_progress_row) == 7 * sizeof(int32_t) ? 1 : -1];

/* All that calibration changes. A shift row for each class follows. Zeros change nothing. */
typedef struct mw_placement_row {
    int16_t calibrated; /* If 1, the states' distances give the shares, in place of any trees or net [0 or 1] */
} mw_placement_row;
typedef char mw_placement_row_check[sizeof(mw_placement_row) == 1 * sizeof(int16_t) ? 1 : -1];

/* Where one class lies today. How far its states move along each axis follows. */
typedef struct mw_shift_row {
    int16_t level; /* In place of its level in training; 0 to keep that [samples] */
} mw_shift_row;
typedef char mw_shift_row_check[sizeof(mw_shift_row) == 1 * sizeof(int16_t) ? 1 : -1];

/* Starts a calibration's sums. A tally row for each class follows. */
typedef struct mw_verdict_row {
    int32_t twin; /* After a refusal: the class that seems swapped with it, or NO_CLASS if it was too weak [class] */
} mw_verdict_row;
typedef char mw_verdict_row_check[sizeof(mw_verdict_row) == 1 * sizeof(int32_t) ? 1 : -1];

/* One class in a calibration. Its sums of how far the point lay from training follow. */
typedef struct mw_tally_row {
    int32_t windows; /* That were counted */
    int32_t level; /* The sum of their levels; for a movement, less rest's [samples] */
} mw_tally_row;
typedef char mw_tally_row_check[sizeof(mw_tally_row) == 2 * sizeof(int32_t) ? 1 : -1];

/* The rejection stage's settings. It lies in the plan. */
typedef struct mw_rejection_row {
    int32_t fill; /* How long after an onset the window still holds some of the rest before it [windows] */
    int32_t span; /* The most that the running averages reach back [windows] */
    int32_t limit; /* The squared distance below which a movement may start, on a long average [1/4096] */
    int32_t allowance; /* An average of n windows is noisier, and is allowed this / n more [1/4096] */
    int32_t parents; /* Earlier features in each residual */
    int32_t scales_at; /* A normaliser row for each feature, with its factor in 1/16 [in table] */
    int32_t parents_at; /* For each feature, the numbers of its parents [in table] */
    int32_t residuals_at; /* For each class that moves, a residual row for each feature [in table] */
    int32_t evidence_at; /* The evidence row [in state] */
} mw_rejection_row;
typedef char mw_rejection_row_check[sizeof(mw_rejection_row) == 9 * sizeof(int32_t) ? 1 : -1];

/* What its parents do not explain of one feature, in one class. Their weights follow. */
typedef struct mw_residual_row {
    int16_t centre; /* The class's mean of the weighted sum [1/64] */
    int16_t weight; /* The feature's own weight [1/1024] */
} mw_residual_row;
typedef char mw_residual_row_check[sizeof(mw_residual_row) == 2 * sizeof(int16_t) ? 1 : -1];

/* The contraction so far. Each class's average share follows, then each feature's average. */
typedef struct mw_evidence_row {
    int32_t age; /* Since the onset, up to fill + span [windows] */
    int32_t doubt; /* For how long the leader's share has been below `hold` [windows] */
    int32_t leader; /* The class with the largest average share [class] */
    int32_t confidence; /* That average [1/1000] */
    int32_t likeness; /* How near the features' averages lie to the leader's [LIKENESS_] */
} mw_evidence_row;
typedef char mw_evidence_row_check[sizeof(mw_evidence_row) == 5 * sizeof(int32_t) ? 1 : -1];

/* Starts the settings. The axis rows follow it. */
typedef struct mw_set_header {
    int32_t millihertz; /* The sample rate [mHz] */
    int32_t channels; /* Counts in a row */
    int32_t bits; /* The width of a count [bits] */
    int32_t patience; /* A test or a stream ends this long after the host's last question [rows] */
    int32_t block; /* The guard judges this many at a time [rows] */
    int32_t recovery; /* A stop ends after this many clean ones [blocks] */
    int32_t flat; /* A block that spans no more than this is flat [counts] */
    int32_t rail_low; /* A count at or below this is on the rail [counts] */
    int32_t rail_high; /* So is a count at or above this [counts] */
    int32_t hum_step; /* How far the mains' phase moves in one row [1/65536 turn] */
    int32_t hum_level; /* Hum counts only at this level or above [counts] */
    int32_t lasting; /* Hum, or any departure from a baseline, must last this long to be a fault [blocks] */
    int32_t baselines_at; /* A baseline row for each channel, or 0 for the fixed guard [in settings] */
    int32_t tick; /* From one step of the outputs to the next [rows] */
    int32_t axes; /* Outputs, each with an axis row */
    int32_t limp; /* Whether a stop ends the pulses instead of holding the positions [0 or 1] */
    int32_t follows; /* Whether the servo follows an angle instead of the classes [0 or 1] */
    int32_t angle_from; /* The angle at the shortest pulse [0.1 degree] */
    int32_t angle_slope; /* The pulse's change for a tenth of a degree [1/256 us] */
    int32_t ramp; /* A new movement takes this long to gather its speed; 0 for no ramp [ticks] */
    int32_t pins_at; /* The pins row of the button and the light [in settings] */
    int32_t lock_at; /* The lock row, or 0 where only the button locks [in settings] */
    int32_t calibration_words; /* The sums of a calibration; 0 where the board cannot make one [words] */
    int32_t rail_rows; /* A channel is railed after this many counts on a rail [rows] */
    int32_t other_hum_step; /* The same as hum_step, for the other mains frequency [1/65536 turn] */
    int32_t hum_purity; /* A block is mostly hum if hum is this much of its spread [1/256] */
    int32_t audible; /* A block with less is mostly the ADC's rounding [spread] */
} mw_set_header;
typedef char mw_set_header_check[sizeof(mw_set_header) == 27 * sizeof(int32_t) ? 1 : -1];

/* One axis's travel and speeds. A drive's level is `lowest` plus its speed over 256. */
typedef struct mw_axis_row {
    int32_t lowest; /* The shortest pulse; a drive's least level [1/256 us] */
    int32_t highest; /* The longest pulse; a drive's greatest level [1/256 us] */
    int32_t home; /* The pulse at the start, and the target of ACTION_HOME [1/256 us] */
    int32_t slowest; /* One step at no effort [1/256 us] */
    int32_t fastest; /* One step at full effort [1/256 us] */
    int32_t pin; /* As the control file gives it, or NO_PIN for the board's usual one */
    int32_t actions_at; /* An ACTION_ for each class [in settings] */
    int32_t drive_at; /* From this row to its drive row, or 0 for a servo [words] */
} mw_axis_row;
typedef char mw_axis_row_check[sizeof(mw_axis_row) == 8 * sizeof(int32_t) ? 1 : -1];

/* The pins and the limits of a DC motor, or of two analogue lines. */
typedef struct mw_drive_row {
    int32_t wiring; /* A WIRING_ */
    int32_t first_pin; /* Drives it up, or carries the PWM */
    int32_t second_pin; /* Drives it down, or gives the direction */
    int32_t up_switch; /* The pin of the switch at the upper end, or NO_PIN */
    int32_t down_switch; /* That at the lower end */
    int32_t pause; /* It is off for this long before it goes the other way [ticks] */
    int32_t longest; /* It runs one way for this long in all, until it has turned; 0 for no limit [ticks] */
    int32_t rise; /* The most that its level grows in one tick [1/500] */
    int32_t millivolts; /* On a line at full duty. Only the host reads it [mV] */
} mw_drive_row;
typedef char mw_drive_row_check[sizeof(mw_drive_row) == 9 * sizeof(int32_t) ? 1 : -1];

/* What the guard holds one channel to. A spread is a block's sum of |count - mean|. */
typedef struct mw_baseline_row {
    int32_t flat; /* In place of the header's; -1 where a healthy block may be flat [counts] */
    int32_t hum_level; /* In place of the header's [counts] */
    int32_t mean; /* At rest [counts] */
    int32_t far; /* A block that lies wholly beyond this distance from the mean is stuck [counts] */
    int32_t quiet; /* A block with less is dead [spread] */
    int32_t faint; /* A block with less is dead if one of the next three fields agrees [spread] */
    int32_t below; /* A faint block may lie this far below the mean [counts] */
    int32_t above; /* Or this far above it [counts] */
    int32_t others; /* And the other channels' levels may add up to this [counts] */
    int32_t low; /* A block with less is well below its rest, as when the whole arm has changed [spread] */
    int32_t correlation; /* With more than this with the channel before, one of the two is open [1/256] */
    int32_t shared_hum; /* But not if it is mostly hum above this level, which they may share [counts] */
} mw_baseline_row;
typedef char mw_baseline_row_check[sizeof(mw_baseline_row) == 12 * sizeof(int32_t) ? 1 : -1];

/* One channel's rest at a calibration on the board, which corrects its baseline. */
typedef struct mw_rest_row {
    int16_t mean; /* In place of the baseline's [counts] */
    int16_t quiet; /* One more than the most that `quiet` may be; 0 if there was no calibration [spread] */
} mw_rest_row;
typedef char mw_rest_row_check[sizeof(mw_rest_row) == 2 * sizeof(int16_t) ? 1 : -1];

/* What the guard keeps of one channel, in MicroPython. */
typedef struct mw_watch_row {
    int32_t quarter_1; /* The sum of the counts less the mean, in the first quarter of the hum's cycle [counts] */
    int32_t quarter_2; /* In the second quarter [counts] */
    int32_t quarter_3; /* In the third [counts] */
    int32_t quarter_4; /* In the fourth [counts] */
    int32_t spread; /* The sum of their magnitudes [counts] */
    int32_t agreement; /* Their sum, each times the sign of the channel before [counts] */
    int32_t late_agreement; /* Of the first channel: the same with the last one of the row before [counts] */
    int32_t highest; /* In this block [counts] */
    int32_t lowest; /* In this block. The fields before it are 0 as a block begins [counts] */
    int32_t mean; /* Of the block before [counts] */
    int32_t last_spread; /* Of the block before [counts] */
    int32_t mostly_hum; /* Whether the latest block was [0 or 1] */
    int32_t bumped; /* Whether the latest block was [0 or 1] */
    int32_t railed; /* Rises for each count on a rail, and falls faster for any other */
    int32_t last_sign; /* Of the first channel: 1 if the last one was below its mean a row ago [0 or 1] */
    int32_t humming; /* How long it has been swamped by hum [blocks] */
    int32_t dead; /* How long it has seemed dead [blocks] */
    int32_t copying; /* How long it has seemed a copy of the channel before [blocks] */
} mw_watch_row;
typedef char mw_watch_row_check[sizeof(mw_watch_row) == 18 * sizeof(int32_t) ? 1 : -1];

/* The pins that a control file names, or NO_PIN. A rhythm row for each SIGNAL_ follows. */
typedef struct mw_pins_row {
    int32_t button; /* Joins its pin to ground */
    int32_t lights; /* 0, 1 or 3; or NO_PIN for the board's own */
    int32_t red; /* Or the only light */
    int32_t green; /* Of three lights */
    int32_t blue; /* Of three lights */
    int32_t light_low; /* Whether a low pin lights them [0 or 1] */
    int32_t buzzer; /* Sounds while it is high */
} mw_pins_row;
typedef char mw_pins_row_check[sizeof(mw_pins_row) == 7 * sizeof(int32_t) ? 1 : -1];

/* One rhythm of the light: an opening, a blink for each of a number, and a pause. */
typedef struct mw_rhythm_row {
    int32_t opening; /* Whether each beat is lit, the lowest bit first [bits] */
    int32_t beats; /* The opening's length [beats] */
    int32_t pause; /* Before it repeats [beats] */
    int32_t colour; /* A sum of RED, GREEN and BLUE [LIGHT_] */
    int32_t sound; /* For so long, the buzzer sounds with the light [beats] */
} mw_rhythm_row;
typedef char mw_rhythm_row_check[sizeof(mw_rhythm_row) == 5 * sizeof(int32_t) ? 1 : -1];

/* The signal that locks and unlocks. The class of each flick follows. */
typedef struct mw_lock_row {
    int32_t flicks; /* In the signal */
    int32_t firm; /* The strength that a flick must reach [1/1000] */
    int32_t slack; /* It ends below this strength, or when the gate ends it [1/1000] */
    int32_t still; /* An arm below this strength is quiet [1/1000] */
    int32_t brief; /* A movement that lasts longer is steering, and no flick [windows] */
    int32_t quiet; /* The arm must be quiet so long before the first flick, and after the last [windows] */
    int32_t lead; /* The most from that quiet until the first flick is firm [windows] */
    int32_t gap; /* The most from one flick to the next, or to the start of the last quiet [windows] */
} mw_lock_row;
typedef char mw_lock_row_check[sizeof(mw_lock_row) == 8 * sizeof(int32_t) ? 1 : -1];

#endif
