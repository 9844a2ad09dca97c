"""Building a module's decision diagram with oxidd."""

import math
import operator
from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from hepsil.core.run import Run
from hepsil.logic.diagram import MAX_DIAGRAM_NODES, Diagram, TooLargeError
from hepsil.logic.orders import variable_orders
from hepsil.logic.simplifying import simplified
from hepsil.logic.tree import Node, Tree, bottom_up, inputs_in

# Orders of the variables are tried under a rising cap on nodes: the cap, how many orders get it,
# and whether the gates are simplified. That helps the hardest trees, but costs the others time.
_ATTEMPTS = (
    (2**12, 1, False),
    (2**17, 2, False),
    (2**20, 4, False),
    (2**22, 4, True),
    (MAX_DIAGRAM_NODES, 3, True),
)
_OPERATORS = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}


def compile_module(
    run: Run,
    root: str,
    tree: Tree,
    most_nodes: int = MAX_DIAGRAM_NODES,
    rank: Mapping[str, int] | None = None,
) -> Diagram:
    """`rank` gives an order of the variables to try before the usual ones."""
    run.spend(500 + 10 * sum(len(node.inputs) * max(1, node.min) for node in tree.values()))
    preferred = []
    if rank:
        leaves = [name for name in bottom_up([root], inputs_in(tree)) if name not in tree]
        preferred.append(sorted(leaves, key=rank.__getitem__))
    for capacity, orders, simplify in _ATTEMPTS:
        gates = simplified(root, tree) if simplify else tree
        for order in chain(preferred, islice(variable_orders(root, gates), orders)):
            with suppress(DDMemoryError):
                return _export(_build(root, gates, order, min(capacity, most_nodes)), order)
        if capacity >= most_nodes:
            break
        run.spend(math.inf)
    raise TooLargeError(root, most_nodes)


def _build(root: str, tree: Tree, order: list[str], capacity: int) -> BCDDFunction:
    manager = BCDDManager(capacity, min(capacity // 4, 2**20), 1)
    manager.add_vars(len(order))
    built = {name: manager.var(level) for level, name in enumerate(order)}
    for name in bottom_up([root], lambda gate: [u for u in tree[gate].inputs if u in tree]):
        node = tree[name]
        built[name] = _apply(manager, node, [built[used] for used in node.inputs])
        if manager.gc_count():  # Nearly full: going on would only thrash the collector.
            raise DDMemoryError
    return built[root]


def _apply(manager: BCDDManager, node: Node, inputs: list[BCDDFunction]) -> BCDDFunction:
    # Working from the bottom of the order up adds to a diagram instead of rebuilding it.
    inputs.sort(key=lambda function: -(function.node_level() or 0))
    if node.type == "not":
        return ~inputs[0]
    if node.type != "atleast":
        return reduce(_OPERATORS[node.type], inputs)
    at_least = [manager.true()] + [manager.false()] * node.min
    for function in inputs:
        for count in range(node.min, 0, -1):
            at_least[count] = function.ite(at_least[count - 1], at_least[count])
    return at_least[-1]


def _export(function: BCDDFunction, order: list[str]) -> Diagram:
    """Through a DDDMP file, which is several times quicker than walking the nodes in Python."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        function.manager.export_dddmp(path, [function], ascii=True)
        with path.open() as file:
            header = {}
            for line in iter(file.readline, ".nodes\n"):
                key, *values = line.split()
                header[key] = values
            file.readline()  # The terminal.
            count = int(header[".nnodes"][0]) - 1
            table = np.empty((0, 4), np.int32)
            if count:
                table = np.loadtxt(file, np.int32, max_rows=count, ndmin=2)

    def rows(references: Any) -> Any:
        """DDDMP numbers nodes from 1, and negates by sign."""
        return 2 * (abs(references) - 1) + (references < 0)

    high, low = np.zeros((2, 2 * count + 2), np.int32)
    for children, column in ((high, 2), (low, 3)):
        children[2::2] = rows(table[:, column])
        children[3::2] = children[2::2] ^ 1
    starts = np.flatnonzero(np.diff(table[:, 1], prepend=-1)).tolist()
    levels = [
        (order[int(header[".ids"][table[start, 1]])], 2 * start + 2, 2 * end + 2)
        for start, end in zip(starts, [*starts[1:], count], strict=False)
    ]
    return Diagram(rows(int(header[".rootids"][0])), high, low, levels)
