"""Generated from shared/ by tools/generate.py. Do not edit."""

# ruff: noqa: E501, RUF009, RUF100
# fmt: off

from typing import NamedTuple

MAX_CHANNELS = 8
MAX_WINDOW = 16384
MAX_SLOTS = 256
MAX_NOTCHES = 4
MAX_FEATURES = 240
MAX_CLASSES = 64
MAX_LAYERS = 4
MAX_NEURONS = 256
MAX_TREES = 256
MAX_AXES = 2
MAX_DEPTH = 32
MAX_NODES = 8191
MAX_TABLE = 1000000
MAX_VOTES = 15
MAX_LAG = 4
MAX_PIECE = 25
MAX_TERMS = 4
MAX_ORDER = 10
MAX_LEVELS = 6
MAX_SAMPLE = 8191
MAX_ACTIVATION = 4095
MAX_ANGLE = 3600
ONE_COEFFICIENT = 65536
ONE_LOG = 512
ONE_RATIO = 16384
ONE_ROOT = 128
ONE_AR = 1024
ONE_SMOOTHING = 256
ONE_NORMALISER = 256
ONE_SHARE = 1000
SPECTRUM_LAGS = 16
BAND_SILENT = -2048
NO_CLASS = 255
NO_PIN = 255
NO_FEATURE = 32767
TERM_ABS = 0
TERM_PULSE = 1
TERM_SQUARE = 2
TERM_SIGNED_SQUARE = 3
TERM_LENGTH = 4
TERM_CROSSING = 5
TERM_TURN = 6
TERM_STEP = 7
TERM_AUTOCORRELATION_1 = 8
TERM_AUTOCORRELATION_2 = 9
TERM_AUTOCORRELATION_3 = 10
TERM_AUTOCORRELATION_4 = 11
TERM_LOG = 12
TERM_PRODUCT = 16
TERM_STEP_PRODUCT = 17
TERM_SECOND_DIFF_PRODUCT = 18
TERM_LEAD_LAG = 19
KERNEL_AMPLITUDE = 0
KERNEL_DIFFERENCES = 1
KERNEL_AUTOCORRELATION = 2
KERNEL_LOGS = 3
KERNEL_PAIRS = 4
KERNEL_ANALYSIS = 5
KERNEL_SIZE = 6
OP_COUNT = 0
OP_LOG = 1
OP_LOG_ROOT = 2
OP_MEAN = 3
OP_ROOT = 4
OP_CORRELATION = 5
OP_SMOOTH = 6
OP_REFLECTION = 7
OP_AR = 8
OP_YULE_WALKER = 9
OP_MEAN_FREQUENCY = 10
OP_MEDIAN_FREQUENCY = 11
OP_BAND = 12
OP_SIZE = 13
PREDICTOR_NONE = 0
PREDICTOR_NET = 1
PREDICTOR_TREES = 2
PREDICTOR_SIZE = 3
ACTIVATION_LINEAR = 0
ACTIVATION_RELU = 1
ACTIVATION_TANH = 2
ACTIVATION_SIZE = 3
FILTERED_NOT = 0
FILTERED_BAND_PASS = 1
FILTERED_ENVELOPE = 2
SPACE_DIMENSIONS = 48
SPACE_DEVIATION = 16
SPACE_CENTRE = 2048
SPACE_SHIFT = 2047
SPACE_FAR = 536870911
PHASE_ONSET = 1
PHASE_HOLD = 2
PHASE_RELEASE = 3
CALIBRATION_MOST_WINDOWS = 4096
CALIBRATION_ACROSS = 192
CALIBRATION_ENVELOPE_ALONG = 128
FAULT_LASTING = 992
PROTOCOL_VERSION = 1
FRAME_FLAG = 126
FRAME_ESCAPE = 125
FRAME_FLIP = 32
FRAME_CONTROL = 5
FRAME_OVERHEAD = 6
FRAME_PAYLOAD = 640
FRAME_PAGE = 12
FRAME_INDEX_MASK = 268435455
ASK_HELLO = 16
ASK_BEGIN = 17
ASK_FEED = 18
ASK_END = 19
ASK_STREAM = 20
ASK_STATUS = 21
ASK_NAME = 22
ASK_SETTINGS = 23
ASK_OUTCOME = 24
ASK_JOG = 25
ASK_LOAD = 26
ASK_ORDER = 27
ASK_PLACEMENT = 28
SAY_INFO = 64
SAY_OK = 65
SAY_FED = 66
SAY_STATUS = 67
SAY_NAME = 68
SAY_REFUSED = 69
SAY_SETTINGS = 70
SAY_OUTCOME = 71
SAY_LOAD = 72
SAY_PLACEMENT = 73
TELL_SAMPLES = 96
TELL_WINDOW = 97
TELL_STATUS = 98
STREAM_SAMPLES = 1
STREAM_WINDOWS = 2
STREAM_STATUS = 4
STREAM_SHARES = 8
REFUSED_UNKNOWN = 0
REFUSED_MALFORMED = 1
REFUSED_NO_MODEL = 2
REFUSED_NOT_TESTING = 3
REFUSED_OUT_OF_STEP = 4
REFUSED_CANNOT = 5
REFUSED_SIZE = 6
RUNTIME_C = 0
RUNTIME_MICROPYTHON = 1
RUNTIME_SIZE = 2
MODE_LIVE = 0
MODE_TEST = 1
MODE_TEST_DRIVE = 2
MODE_SIZE = 3
FAULT_NONE = 0
FAULT_FLAT = 1
FAULT_RAILED = 2
FAULT_HUM = 3
FAULT_LOST = 4
FAULT_NO_MODEL = 5
FAULT_DAMAGED = 6
FAULT_SELF_TEST = 7
FAULT_EXCEPTION = 8
FAULT_TOO_SLOW = 9
FAULT_OPEN = 10
FAULT_CHANGED = 11
FAULT_SIZE = 12
REASON_NONE = 0
REASON_RESTING = 1
REASON_IGNORED = 2
REASON_UNSURE = 3
REASON_UNLIKE = 4
REASON_WEAK = 5
REASON_STOPPED = 6
REASON_NO_ACTION = 7
REASON_ARRIVED = 8
REASON_LOCKED = 9
REASON_CALIBRATING = 10
REASON_SIZE = 11
REJECTION_MOST_PARENTS = 8
REJECTION_LARGEST = 16383
REJECTION_SHIFT = 10
REJECTION_FARTHEST = 1023
REJECTION_RESTING = 950
LIKENESS_UNLIKE = 0
LIKENESS_FAIR = 1
LIKENESS_CLOSE = 2
NEVER_LOW = -32769
NEVER_HIGH = 65536
NEVER_CORRELATION = 256
GUARD_RAIL_DECAY = 3
GUARD_ALIKE = 192
COMMAND_NO_GOAL = -1
COMMAND_REST_EFFORT = 500
COMMAND_RAMP_DECAY = 2
COMMAND_JOG_EFFORT = 200
COMMAND_JOG_TICKS = 25
LEVEL_FULL = 500
LEVEL_STILL = 1500
LEVEL_KEEP = -1
END_UP = 1
END_DOWN = 2
ACTION_STAY = 0
ACTION_UP = 1
ACTION_DOWN = 2
ACTION_HOME = 3
ACTION_SIZE = 4
WIRING_COAST = 0
WIRING_BRAKE = 1
WIRING_DIRECTION = 2
WIRING_LINES = 3
WIRING_SIZE = 4
PRESS_SHORTEST = 2
PRESS_LONG = 75
PRESS_LONGEST = 300
ROUTINE_SETTLE = 50
ROUTINE_REST = 150
ROUTINE_READY = 30
ROUTINE_HOLD = 150
ROUTINE_RELAX = 60
ROUTINE_ACCEPTED = 50
ROUTINE_REFUSED = 400
ROUTINE_PINS_OFF = 3
LIGHT_RED = 1
LIGHT_GREEN = 2
LIGHT_BLUE = 4
LIGHT_SOUND = 8
LIGHT_BEAT = 5
LIGHT_BLINK = 4
RECORD_VERSION = 1
RECORD_HEAD = 8
RECORD_SLOTS = 2
FITTED_BUTTON = 1
FITTED_LIGHT = 2
FLICKS_MOST = 4
SIGNAL_READY = 0
SIGNAL_LOCKED = 1
SIGNAL_STOPPED = 2
SIGNAL_SHIFTED = 3
SIGNAL_RELAX = 4
SIGNAL_NEXT = 5
SIGNAL_HOLD = 6
SIGNAL_ACCEPTED = 7
SIGNAL_REFUSED = 8
SIGNAL_SIZE = 9
ORDER_LOCK = 0
ORDER_UNLOCK = 1
ORDER_CALIBRATE = 2
ORDER_CANCEL = 3
ORDER_FORGET = 4
ORDER_PRESS = 5
ORDER_RELEASE = 6
ORDER_SIZE = 7
ENVELOPE_GAIN = 0
ENVELOPE_LIMIT = 1
ENVELOPE_ZERO = 2
ENVELOPE_FLOOR = 3
ENVELOPE_SIZE = 4
PLAN_LENGTH = 0
PLAN_MILLIHERTZ = 1
PLAN_CHANNELS = 2
PLAN_WINDOW = 3
PLAN_HOP = 4
PLAN_SLOTS = 5
PLAN_FILTERED = 6
PLAN_LOW_A1 = 7
PLAN_LOW_A2 = 8
PLAN_HIGH_K1 = 9
PLAN_HIGH_K2 = 10
PLAN_NOTCHES = 11
PLAN_LAG = 12
PLAN_LIMBS = 13
PLAN_PASSES = 14
PLAN_SUMS = 15
PLAN_FEATURES = 16
PLAN_PREDICTOR = 17
PLAN_CLASSES = 18
PLAN_LAYERS = 19
PLAN_TREES = 20
PLAN_TREE_VOTES = 21
PLAN_TREES_CRC = 22
PLAN_REST = 23
PLAN_IGNORED = 24
PLAN_ENTER = 25
PLAN_HOLD = 26
PLAN_DWELL = 27
PLAN_VOTES = 28
PLAN_ANGLE_GAIN = 29
PLAN_ANGLE_A1 = 30
PLAN_ANGLE_A2 = 31
PLAN_INPUTS_AT = 32
PLAN_NOTCHES_AT = 33
PLAN_LAYERS_AT = 34
PLAN_ROOTS_AT = 35
PLAN_EFFORTS_AT = 36
PLAN_REJECTION_AT = 37
PLAN_PHASES_AT = 38
PLAN_SUMS_AT = 39
PLAN_PASSES_AT = 40
PLAN_FORMULAS_AT = 41
PLAN_LEVELS_AT = 42
PLAN_NORMALISERS_AT = 43
PLAN_OUTPUT_CLASSES_AT = 44
PLAN_TREES_AT = 45
PLAN_FILTER_STEP = 46
PLAN_SCORES_AT = 47
PLAN_SHARES_AT = 48
PLAN_MEMORY_AT = 49
PLAN_STATE_SIZE = 50
PLAN_HISTORY_AT = 51
PLAN_FEATURES_AT = 52
PLAN_LANES_AT = 53
PLAN_LANE_STEP = 54
PLAN_SECOND_AT = 55
PLAN_WORK_SIZE = 56
PLAN_SIZE = 57
INPUT_GAIN = 0
INPUT_LIMIT = 1
INPUT_SIZE = 2
NOTCH_TUNING = 0
NOTCH_DAMPING = 1
NOTCH_SIZE = 2
LAYER_INPUTS = 0
LAYER_OUTPUTS = 1
LAYER_ACTIVATION = 2
LAYER_SHIFT = 3
LAYER_WEIGHTS_AT = 4
LAYER_BIASES_AT = 5
LAYER_SIZE = 6
EFFORT_LOW = 0
EFFORT_SPAN = 1
EFFORT_SIZE = 2
SUM_TERM = 0
SUM_LAG = 1
SUM_LIMBS = 2
SUM_TOTAL_AT = 3
SUM_SIZE = 4
PASS_KERNEL = 0
PASS_CHANNEL = 1
PASS_TERMS = 2
PASS_LAG = 3
PASS_SUMS_AT = 4
PASS_SUMS_END = 5
PASS_PULSE_THRESHOLD = 6
PASS_CROSSING_THRESHOLD = 6
PASS_TURN_THRESHOLD = 7
PASS_STEP_THRESHOLD = 8
PASS_OTHER_CHANNEL = 6
PASS_ANALYSER_AT = 6
PASS_SIZE = 9
ANALYSER_LENGTH = 0
ANALYSER_LEVELS = 1
ANALYSER_TOTALS_AT = 2
ANALYSER_WORDS = 3
ANALYSER_COPY_HOPS = 4
ANALYSER_COPY_AGE = 5
ANALYSER_MEMORY_AT = 6
ANALYSER_CONSTANTS_AT = 7
ANALYSER_SIZE = 8
FORMULA_OP = 0
FORMULA_SOURCE = 1
FORMULA_LOG_DIVISOR = 2
FORMULA_DIVISOR = 2
FORMULA_FIRST_SQUARES = 2
FORMULA_SECOND_SQUARES = 3
FORMULA_RATE = 2
FORMULA_AVERAGE_AT = 3
FORMULA_ORDER = 2
FORMULA_PART = 3
FORMULA_SIZE = 4
NORMALISER_CENTRE = 0
NORMALISER_FACTOR = 1
NORMALISER_SIZE = 2
NODE_FEATURE = 0
NODE_THRESHOLD = 1
NODE_RIGHT = 2
NODE_LABEL = 1
NODE_VOTES = 2
NODE_SIZE = 3
STATE_READY = 0
STATE_RAW = 1
STATE_DECISION = 2
STATE_CONFIDENCE = 3
STATE_EFFORT = 4
STATE_ANGLE = 5
STATE_TRACE = 6
STATE_CENTRED = 7
STATE_PRIMED = 8
STATE_AGE = 9
STATE_LEFT = 10
STATE_NEWEST = 11
STATE_OLDEST = 12
STATE_SIZE = 13
FILTER_CHECK = 0
FILTER_TOP = 1
FILTER_LOW_1 = 2
FILTER_LOW_2 = 3
FILTER_DRIFT = 4
FILTER_SLOPE = 5
FILTER_SIZE = 6
RESONATOR_HUM = 0
RESONATOR_DELAYED = 1
RESONATOR_SIZE = 2
GATE_HELD = 0
GATE_CANDIDATE = 1
GATE_STREAK = 2
GATE_CURSOR = 3
GATE_SIZE = 4
ANGLE_LOWPASS_X1 = 0
ANGLE_LOWPASS_X2 = 1
ANGLE_LOWPASS_Y1 = 2
ANGLE_LOWPASS_Y2 = 3
ANGLE_LOWPASS_REMAINDER = 4
ANGLE_LOWPASS_SIZE = 5
PHASES_DIMENSIONS = 0
PHASES_UNLIKE = 1
PHASES_STATES = 2
PHASES_UNIT = 3
PHASES_FILL = 4
PHASES_SPAN = 5
PHASES_LIMIT = 6
PHASES_ALLOWANCE = 7
PHASES_MARGIN = 8
PHASES_LEAST_EFFORT = 9
PHASES_FORGETTING = 10
PHASES_PLACEMENT_SIZE = 11
PHASES_NORMALISERS_AT = 12
PHASES_MEANS_AT = 13
PHASES_CLASSES_AT = 14
PHASES_LEVELS_AT = 15
PHASES_PROGRESS_AT = 16
PHASES_DISTANCES_AT = 17
PHASES_COSTS_AT = 18
PHASES_POINT_AT = 19
PHASES_AVERAGE_AT = 20
PHASES_PLACEMENT_AT = 21
PHASES_SIZE = 22
PROGRESS_LEVEL = 0
PROGRESS_BACKGROUND = 1
PROGRESS_AGE = 2
PROGRESS_BEST = 3
PROGRESS_MOVING = 4
PROGRESS_LATEST = 5
PROGRESS_REASON = 6
PROGRESS_SIZE = 7
PLACEMENT_CALIBRATED = 0
PLACEMENT_SIZE = 1
SHIFT_LEVEL = 0
SHIFT_SIZE = 1
VERDICT_TWIN = 0
VERDICT_SIZE = 1
TALLY_WINDOWS = 0
TALLY_LEVEL = 1
TALLY_SIZE = 2
REJECTION_FILL = 0
REJECTION_SPAN = 1
REJECTION_LIMIT = 2
REJECTION_ALLOWANCE = 3
REJECTION_PARENTS = 4
REJECTION_SCALES_AT = 5
REJECTION_PARENTS_AT = 6
REJECTION_RESIDUALS_AT = 7
REJECTION_EVIDENCE_AT = 8
REJECTION_SIZE = 9
RESIDUAL_CENTRE = 0
RESIDUAL_WEIGHT = 1
RESIDUAL_SIZE = 2
EVIDENCE_AGE = 0
EVIDENCE_DOUBT = 1
EVIDENCE_LEADER = 2
EVIDENCE_CONFIDENCE = 3
EVIDENCE_LIKENESS = 4
EVIDENCE_SIZE = 5
SET_MILLIHERTZ = 0
SET_CHANNELS = 1
SET_BITS = 2
SET_PATIENCE = 3
SET_BLOCK = 4
SET_RECOVERY = 5
SET_FLAT = 6
SET_RAIL_LOW = 7
SET_RAIL_HIGH = 8
SET_HUM_STEP = 9
SET_HUM_LEVEL = 10
SET_LASTING = 11
SET_BASELINES_AT = 12
SET_TICK = 13
SET_AXES = 14
SET_LIMP = 15
SET_FOLLOWS = 16
SET_ANGLE_FROM = 17
SET_ANGLE_SLOPE = 18
SET_RAMP = 19
SET_PINS_AT = 20
SET_LOCK_AT = 21
SET_CALIBRATION_WORDS = 22
SET_RAIL_ROWS = 23
SET_OTHER_HUM_STEP = 24
SET_HUM_PURITY = 25
SET_AUDIBLE = 26
SET_SIZE = 27
AXIS_LOWEST = 0
AXIS_HIGHEST = 1
AXIS_HOME = 2
AXIS_SLOWEST = 3
AXIS_FASTEST = 4
AXIS_PIN = 5
AXIS_ACTIONS_AT = 6
AXIS_DRIVE_AT = 7
AXIS_SIZE = 8
DRIVE_WIRING = 0
DRIVE_FIRST_PIN = 1
DRIVE_SECOND_PIN = 2
DRIVE_UP_SWITCH = 3
DRIVE_DOWN_SWITCH = 4
DRIVE_PAUSE = 5
DRIVE_LONGEST = 6
DRIVE_RISE = 7
DRIVE_MILLIVOLTS = 8
DRIVE_SIZE = 9
BASELINE_FLAT = 0
BASELINE_HUM_LEVEL = 1
BASELINE_MEAN = 2
BASELINE_FAR = 3
BASELINE_QUIET = 4
BASELINE_FAINT = 5
BASELINE_BELOW = 6
BASELINE_ABOVE = 7
BASELINE_OTHERS = 8
BASELINE_LOW = 9
BASELINE_CORRELATION = 10
BASELINE_SHARED_HUM = 11
BASELINE_SIZE = 12
REST_MEAN = 0
REST_QUIET = 1
REST_SIZE = 2
WATCH_QUARTER_1 = 0
WATCH_QUARTER_2 = 1
WATCH_QUARTER_3 = 2
WATCH_QUARTER_4 = 3
WATCH_SPREAD = 4
WATCH_AGREEMENT = 5
WATCH_LATE_AGREEMENT = 6
WATCH_HIGHEST = 7
WATCH_LOWEST = 8
WATCH_MEAN = 9
WATCH_LAST_SPREAD = 10
WATCH_MOSTLY_HUM = 11
WATCH_BUMPED = 12
WATCH_RAILED = 13
WATCH_LAST_SIGN = 14
WATCH_HUMMING = 15
WATCH_DEAD = 16
WATCH_COPYING = 17
WATCH_SIZE = 18
PINS_BUTTON = 0
PINS_LIGHTS = 1
PINS_RED = 2
PINS_GREEN = 3
PINS_BLUE = 4
PINS_LIGHT_LOW = 5
PINS_BUZZER = 6
PINS_SIZE = 7
RHYTHM_OPENING = 0
RHYTHM_BEATS = 1
RHYTHM_PAUSE = 2
RHYTHM_COLOUR = 3
RHYTHM_SOUND = 4
RHYTHM_SIZE = 5
LOCK_FLICKS = 0
LOCK_FIRM = 1
LOCK_SLACK = 2
LOCK_STILL = 3
LOCK_BRIEF = 4
LOCK_QUIET = 5
LOCK_LEAD = 6
LOCK_GAP = 7
LOCK_SIZE = 8
BEGIN_DRIVE_AT = 0
BEGIN_DRIVE_BYTES = 1
BEGIN_HEAD = 1
FEED_FIRST_AT = 0
FEED_FIRST_BYTES = 4
FEED_COUNTS_BYTES = 2
FEED_HEAD = 4
SUBSCRIPTION_STREAMS_AT = 0
SUBSCRIPTION_STREAMS_BYTES = 1
SUBSCRIPTION_HEAD = 1
NAME_QUERY_NUMBER_AT = 0
NAME_QUERY_NUMBER_BYTES = 1
NAME_QUERY_HEAD = 1
ORDER_ORDER_AT = 0
ORDER_ORDER_BYTES = 1
ORDER_HEAD = 1
PAGE_PAGE_AT = 0
PAGE_PAGE_BYTES = 1
PAGE_HEAD = 1
JOG_AXIS_AT = 0
JOG_ACTION_AT = 1
JOG_AXIS_BYTES = 1
JOG_ACTION_BYTES = 1
JOG_HEAD = 2
INFO_PROTOCOL_AT = 0
INFO_MAJOR_AT = 1
INFO_MINOR_AT = 2
INFO_PATCH_AT = 3
INFO_RUNTIME_AT = 4
INFO_FAULT_AT = 5
INFO_HASH_AT = 6
INFO_MILLIHERTZ_AT = 10
INFO_CHANNELS_AT = 14
INFO_BITS_AT = 15
INFO_ROWS_AT = 16
INFO_WINDOW_AT = 18
INFO_HOP_AT = 20
INFO_FEATURES_AT = 22
INFO_CLASSES_AT = 23
INFO_PROTOCOL_BYTES = 1
INFO_MAJOR_BYTES = 1
INFO_MINOR_BYTES = 1
INFO_PATCH_BYTES = 1
INFO_RUNTIME_BYTES = 1
INFO_FAULT_BYTES = 1
INFO_HASH_BYTES = 4
INFO_MILLIHERTZ_BYTES = 4
INFO_CHANNELS_BYTES = 1
INFO_BITS_BYTES = 1
INFO_ROWS_BYTES = 2
INFO_WINDOW_BYTES = 2
INFO_HOP_BYTES = 2
INFO_FEATURES_BYTES = 1
INFO_CLASSES_BYTES = 1
INFO_HEAD = 24
FED_END_AT = 0
FED_END_BYTES = 4
FED_CHECKSUMS_BYTES = 4
FED_CODES_BYTES = 2
FED_HEAD = 4
STATUS_INDEX_AT = 0
STATUS_LOST_AT = 4
STATUS_LATE_AT = 8
STATUS_DROPPED_AT = 12
STATUS_PULSE_AT = 16
STATUS_MODE_AT = 18
STATUS_FAULT_AT = 19
STATUS_CHANNEL_AT = 20
STATUS_LAST_FAULT_AT = 21
STATUS_CHANNELS_AT = 22
STATUS_INDEX_BYTES = 4
STATUS_LOST_BYTES = 4
STATUS_LATE_BYTES = 4
STATUS_DROPPED_BYTES = 4
STATUS_PULSE_BYTES = 2
STATUS_MODE_BYTES = 1
STATUS_FAULT_BYTES = 1
STATUS_CHANNEL_BYTES = 1
STATUS_LAST_FAULT_BYTES = 1
STATUS_CHANNELS_BYTES = 1
STATUS_AXES_BYTES = 1
STATUS_PULSES_BYTES = 2
STATUS_HEAD = 23
NAME_HEAD = 0
SETTINGS_CRC_AT = 0
SETTINGS_LENGTH_AT = 4
SETTINGS_CRC_BYTES = 4
SETTINGS_LENGTH_BYTES = 2
SETTINGS_WORDS_BYTES = 4
SETTINGS_HEAD = 6
PLACEMENT_LENGTH_AT = 0
PLACEMENT_LENGTH_BYTES = 2
PLACEMENT_WORDS_BYTES = 2
PLACEMENT_HEAD = 2
OUTCOME_FAULT_AT = 0
OUTCOME_CHANNEL_AT = 1
OUTCOME_REASON_AT = 2
OUTCOME_LOCKED_AT = 3
OUTCOME_CALM_AT = 4
OUTCOME_AXES_AT = 6
OUTCOME_FAULT_BYTES = 1
OUTCOME_CHANNEL_BYTES = 1
OUTCOME_REASON_BYTES = 1
OUTCOME_LOCKED_BYTES = 1
OUTCOME_CALM_BYTES = 2
OUTCOME_AXES_BYTES = 1
OUTCOME_CLASSES_BYTES = 1
OUTCOME_SHARES_BYTES = 2
OUTCOME_HEAD = 7
LOAD_INDEX_AT = 0
LOAD_BUSY_AT = 4
LOAD_INDEX_BYTES = 4
LOAD_BUSY_BYTES = 4
LOAD_HEAD = 8
REFUSAL_REASON_AT = 0
REFUSAL_REASON_BYTES = 1
REFUSAL_HEAD = 1
SAMPLES_INDEX_AT = 0
SAMPLES_INDEX_BYTES = 4
SAMPLES_COUNTS_BYTES = 2
SAMPLES_HEAD = 4
WINDOW_INDEX_AT = 0
WINDOW_INDEX_BYTES = 4
WINDOW_AXES_BYTES = 1
WINDOW_PULSES_BYTES = 2
WINDOW_CLASSES_BYTES = 1
WINDOW_SHARES_BYTES = 2
WINDOW_REASON_BYTES = 1
WINDOW_HEAD = 4
RESULT_RAW_AT = 0
RESULT_DECISION_AT = 2
RESULT_CONFIDENCE_AT = 4
RESULT_EFFORT_AT = 6
RESULT_ANGLE_AT = 8
RESULT_RAW_BYTES = 2
RESULT_DECISION_BYTES = 2
RESULT_CONFIDENCE_BYTES = 2
RESULT_EFFORT_BYTES = 2
RESULT_ANGLE_BYTES = 2
RESULT_HEAD = 10
PANEL_LOCKED_AT = 0
PANEL_FLICKS_AT = 1
PANEL_CALIBRATED_AT = 2
PANEL_FITTED_AT = 3
PANEL_PRESSED_AT = 4
PANEL_SIGNAL_AT = 5
PANEL_NUMBER_AT = 6
PANEL_LIGHT_AT = 7
PANEL_LOCKED_BYTES = 1
PANEL_FLICKS_BYTES = 1
PANEL_CALIBRATED_BYTES = 1
PANEL_FITTED_BYTES = 1
PANEL_PRESSED_BYTES = 1
PANEL_SIGNAL_BYTES = 1
PANEL_NUMBER_BYTES = 1
PANEL_LIGHT_BYTES = 1
PANEL_HEAD = 8
OUTPUT_PULSE_AT = 0
OUTPUT_POSITION_AT = 2
OUTPUT_PULSE_BYTES = 2
OUTPUT_POSITION_BYTES = 4
OUTPUT_HEAD = 6
CONTACT_LEVEL_AT = 0
CONTACT_FAULT_AT = 2
CONTACT_LEVEL_BYTES = 2
CONTACT_FAULT_BYTES = 1
CONTACT_HEAD = 3


