"""Gates over named events, and walks over them that need no recursion."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

GateType = Literal["and", "or", "atleast", "not", "xor"]


class Node(NamedTuple):
    """A gate as the solver sees it."""

    type: GateType
    inputs: list[str]
    min: int = 0


Tree = dict[str, Node]


class CycleError(Exception):
    def __init__(self, names: list[str]) -> None:
        self.names = names


def bottom_up(roots: Iterable[str], inputs_of: Callable[[str], Sequence[str]]) -> Iterator[str]:
    """Each name below the roots, once, depth first and after all of its inputs."""
    finished: dict[str, bool] = {}
    stack = [("", iter(roots))]
    while stack:
        for name in stack[-1][1]:
            if name not in finished:
                finished[name] = False
                stack.append((name, iter(inputs_of(name))))
                break
            if not finished[name]:
                path = [open_name for open_name, _ in stack]
                raise CycleError([*path[path.index(name) :], name])
        else:
            name, _ = stack.pop()
            if stack:
                finished[name] = True
                yield name


def inputs_in(gates: Mapping[str, Node]) -> Callable[[str], Sequence[str]]:
    return lambda name: gates[name].inputs if name in gates else ()
