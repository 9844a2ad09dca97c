"""The study that is being put together: its tests, its devices, and what it still lacks."""

import math
from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from typing import Any

from hepsil.core.errors import InvalidInputError
from hepsil.core.inputs import fold_tag
from hepsil.core.jsontext import Json
from hepsil.core.limits import MAX_TEXT_LENGTH
from hepsil.core.tags import Tag, tags_in
from hepsil.hardware.fields import MAX_HOURS
from hepsil.plant.references import SECTIONS

_MONTH_HOURS, _USUAL_MISSION_HOURS, _USUAL_MTTR_HOURS = 730, 87600, 8
_LOWER_IS_WORSE = (
    *("lambda_s_per_hour", "safe_failure_fraction", "fault_tolerance"),
    *("systematic_capability", "useful_life_hours"),
)


def _span(hours: float) -> str:
    months = hours / _MONTH_HOURS
    return f"{months:g} months" if months > 1 and months.is_integer() else f"{hours:.12g} hours"


def unused(wanted: str, taken: Collection[str]) -> str:
    """A name that reads as none of those whose `fold_tag` is taken."""
    name, number = wanted[: MAX_TEXT_LENGTH - 10].strip() or "unnamed", 1
    stem = name
    while fold_tag(name) in taken:
        number += 1
        name = f"{stem} (no. {number})"
    return name