class EnvelopeRow(NamedTuple):
    """One channel of an envelope sensor. It stands in place of the input row."""

    gain: int  # Multiplies the count's height above `zero` [Q16]
    limit: int  # The greatest height [counts]
    zero: int  # The count of a muscle at rest [counts]
    floor: int  # What a muscle at rest gives [samples]


class InputRow(NamedTuple):
    """How one channel's counts are scaled to 14 bits."""

    gain: int  # Multiplies the centred count; it includes the filters' own gain [Q16]
    limit: int  # The furthest that a count may lie from the centre [counts]


class NotchRow(NamedTuple):
    """One notch filter, for every channel."""

    tuning: int  # 2 cos(w), where w is the notch's frequency in radians a sample [Q16]
    damping: int  # Sets the width: (1 - a2) / 2, with SciPy's a2 [Q16]


class LayerRow(NamedTuple):
    """One dense layer of the net."""

    inputs: int  # Weights for each neuron
    outputs: int  # Neurons
    activation: int  # The last layer alone is linear [ACTIVATION_]
    shift: int  # Each neuron's sum is shifted right by this [bits]
    weights_at: int  # The weights, one neuron after another [in table]
    biases_at: int  # A bias for each neuron [in plan]


class EffortRow(NamedTuple):
    """The range of one class's level, which is the sum of the channels' mean |x|."""

    low: int  # The level that gives no effort [samples]
    span: int  # From there to full effort [samples]


