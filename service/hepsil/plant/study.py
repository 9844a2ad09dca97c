"""The study method."""

import math
from collections.abc import Collection
from typing import Any, ClassVar, Literal, Self

from pydantic import ModelWrapValidatorHandler, ValidationError, model_validator

from hepsil.core.errors import RuleErrors
from hepsil.core.garbage import collector_paused
from hepsil.core.method import Method
from hepsil.core.run import Run
from hepsil.plant.assessment import IN_FULL, Assessment
from hepsil.plant.model import PlantModel
from hepsil.plant.references import SECTIONS, References
from hepsil.plant.result import StudyResult


class Study(PlantModel, Method):
    """One model of a plant: its devices, tests, people, functions and scenarios.

    Every device, test and error is named once. Each function and scenario is computed from that one
    model, exactly and over time, so that what they share is counted once.
    """

    example: ClassVar[dict[str, Any]] = {
        "mission_time_hours": 87600,
        "tests": {"yearly": {"interval_hours": 8760}, "stroke": {"interval_hours": 2190}},
        "device_types": {"radar": {"lambda_du_per_hour": 6e-7, "tests": {"yearly": 0.95}}},
        "devices": {
            "LT-100": {"type": "radar"},
            "LT-1A": {"type": "radar"},
            "LT-1B": {"type": "radar"},
            "PLC-1": {"pfd": 2e-5},
            "SOV-1": {"lambda_du_per_hour": 4e-7, "tests": {"yearly": 0.99}},
            "XV-1": {"lambda_du_per_hour": 1e-6, "tests": {"yearly": 0.9, "stroke": 0.6}},
        },
        "common_causes": {"same model": {"devices": ["LT-100", "LT-1A", "LT-1B"], "beta": 0.05}},
        "human_errors": {
            "left isolated": {"defeats": ["LT-1A", "LT-1B"], "hep": 0.02, "dependence": "low"}
        },
        "functions": {
            "LSHH-1": {
                "kind": "sif",
                "target": {"sil": 1},
                "sensor": {"vote": "1oo2", "of": ["LT-1A", "LT-1B"]},
                "logic_solver": "PLC-1",
                "final_element": ["SOV-1", "XV-1"],
            }
        },
        "scenarios": {
            "T-1 overfill": {
                "tolerable_frequency_per_year": 1e-4,
                "causes": [
                    {
                        "name": "loop reads low",
                        "frequency_per_year": 0.1,
                        "fails": ["LT-100"],
                        "layers": ["LSHH-1", {"name": "bund", "kind": "passive", "pfd": 0.01}],
                    }
                ],
            }
        },
    }

    method: Literal["study"]

    @model_validator(mode="wrap")
    @classmethod
    @collector_paused()
    def _rules(cls, given: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            study = handler(given)
        except ValidationError as failure:
            if not isinstance(given, dict):
                raise
            raise RuleErrors(_among_the_rest(given, failure), failure) from None
        if errors := References(study, {s: getattr(study, s) for s in SECTIONS}).errors():
            raise RuleErrors(errors)
        return study

    def evaluate(self, run: Run, at: str) -> StudyResult:
        return self.figures(run, at, IN_FULL if run.point else ())

    @collector_paused()
    def figures(self, run: Run, at: str, wanted: Collection[str] = ()) -> StudyResult:
        """The verdicts and the figures that they go by. A function's `pfd_hardware` and, in low
        demand, its `pfh_per_hour` are NaN unless `wanted` names them."""
        run.spend(math.inf)
        return Assessment(run, at, self, frozenset(wanted)).result()


def _among_the_rest(given: dict[str, Any], failure: ValidationError) -> list[Any]:
    """The errors of the whole, among the entries that have none of their own."""
    refused = {detail["loc"][:2] for detail in failure.errors(include_url=False)}
    if any((section,) in refused for section in SECTIONS):
        return []
    names = {section: given.get(section, {}) for section in SECTIONS}
    sound = {
        section: {name: entry for name, entry in entries.items() if (section, name) not in refused}
        for section, entries in names.items()
    }
    mission = 1e6 if ("mission_time_hours",) in refused else given["mission_time_hours"]
    rest = PlantModel.model_validate({"mission_time_hours": mission, **sound})
    texts = {section: {n: 0 for n in each if isinstance(n, str)} for section, each in names.items()}
    return References(rest, texts).errors()
