"""A plant's records, the rules that tie them to its study, and their tally."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, WithJsonSchema, model_validator

from hepsil.core.errors import RuleError, suggest
from hepsil.core.inputs import Duration, Input, Name
from hepsil.core.run import Run
from hepsil.plant.model import PlantModel

HOURS_PER_DAY = 24.0
MAX_RECORDS = 500_000
_MOST_HINTS = _MOST_REMARKS = 100

RecordEvent = Literal[
    "passed_test", "failed_test", "demand", "failed_on_demand", "bypass", "error_found"
]
_TESTS = ("passed_test", "failed_test")


def day_of(date: str) -> int:
    return datetime.date.fromisoformat(date).toordinal()


def _iso_date(text: str) -> str:
    try:
        if datetime.date.fromisoformat(text).isoformat() == text:
            return text
    except ValueError:
        pass
    raise RuleError("", "Write a real date as year-month-day, such as 2024-03-31.")


Date = Annotated[
    str, AfterValidator(_iso_date), WithJsonSchema({"type": "string", "format": "date"})
]


class SiteRecord(Input):
    """One thing that happened to a device or a function."""

    date: Date
    tag: Name
    """A device for a test; a function for a demand; otherwise either."""
    event: RecordEvent
    test: Name | None = None
    """Which test it was, where the device has several."""
    hours: Duration | None = None
    """For a `bypass`: how long it lasted."""
    error: Name | None = None
    """For `error_found`: which of the study's human errors, where several defeat the tag."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.event == "bypass":
            self.need("hours", "how long the bypass lasted")
        elif self.hours is not None:
            raise RuleError("hours", "Remove hours: only a bypass has them.")
        if self.test is not None and self.event not in _TESTS:
            raise RuleError("test", "Remove test: only a passed_test or a failed_test has one.")
        if self.error is not None and self.event != "error_found":
            raise RuleError("error", "Remove error: only an error_found has one.")
        return self


Records = Annotated[list[SiteRecord], Field(max_length=MAX_RECORDS)]


class Index:
    """What a record may name."""

    def __init__(self, model: PlantModel) -> None:
        self.model = model
        self.tests: dict[str, dict[str, Any]] = {
            tag: model.device_fields(tag).get("tests", {}) for tag in model.devices
        }
        self.leave_errors = {e.made_at for e in model.human_errors.values() if e.made_at}
        self.errors: dict[str, list[str]] = defaultdict(list)
        for name, error in model.human_errors.items():
            for tag in error.defeats:
                self.errors[tag].append(name)

    def _misfit(self, record: SiteRecord) -> tuple[str, str] | None:
        tag, event, device = record.tag, record.event, record.tag in self.tests
        if event in _TESTS and not device:
            return "tag", f"'{tag}' is a function. Record a test for each device that it proved."
        if event == "demand" and device:
            return "tag", f"'{tag}' is a device. Record a demand against its function."
        field, known = "test", list(self.tests[tag]) if event in _TESTS else []
        if event == "error_found":
            field, known = "error", self.errors.get(tag, [])
            if not known:
                return "tag", f"No human error of the study defeats '{tag}'. Add the one found."
        given = getattr(record, field)
        if given is None and len(known) > 1:
            return field, f"'{tag}' has several: say which {field} this is. {suggest('', known)}"
        if field == "test":
            # A test that the device does not list reveals nothing, but it may leave an error.
            known = [*known, *self.leave_errors] if known else list(self.model.tests)
        if given is not None and given not in known:
            return field, f"'{tag}' has no {field} '{given}'. {suggest(given, known)}"
        return None

    def misfits(self, records: list[SiteRecord]) -> Iterator[RuleError]:
        hints: dict[str, str] = {}
        for index, record in enumerate(records):
            if (tag := record.tag) not in self.tests and tag not in self.model.functions:
                if tag not in hints and len(hints) * len(self.tests) < _MOST_HINTS * 1000:
                    hints[tag] = suggest(tag, [*self.tests, *self.model.functions])
                message = f"The study has no '{tag}'. {hints.get(tag, 'Mend it, or add it.')}"
                yield RuleError(f"records/{index}/tag", message)
            elif misfit := self._misfit(record):
                yield RuleError(f"records/{index}/{misfit[0]}", misfit[1])


@dataclass
class Tally:
    tested: dict[str, dict[str, set[int]]] = field(default_factory=dict)
    """By device and test, the days."""
    failures: Counter[str] = field(default_factory=Counter)
    """By device or function."""
    demands: Counter[str] = field(default_factory=Counter)
    bypasses: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
    """By tag, from when to when, in hours from the start of the period."""
    mishaps: dict[str, set[int]] = field(default_factory=dict)
    """By tag, the days on which it failed or an error was found on it."""
    failed_demands: dict[str, set[int]] = field(default_factory=dict)
    """By function, the days."""
    errors: Counter[str] = field(default_factory=Counter)


def tally(run: Run, at: str, index: Index, records: list[SiteRecord], period: range) -> Tally:
    """A device cannot pass or fail one test twice in a day, so such a repeat counts once. Two like
    demands, bypasses or errors may be real, so each counts."""
    found, first, remarks = Tally(), dict[object, int](), list[tuple[int, str]]()
    for number, record in enumerate(records):
        day, tag, event = day_of(record.date), record.tag, record.event
        about = f"The {event} of '{tag}' on {record.date}"
        begins = (day - period[0]) * HOURS_PER_DAY
        ends = begins + (record.hours or 0.0)
        if event == "bypass" and day <= period[-1] and (ends > 0 or day in period):
            last = len(period) * HOURS_PER_DAY
            found.bypasses.setdefault(tag, []).append((max(begins, 0.0), min(ends, last)))
            if begins < 0 or ends > last:
                remarks.append((number, f"{about} counts only as far as it lies in the period."))
                continue
        if day not in period:
            remarks.append((number, f"{about} lies outside the period, and is not counted."))
            continue
        test = record.test or next(iter(index.tests.get(tag, ())), None)
        error = record.error or next(iter(index.errors.get(tag, ())), "")
        if first.setdefault((day, tag, event, test, record.hours, error), number) != number:
            fate = "once" if event in _TESTS else "each time; remove it if it is a copy"
            remarks.append((number, f"{about} is recorded more than once. It is counted {fate}."))
            if event in _TESTS:
                continue
        if event in _TESTS and test is not None:
            found.tested.setdefault(tag, {}).setdefault(test, set()).add(day)
        if event in ("failed_test", "failed_on_demand"):
            found.failures[tag] += 1
        if event in ("failed_test", "failed_on_demand", "error_found"):
            unexplained = event == "failed_on_demand" and tag not in index.tests
            (found.failed_demands if unexplained else found.mishaps).setdefault(tag, set()).add(day)
        if event in ("demand", "failed_on_demand") and tag not in index.tests:
            found.demands[tag] += 1
        elif event == "error_found":
            found.errors[error] += 1
    for number, message in remarks[:_MOST_REMARKS]:
        run.find("record_questioned", f"{at}/{number}", message)
    if rest := [str(number) for number, _ in remarks[_MOST_REMARKS:]]:
        message = f"These records too are repeats or lie outside the period: {', '.join(rest)}."
        run.find("record_questioned", at, message)
    return found
