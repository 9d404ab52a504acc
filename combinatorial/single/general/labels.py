"""One layer of the dynamic program over sets of jobs.

A label is an order of a set, with its cost as a linear function of the machine's start over a range of
starts. Labels of the same set and cell compete at each start: the cheaper wins, then the one whose
last job has the higher rank. That is the tie-break of the network's arcs.
"""

from typing import Any, NamedTuple

import numpy as np

from combinatorial.common.kernel import kernel
from combinatorial.common.sorting import order_by
from combinatorial.single.general.job_sets import Words
from combinatorial.single.general.network import where_not_positive
from noidle.arrays import IntArray

LABEL = np.dtype(
    [
        ("first", np.int64),  # the range of starts; first > last once the label is beaten
        ("last", np.int64),
        ("value", np.int64),  # at the start `first`, without the jobs' base costs
        ("slope", np.int64),
        ("work", np.int64),
        ("bound", np.float64),
        ("hash", np.uint64),
        ("cell", np.int32),  # where the next job begins
        ("job", np.int32),  # the last one
        ("parent", np.int32),
        ("next", np.int32),  # in the same bucket
    ]
)
Label = Any
_BOUND_LEVELS = 2.0**22


class Layer(NamedTuple):
    labels: np.typing.NDArray[Any]
    sets: Words
    buckets: np.typing.NDArray[np.int32]


@kernel
def new_layer(capacity: int, words: int) -> Layer:
    buckets = 1
    while buckets < capacity:
        buckets *= 2
    return Layer(
        np.empty(capacity, LABEL), np.empty((capacity, words), np.uint64), np.empty(buckets, np.int32)
    )


@kernel(_nrt=False)
def link_all(layer: Layer, size: int) -> None:
    for bucket in range(len(layer.buckets)):
        layer.buckets[bucket] = -1
    for index in range(size):
        label = layer.labels[index]
        bucket = _bucket(layer, label)
        label["next"], layer.buckets[bucket] = layer.buckets[bucket], index


@kernel(_nrt=False, forceinline=True)
def _bucket(layer: Layer, label: Label) -> int:
    return int(np.int64(label["hash"] >> np.uint64(32)) + label["cell"]) & (len(layer.buckets) - 1)


@kernel(_nrt=False)
def admit(layer: Layer, size: int, rank: IntArray) -> int:
    """Let the label written at index `size` compete with its rivals. Returns the new size."""
    label = layer.labels[size]
    bucket = _bucket(layer, label)
    index, vacant = layer.buckets[bucket], -1
    while index >= 0:
        rival = layer.labels[index]
        if (
            rival["hash"] == label["hash"]
            and rival["cell"] == label["cell"]
            and _same_set(layer, index, size)
        ):
            _compete(label, rival, rank[label["job"]] > rank[rival["job"]])
            if label["first"] > label["last"]:
                return size
            if rival["first"] > rival["last"]:
                vacant = index
        index = rival["next"]
    if vacant >= 0:
        label["next"] = layer.labels[vacant]["next"]
        layer.labels[vacant] = label
        return size
    label["next"], layer.buckets[bucket] = layer.buckets[bucket], size
    return size + 1


@kernel(_nrt=False, forceinline=True)
def _same_set(layer: Layer, one: int, other: int) -> bool:
    same = True
    for word in range(layer.sets.shape[1]):
        same &= layer.sets[one, word] == layer.sets[other, word]
    return same


@kernel(_nrt=False, forceinline=True)
def value_at(label: Label, start: int) -> int:
    return int(label["value"] + label["slope"] * (start - label["first"]))


@kernel(_nrt=False, forceinline=True)
def least_value(label: Label) -> int:
    return int(min(label["value"], value_at(label, label["last"])))


@kernel(_nrt=False, forceinline=True)
def _restrict(label: Label, first: int, last: int) -> None:
    if label["first"] < first <= label["last"]:
        label["value"] = value_at(label, first)
    label["first"], label["last"] = max(label["first"], first), min(label["last"], last)


@kernel(_nrt=False)
def _compete(label: Label, rival: Label, wins_ties: bool) -> None:
    first, last = max(label["first"], rival["first"]), min(label["last"], rival["last"])
    if first > last:
        return
    excess = value_at(label, first) - value_at(rival, first) + (0 if wins_ties else 1)
    low, high = where_not_positive(excess, label["slope"] - rival["slope"], first, last)
    if low > high:
        _give_up(label, first, last)
        return
    _give_up(rival, low, high)
    if low > first:
        _give_up(label, first, low - 1)
    elif high < last:
        _give_up(label, high + 1, last)


@kernel(_nrt=False, forceinline=True)
def _give_up(label: Label, first: int, last: int) -> None:
    """A label beaten only in the middle of its range stays whole: that is wasteful, but rare and harmless."""
    if first == label["first"]:
        _restrict(label, last + 1, label["last"])
    elif last == label["last"]:
        label["last"] = first - 1


@kernel
def keep_best(layer: Layer, size: int, width: int) -> tuple[int, float]:
    """Keep the `width` labels of least bound. Returns the new size, and the least bound that was dropped."""
    size = _drop_beaten(layer, size)
    labels, dropped = layer.labels, np.inf
    if size <= width:
        return size, dropped
    least, most = np.inf, -np.inf
    for index in range(size):
        least, most = min(least, labels[index]["bound"]), max(most, labels[index]["bound"])
    scale = _BOUND_LEVELS / max(most - least, 1.0)
    level = np.empty(size, np.int64)
    for index in range(size):
        level[index] = int((labels[index]["bound"] - least) * scale)
    for index in order_by(level)[width:]:
        dropped = min(dropped, labels[index]["bound"])
        labels[index]["last"] = labels[index]["first"] - 1
    return _drop_beaten(layer, size), dropped


@kernel(_nrt=False)
def _drop_beaten(layer: Layer, size: int) -> int:
    kept = 0
    for index in range(size):
        if layer.labels[index]["first"] <= layer.labels[index]["last"]:
            layer.labels[kept] = layer.labels[index]
            for word in range(layer.sets.shape[1]):
                layer.sets[kept, word] = layer.sets[index, word]
            kept += 1
    return kept
