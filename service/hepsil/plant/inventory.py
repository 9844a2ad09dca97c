"""A study's devices, common causes and errors in numbers, each worked out once, when first used."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hepsil.core.arithmetic import Number, greatest
from hepsil.core.inputs import fold_tag
from hepsil.core.pointers import escape
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.core.tags import Tag
from hepsil.hardware.downtime import Event, Failure, OutOfService, UntilFound, shared_rate, steady
from hepsil.hardware.schedule import Schedule
from hepsil.human.dependence import DependenceLevel, resolve
from hepsil.plant.model import PlantModel
from hepsil.plant.parts import tags_in
from hepsil.protection.tagged import equipment_in

DEFAULT_MTTR_HOURS = 8.0


@dataclass(slots=True)
class Failing:
    """How a device or a common cause fails."""

    du: Number
    """λDU; with a constant PFD, the PFH."""
    dd: Number
    pfd: Number | None
    mttr: float
    mrt: float

    @property
    def size(self) -> Number:
        """What a common cause takes its share of."""
        return self.du if self.pfd is None else self.pfd


@dataclass(slots=True)
class Device(Failing):
    safe: Number | None
    coverages: dict[str, Number]
    given: dict[str, Any]
    """Its fields, over those of its type."""


@dataclass(slots=True)
class Group(Failing):
    beta: Number
    beta_d: Number


@dataclass(slots=True)
class Mistake:
    """A human error."""

    hep: Number
    dependence: DependenceLevel
    detection_failure: Number
    comparison_failure: Number
    stands: Event
    """That the errors made are neither detected nor found by a round."""


class Inventory:
    def __init__(self, run: Run, at: str, model: PlantModel) -> None:
        self.run, self.at, self.model = run, at, model
        self.devices: dict[str, Device] = {}
        self.groups: dict[str, Group] = {}
        self.mistakes: dict[str, Mistake] = {}
        self.groups_of: dict[str, list[str]] = defaultdict(list)
        self.errors_on: dict[str, list[tuple[str, int]]] = defaultdict(list)
        """For a device or a function, each error with its place in that error's list."""
        for name, group in model.common_causes.items():
            for tag in group.devices:
                self.groups_of[tag].append(name)
        for name, error in model.human_errors.items():
            for position, tag in enumerate(error.defeats):
                self.errors_on[tag].append((name, position))
        self.parts = {tag: function.devices() for tag, function in model.functions.items()}
        self.schedules = {
            name: Schedule(test.interval_hours).later(test.offset_hours)
            for name, test in model.tests.items()
        }
        self._said: set[str] = set()
        self._values: dict[str, Number] = {}
        self._own: dict[str, tuple[Failing, Event]] = {}

    @cached_property
    def spellings(self) -> dict[str, str]:
        """Each device's and function's tag, by the form in which tags are matched."""
        return {fold_tag(tag): tag for tag in (*self.model.devices, *self.model.functions)}

    @cached_property
    def final_elements(self) -> set[str]:
        parts = (function.final_element for function in self.model.functions.values())
        return {tag for part in parts if part is not None for tag in tags_in(part)}

    def named_in(self, names: Iterable[str]) -> list[str]:
        """The devices and functions that these names stand for, however they are spelt."""
        found = []
        for name in names:
            if (exact := self.spellings.get(fold_tag(name))) is not None:
                found.append(exact)
                continue
            for tag in equipment_in(name):
                found += [
                    known for other, known in self._by_key.get(tag.key, ()) if tag.matches(other)
                ]
        return list(dict.fromkeys(found))

    @cached_property
    def _by_key(self) -> dict[tuple[str, str, str], list[tuple[Tag, str]]]:
        found = defaultdict(list)
        for known in self.spellings.values():
            for tag in equipment_in(known):
                found[tag.key].append((tag, known))
        return dict(found)

    def first_time(self, remark: str) -> bool:
        """For saying a thing of a type once, not for each of its devices."""
        new = remark not in self._said
        self._said.add(remark)
        return new

    def _value(self, given: Any, place: str, *, rate: bool) -> Number:
        """A type's value is one for all its devices: one step, one finding and one draw."""
        if place not in self._values:
            read = self.run.rate if rate else self.run.probability
            self._values[place] = read(given, self.at + place)
        return self._values[place]

    def device(self, tag: str) -> Device:
        if tag not in self.devices:
            self.devices[tag] = self._device(tag)
        return self.devices[tag]

    def _device(self, tag: str) -> Device:
        given = self.model.device_fields(tag)
        place = self.model.place_of

        def rate(field: str) -> Number:
            return self._value(given[field], place(tag, field), rate=True)

        safe = given.get("lambda_s_per_hour") and rate("lambda_s_per_hour")
        if "pfd" in given:
            pfd = self._value(given["pfd"], place(tag, "pfd"), rate=False)
            pfh = rate("pfh_per_hour") if "pfh_per_hour" in given else 0.0
            return Device(pfh, 0.0, pfd, DEFAULT_MTTR_HOURS, 0.0, safe, {}, given)
        du = rate("lambda_du_per_hour")
        dd = rate("lambda_dd_per_hour") if given.get("lambda_dd_per_hour") else 0.0
        tests = place(tag, "tests")
        coverages = {
            test: coverage and self._value(coverage, f"{tests}/{escape(test)}", rate=False)
            for test, coverage in given["tests"].items()
        }
        mttr = given.get("mttr_hours", DEFAULT_MTTR_HOURS)
        return Device(du, dd, None, mttr, given.get("mrt_hours", mttr), safe, coverages, given)

    def group(self, name: str) -> Group:
        if name not in self.groups:
            self.groups[name] = self._group(name)
        return self.groups[name]

    def _group(self, name: str) -> Group:
        run, given = self.run, self.model.common_causes[name]
        at, members = f"{self.at}/common_causes/{escape(name)}", [*map(self.device, given.devices)]
        beta = beta_d = run.probability(given.beta, f"{at}/beta") if given.beta else 0.0
        if given.beta_d is not None:
            beta_d = run.probability(given.beta_d, f"{at}/beta_d") if given.beta_d else 0.0
        group = Group(
            beta * shared_rate(member.du for member in members),
            beta_d * shared_rate(member.dd for member in members),
            None
            if members[0].pfd is None
            else beta * shared_rate(member.size for member in members),
            max(member.mttr for member in members),
            max(member.mrt for member in members),
            beta,
            beta_d,
        )
        if run.tracing:
            steps = [("PFD", "size", "beta")]
            if group.pfd is None:
                steps = [("Hidden rate", "du", "beta"), ("Detected rate", "dd", "beta_d")]
                run.omitted(at, {"beta_d": beta} if given.beta_d is None else {})
            for label, field, factor in (step for step in steps if getattr(group, step[1])):
                second, highest = sorted(getattr(member, field) for member in members)[-2:]
                inputs = {factor: getattr(group, factor), "highest": highest, "second": second}
                formula, value = f"{factor} * (highest * second)^0.5", getattr(group, field)
                run.step(at, f"{label} of the common cause '{name}'", formula, inputs, value, OWN)
        return group

    def own(self, tag: str) -> tuple[Failing, Event]:
        """What its common causes leave of a device's failures."""
        if tag not in self._own:
            device = self.device(tag)
            groups = [self.group(name) for name in self.groups_of.get(tag, ())]
            left = Failing(device.du, device.dd, device.pfd, device.mttr, device.mrt)
            for field in ("du", "dd") if device.pfd is None else ("du", "pfd") if groups else ():
                whole, common = getattr(device, field), [getattr(g, field) for g in groups]
                setattr(left, field, value := greatest(whole - sum(common), 0.0))
                if self.run.tracing and any(common):
                    label = {"du": "hidden rate", "dd": "detected rate", "pfd": "PFD"}[field]
                    self.run.step(
                        f"{self.at}/devices/{escape(tag)}",
                        f"Own {label} of '{tag}'",
                        "max(0, whole - sum(common))",
                        {"whole": whole, "common": common},
                        value,
                        OWN,
                    )
            self._own[tag] = left, self.failure(left, [device])
        return self._own[tag]

    def failure(self, failing: Failing, tested: Iterable[Device]) -> Event:
        """The event of failing, where the tests of any of these devices reveal it."""
        if failing.pfd is not None:
            return steady(failing.pfd)
        depths: dict[Schedule, Number] = {}
        for device in tested:
            for test, coverage in device.coverages.items():
                when = self.schedules[test]
                known = depths.get(when, coverage)
                depths[when] = coverage if known is coverage else greatest(known, coverage)
        tests = tuple(sorted(depths))
        law = Failure(tests, failing.mrt, self.model.mission_time_hours)
        return Event(law, (failing.du, failing.dd * failing.mttr, *map(depths.__getitem__, tests)))

    def outages(self, tag: str) -> dict[str, Event]:
        """The tests that take a device out of service."""
        return {
            test: Event(OutOfService(self.schedules[test], hours), ())
            for test in self.device(tag).coverages
            if (hours := self.model.tests[test].duration_hours)
        }

    def mistake(self, name: str) -> Mistake:
        if name not in self.mistakes:
            run, given = self.run, self.model.human_errors[name]
            at = f"{self.at}/human_errors/{escape(name)}"
            run.defaults(given, at)
            hep = run.probability(given.hep, f"{at}/hep")
            level = resolve(run, given.dependence or "zero", f"{at}/dependence")
            undetected = run.probability(given.detection_failure, f"{at}/detection_failure")
            uncompared = run.probability(given.comparison_failure, f"{at}/comparison_failure")
            stands = steady(undetected)
            if given.made_at is not None and (found := given.found_by) is not None:
                here = f"{at}/found_by/coverage"
                coverage = run.probability(found.coverage, here) if found.coverage else 0.0
                law = UntilFound(self.schedules[given.made_at], self.schedules[found.test])
                stands = Event(law, (undetected, coverage))
            self.mistakes[name] = Mistake(hep, level, undetected, uncompared, stands)
        return self.mistakes[name]
