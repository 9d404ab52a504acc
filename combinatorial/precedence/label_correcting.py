"""Longest paths with arcs of either sign, or a positive circuit.

Components are settled in topological order, so an acyclic graph takes linear time. Within one, each
Bellman-Ford pass scans a node at most once, greatest gain first. Tarjan's subtree disassembly skips
the nodes whose labels are out of date, and sees a positive circuit the moment that it closes.
O(nk log n) for n nodes and k arcs at worst, and a few passes in practice.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.graph import Graph
from combinatorial.common.heap import heap_pop, heap_push, new_heap
from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.precedence.components import strong_components
from noidle.arrays import IntArray

NONE = -1
_SCANS_BETWEEN_POLLS = 4096


class Paths(NamedTuple):
    label: IntArray
    last_arc: IntArray  # NONE where the label is the node's floor
    on_circuit: int  # a node to which `last_arc` leads back, or NONE
    finished: bool


class _Tree(NamedTuple):
    """The longest-path tree as a ring in preorder. A node outside it has depth NONE."""

    after: IntArray
    before: IntArray
    depth: IntArray


@kernel
def longest_paths(graph: Graph, length: IntArray, floor: IntArray, watch: int) -> Paths:
    """The least labels, no lower than `floor`, with label[w] >= label[v] + length on each arc (v, w)."""
    nodes = len(floor)
    order, component = strong_components(graph)
    label, last_arc, tree = floor.copy(), np.full(nodes, NONE), _star(nodes)
    scanned_label = np.full(nodes, NONE)
    scanned_in = np.zeros(nodes, np.int64)
    heap = new_heap(nodes + len(length))
    next_pass = np.empty(nodes, np.int64)
    settled = passes = scans = 0
    while settled < nodes:
        current = component[order[settled]]
        waiting = current - settled
        for index in range(waiting):
            next_pass[index] = order[settled + index]
        while waiting:
            passes += 1
            size = 0
            for node in next_pass[:waiting]:
                size = heap_push(heap, size, scanned_label[node] - label[node], node)
            waiting = 0
            while size:
                node = heap.item[0]
                size = heap_pop(heap, size)
                if scanned_in[node] == passes or tree.depth[node] == NONE:
                    continue
                scanned_in[node], scanned_label[node] = passes, label[node]
                scans += 1
                if scans % _SCANS_BETWEEN_POLLS == 0 and should_stop(watch):
                    return Paths(label, last_arc, NONE, False)
                for arc in range(graph.offsets[node], graph.offsets[node + 1]):
                    target, reached = graph.targets[arc], label[node] + length[arc]
                    if reached <= label[target]:
                        continue
                    last_arc[target] = arc
                    if not _hang_below(tree, target, node):
                        return Paths(label, last_arc, target, True)
                    if scanned_in[target] != passes and component[target] == current:
                        size = heap_push(heap, size, scanned_label[target] - reached, target)
                    elif label[target] == scanned_label[target]:
                        next_pass[waiting] = target
                        waiting += 1
                    label[target] = reached
        settled = current
    return Paths(label, last_arc, NONE, True)


@kernel
def _star(nodes: int) -> _Tree:
    """Every node as a child of one extra node, the root."""
    tree = _Tree(np.arange(1, nodes + 2), np.arange(-1, nodes), np.full(nodes + 1, 1))
    tree.after[nodes], tree.before[0], tree.depth[nodes] = 0, nodes, 0
    return tree


@kernel(_nrt=False, forceinline=True)
def _hang_below(tree: _Tree, node: int, parent: int) -> bool:
    """Make `node` a leaf of `parent`, dropping its descendants. False if that closes a circuit."""
    if node == parent:
        return False
    if tree.depth[node] != NONE:
        below = tree.after[node]
        while tree.depth[below] > tree.depth[node]:
            if below == parent:
                return False
            tree.depth[below] = NONE
            below = tree.after[below]
        tree.after[tree.before[node]], tree.before[below] = below, tree.before[node]
    tree.after[node], tree.before[node] = tree.after[parent], parent
    tree.before[tree.after[parent]] = node
    tree.after[parent] = node
    tree.depth[node] = tree.depth[parent] + 1
    return True
