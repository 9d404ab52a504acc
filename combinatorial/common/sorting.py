"""A stable sort for kernels. numba's own argsort is slower, and takes seconds to compile."""

import numpy as np

from combinatorial.common.kernel import kernel
from noidle.arrays import IntArray

_FEW = 24
_MAX_DIGIT_BITS = 11


@kernel
def order_by(keys: IntArray) -> IntArray:
    """The indices by increasing key, ties by index. A radix sort: O(n) for each digit of the keys' range."""
    count = len(keys)
    order = np.empty(count, np.int64)
    if count <= _FEW:
        for index in range(count):
            hole = index
            while hole > 0 and keys[order[hole - 1]] > keys[index]:
                order[hole] = order[hole - 1]
                hole -= 1
            order[hole] = index
        return order
    least = most = keys[0]
    for index in range(count):
        order[index] = index
        least, most = min(least, keys[index]), max(most, keys[index])
    range_bits = _bit_length(most - least)
    passes = -(-range_bits // min(_bit_length(count), _MAX_DIGIT_BITS))
    bits = -(-range_bits // max(passes, 1))
    mask = (1 << bits) - 1
    spare = np.empty(count, np.int64)
    position = np.empty(mask + 1, np.int64)
    for digit in range(passes):
        shift = digit * bits
        for bucket in range(mask + 1):
            position[bucket] = 0
        for index in range(count):
            position[((keys[index] - least) >> shift) & mask] += 1
        filled = 0
        for bucket in range(mask + 1):
            position[bucket], filled = filled, filled + position[bucket]
        for index in range(count):
            bucket = ((keys[order[index]] - least) >> shift) & mask
            spare[position[bucket]] = order[index]
            position[bucket] += 1
        order, spare = spare, order
    return order


@kernel
def _bit_length(value: int) -> int:
    bits = 0
    while value >> bits > 0:
        bits += 1
    return bits