class SumRow(NamedTuple):
    """One running sum."""

    term: int  # What it adds for each sample [TERM_]
    lag: int  # How far back that term looks [rows]
    limbs: int  # The 16-bit words of its total, lowest first
    total_at: int  # Its total [in work]


class AmplitudePassRow(NamedTuple):
    """One loop of one kernel over one channel's filtered samples."""

    kernel: int  # Which loop; it also tells the variant [KERNEL_]
    channel: int  # From 0
    terms: int  # Which of the kernel's four terms are kept [bits]
    lag: int  # The longest lag among its sums [rows]
    sums_at: int  # The sum row of its first kept term; the others follow [in table]
    sums_end: int  # Just past its last sum row [in table]
    pulse_threshold: int  # T of TERM_PULSE [samples]
    unused_7: int = 0
    unused_8: int = 0


class DifferencesPassRow(NamedTuple):
    """One loop of one kernel over one channel's filtered samples."""

    kernel: int  # Which loop; it also tells the variant [KERNEL_]
    channel: int  # From 0
    terms: int  # Which of the kernel's four terms are kept [bits]
    lag: int  # The longest lag among its sums [rows]
    sums_at: int  # The sum row of its first kept term; the others follow [in table]
    sums_end: int  # Just past its last sum row [in table]
    crossing_threshold: int  # T of TERM_CROSSING [samples]
    turn_threshold: int  # T of TERM_TURN [samples]
    step_threshold: int  # T of TERM_STEP [samples]


