"""The integer logarithm and its inverse, as mw_math.c."""

import micropython


@micropython.viper
def log2(x: int) -> int:
    if x <= 0:
        return -512
    whole = 30
    step = 16
    while step:
        if (x >> (31 - step)) == 0:
            x <<= step
            whole -= step
        step >>= 1
    fraction = (x >> 15) - 32768
    curve = fraction * (32768 - fraction) >> 15
    fraction += curve * (13857 - (5217 * fraction >> 15)) >> 15
    return (whole << 9) + ((fraction + 32) >> 6)


@micropython.viper
def exp2(x: int) -> int:
    if x < 0:
        return 0
    fraction = x & 511
    curve = fraction * (512 - fraction) * (9975 + (2563 * fraction >> 9)) >> 18
    return (32768 + fraction * 64 - curve) >> (15 - (x >> 9))
