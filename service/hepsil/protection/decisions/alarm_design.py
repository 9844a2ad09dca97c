"""What kind of alarm system a hazard calls for."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import at_most
from hepsil.core.catalog import Catalog
from hepsil.core.customary import QUICK_RESPONSE_MINUTES
from hepsil.core.inputs import Duration, Fraction, present
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import KOSMOWSKI
from hepsil.protection.alarm_layer import LOWEST_ADVISED_OPERATOR_PFD
from hepsil.protection.alarm_time import check_quick

Harm = Literal["information", "pre_alarm", "plant_damage", "environmental_damage", "injury"]
Solution = Literal["not_an_alarm", "limited_benefit", "control_system", "either", "stand_alone"]
Load = Literal["manageable", "hard_to_cope", "excessive"]

# By consequence and risk: the solution where a slow response will do, and where it must be quick.
_SOLUTIONS: dict[tuple[Harm, str | None], tuple[Solution, Solution]] = {
    ("information", None): ("not_an_alarm", "not_an_alarm"),
    ("pre_alarm", None): ("control_system", "limited_benefit"),
    ("plant_damage", "low"): ("control_system", "control_system"),
    ("plant_damage", "high"): ("control_system", "either"),
    ("environmental_damage", "low"): ("control_system", "control_system"),
    ("environmental_damage", "high"): ("either", "stand_alone"),
    ("injury", None): ("stand_alone", "stand_alone"),
}
SOLUTIONS = Catalog(
    "alarm-design",
    "Alarm system by consequence, risk and whether 3 minutes or less are available",
    f"{KOSMOWSKI}, Fig. 10",
    "paper",
    [
        {"consequence": harm, "risk": risk, "quick": quick, "solution": solutions[quick]}
        for (harm, risk), solutions in _SOLUTIONS.items()
        for quick in (False, True)
    ],
)
_FOR_A_SIL = [
    "Design the alarm as safety-related, apart from the control system.",
    "Train the operator for the failures that it announces, and write the response down.",
    "Audit the operator's performance.",
]


@dataclass
class AlarmDesignResult(Result):
    solution: Solution
    required_sil: int | None
    """Of the alarm system, for the PFD claimed; 0 is a standard one."""
    requirements: list[str]
    alarm_load: Load | None


class AlarmDesign(Method):
    """What kind of alarm system a hazard calls for.

    Whether the alarm may live in the control system, what a claimed PFD demands of it, and
    whether an operator can cope with the alarm rate (Kosmowski 4).
    """

    catalogs = (SOLUTIONS,)
    example: ClassVar[dict[str, Any]] = {
        "consequence": "environmental_damage",
        "risk": "high",
        "time_available_minutes": 24,
        "claimed_pfd": 0.05,
        "alarms_in_ten_minutes": 35,
    }

    method: Literal["alarm-design"]
    consequence: Harm
    """Of not answering the alarm."""
    risk: Literal["low", "high"] | None = None
    """Damage to plant or to the environment needs it."""
    time_available_minutes: Duration
    claimed_pfd: Fraction | None = None
    alarms_in_ten_minutes: Annotated[float, Field(ge=0, le=1e6)] | None = None
    """After a major upset."""
    separate_from_bpcs: bool | None = None
    """As built, to compare with what is called for."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if (self.consequence, None) not in _SOLUTIONS:
            self.need("risk", f"the answer for {self.consequence} depends on it")
        return self

    def _required_sil(self, run: Run, at: str) -> int:
        pfd = present(self.claimed_pfd)
        sil = at_most(pfd, 0.1) + at_most(pfd, LOWEST_ADVISED_OPERATOR_PFD)
        rule = "rule: SIL 1 from a claim of 0.1, and SIL 2 from 0.01"
        run.step(at, "SIL of the alarm system", rule, {"pfd": pfd}, sil, f"{KOSMOWSKI}, Table 2")
        if sil == 2:
            run.find("low_operator_claim", at, "So low a PFD is advised against for any operator.")
        return sil

    def _load(self, run: Run, at: str) -> Load:
        rate = present(self.alarms_in_ten_minutes)
        load: Load = "excessive" if rate > 100 else "hard_to_cope" if rate >= 20 else "manageable"
        rule = "rule: hard to cope with from 20, and excessive above 100"
        run.step(at, "Alarm load", rule, {"alarms": rate}, load, f"{KOSMOWSKI}, 4")
        if load != "manageable":
            message = f"{rate:g} alarms in ten minutes will bury this one. Bring them below 20."
            run.find("alarm_flood", at, message, "violation" if load == "excessive" else None)
        return load

    def evaluate(self, run: Run, at: str) -> AlarmDesignResult:
        row = _SOLUTIONS.get((self.consequence, None)) or _SOLUTIONS[self.consequence, self.risk]
        quick = self.time_available_minutes <= QUICK_RESPONSE_MINUTES.limit
        solution, sil, load = row[quick], None, None
        inputs = {"consequence": self.consequence, "risk": self.risk, "quick": quick}
        run.step(at, "Alarm system", "table: alarm-design", inputs, solution, SOLUTIONS.source)
        if self.claimed_pfd is not None:
            sil = self._required_sil(run, f"{at}/claimed_pfd")
            check_quick(run, f"{at}/claimed_pfd", self.claimed_pfd, self.time_available_minutes)
        if self.alarms_in_ten_minutes is not None:
            load = self._load(run, f"{at}/alarms_in_ten_minutes")
        if self.separate_from_bpcs is False and (solution == "stand_alone" or sil):
            message = "The consequence or the claim calls for a system apart from the BPCS."
            run.find("alarm_not_stand_alone", f"{at}/separate_from_bpcs", message)
        return AlarmDesignResult(solution, sil, list(_FOR_A_SIL) if sil else [], load)
