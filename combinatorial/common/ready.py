"""The ready jobs of a list schedule: a set of ranks that yields its largest member.

It is a tree of 64-bit words in one array, a bit for each child. Up to 262,144 ranks an operation
touches three words and compares nothing, which is several times faster than a heap.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from combinatorial.common.kernel import kernel
from noidle.arrays import IntArray


@kernel
def new_ready_set(ranks: int) -> tuple[IntArray, int]:
    """The words of an empty set, and the place of rank 0 in the tree: add it to every rank."""
    first_leaf, leaves = 1, 64
    while leaves < ranks:
        first_leaf += leaves
        leaves *= 64
    return np.zeros((first_leaf + ranks) // 64 + 1, np.int64), first_leaf


@kernel(_nrt=False, forceinline=True)
def insert(words: IntArray, leaf: int) -> None:
    while leaf > 0:
        parent = (leaf - 1) >> 6
        words[parent] |= 1 << ((leaf - 1) & 63)
        leaf = parent


@kernel(_nrt=False, forceinline=True)
def remove(words: IntArray, leaf: int) -> None:
    while leaf > 0:
        parent = (leaf - 1) >> 6
        words[parent] &= ~(1 << ((leaf - 1) & 63))
        leaf = 0 if words[parent] else parent


@kernel(_nrt=False, forceinline=True)
def largest(words: IntArray, first_leaf: int) -> int:
    place = 0
    while place < first_leaf:
        place = 64 * place + 64 - leading_zeros(words[place])  # type: ignore[call-arg]
    return place
