"""One or more functions as a fault tree whose events vary with time.

Gates and events are numbered as they are met, so that functions of one design get equal shapes and
can share a decision diagram.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from hepsil.core.arithmetic import Number, greatest, least
from hepsil.hardware.downtime import Event, steady
from hepsil.human.dependence import BETA
from hepsil.logic.tree import GateType
from hepsil.plant.inventory import Failing, Inventory
from hepsil.plant.parts import Part
from hepsil.plant.result import SourceKind


class Source(NamedTuple):
    """The thing of the study that an event stands for."""

    kind: SourceKind
    name: str


class Chain(NamedTuple):
    """The events of one human error, over the things that it defeats here."""

    stands: str
    fresh: tuple[str, ...]
    """For each, that an error is made on it anew."""
    repeats: tuple[str, ...]
    """Between each and the next, that the outcome is simply repeated."""
    unseen: str | None
    """That the comparison fails."""
    defeats: tuple[str, ...]
    """For each, the gate that it stands defeated."""


class Shape(NamedTuple):
    top: str
    gates: tuple[tuple[str, GateType, tuple[str, ...], int], ...]
    events: tuple[str, ...]
    """In an order that keeps a diagram small: each error's together."""
    chains: tuple[Chain, ...]


class State(NamedTuple):
    """Things that are not as they usually are."""

    failed: frozenset[str] = frozenset()
    """What the cause takes down. A device's common causes may have struck with it."""
    bypassed: frozenset[str] = frozenset()
    tripped: frozenset[str] = frozenset()


USUAL = State()


@dataclass
class Case:
    """A question for the engine. `at` is the place to name if it is too large."""

    at: str
    shape: Shape
    events: dict[str, Event]
    sources: dict[str, Source]
    failing: dict[str, Failing]
    """For the events that are hardware failures."""
    subjects: dict[str, str]
    """The tag that each chain's gate defeats."""
    labels: dict[str, str]
    """Words for the devices' and functions' gates, and for the events that have no source."""


