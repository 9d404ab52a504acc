"""Sets of jobs as arrays of 64-bit words."""

from numba.cpython.unsafe.numbers import trailing_zeros

from combinatorial.common.kernel import kernel
from noidle.arrays import IntArray


@kernel(_nrt=False, forceinline=True)
def words_for(members: int) -> int:
    return (members + 63) >> 6


@kernel(_nrt=False, forceinline=True)
def contains(bits: IntArray, member: int) -> bool:
    return bool((bits[member >> 6] >> (member & 63)) & 1)


@kernel(_nrt=False, forceinline=True)
def toggle(bits: IntArray, member: int) -> None:
    bits[member >> 6] ^= 1 << (member & 63)


@kernel(_nrt=False, forceinline=True)
def add_all(bits: IntArray, others: IntArray) -> None:
    for word in range(len(bits)):
        bits[word] |= others[word]


@kernel(_nrt=False, forceinline=True)
def lowest_member(index: int, word: int) -> int:
    """The least member in a word that is not 0, given the word's index in its set."""
    return 64 * index + int(trailing_zeros(word))  # type: ignore[call-arg]


@kernel(_nrt=False, forceinline=True)
def count_bits(word: int) -> int:
    count = 0
    while word:  # LLVM turns this loop into one instruction
        word &= word - 1
        count += 1
    return count