class PairsPassRow(NamedTuple):
    """One loop of one kernel over one channel's filtered samples."""

    kernel: int  # Which loop; it also tells the variant [KERNEL_]
    channel: int  # From 0
    terms: int  # Which of the kernel's four terms are kept [bits]
    lag: int  # The longest lag among its sums [rows]
    sums_at: int  # The sum row of its first kept term; the others follow [in table]
    sums_end: int  # Just past its last sum row [in table]
    other_channel: int  # The same channel or an earlier one
    unused_7: int = 0
    unused_8: int = 0


class AnalysisPassRow(NamedTuple):
    """One loop of one kernel over one channel's filtered samples."""

    kernel: int  # Which loop; it also tells the variant [KERNEL_]
    channel: int  # From 0
    terms: int  # Which of the kernel's four terms are kept [bits]
    lag: int  # The longest lag among its sums [rows]
    sums_at: int  # The sum row of its first kept term; the others follow [in table]
    sums_end: int  # Just past its last sum row [in table]
    analyser_at: int  # The analyser that this pass runs, in place of any sums [in table]
    unused_7: int = 0
    unused_8: int = 0


class AnalyserRow(NamedTuple):
    """One channel's correlator or filter bank, for the spectral features."""

    length: int  # A correlator's lags, or the taps of each of a filter bank's filters
    levels: int  # Of a filter bank; 0 for a correlator
    totals_at: int  # Its totals, among those of the sums [in work]
    words: int  # How much from there on is copied for each window
    copy_hops: int  # The copy is made this many hops after the window starts
    copy_age: int  # And this much later still [rows]
    memory_at: int  # From history_at to a filter bank's clock and delay lines [words]
    constants_at: int  # The taps, or the sines of a median frequency, or else 0 [in table]


