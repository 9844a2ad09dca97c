"""Changes to a request, and what the changed request gives."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

from hepsil.core.errors import InvalidInputError
from hepsil.core.findings import Finding
from hepsil.core.inputs import present
from hepsil.core.pointers import segments
from hepsil.core.refusals import validate
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.protection.lopa.scenario import Lopa
from hepsil.protection.sif.verification import Sif


@dataclass
class Change(Result):
    """Set the place that `pointer` names, within the model, to `value`."""

    pointer: str
    """A last segment of `-` appends to a list."""
    value: Any
    """Null removes a field."""


def overlap(a: str, b: str) -> bool:
    """Whether two pointers change one place. Two appends to one list do not."""
    if a == b:
        return not a.endswith("/-")
    return a.startswith(f"{b}/") or b.startswith(f"{a}/")


def apply(document: Any, change: Change) -> Any:
    """A copy of the document with the change made; only the path to it is copied.

    >>> apply({"a": [1, {"b": 2}]}, Change("/a/1/c", 3))
    {'a': [1, {'b': 2, 'c': 3}]}
    """
    *path, last = segments(change.pointer)
    root = node = document.copy()
    try:
        for depth, key in enumerate(path, 1):
            place: Any = _index(key) if isinstance(node, list) else key
            if isinstance(node, dict) and node.get(key) is None and depth == len(path):
                node[key] = [] if last == "-" else {}
            node[place] = node[place].copy()
            node = node[place]
        if isinstance(node, dict):
            node[last] = change.value
            if change.value is None:
                del node[last]
        elif last == "-":
            node.append(change.value)
        else:
            node[_index(last)] = change.value
    except (LookupError, AttributeError):
        raise InvalidInputError.at("", f"The model has no place {change.pointer}.") from None
    return root


def _index(key: str) -> int:
    """Only the plain spelling, so that two pointers to one place are equal as text."""
    if not (key.isascii() and key.isdigit() and str(int(key)) == key):
        raise LookupError(key)
    return int(key)


class Trial(NamedTuple):
    value: float
    meets_target: bool


class Model:
    """A SIF or a LOPA as JSON, to try changes on just as a caller would resubmit them."""

    def __init__(self, model: Sif | Lopa) -> None:
        self.kind, self.measure = type(model), model.measure()
        self.document = model.model_dump(exclude_unset=True)

    def _evaluate(self, changes: Iterable[Change], run: Run) -> Any:
        return validate(self.kind, reduce(apply, changes, self.document)).evaluate(run, "")

    def trial(self, changes: Iterable[Change]) -> Trial:
        result = self._evaluate(changes, Run())
        return Trial(getattr(result, self.measure), present(result.meets_target))

    def findings(self, changes: Iterable[Change]) -> list[Finding]:
        run = Run()
        self._evaluate(changes, run)
        return run.findings

    def trial_or_none(self, changes: Iterable[Change]) -> Trial | None:
        """None where the changes together make an invalid request."""
        try:
            return self.trial(changes)
        except InvalidInputError:
            return None
