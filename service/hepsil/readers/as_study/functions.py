"""A `sif` as a function of a study, with its devices, common causes and human errors."""

from collections import Counter
from string import ascii_uppercase
from typing import Any

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.inputs import fold
from hepsil.core.jsontext import Json
from hepsil.core.run import Run
from hepsil.core.tags import Tag, tags_in
from hepsil.hardware.channels import RATE_FIELDS
from hepsil.hardware.design import Design, Rates
from hepsil.protection.sif.subsystems import SifSubsystem
from hepsil.protection.sif.verification import Sif
from hepsil.readers.as_study.plant import Plant

# Where `sif` takes a comparison as faultless, a study must give a figure.
COMPARISON_FAILURE = 0.1

_OF_FUNCTION = ("target", "mode", "demands_per_year", "architecture_route", "curve")
_OF_DEVICE = ("element_type", "systematic_capability", "useful_life_hours")


def _given(source: Json, fields: tuple[str, ...]) -> Json:
    return {field: source[field] for field in fields if source.get(field) is not None}


def instruments_in(name: str) -> list[Tag]:
    """A vessel's tag may stand in the name of anything on it, and is none of them."""
    return [tag for tag in tags_in(name) if tag.is_instrument() or tag.text == name]


class Functions:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.untagged: dict[str, str] = {}
        """The first function that has a subsystem of this name."""
        self.groups: dict[frozenset[str], Json] = {}
        self.errors: set[tuple[str, str, int]] = set()

    def add(self, tag: str, request: Json, result: Json) -> None:
        """The tag is that of an empty function, which holds its place."""
        _Function(self, tag, request, result).build()