class LogFormulaRow(NamedTuple):
    """How one feature follows from a window's sums."""

    op: int  # Which formula; it also tells the variant [OP_]
    source: int  # The number of its sum; for OP_SMOOTH, of an earlier feature; or its analyser's place
    log_divisor: int  # For OP_LOG, OP_LOG_ROOT and OP_ROOT: the sum is divided by this [512 log2]
    unused_3: int = 0


class MeanFormulaRow(NamedTuple):
    """How one feature follows from a window's sums."""

    op: int  # Which formula; it also tells the variant [OP_]
    source: int  # The number of its sum; for OP_SMOOTH, of an earlier feature; or its analyser's place
    divisor: int  # The sum is divided by this [rows]
    unused_3: int = 0


class CorrelationFormulaRow(NamedTuple):
    """How one feature follows from a window's sums."""

    op: int  # Which formula; it also tells the variant [OP_]
    source: int  # The number of its sum; for OP_SMOOTH, of an earlier feature; or its analyser's place
    first_squares: int  # The number of the first channel's sum of squares
    second_squares: int  # The number of the second channel's


class SmoothFormulaRow(NamedTuple):
    """How one feature follows from a window's sums."""

    op: int  # Which formula; it also tells the variant [OP_]
    source: int  # The number of its sum; for OP_SMOOTH, of an earlier feature; or its analyser's place
    rate: int  # How far the average moves towards the feature in each window [1/256]
    average_at: int  # The average, with six bits of fraction [in state]