class _Builder:
    def __init__(self, plant: Inventory, functions: list[str], state: State) -> None:
        self.plant, self.state = plant, state
        self.gates: list[tuple[str, GateType, tuple[str, ...], int]] = []
        self.events: dict[str, Event] = {}
        self.sources: dict[str, Source] = {}
        self.failing: dict[str, Failing] = {}
        self.subjects: dict[str, str] = {}
        self.labels: dict[str, str] = {}
        self.chains: list[Chain] = []
        self.nodes: dict[object, str] = {}
        # What else takes each device or function down.
        self.also: dict[str, list[str]] = defaultdict(list)
        devices = list(dict.fromkeys(tag for f in functions for tag in plant.parts[f]))
        self._common_causes(devices)
        forced = state.failed | state.bypassed | state.tripped
        self._errors([tag for tag in (*functions, *devices) if tag not in forced])

    def event(self, event: Event, source: Source | None = None) -> str:
        self.events[name := f"e{len(self.events)}"] = event
        if source is not None:
            self.sources[name] = source
        return name

    def gate(self, kind: GateType, inputs: list[str], needed: int = 0) -> str:
        if kind in ("and", "or"):
            inputs = list(dict.fromkeys(inputs))
            if len(inputs) == 1:
                return inputs[0]
        self.gates.append((name := f"g{len(self.gates)}", kind, tuple(inputs), needed))
        return name

    def _common_causes(self, devices: list[str]) -> None:
        plant, members = self.plant, defaultdict(list)
        for tag in devices:
            for name in plant.groups_of.get(tag, ()):
                members[name].append(tag)
        for name, tags in members.items():
            group = plant.group(name)
            event = plant.failure(group, map(plant.device, tags))
            struck = [self.event(event, Source("common_cause", name))]
            self.failing[struck[0]] = group
            for tag in sorted(self.state.failed):
                if name in plant.groups_of.get(tag, ()):
                    whole = greatest(plant.device(tag).size, 1e-300)
                    struck.append(self.event(steady(least(group.size, whole) / whole)))
                    self.labels[struck[-1]] = f"{name} struck with {tag}"
            for tag in tags:
                self.also[tag] += struck

    def _errors(self, tags: list[str]) -> None:
        listed: dict[str, dict[int, str]] = defaultdict(dict)
        for tag in tags:
            for name, position in self.plant.errors_on.get(tag, ()):
                listed[name][position] = tag
        for name, places in listed.items():
            self._chain(name, places)

    def _chain(self, name: str, places: dict[int, str]) -> None:
        """The next error is the last one again with β, and otherwise a fresh one. So things of
        the list that play no part here are stepped over: across k steps, β becomes βᵏ."""
        given, mistake = self.plant.model.human_errors[name], self.plant.mistake(name)
        stands = self.event(mistake.stands, Source("human_error", name))
        unseen = self.event(steady(mistake.comparison_failure)) if given.compared else None
        positions = list(range(len(given.defeats))) if unseen else sorted(places)
        fresh = [self.event(steady(mistake.hep))]
        made, repeats = [fresh[0]], []
        for before, position in pairwise(positions):
            repeats.append(self.event(steady(BETA[mistake.dependence] ** (position - before))))
            fresh.append(self.event(steady(mistake.hep)))
            again = self.gate("and", [repeats[-1], made[-1]])
            anew = self.gate("and", [self.gate("not", [repeats[-1]]), fresh[-1]])
            made.append(self.gate("or", [again, anew]))
        standing = (
            [stands, self.gate("or", [unseen, self.gate("and", made)])] if unseen else [stands]
        )
        defeats = [self.gate("and", [*standing, each]) for each in made]
        for position, gate in zip(positions, defeats, strict=True):
            self.subjects[gate] = given.defeats[position]
            if position in places:
                self.also[places[position]].append(gate)
        self.chains.append(Chain(stands, tuple(fresh), tuple(repeats), unseen, tuple(defeats)))

    def _device(self, tag: str) -> str:
        plant, state = self.plant, self.state
        if tag in state.tripped or tag in state.bypassed or tag in state.failed:
            return self.event(steady(0.0 if tag in state.tripped else 1.0))
        failing, event = plant.own(tag)
        inputs = [self.event(event, Source("device", tag)), *self.also[tag]]
        self.failing[inputs[0]] = failing
        for test, outage in plant.outages(tag).items():
            if (source := Source("test", test)) not in self.nodes:
                self.nodes[source] = self.event(outage, source)
            inputs.append(self.nodes[source])
        return self.gate("or", inputs)

    def part(self, part: Part) -> str:
        if isinstance(part, str):
            if part not in self.nodes:
                self.nodes[part] = self._device(part)
                self.labels[self.nodes[part]] = f"{part} down"
            return self.nodes[part]
        if isinstance(part, list):
            return self.gate("or", [*map(self.part, part)])
        branches, to_fail = [*map(self.part, part.of)], part.to_fail
        if to_fail in (1, len(branches)):
            return self.gate("or" if to_fail == 1 else "and", branches)
        # One device may be two of the branches, and a gate takes each input once.
        for index, branch in enumerate(branches):
            if branch in branches[:index]:
                branches[index] = self.gate("atleast", [branch], 1)
        return self.gate("atleast", branches, to_fail)

    def function(self, tag: str, extra: Number | None) -> str:
        if tag in self.state.bypassed or tag in self.state.failed:
            return self.event(steady(1.0))
        inputs = [
            *map(self.part, self.plant.model.functions[tag].roles().values()),
            *self.also[tag],
        ]
        if extra is not None:
            inputs.append(self.event(steady(extra)))
            self.labels[inputs[-1]] = f"{tag} credit limit"
        self.labels.setdefault(down := self.gate("or", inputs), f"{tag} down")
        return down


def case_of(
    plant: Inventory, at: str, functions: Mapping[str, Number | None], state: State = USUAL
) -> Case:
    """That all these functions are down together. Each may have an extra chance of failing."""
    acting = [tag for tag in functions if tag not in state.bypassed and tag not in state.failed]
    builder = _Builder(plant, acting, state)
    down = builder.gate("and", [builder.function(tag, p) for tag, p in functions.items()])
    top = down if down.startswith("g") else builder.gate("atleast", [down], 1)
    shape = Shape(top, tuple(builder.gates), tuple(builder.events), tuple(builder.chains))
    return Case(
        at,
        shape,
        builder.events,
        builder.sources,
        builder.failing,
        builder.subjects,
        builder.labels,
    )
