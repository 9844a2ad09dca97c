"""The options that `improve` chooses among, given or proposed, and the effect of each."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hepsil.analysis.changes import Change, apply, lookup, overlap
from hepsil.analysis.model import Goal, Model, worst
from hepsil.analysis.remedies import propose
from hepsil.analysis.search import Trials
from hepsil.core.arithmetic import below
from hepsil.core.errors import InvalidInputError, RuleError
from hepsil.core.inputs import Amount, Input, Name, present
from hepsil.core.pointers import segments
from hepsil.core.result import Result

MAX_OPTIONS = 200
_MOST_PROPOSED_PER_TARGET = 60
# Changing these would move the goalposts rather than reduce the risk.
_FIXED = (
    "method",
    "target",
    "mode",
    "architecture_route",
    "tolerable_frequency_per_year",
    "limits",
)
_CHECKS = ("systematic_capability", "architecture_route")


class OptionChange(Input):
    pointer: Annotated[str, Field(max_length=1000, pattern=r"^/")]
    """A JSON pointer into the model. A last segment of `-` appends to a list."""
    value: Any
    """Null removes a field."""


class Option(Input):
    """Two options that change one place exclude each other."""

    name: Name
    cost: Amount
    changes: Annotated[list[OptionChange], Field(min_length=1, max_length=100)]

    @model_validator(mode="after")
    def _rules(self) -> Self:
        for index, change in enumerate(self.changes):
            path, here = segments(change.pointer), f"changes/{index}/pointer"
            if path[0] in _FIXED:
                raise RuleError(here, f"An option must change the design, not the {path[0]}.")
            if change.value is None and path[-1] in _CHECKS:
                raise RuleError(here, f"Removing {path[-1]} only skips a check. Give it a value.")
            if any(overlap(change.pointer, other.pointer) for other in self.changes[:index]):
                raise RuleError(here, "This option changes that place twice. Keep one change.")
        return self


@dataclass
class OptionEffect(Result):
    name: str
    cost: float
    changes: list[Change]
    value: float
    """With this option alone."""
    reduction: float
    meets_target: bool
    """In a study, every target."""
    target: str | None
    """In a study, the worst of the functions and scenarios that it moves; `value` is its figure."""


def _effect(trials: Trials, index: int, name: str, cost: float) -> OptionEffect:
    """Of an option that gives a valid model."""
    goals = trials.model.goals
    before, after = (
        [present(trials.standing(goal, frozenset(chosen))) for goal in goals]
        for chosen in ([], [index])
    )
    moved = [b for a, b in zip(before, after, strict=True) if a != b]
    shown = worst(moved or after)
    reduction = before[after.index(shown)].value - shown.value
    met, changes = all(each.meets_target for each in after), trials.changes([index])
    return OptionEffect(name, cost, changes, shown.value, reduction, met, shown.name)


def _moved_goalpost(model: Model, changes: list[Change]) -> tuple[int, str] | None:
    """The first change, if any, that alters a target within a study, and what it alters."""
    document = model.document
    for index, change in enumerate(changes):
        document = apply(document, [change])
        for goal in (goal for goal in model.goals if overlap(goal.pointer, change.pointer)):
            for pointer in (f"{goal.pointer}/{field}" for field in _FIXED):
                if lookup(document, pointer) != lookup(model.document, pointer):
                    return index, pointer
    return None


@contextmanager
def _blaming(at: str) -> Iterator[None]:
    try:
        yield
    except InvalidInputError as error:
        message = f"With this option the model is not valid. {error}"
        raise InvalidInputError.at(at, message) from None


def given_effects(trials: Trials, options: list[Option], at: str) -> dict[int, OptionEffect]:
    model = trials.model
    changes = [[Change(c.pointer, c.value) for c in option.changes] for option in options]
    for index, each in enumerate(changes):
        with _blaming(here := f"{at}/{index}/changes"):
            if not (moved := _moved_goalpost(model, each)):
                model.check(each)
        if moved:
            message = f"An option must change the design, and leave {moved[1]} as it is."
            raise InvalidInputError.at(f"{here}/{moved[0]}/pointer", message)
        model.expect(each)
    for each in changes:
        index = trials.add(each)
        if not trials.is_valid(index):
            with _blaming(f"{at}/{index}/changes"):  # Some faults show only in calculating.
                model.standings(model.goals, each)
    return {i: _effect(trials, i, option.name, option.cost) for i, option in enumerate(options)}


def proposed_effects(trials: Trials) -> dict[int, OptionEffect]:
    """The remedies that help a missed target, or else the tightest; the most effective first."""
    model = trials.model
    start = {goal: present(trials.standing(goal, frozenset())) for goal in model.goals}
    tightest = worst(start.values())
    helping: dict[Goal, list[tuple[float, int]]] = {
        goal: [] for goal, now in start.items() if not now.meets_target or now is tightest
    }
    names, taken = {}, set()
    for name, changes in propose(model.document):
        if helping.keys().isdisjoint(model.reach(changes)):
            continue
        index = trials.add(changes)
        if not trials.is_valid(index):
            continue
        helped = []
        for goal in filter(helping.__contains__, trials.reach[index]):
            now, then = start[goal].value, present(trials.standing(goal, frozenset([index]))).value
            # At a cap of 1 no single remedy shows a gain, though several together may.
            if below(then, now) or then == now == 1:
                helped.append((goal, then / now))
        if helped:
            names[index] = f"{name} at {changes[0].pointer}" if name in taken else name
            taken.add(name)
            for goal, ratio in helped:
                helping[goal].append((ratio, index))
    kept = [pair for each in helping.values() for pair in sorted(each)[:_MOST_PROPOSED_PER_TARGET]]
    order = dict.fromkeys(index for _, index in sorted(kept))
    return {index: _effect(trials, index, names[index], 1.0) for index in order}