class SpectralFormulaRow(NamedTuple):
    """How one feature follows from a window's sums."""

    op: int  # Which formula; it also tells the variant [OP_]
    source: int  # The number of its sum; for OP_SMOOTH, of an earlier feature; or its analyser's place
    order: int  # Of an AR model; else 0
    part: int  # Which of the analyser's results it is


class NormaliserRow(NamedTuple):
    """Standardises one feature for the net: (feature - centre) * factor / 256."""

    centre: int  # The feature's mean in training
    factor: int  # Makes one standard deviation 256 [1/256]


class SplitNodeRow(NamedTuple):
    """One node of a tree. A split's left child is the next row."""

    feature: int  # The feature that a split tests, or NO_FEATURE in a leaf
    threshold: int  # A feature below this goes left
    right: int  # From this node to its right child [rows]


class LeafNodeRow(NamedTuple):
    """One node of a tree. A split's left child is the next row."""

    feature: int  # The feature that a split tests, or NO_FEATURE in a leaf
    label: int  # The class that it votes for [class]
    votes: int  # 1 in a forest; in a lone tree, the leaf's purity in thousandths [votes]


class FilterRow(NamedTuple):
    """One channel's band-pass. A resonator row for each notch follows it."""

    check: int  # The checksum of the filtered samples, while tracing
    top: int  # The top of the range that the input is centred in [counts]
    low_1: int  # The low-pass's first delay [Q16]
    low_2: int  # Its second delay [Q16]
    drift: int  # What the high-pass subtracts [Q16]
    slope: int  # How fast the drift changes [Q16]


