"""The study-review method."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import model_validator

from hepsil.core import evidence
from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.display import quoted
from hepsil.core.errors import RuleError, RuleErrors
from hepsil.core.method import Method
from hepsil.core.pointers import escape, segments
from hepsil.core.refusals import validate
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.unions import Nested
from hepsil.plant.assessment import IN_FULL, Assessment
from hepsil.plant.operation import conduct, updates
from hepsil.plant.operation.bypasses import ReviewedBypass, review_bypasses
from hepsil.plant.operation.conduct import OverdueTest, ReviewedDemands
from hepsil.plant.operation.records import HOURS_PER_DAY, Date, Index, Records, day_of, tally
from hepsil.plant.operation.updates import ReviewedError, ReviewedType
from hepsil.plant.result import FunctionResult, ScenarioResult
from hepsil.plant.study import Study

# No site has tried a device often enough for one failure to fit a PFD below this.
_REFUTED_BY_ONE = 1e-3


@dataclass
class MissedTarget(Result):
    kind: Literal["function", "scenario"]
    name: str
    by_bypasses: bool = False
    """Whether it is missed only once the recorded bypasses are counted, which its figure is not."""
    by_demands: bool = False
    """The same, for the recorded rate of demands."""


@dataclass
class StudyReviewResult(Result):
    meets_target: bool | None
    """With the updated rates and HEPs, and the recorded bypasses and demands."""
    years: float
    newly_missed: list[MissedTarget]
    """The targets that the design meets and the records do not."""
    device_types: dict[str, ReviewedType]
    """A device with its own rate stands here by its tag."""
    human_errors: dict[str, ReviewedError]
    overdue: list[OverdueTest]
    demands: dict[str, ReviewedDemands]
    bypasses: dict[str, ReviewedBypass]
    functions: dict[str, FunctionResult]
    scenarios: dict[str, ScenarioResult]
    study: dict[str, Any]
    """The study with the updated figures in it, as a request."""


class StudyReview(Method):
    """Do the plant's own records still support its study?

    Updates the failure rates and HEPs from records of tests, demands, bypasses and errors found,
    calculates the plant again, and names where it was not run as the study assumes.
    """

    example: ClassVar[dict[str, Any]] = {
        "model": {"method": "study", **Study.example},
        "start_date": "2023-01-01",
        "end_date": "2024-02-01",
        "records": [
            {"date": "2024-01-01", "tag": "LT-1A", "event": "passed_test"},
            {"date": "2024-01-01", "tag": "LT-1B", "event": "failed_test"},
            {"date": "2024-01-01", "tag": "SOV-1", "event": "passed_test"},
            {"date": "2024-01-01", "tag": "XV-1", "event": "passed_test", "test": "yearly"},
            {"date": "2023-06-12", "tag": "LT-1A", "event": "bypass", "hours": 6},
        ],
    }

    method: Literal["study-review"]
    model: Annotated[Study, Nested(None, (Study,))]
    start_date: Date
    """From when the records are complete."""
    end_date: Date
    records: Records
    errors_recorded: bool | None = None
    """Whether every error found is recorded, so that finding none may lower a HEP."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        errors = list(Index(self.model).misfits(self.records))
        if self.end_date <= self.start_date:
            errors.insert(0, RuleError("end_date", "It must come after start_date."))
        if errors:
            raise RuleErrors(errors)
        return self

    def evaluate(self, run: Run, at: str) -> StudyReviewResult:
        run.spend(math.inf)
        here, period = f"{at}/model", range(day_of(self.start_date), day_of(self.end_date) + 1)
        years = (len(period) - 1) * HOURS_PER_DAY / HOURS_PER_YEAR
        counted = tally(run, f"{at}/records", Index(self.model), self.records, period)
        design = Assessment(Run(), here, self.model, frozenset())
        plant = design.plant
        types = updates.review_types(run, plant, counted, period[0])
        errors = updates.review_errors(run, plant, counted, recorded=bool(self.errors_recorded))
        overdue = conduct.overdue_tests(run, plant, counted, period)
        demands = conduct.review_demands(run, design, counted, years)
        _check_evidence(run, at, types)
        for tag in counted.failures:
            if tag in self.model.devices and (pfd := plant.device(tag).pfd) is not None:
                message = (
                    f"'{tag}' has failed, but its constant pfd cannot be updated. Give it a rate, "
                    "or raise its pfd."
                )
                run.find(
                    "failure_not_counted",
                    f"{here}/devices/{escape(tag)}",
                    message,
                    "violation" if pfd < _REFUTED_BY_ONE else None,
                )

        document = self._updated(here, types, errors, demands)
        now = Assessment(run, here, validate(Study, document), IN_FULL)
        result = now.result()
        bypasses, by_bypasses = review_bypasses(run, now, counted.bypasses, years)
        missed = [
            MissedTarget("function", tag)
            for tag, function in result.functions.items()
            if design.functions[tag].meets_target and not function.meets_target
        ]
        missed += [
            MissedTarget("scenario", name)
            for name, scenario in result.scenarios.items()
            if design.scenarios.results[name].meets_target and not scenario.meets_target
        ]
        by_demands = conduct.missed_by_demands(run, now, demands, years)
        missed += [
            MissedTarget(*subject, subject in by_bypasses, subject in by_demands)
            for subject in dict.fromkeys([*by_bypasses, *by_demands])
        ]
        return StudyReviewResult(
            meets_target=result.meets_target and not missed,
            years=years,
            newly_missed=missed,
            device_types=types,
            human_errors=errors,
            overdue=overdue,
            demands=demands,
            bypasses=bypasses,
            functions=result.functions,
            scenarios=result.scenarios,
            study=document,
        )

    def _updated(
        self,
        at: str,
        types: dict[str, ReviewedType],
        errors: dict[str, ReviewedError],
        demands: dict[str, ReviewedDemands],
    ) -> dict[str, Any]:
        document = self.model.model_dump(exclude_unset=True, exclude_none=True)
        for kind in types.values():
            if kind.rate_per_hour != kind.design_rate_per_hour:
                section, name, field = segments(kind.pointer.removeprefix(at))
                document[section][name][field] = kind.rate_per_hour
        for name, error in errors.items():
            if error.hep != error.design_hep:
                document["human_errors"][name]["hep"] = error.hep
        for tag, found in demands.items():
            # Only outside low demand does a figure go by the demands. Fewer are never credited.
            higher = found.per_year > max(found.assumed_per_year or 0.0, 1.0)
            if higher and not self.model.functions[tag].low_demand:
                document["functions"][tag]["demands_per_year"] = found.per_year
        return document


def _check_evidence(run: Run, at: str, types: dict[str, ReviewedType]) -> None:
    if unwatched := [name for name, kind in types.items() if not kind.operating_hours]:
        message = f"No test is recorded for {quoted(unwatched)}, so nothing can lower their rates."
        run.find("default_assumed", f"{at}/records", message)
    for kind in types.values():
        if kind.operating_hours:
            expected = kind.design_rate_per_hour * kind.operating_hours
            evidence.check_evidence(run, kind.pointer, kind.failures, expected)
