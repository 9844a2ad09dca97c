"""A protective function of a study, as it is given."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import model_validator

from hepsil.core.errors import RuleError
from hepsil.core.inputs import Input
from hepsil.core.quantities import Frequency
from hepsil.hardware.architecture import Route
from hepsil.plant.parts import MAX_NESTING, MAX_PARTS, Part, tags_in, walk
from hepsil.plant.requirements import Requirements
from hepsil.protection.lopa.credit import LayerKind
from hepsil.protection.sif.result import Mode
from hepsil.protection.sif.target import Target

Role = Literal["sensor", "logic_solver", "final_element", "support"]
ROLES: tuple[Role, ...] = ("sensor", "logic_solver", "final_element", "support")


class StudyFunction(Input):
    """A trip, an alarm or another layer, made of the study's devices. Every role must work.

    Each role is a tag, a list of parts that must all work, or a vote of parts.
    """

    kind: LayerKind
    target: Target | None = None
    sensor: Part | None = None
    logic_solver: Part | None = None
    final_element: Part | None = None
    support: Part | None = None
    """Power, air and whatever else it needs in order to act."""
    mode: Mode = "low_demand"
    demands_per_year: Frequency | None = None
    """Where it is higher than the scenarios give, it stands in their place."""
    architecture_route: Route | None = None
    trips_on_detected_failure: bool = False
    """Whether a detected failure that defeats it trips the plant, and so adds no PFH."""
    requirements: Requirements | None = None
    curve: bool | None = None
    """Whether to give the PFD over the mission."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if not self.roles():
            raise RuleError("sensor", "Give a sensor, a logic_solver, a final_element or support.")
        for count, (_, at, depth) in enumerate(self.parts(), 1):
            if depth > MAX_NESTING:
                raise RuleError(at, f"Parts may lie {MAX_NESTING} deep at most. Flatten them.")
            if count > MAX_PARTS:
                raise RuleError("", f"A function may have {MAX_PARTS} parts at most. Split it.")
        target, demands = self.target, self.demands_per_year
        mean = demands if isinstance(demands, float | None) else demands.expectation()  # type: ignore[union-attr]
        if self.low_demand:
            if target is not None and target.pfh_per_hour is not None:
                raise RuleError("mode", "A PFH target needs high_demand or continuous.")
            if mean is not None and mean > 1:
                raise RuleError("mode", "More than one demand a year is high_demand.")
        elif target is not None and (target.pfd or target.rrf):
            raise RuleError("target", f"In {self.mode} mode the target is a sil or a pfh_per_hour.")
        elif mean is not None and mean < 1:
            raise RuleError("demands_per_year", "Fewer than one demand a year is low_demand.")
        return self

    @property
    def low_demand(self) -> bool:
        return self.mode == "low_demand"

    def roles(self) -> dict[Role, Part]:
        given = self.__dict__
        return {role: given[role] for role in ROLES if given[role] is not None}

    def parts(self) -> Iterator[tuple[Part, str, int]]:
        """Every part, with its pointer from the function and how deep it lies."""
        for role, part in self.roles().items():
            yield from walk(part, role)

    def devices(self) -> list[str]:
        return list(dict.fromkeys(tags_in(list(self.roles().values()))))