class _Function:
    def __init__(self, every: Functions, tag: str, request: Json, result: Json) -> None:
        self.every, self.plant, self.tag = every, every.plant, tag
        self.request, self.result, self.sif = request, result, Sif.model_validate(request)
        self.own: list[str] = []
        self.channels: dict[str, list[str]] = {}
        """For each subsystem whose vote is kept, a device of each channel."""
        names = (name for given in request["subsystems"] for name in _names_within(given))
        self.mentions = Counter(found.key for name in names for found in instruments_in(name))
        self.mentions.update(2 * [found.key for found in tags_in(tag)])

    def build(self) -> None:
        roles: dict[str, list[Any]] = {}
        rows = zip(self.sif.subsystems, self.request["subsystems"], strict=True)
        for (subsystem, given), found in zip(rows, self.result["subsystems"], strict=True):
            roles.setdefault(subsystem.role, []).append(self._part(subsystem, given, found))
        function = self.plant.sections["functions"][self.tag]
        function |= {"kind": "sif"} | _given(self.request, _OF_FUNCTION)
        function |= {role: parts if len(parts) > 1 else parts[0] for role, parts in roles.items()}
        if self.sif.mode != "low_demand":
            self.plant.gaps["detected_failures"].append(self.tag)
        self._human_errors()

    def _part(self, subsystem: SifSubsystem, given: Json, found: Json) -> Any:
        hardware, name = subsystem.hardware(), subsystem.name
        if hardware is None or not (hardware.vote or "").rpartition("oo")[2].isdigit():
            return self._constant(subsystem, given, found)
        rated = given if hardware is subsystem else given["pfd"]
        design, each = hardware.design(Run(), "", None, trips=False)
        shared = _given(rated, ("mttr_hours", "mrt_hours")) | _given(rated | given, _OF_DEVICE)
        tests = [self._tests(design, rated, index) for index in range(design.n)]
        if channels := rated.get("channels"):
            names = self._names(name, design.n, [channel.get("name") for channel in channels])
            columns = [(name, names, [*map(_rates, channels, design.channels)])]
        else:
            series = rated.get("devices") or [rated | {"name": name}]
            labels = [d.get("name") or f"{name}, part {i}" for i, d in enumerate(series, 1)]
            columns = [
                (label, self._names(label, design.n), design.n * [_rates(device, rates)])
                for label, device, rates in zip(labels, series, each, strict=True)
            ]
        devices = []
        for label, names, figures in columns:
            whole = [rates | shared | {"tests": t} for rates, t in zip(figures, tests, strict=True)]
            devices.append([*map(self._device, names, whole)])
            self._mark(devices[-1], name, label)
            self._common_cause(label, devices[-1], design)
        self.channels[fold(name)] = devices[0]
        branches = [list(row) if len(row) > 1 else row[0] for row in zip(*devices, strict=True)]
        return {"vote": f"{design.m}oo{design.n}", "of": branches} if design.n > 1 else branches[0]

    def _constant(self, subsystem: SifSubsystem, given: Json, found: Json) -> str:
        pfd, pfh = found["pfd"], found["pfh_per_hour"]
        if subsystem.hardware() is None:
            pfd, pfh = given.get("pfd"), given.get("pfh_per_hour")
        if pfd is None:
            pfd = min(1.0, found["pfh_per_hour"] * HOURS_PER_YEAR)
            self.plant.gaps["pfd_from_pfh"].append(subsystem.name)
        figures = _given({"pfd": pfd, "pfh_per_hour": pfh}, ("pfd", "pfh_per_hour"))
        figures |= _given(given, _OF_DEVICE) | _given(found, ("safe_failure_fraction",))
        if found["fault_tolerance"]:
            figures["fault_tolerance"] = found["fault_tolerance"]
        device = self._device(self._names(subsystem.name, 1)[0], figures)
        self._mark([device], subsystem.name)
        if subsystem.voting() == (1, 1):
            self.channels[fold(subsystem.name)] = [device]
        if subsystem.role != "logic_solver":
            self.plant.gaps["constant"].append(device)
        return device

    def _names(self, name: str, count: int, own: list[str | None] | None = None) -> list[str]:
        """A name with a tag in it is the same device in every function. Any other is not."""
        if own and all(own):
            return [self._names(str(each), 1)[0] for each in own]
        tags = instruments_in(name)
        # "XV-1 solenoid" and "XV-1 actuator" are two devices.
        alone = [tag.text for tag in tags if self.mentions[tag.key] == 1]
        if len(alone) == len(tags) == count:
            return alone
        stem = f"{name} "
        if len(alone) == len(tags) == 1 and not tags[0].key[2]:
            stem = alone[0]
        elif not tags:
            stem = f"{self.tag} {name} "
            if self.every.untagged.setdefault(fold(name), self.tag) != self.tag:
                self.plant.gaps["untagged"].append(name)
        return (
            [stem + letter for letter in ascii_uppercase[:count]] if count > 1 else [stem.strip()]
        )

    def _device(self, name: str, figures: Json) -> str:
        self.own.append(self.plant.shared_device(name, figures, self.own))
        return self.own[-1]

    def _mark(self, devices: list[str], *names: str) -> None:
        """A tag that is not one channel's own stands for them all."""
        own = tags_in(self.tag)
        named = [t for name in names for t in instruments_in(name) if t not in own]
        single = {device: [t for t in instruments_in(device) if t not in own] for device in devices}
        rest = [t for t in named if not any(t.matches(o) for os in single.values() for o in os)]
        for device, tags in single.items():
            self.plant.mark(device, tags + rest)

    def _tests(self, design: Design, rated: Json, channel: int) -> Json:
        plant, offset, tests = self.plant, design.offsets[channel], {}
        if partial := rated.get("partial_test"):
            interval = partial["interval_hours"]
            tests[plant.test("partial test", interval, offset % interval)] = partial["coverage"]
        coverage, duration = (
            rated.get("proof_test_coverage", 1),
            rated.get("test_duration_hours", 0),
        )
        tests[plant.test("proof test", design.proof_interval, offset, duration or 0)] = coverage
        if coverage != 1:
            tests[plant.test("overhaul", design.horizon)] = 1
        elif "proof_test_coverage" not in rated:
            plant.gaps["perfect_test"].append(self.tag)
        if duration and design.m < design.n and not any(design.offsets):
            plant.gaps["tested_together"].append(self.tag)
        return tests

    def _common_cause(self, name: str, devices: list[str], design: Design) -> None:
        name = name if instruments_in(name) else f"{self.tag} {name}"
        if len(devices) > 1:
            self.plant.like_channels[name] = devices
        if design.m == design.n:
            return
        if (group := self.every.groups.get(frozenset(devices))) is None:
            group = self.every.groups[frozenset(devices)] = {"devices": devices, "beta": 0.0}
            self.plant.add("common_causes", name, group)
        detected = max(design.beta_d, group.pop("beta_d", group["beta"]))
        group["beta"] = max(design.beta, group["beta"])
        if detected != group["beta"]:
            group["beta_d"] = detected

    def _human_errors(self) -> None:
        result, plant, seen = self.result, self.plant, Counter[tuple[str, str]]()
        values = {part["pointer"]: part["value"] for part in result["contributions"]}
        if self.sif.mode != "low_demand" and any(values.values()):
            demands = Run().rate(self.sif.demands_per_year or 1.0, "")
            values = {at: value * HOURS_PER_YEAR / demands for at, value in values.items()}
        for index, given in enumerate(self.request.get("human_errors", ())):
            if (error := self._error(given)) is None:
                error = {"defeats": [self.tag], "hep": min(values[f"/human_errors/{index}"], 1.0)}
                plant.gaps["error_as_one_figure"].append(f"{self.tag}: {given['name']}")
            # An error on a shared device is listed by each of its SIFs, and is made once.
            seen[key := (fold(given["name"]), repr(error))] += 1
            if (*key, seen[key]) not in self.every.errors:
                self.every.errors.add((*key, seen[key]))
                plant.add("human_errors", f"{self.tag}: {given['name']}", error)
        if process := self.request.get("process_systematic_pfd"):
            error = {"defeats": [self.tag], "hep": process}
            plant.add("human_errors", f"{self.tag}: failures that the process causes", error)
        if not self.sif.human_errors:
            plant.gaps["no_errors"].append(self.tag)

    def _error(self, given: Json) -> Json | None:
        """None where a study has no devices to make it on, or no such model."""
        defeats = [self.tag] if (given.get("channels") or 1) == 1 else None
        if given.get("subsystem"):
            defeats = self.channels.get(fold(given["subsystem"]))
        if defeats is None or (len(defeats) > 1 and given.get("model") == "compounding"):
            return None
        hep = self.request.get("baseline_hep") if given.get("hep") is None else given["hep"]
        error = {"defeats": defeats, "hep": hep} | _given(given, ("detection_failure",))
        if len(defeats) > 1:
            error["dependence"] = given["dependence"]
            if given.get("comparison_checking"):
                error["comparison_failure"] = given.get("comparison_failure") or COMPARISON_FAILURE
                error |= _given(given, ("separate_calibrators",))
                if not given.get("comparison_failure"):
                    self.plant.gaps["comparison"].append(f"{self.tag}: {given['name']}")
        missed = error.get("comparison_failure")
        return None if isinstance(missed, dict) else error


def _names_within(subsystem: Json) -> list[str]:
    rated = subsystem["pfd"] if isinstance(subsystem.get("pfd"), dict) else subsystem
    inner = [*(rated.get("devices") or ()), *(rated.get("channels") or ())]
    names = [each.get("name") for each in inner]
    return names if names and all(names) else [subsystem["name"], *filter(None, names)]


def _rates(given: Json, rates: Rates) -> Json:
    """As given, so that a distribution stays one; else as they follow from what was."""
    if given.get(RATE_FIELDS[0]) is not None:
        return _given(given, RATE_FIELDS)
    return {
        field: rate
        for field, rate in zip(RATE_FIELDS, rates, strict=True)
        if rate or field == RATE_FIELDS[0]
    }
