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
    # Each word holds an index with its key above it, so that the passes read memory in sequence.
    # A key too long for that is sorted piece by piece, from its low end.
    index_bits, range_bits = _bit_length(count), _bit_length(most - least)
    index_mask, room = (1 << index_bits) - 1, 62 - index_bits
    for low in range(0, range_bits, room):
        for place in range(count):
            order[place] |= (((keys[order[place]] - least) >> low) & ((1 << room) - 1)) << index_bits
        order = _sort_words(order, index_bits, min(room, range_bits - low))
        for place in range(count):
            order[place] &= index_mask
    return order


@kernel
def _sort_words(words: IntArray, first_bit: int, key_bits: int) -> IntArray:
    passes = -(-key_bits // min(first_bit, _MAX_DIGIT_BITS))
    bits = -(-key_bits // passes)
    mask = (1 << bits) - 1
    spare = np.empty(len(words), np.int64)
    position = np.empty(mask + 1, np.int64)
    for shift in range(first_bit, first_bit + key_bits, bits):
        for bucket in range(mask + 1):
            position[bucket] = 0
        for word in words:
            position[(word >> shift) & mask] += 1
        filled = 0
        for bucket in range(mask + 1):
            position[bucket], filled = filled, filled + position[bucket]
        for word in words:
            bucket = (word >> shift) & mask
            spare[position[bucket]] = word
            position[bucket] += 1
        words, spare = spare, words
    return words


@kernel
def _bit_length(value: int) -> int:
    bits = 0
    while value >> bits > 0:
        bits += 1
    return bits