class Plant:
    def __init__(self) -> None:
        self.sections: dict[str, Json] = {section: {} for section in SECTIONS}
        self.mission: float | None = None
        """That of a study among the inputs, which must stand."""
        self.overhauls: dict[str, float] = {}
        self.like_channels: dict[str, list[str]] = {}
        self.gaps: dict[str, list[str]] = defaultdict(list)
        """What the user must still add, and the names that it concerns."""
        self._taken: dict[str, dict[str, str]] = defaultdict(dict)
        self._bearers: dict[tuple[str, ...], list[tuple[Tag, str]]] = defaultdict(list)

    def names(self, section: str) -> dict[str, str]:
        return self._taken["devices" if section == "functions" else section]

    def add(self, section: str, wanted: str, entry: Json) -> str:
        name = wanted if fold_tag(wanted) not in self.names(section) else None
        if name is None or len(name) > MAX_TEXT_LENGTH or not name.strip():
            name = unused(wanted, self.names(section))
        self.sections[section][name], self.names(section)[fold_tag(name)] = entry, name
        return name

    def take_study(self, study: Json) -> None:
        if self.mission not in (None, study["mission_time_hours"]):
            raise InvalidInputError.at("", "The studies differ in mission time. Make them agree.")
        self.mission = study["mission_time_hours"]
        for section, entries in self.sections.items():
            for name, entry in study.get(section, {}).items():
                if entries.get(name) != entry and self.add(section, name, entry) != name:
                    message = f"Two studies differ on '{name}' in {section}. Make them agree."
                    raise InvalidInputError.at("", message)
        for name in study.get("devices", ()):
            self.mark(name, tags_in(name))

    def test(self, kind: str, interval: float, offset: float = 0, duration: float = 0) -> str:
        """Tests of one interval are taken to fall on one day, which is the worse case."""
        given = {"interval_hours": interval, "offset_hours": offset, "duration_hours": duration}
        test = {field: hours for field, hours in given.items() if hours}
        name = f"{kind} every {_span(interval)}"
        name += f", {_span(offset)} later" if offset else ""
        name += f", for {_span(duration)}" if duration else ""
        if self.sections["tests"].get(name) != test:
            name = self.add("tests", name, test)
        if kind == "overhaul":
            self.overhauls[name] = interval
        return name

    def mark(self, device: str, tags: Collection[Tag]) -> None:
        """Note that a device is, or holds, what these tags name."""
        for tag in tags:
            self._bearers[tag.key].append((tag, device))

    def bearers(self, tags: Collection[Tag]) -> list[str]:
        found = (d for tag in tags for own, d in self._bearers.get(tag.key, ()) if own.matches(tag))
        return list(dict.fromkeys(found))

    def tags_by_device(self) -> dict[str, list[Tag]]:
        found = defaultdict(list)
        for tag, device in (pair for pairs in self._bearers.values() for pair in pairs):
            found[device].append(tag)
        return found

    def shared_device(self, name: str, figures: Json, apart_from: Collection[str]) -> str:
        """The device of this tag. Where it has other figures already, it takes the worse."""
        devices, tags = self.sections["devices"], tags_in(name)
        alike = self.bearers(tags) if [tag.text for tag in tags] == [name] else []
        alike = [d for d in alike if [tag.text for tag in tags_in(d)] == [d]]
        known = self.names("devices").get(fold_tag(name)) or (alike[0] if len(alike) == 1 else None)
        if known in devices and known is not None and known not in apart_from:
            own = devices[known]
            own = self.sections["device_types"].get(own.get("type"), {}) | own
            if own == figures:
                return known
            if worse := self._worse(own, figures):
                devices[known] = worse
                self.gaps["figures_differ"].append(known)
                return known
        return self.add("devices", name, figures)

    def _worse(self, one: Json, other: Json) -> Json | None:
        """None where the two cannot be ranked."""
        if ("pfd" in one) != ("pfd" in other):
            return None
        one, other = _explicit(one), _explicit(other)
        worse = one | other
        for field in one.keys() & other.keys():
            pair = one[field], other[field]
            if pair[0] == pair[1]:
                continue
            if field == "tests":
                ages = [self._mean_age(tests) for tests in pair]
                if math.isnan(sum(ages)):
                    return None
                worse[field] = pair[ages[1] > ages[0]]
            elif any(isinstance(value, dict) for value in pair):
                return None
            else:
                worse[field] = min(pair) if field in _LOWER_IS_WORSE else max(pair)
        return worse

    def _mean_age(self, coverages: Json) -> float:
        """Of a hidden failure, in intervals. NaN where more than that sets the tests apart."""
        tests, age, depth = self.sections["tests"], 0.0, 0.0
        for name in sorted(coverages, key=lambda name: tests[name]["interval_hours"]):
            if isinstance(coverages[name], dict) or tests[name].get("duration_hours"):
                return math.nan
            age += max(coverages[name] - depth, 0) * tests[name]["interval_hours"]
            depth = max(depth, coverages[name])
        return age + (1 - depth) * (self.mission or MAX_HOURS)

    def settle_mission(self) -> float:
        """Whole intervals of every test, since a part of one would lower the averages."""
        intervals = [test["interval_hours"] for test in self.sections["tests"].values()]
        whole = Fraction(math.lcm(*(round(100 * hours) for hours in intervals or [8760])), 100)
        mission = self.mission or float(min(whole, Fraction(2 * MAX_HOURS)))
        if mission > MAX_HOURS or mission < max(intervals, default=0):
            mission = self.mission or MAX_HOURS // max(intervals) * max(intervals)
        elif not (self.mission or self.overhauls):
            mission *= math.ceil(_USUAL_MISSION_HOURS / mission)
            self.gaps["mission"].append(_span(mission))
        # The mission ends with an overhaul anyway.
        idle = {name for name, hours in self.overhauls.items() if hours == mission}
        for name in idle:
            del self.sections["tests"][name]
        for device in self.sections["devices"].values():
            if not idle.isdisjoint(device.get("tests", ())):
                device["tests"] = {t: c for t, c in device["tests"].items() if t not in idle}
        return mission

    def gather_types(self) -> None:
        """Like channels share a type, so that their rate is edited once and drawn once."""
        devices = self.sections["devices"]
        for name, tags in self.like_channels.items():
            figures = devices[tags[0]]
            if "type" not in figures and all(devices[tag] == figures for tag in tags):
                kind = self.add("device_types", name, figures)
                devices |= {tag: {"type": kind} for tag in tags}


def _explicit(figures: Json) -> dict[str, Any]:
    own = {field: value for field, value in figures.items() if field != "type"}
    if "pfd" in own:
        return {"fault_tolerance": 0} | own
    mttr = own.get("mttr_hours", _USUAL_MTTR_HOURS)
    return {"mttr_hours": mttr, "mrt_hours": mttr} | own
