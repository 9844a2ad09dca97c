"""The rules over a whole study: that its names lead somewhere, and that its parts fit together."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from hepsil.core.errors import RuleError, suggest
from hepsil.core.inputs import fold, fold_tag
from hepsil.core.pointers import escape
from hepsil.core.tags import likeness
from hepsil.plant.equipment import CONSTANT_FIELDS, RATE_FIELDS, StudyError
from hepsil.plant.function import StudyFunction
from hepsil.plant.model import PlantModel
from hepsil.plant.parts import VotedPart, in_series

SECTIONS = (
    "tests",
    "device_types",
    "devices",
    "common_causes",
    "human_errors",
    "functions",
    "scenarios",
)
_NOUNS = {"tests": "test", "device_types": "device type", "devices": "device"}
# Finding the nearest of many names is slow, so a flood of errors gets only so many comparisons.
_COMPARISONS = 100_000

_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")

Errors = Iterator[RuleError]


class References:
    """`names` holds each section's names, with those of entries that were refused and so are not
    in `model`. That lets these errors be reported together with those of single fields."""

    def __init__(self, model: PlantModel, names: Mapping[str, Collection[str]]) -> None:
        self.model, self.names, self.comparisons = model, names, 0
        self.fields = {
            tag: model.device_fields(tag)
            for tag, device in model.devices.items()
            if device.type is None or device.type in model.device_types
        }

    def errors(self) -> list[RuleError]:
        checks = (
            self._spellings(),
            self._tests(),
            self._devices(),
            self._common_causes(),
            self._human_errors(),
            self._functions(),
            self._scenarios(),
        )
        found = {(error.field, str(error)): error for check in checks for error in check}
        return list(found.values())

    def _known(self, name: str, at: str, *sections: str) -> Errors:
        if any(name in self.names[section] for section in sections):
            return
        wanted = " or ".join(_NOUNS.get(section, "function") for section in sections)
        if sections in (("devices",), ("functions",)):
            other = "functions" if sections == ("devices",) else "devices"
            if name in self.names[other]:
                yield RuleError(at, f"'{name}' is a {other[:-1]}, but a {wanted} is needed here.")
                return
        hint = f"Add it to {sections[0]}."
        if self.comparisons < _COMPARISONS:
            known = [each for section in sections for each in self.names[section]]
            self.comparisons += len(known)
            spelt = fold_tag(name)
            if known:
                hint = suggest(name, [each for each in known if fold_tag(each) == spelt] or known)
        yield RuleError(at, f"There is no {wanted} '{name}'. {hint}")

    def _listed(self, names: Iterable[str], at: str, *sections: str) -> Errors:
        seen = set()
        for index, name in enumerate(names):
            if name in seen:
                yield RuleError(f"{at}/{index}", f"'{name}' is listed twice. Remove one.")
            seen.add(name)
            yield from self._known(name, f"{at}/{index}", *sections)

    def _spellings(self) -> Errors:
        tags: dict[str, str] = {}
        for section in SECTIONS:
            tagged = section in ("devices", "functions")
            first = tags if tagged else {}
            for name in self.names[section]:
                key, at = _on_paper(name) if tagged else fold(name), f"{section}/{escape(name)}"
                if not key:
                    yield RuleError(at, "This name is blank. Give one.")
                elif key in first:
                    message = f"'{name}' and '{first[key]}' read as one name. Keep one, or rename."
                    yield RuleError(at, message)
                first.setdefault(key, name)
        if not self.names["functions"] and not self.names["scenarios"]:
            yield RuleError("functions", "Give a function or a scenario to calculate.")

    def _tests(self) -> Errors:
        mission = self.model.mission_time_hours
        for name, test in self.model.tests.items():
            if test.interval_hours > mission:
                message = (
                    f"The mission, {mission:g} hours, is shorter than this interval. Are both in "
                    "hours? Lengthen mission_time_hours, or take the test out."
                )
                yield RuleError(f"tests/{escape(name)}/interval_hours", message)

    def _devices(self) -> Errors:
        model = self.model
        entries: Mapping[str, Any]
        for section, entries in (("device_types", model.device_types), ("devices", model.devices)):
            for name, entry in entries.items():
                for test in entry.tests or ():
                    if test not in self.names["tests"]:
                        at = f"{section}/{escape(name)}/tests/{escape(test)}"
                        yield from self._known(test, at, "tests")
        for tag, device in model.devices.items():
            fields, at = self.fields.get(tag), f"devices/{escape(tag)}"
            if fields is None:
                yield from self._known(device.type or "", f"{at}/type", "device_types")
                continue
            constant = "pfd" in fields
            if not constant and "lambda_du_per_hour" not in fields:
                message = "Give lambda_du_per_hour, a constant pfd, or a type that has one."
                yield RuleError(f"{at}/lambda_du_per_hour", message)
            elif clash := [
                f for f in (RATE_FIELDS if constant else CONSTANT_FIELDS) if f in fields
            ]:
                message = (
                    f"With its type, it has both {'pfd' if constant else 'rates'} and {clash[0]}. "
                    "A device has a constant pfd or rates: remove one, or the type."
                )
                yield RuleError(at, message)
            elif not constant and "tests" not in fields:
                message = 'Give its tests with their coverage, as in {"yearly": 0.9}; {} if none.'
                yield RuleError(f"{at}/tests", message)

    def _common_causes(self) -> Errors:
        for name, group in self.model.common_causes.items():
            at = f"common_causes/{escape(name)}"
            yield from self._listed(group.devices, f"{at}/devices", "devices")
            kinds = {"pfd" in self.fields[tag]: tag for tag in group.devices if tag in self.fields}
            if len(kinds) > 1:
                message = (
                    f"'{kinds[True]}' has a constant pfd and '{kinds[False]}' has rates. A group "
                    "takes one kind: give them all rates, or all a pfd."
                )
                yield RuleError(f"{at}/devices", message)
            elif True in kinds and group.beta_d is not None:
                yield RuleError(f"{at}/beta_d", "Remove it: a constant pfd has no detected part.")

    def _human_errors(self) -> Errors:
        votes: dict[str, list[VotedPart]] = {}
        if any(error.compared for error in self.model.human_errors.values()):
            for function in self.model.functions.values():
                for part, _, _ in function.parts():
                    if isinstance(part, VotedPart):
                        for tag in {tag for branch in part.of for tag in in_series(branch)}:
                            votes.setdefault(tag, []).append(part)
        whole = len(self.model.functions) == len(self.names["functions"])
        for name, error in self.model.human_errors.items():
            at = f"human_errors/{escape(name)}"
            unknown = list(self._listed(error.defeats, f"{at}/defeats", "devices", "functions"))
            yield from unknown
            if error.made_at is not None and error.found_by is not None:
                yield from self._known(error.made_at, f"{at}/made_at", "tests")
                yield from self._known(error.found_by.test, f"{at}/found_by/test", "tests")
            candidates = votes.get(error.defeats[0], ())
            if error.compared and whole and not unknown and not _are_channels(error, candidates):
                message = (
                    "A comparison sees only between the channels of one vote. List one device "
                    "from each of its branches in defeats, or remove comparison_failure."
                )
                yield RuleError(f"{at}/comparison_failure", message)

    def _functions(self) -> Errors:
        for tag, function in self.model.functions.items():
            for part, at, _ in function.parts():
                if isinstance(part, str) and part not in self.names["devices"]:
                    yield from self._known(part, f"functions/{escape(tag)}/{at}", "devices")
            if not function.low_demand or function.architecture_route == "route_1h":
                yield from self._needs(tag, function)

    def _needs(self, tag: str, function: StudyFunction) -> Errors:
        """What a function's mode and route ask of its devices."""
        for device in (device for device in function.devices() if device in self.fields):
            fields, needs = self.fields[device], {}
            if "pfd" in fields and not function.low_demand:
                needs["pfh_per_hour"] = f"is in {function.mode} mode"
            if function.architecture_route == "route_1h":
                needs["element_type"] = "goes by route_1h"
                if "pfd" in fields:
                    needs["safe_failure_fraction"] = "goes by route_1h"
            for field in (field for field in needs if field not in fields):
                message = f"Give {field}: '{tag}' {needs[field]}."
                yield RuleError(f"devices/{escape(device)}/{field}", message)

    def _scenarios(self) -> Errors:
        for name, scenario in self.model.scenarios.items():
            for number, cause in enumerate(scenario.causes):
                at = f"scenarios/{escape(name)}/causes/{number}"
                yield from self._listed(cause.fails, f"{at}/fails", "devices")
                for index, layer in enumerate(cause.layers):
                    if isinstance(layer, str):
                        yield from self._known(layer, f"{at}/layers/{index}", "functions")


def _on_paper(tag: str) -> str:
    """
    >>> _on_paper("\u0425V-01") == _on_paper("xv1") != _on_paper("XV-10")
    True
    """
    return _LEADING_ZEROS.sub("", likeness(tag))


def _are_channels(error: StudyError, votes: Iterable[VotedPart]) -> bool:
    """Whether the error's devices stand one in each branch of one of these votes."""
    listed = set(error.defeats)
    for vote in votes:
        found = [listed.intersection(in_series(branch)) for branch in vote.of]
        one_each = all(len(tags) == 1 for tags in found) and set.union(*found) == listed
        if one_each and len(listed) == len(found) > 1:
            return True
    return False
