"""A SIF, a LOPA or a study, and how it stands to its targets once changes are made."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, NamedTuple

from hepsil.analysis.changes import Change, apply, lookup
from hepsil.analysis.crossing import Point
from hepsil.analysis.extract import TIES, Entry, Extractor, entries, names_in
from hepsil.analysis.probe import Probe
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS
from hepsil.core.errors import InvalidInputError, RuleError
from hepsil.core.inputs import present
from hepsil.core.jsontext import Json
from hepsil.core.method import Method
from hepsil.core.pointers import escape, segments
from hepsil.core.refusals import validate
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.unions import Nested
from hepsil.plant.references import SECTIONS
from hepsil.plant.study import Study
from hepsil.protection.lopa.scenario import Lopa
from hepsil.protection.sif.verification import Sif

Judged = Annotated[Method, Nested(None, (Sif, Lopa, Study))]


@dataclass
class TargetStanding(Result):
    """How a SIF, a LOPA, or one function or scenario of a study, stands to its target."""

    name: str | None
    """That of the function or scenario; null outside a study."""
    measure: str
    value: float
    limit: float
    """For a SIL, the top of its band."""
    meets_target: bool

    @property
    def load(self) -> float:
        """The share of the limit that is used. Architecture can miss a target below 1."""
        return self.value / self.limit


def worst(standings: Iterable[TargetStanding]) -> TargetStanding:
    return max(standings, key=lambda standing: (not standing.meets_target, standing.load))


class Goal(NamedTuple):
    """One target. A study has one for each function and scenario that states one."""

    entry: Entry | None
    measure: str
    limit: float

    @property
    def pointer(self) -> str:
        """In the model and in its result alike."""
        return f"/{self.entry[0]}/{escape(self.entry[1])}" if self.entry else ""

    def standing(self, result: Result) -> TargetStanding:
        own, name = lookup(result, self.pointer), self.entry[1] if self.entry else None
        value = float(getattr(own, self.measure))
        return TargetStanding(name, self.measure, value, self.limit, bool(own.meets_target))


def goals_of(model: Any) -> list[Goal]:
    owners: list[tuple[Entry | None, Any]] = [(None, model)]
    if isinstance(model, Study):
        sections = ("functions", "scenarios")
        owners = [((s, name), x) for s in sections for name, x in getattr(model, s).items()]
    goals = []
    for entry, owner in owners:
        if tolerable := getattr(owner, "tolerable_frequency_per_year", None):
            goals.append(Goal(entry, "frequency_per_year", tolerable))
        elif target := getattr(owner, "target", None):
            low, sil = owner.mode == "low_demand", target.required_sil()
            top = (PFD_BOUNDS if low else PFH_BOUNDS)[sil - 1] if sil else 1.0
            limit = min(top, target.limit() or top)
            goals.append(Goal(entry, "pfd" if low else "pfh_per_hour", limit))
    return goals


def need_target(model: Method, reason: str) -> None:
    if not goals_of(model):
        field = {"sif": "target", "lopa": "tolerable_frequency_per_year"}.get(model.method)
        if field is None:
            message = "Give a function a target, or a scenario a tolerable_frequency_per_year"
            raise RuleError("model/functions", f"{message}: {reason}.")
        raise RuleError(f"model/{field}", f"Give it: {reason}.")


def _entry(change: Change) -> Entry | None:
    """The one thing of a study that a change lies within, if there is one."""
    path = segments(change.pointer)
    return (path[0], path[1]) if len(path) > 1 and path[0] in SECTIONS else None


class Model:
    """The model as JSON, to try changes on just as a caller would resubmit them."""

    def __init__(self, model: Method) -> None:
        self.given, self.goals = model, goals_of(model)
        self.is_study = isinstance(model, Study)
        self.document = model.model_dump(exclude_unset=True)

    def changed(self, changes: Iterable[Change]) -> Json:
        return apply(self.document, changes)

    def valid(self, document: Json) -> Method:
        return validate(type(self.given), document)

    def check(self, changes: Sequence[Change]) -> None:
        """Raises `InvalidInputError` if the changes make the model invalid."""
        document, touched = self.changed(changes), [_entry(change) for change in changes]
        # A field within one thing of a study needs only that thing and a target that rests on it.
        if self.is_study and all(change.pointer.count("/") > 2 for change in changes):
            wanted = [*filter(None, touched), present((self.reach(changes) or self.goals)[0].entry)]
            document = self._extractor.extract(document, wanted, filter(None, touched))
        self.valid(document)

    def standings(
        self, goals: Sequence[Goal], changes: Sequence[Change], run: Run | None = None
    ) -> list[TargetStanding]:
        """In one pass, which shares work. Raises `InvalidInputError` if the changes are invalid."""
        result = self.valid(self.part(goals, changes)).evaluate(run or Probe(), "")
        return [goal.standing(result) for goal in goals]

    def tried(
        self, goals: Sequence[Goal], changes: Sequence[Change]
    ) -> Sequence[TargetStanding | None]:
        """The same, with None for each goal whose part the changes make invalid."""
        try:
            return self.standings(goals, changes) if goals else []
        except InvalidInputError:
            return [self.tried([goal], changes)[0] for goal in goals] if goals[1:] else [None]

    def point(self, goal: Goal, changes: Sequence[Change], x: float) -> Point | None:
        """For a search in which the changes set an input to `x`."""
        (standing,) = self.tried([goal], changes)
        return Point(x, standing.load, standing.meets_target) if standing else None

    def missed(self, goals: Sequence[Goal], changes: Sequence[Change]) -> list[Goal]:
        """Those of the goals that are not met once the changes are made, the worst first."""
        loads = {
            goal: standing.load if standing else math.inf
            for goal, standing in zip(goals, self.tried(goals, changes), strict=True)
            if not (standing and standing.meets_target)
        }
        return sorted(loads, key=loads.__getitem__, reverse=True)

    def part(self, goals: Sequence[Goal], changes: Sequence[Change] = ()) -> Json:
        """As much of the changed model as some goals rest on."""
        document = self.changed(changes)
        if not self.is_study:
            return document
        touched = frozenset(filter(None, map(_entry, changes)))
        if any(change.pointer[1:] in SECTIONS for change in changes):
            touched = frozenset(entries(document)) | frozenset(entries(self.document))
        return self._extractor.extract(document, (present(g.entry) for g in goals), touched)

    @cached_property
    def _extractor(self) -> Extractor:
        return Extractor(self.document)

    @cached_property
    def _resting_on(self) -> dict[Entry, set[Goal]]:
        index: dict[Entry, set[Goal]] = {}
        for goal in self.goals:
            for entry in entries(self.part([goal])):
                index.setdefault(entry, set()).add(goal)
        return index

    @cached_property
    def _places(self) -> dict[Goal, int]:
        return {goal: place for place, goal in enumerate(self.goals)}

    def reach(self, changes: Sequence[Change]) -> list[Goal]:
        """The goals that changes may move, in the model's order."""
        if not self.is_study or not all(map(_entry, changes)):
            return self.goals
        touched = set(filter(None, map(_entry, changes)))
        if ties := [entry for entry in touched if entry[0] in (*TIES, "scenarios")]:
            # These act on what they name, and may have come to name something new.
            after = self.changed(changes)
            for section, name in ties:
                before = set(names_in(section, self.document.get(section, {}).get(name)))
                touched |= set(names_in(section, after[section].get(name))) - before
        # A group's rate follows its members', even those that an extract leaves out.
        naming = (e for entry in touched for e in self._extractor.named_by.get(entry, ()))
        touched |= {entry for entry in naming if entry[0] == "common_causes"}
        goals = {goal for entry in touched for goal in self._resting_on.get(entry, ())}
        return sorted(goals, key=self._places.__getitem__)

    def expect(self, changes: Sequence[Change]) -> None:
        """Let `reach` allow for what these changes bring into use, should they be made too."""
        for goal in self.reach(changes) if self.is_study else ():
            for entry in entries(self.part([goal], changes)):
                self._resting_on.setdefault(entry, set()).add(goal)