class ResonatorRow(NamedTuple):
    """One notch on one channel."""

    hum: int  # The hum expected in the next sample [Q16]
    delayed: int  # The resonator's second delay [Q16]


class GateRow(NamedTuple):
    """The gate's memory. The ring of its latest `votes` outputs follows it."""

    held: int  # The movement in progress, or NO_CLASS [class]
    candidate: int  # The class that led in the window before [class]
    streak: int  # How long the candidate has won with a share of `enter` [windows]
    cursor: int  # The next place in the ring


class AngleLowpassRow(NamedTuple):
    """The memory of the angle's low-pass."""

    x1: int  # The input one window ago [0.1 degree]
    x2: int  # The input two windows ago [0.1 degree]
    y1: int  # The output one window ago [0.1 degree]
    y2: int  # The output two windows ago [0.1 degree]
    remainder: int  # What rounding took from the latest output [Q16]


class PhasesRow(NamedTuple):
    """The gate's settings. It lies in the plan. The layer row that gives the point follows it."""

    dimensions: int  # Of the space
    unlike: int  # The number of the state for what is unlike them all; it follows the last release
    states: int  # Those with a mean: rest, the movements' phases, then parts of the ignored classes
    unit: int  # The squared distance that pays for the start or the end of a movement [1/256]
    fill: int  # How long after an onset the window still holds mostly the rest before it [windows]
    span: int  # The most that the average reaches back [windows]
    limit: int  # The squared distance beyond which a long average is unlike a movement [1/256]
    allowance: int  # An average of n windows is noisier, and is allowed this / n more [1/256]
    margin: int  # By how much a movement's path must be cheaper than any other's, to start [1/256]
    least_effort: int  # The share of the way from rest's level to the onset's that a start needs [1/256]
    forgetting: int  # How far the background moves towards the level in each window [1/256]
    placement_size: int  # The whole placement [words]
    normalisers_at: int  # A normaliser row for each feature [in table]
    means_at: int  # Each state's mean [in table]
    classes_at: int  # Each state's class; NO_CLASS for rest and releases, without a rest class [in table]
    levels_at: int  # Each class's level in training: rest's own, or that of a movement's onset [in table]
    progress_at: int  # The progress row [in state]
    distances_at: int  # Each state's squared distance from the point, less the smallest [in state]
    costs_at: int  # The cost of the cheapest path to each state, up to `unlike` [in state]
    point_at: int  # Where the latest window lies in the space [in work]
    average_at: int  # The point's average since the muscle tightened, in eighths [in work]
    placement_at: int  # The placement row. A reset clears nothing from here on [in work]


class ProgressRow(NamedTuple):
    """Where the gate stands."""

    level: int  # The sum of the channels' mean |x| in the latest window [samples]
    background: int  # A slow average of the level above rest's [1/16 samples]
    age: int  # Since the muscle tightened, up to fill + span [windows]
    best: int  # The state with the cheapest path
    moving: int  # The movement that the latest window let through, or NO_CLASS [class]
    latest: int  # The last one let through since the state of rest, or NO_CLASS [class]
    reason: int  # Why the latest window let nothing through [REASON_]


class PlacementRow(NamedTuple):
    """All that calibration changes. A shift row for each class follows. Zeros change nothing."""

    calibrated: int  # If 1, the states' distances give the shares, in place of any trees or net [0 or 1]


class ShiftRow(NamedTuple):
    """Where one class lies today. How far its states move along each axis follows."""

    level: int  # In place of its level in training; 0 to keep that [samples]


class VerdictRow(NamedTuple):
    """Starts a calibration's sums. A tally row for each class follows."""

    twin: int  # After a refusal: the class that seems swapped with it, or NO_CLASS if it was too weak [class]


class TallyRow(NamedTuple):
    """One class in a calibration. Its sums of how far the point lay from training follow."""

    windows: int  # That were counted
    level: int  # The sum of their levels; for a movement, less rest's [samples]


class RejectionRow(NamedTuple):
    """The rejection stage's settings. It lies in the plan."""

    fill: int  # How long after an onset the window still holds some of the rest before it [windows]
    span: int  # The most that the running averages reach back [windows]
    limit: int  # The squared distance below which a movement may start, on a long average [1/4096]
    allowance: int  # An average of n windows is noisier, and is allowed this / n more [1/4096]
    parents: int  # Earlier features in each residual
    scales_at: int  # A normaliser row for each feature, with its factor in 1/16 [in table]
    parents_at: int  # For each feature, the numbers of its parents [in table]
    residuals_at: int  # For each class that moves, a residual row for each feature [in table]
    evidence_at: int  # The evidence row [in state]


class ResidualRow(NamedTuple):
    """What its parents do not explain of one feature, in one class. Their weights follow."""

    centre: int  # The class's mean of the weighted sum [1/64]
    weight: int  # The feature's own weight [1/1024]


class EvidenceRow(NamedTuple):
    """The contraction so far. Each class's average share follows, then each feature's average."""

    age: int  # Since the onset, up to fill + span [windows]
    doubt: int  # For how long the leader's share has been below `hold` [windows]
    leader: int  # The class with the largest average share [class]
    confidence: int  # That average [1/1000]
    likeness: int  # How near the features' averages lie to the leader's [LIKENESS_]


class AxisRow(NamedTuple):
    """One axis's travel and speeds. A drive's level is `lowest` plus its speed over 256."""

    lowest: int  # The shortest pulse; a drive's least level [1/256 us]
    highest: int  # The longest pulse; a drive's greatest level [1/256 us]
    home: int  # The pulse at the start, and the target of ACTION_HOME [1/256 us]
    slowest: int  # One step at no effort [1/256 us]
    fastest: int  # One step at full effort [1/256 us]
    pin: int  # As the control file gives it, or NO_PIN for the board's usual one
    actions_at: int  # An ACTION_ for each class [in settings]
    drive_at: int  # From this row to its drive row, or 0 for a servo [words]


class DriveRow(NamedTuple):
    """The pins and the limits of a DC motor, or of two analogue lines."""

    wiring: int  # A WIRING_
    first_pin: int  # Drives it up, or carries the PWM
    second_pin: int  # Drives it down, or gives the direction
    up_switch: int  # The pin of the switch at the upper end, or NO_PIN
    down_switch: int  # That at the lower end
    pause: int  # It is off for this long before it goes the other way [ticks]
    longest: int  # It runs one way for this long in all, until it has turned; 0 for no limit [ticks]
    rise: int  # The most that its level grows in one tick [1/500]
    millivolts: int  # On a line at full duty. Only the host reads it [mV]


class BaselineRow(NamedTuple):
    """What the guard holds one channel to. A spread is a block's sum of |count - mean|."""

    flat: int  # In place of the header's; -1 where a healthy block may be flat [counts]
    hum_level: int  # In place of the header's [counts]
    mean: int  # At rest [counts]
    far: int  # A block that lies wholly beyond this distance from the mean is stuck [counts]
    quiet: int  # A block with less is dead [spread]
    faint: int  # A block with less is dead if one of the next three fields agrees [spread]
    below: int  # A faint block may lie this far below the mean [counts]
    above: int  # Or this far above it [counts]
    others: int  # And the other channels' levels may add up to this [counts]
    low: int  # A block with less is well below its rest, as when the whole arm has changed [spread]
    correlation: int  # With more than this with the channel before, one of the two is open [1/256]
    shared_hum: int  # But not if it is mostly hum above this level, which they may share [counts]


class RestRow(NamedTuple):
    """One channel's rest at a calibration on the board, which corrects its baseline."""

    mean: int  # In place of the baseline's [counts]
    quiet: int  # One more than the most that `quiet` may be; 0 if there was no calibration [spread]


class WatchRow(NamedTuple):
    """What the guard keeps of one channel, in MicroPython."""

    quarter_1: int  # The sum of the counts less the mean, in the first quarter of the hum's cycle [counts]
    quarter_2: int  # In the second quarter [counts]
    quarter_3: int  # In the third [counts]
    quarter_4: int  # In the fourth [counts]
    spread: int  # The sum of their magnitudes [counts]
    agreement: int  # Their sum, each times the sign of the channel before [counts]
    late_agreement: int  # Of the first channel: the same with the last one of the row before [counts]
    highest: int  # In this block [counts]
    lowest: int  # In this block. The fields before it are 0 as a block begins [counts]
    mean: int  # Of the block before [counts]
    last_spread: int  # Of the block before [counts]
    mostly_hum: int  # Whether the latest block was [0 or 1]
    bumped: int  # Whether the latest block was [0 or 1]
    railed: int  # Rises for each count on a rail, and falls faster for any other
    last_sign: int  # Of the first channel: 1 if the last one was below its mean a row ago [0 or 1]
    humming: int  # How long it has been swamped by hum [blocks]
    dead: int  # How long it has seemed dead [blocks]
    copying: int  # How long it has seemed a copy of the channel before [blocks]


class PinsRow(NamedTuple):
    """The pins that a control file names, or NO_PIN. A rhythm row for each SIGNAL_ follows."""

    button: int  # Joins its pin to ground
    lights: int  # 0, 1 or 3; or NO_PIN for the board's own
    red: int  # Or the only light
    green: int  # Of three lights
    blue: int  # Of three lights
    light_low: int  # Whether a low pin lights them [0 or 1]
    buzzer: int  # Sounds while it is high


class RhythmRow(NamedTuple):
    """One rhythm of the light: an opening, a blink for each of a number, and a pause."""

    opening: int  # Whether each beat is lit, the lowest bit first [bits]
    beats: int  # The opening's length [beats]
    pause: int  # Before it repeats [beats]
    colour: int  # A sum of RED, GREEN and BLUE [LIGHT_]
    sound: int  # For so long, the buzzer sounds with the light [beats]


class LockRow(NamedTuple):
    """The signal that locks and unlocks. The class of each flick follows."""

    flicks: int  # In the signal
    firm: int  # The strength that a flick must reach [1/1000]
    slack: int  # It ends below this strength, or when the gate ends it [1/1000]
    still: int  # An arm below this strength is quiet [1/1000]
    brief: int  # A movement that lasts longer is steering, and no flick [windows]
    quiet: int  # The arm must be quiet so long before the first flick, and after the last [windows]
    lead: int  # The most from that quiet until the first flick is firm [windows]
    gap: int  # The most from one flick to the next, or to the start of the last quiet [windows]
