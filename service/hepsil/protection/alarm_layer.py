"""An alarm, the operator who answers it, and the equipment between them, as one layer."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number, at_most, below, greatest, ratio
from hepsil.core.bands import band, sil_of
from hepsil.core.catalog import Catalog
from hepsil.core.inputs import Duration, Input, Items, Name, present
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import EMBREY, KOSMOWSKI
from hepsil.human.slim import SuccessIndex, hep_on_line
from hepsil.protection import alarm_time
from hepsil.protection.nesting.part_probability import PartProbability

LOWEST_ADVISED_OPERATOR_PFD = 0.01

_HEP_AT_WORST = 1 / 3
# Up to each MAORT in minutes: how many decades a stage's HEP falls from SLI 0 to SLI 1.
_DECADES = {20.0: 2, 60.0: 3, 1000.0: 4}
_FLOORS = {
    "basic": alarm_time.ORDINARY_ALARM_PFD,
    "safety_related": LOWEST_ADVISED_OPERATOR_PFD,
    "justified": 0.0,
}

CALIBRATION = Catalog(
    "alarm-calibration",
    "HEP of one stage of an alarm response, by the time allowed",
    f"{EMBREY}, Table 6",
    "paper",
    [
        {
            "maort_minutes_up_to": minutes,
            "hep_at_sli_0": _HEP_AT_WORST,
            "hep_at_sli_1": _HEP_AT_WORST / 10**decades,
        }
        for minutes, decades in _DECADES.items()
    ],
)
CLAIMS = Catalog(
    "alarm-claims",
    "The lowest PFD that an alarm layer may claim",
    f"{KOSMOWSKI}, Table 2; {EMBREY}, 1 and 4.3",
    "paper",
    [{"claim": claim, "lowest_pfd": floor} for claim, floor in _FLOORS.items()],
)


class AlarmStages(Input):
    detection: SuccessIndex
    diagnosis: SuccessIndex
    action: SuccessIndex


class Equipment(Input):
    name: Name
    pfd: PartProbability


@dataclass
class AlarmLayerResult(Result):
    maort_minutes: float
    """The maximum allowable operator response time."""
    responds_in_time: bool
    stage_heps: dict[str, float] | None
    operator_hep: float
    equipment_pfd: float
    pfd: float
    rrf: float | None
    sil: int
    """The band of `pfd`, which may be more than can be claimed."""
    claimable_pfd: float
    """What a LOPA may credit, and this layer's value when it is nested."""
    claimable_sil: int


class AlarmLayer(Method):
    """The PFD of an alarm and its operator.

    Checks that the operator is quicker than the process, adds the operator's HEP to the
    equipment's PFD, and limits what may be claimed (Embrey & Raj 4; Kosmowski, Table 2).
    """

    gives = "claimable_pfd"
    catalogs = (CALIBRATION, CLAIMS)
    example: ClassVar[dict[str, Any]] = {
        "process_safety_time_minutes": 25,
        "process_reaction_time_minutes": 1,
        "operator_response_time_minutes": 1.5,
        "stages": {"detection": {"sli": 0.67}, "diagnosis": {"sli": 0.7}, "action": {"sli": 0.71}},
        "equipment": [{"name": "radar", "pfd": 0.0004}, {"name": "valve", "pfd": 0.0006}],
        "claim": "safety_related",
    }

    method: Literal["alarm-layer"]
    process_safety_time_minutes: Duration
    """From the alarm to the hazardous event."""
    process_reaction_time_minutes: Duration
    """From the operator's action to its effect, such as a valve's closing time."""
    operator_response_time_minutes: Duration
    """From the alarm to the action, as measured in a drill."""
    operator_hep: PartProbability | None = None
    stages: AlarmStages | None = None
    """In place of `operator_hep`: each stage's success index, calibrated by the time allowed."""
    equipment: Items[Equipment] = Field(default=[])
    claim: Literal["basic", "safety_related", "justified"] = "basic"
    """The claim is floored at 0.1, at 0.01 if designed to IEC 61511, or not at all."""
    bpcs_is_initiator: bool = False
    """Whether a failure of the control system is the scenario's cause."""
    separate_from_bpcs: bool = False

    @model_validator(mode="after")
    def _rules(self) -> Self:
        self.one_of("operator_hep", "stages")
        return self

    def _stage_heps(self, run: Run, at: str, maort: float) -> dict[str, float]:
        row = next((minutes for minutes in _DECADES if at_most(maort, minutes)), None)
        if row is None:
            message = "The calibration ends at 1000 minutes; its last row was used."
            run.find("extrapolated", f"{at}/process_safety_time_minutes", message)
        decades, heps = _DECADES[row or max(_DECADES)], {}
        for name, stage in present(self.stages):
            here = f"{at}/stages/{name}"
            sli, _ = stage.index(run, here)
            heps[name] = hep = hep_on_line(sli, -decades, math.log10(_HEP_AT_WORST))
            inputs = {"sli": sli, "decades": decades}
            formula = "10^(-decades * sli) / 3"
            run.step(here, f"HEP of the {name}", formula, inputs, hep, CALIBRATION.source)
        return heps

    def _claim(self, run: Run, at: str, pfd: Number) -> Number:
        if self.bpcs_is_initiator and not self.separate_from_bpcs:
            message = (
                "The alarm runs on the control system whose failure is the cause, so it gets no "
                "credit. Give it its own sensor and annunciator, and set separate_from_bpcs."
            )
            run.find("not_independent", f"{at}/separate_from_bpcs", message)
            run.step(at, "Claimable PFD", "rule: not independent", {}, 1.0, f"{EMBREY}, 4.3")
            return 1.0
        if not self.separate_from_bpcs and "bpcs_is_initiator" not in self.model_fields_set:
            message = "The control system is taken not to be the scenario's cause."
            run.find("default_assumed", f"{at}/bpcs_is_initiator", message)
        floor, here = _FLOORS[self.claim], f"{at}/claim"
        claimable = greatest(pfd, floor)
        inputs = {"pfd": pfd, "floor": floor}
        run.step(at, "Claimable PFD", "max(pfd, floor)", inputs, claimable, CLAIMS.source)
        if run.point and below(pfd, floor):
            needs = "a design to IEC 61511" if self.claim == "basic" else "evidence from drills"
            message = (
                f"A {self.claim} alarm may claim {floor:g}, not {pfd:.3g}. More needs {needs}."
            )
            run.find("claim_limited", here, message)
        elif run.point and below(pfd, LOWEST_ADVISED_OPERATOR_PFD):
            message = "Claims below 0.01 for an operator are advised against. Keep drill records."
            run.find("low_operator_claim", here, message)
        return claimable

    def _check_time(self, run: Run, at: str, maort: float, hep: float, claimable: float) -> None:
        response = self.operator_response_time_minutes
        alarm_time.check_spare_time(run, f"{at}/operator_response_time_minutes", response, maort)
        alarm_time.check_quick(run, f"{at}/claim", claimable, maort)
        if self.operator_hep is not None and below(claimable, alarm_time.ORDINARY_ALARM_PFD):
            here = f"{at}/operator_hep"
            if not alarm_time.check_ample_time(run, here, self.operator_hep, response, maort):
                alarm_time.check_hep_for_time(run, here, hep, maort)

    def evaluate(self, run: Run, at: str) -> AlarmLayerResult:
        run.defaults(self, at)
        safety, reaction = self.process_safety_time_minutes, self.process_reaction_time_minutes
        maort, response = safety - reaction, self.operator_response_time_minutes
        inputs: dict[str, Any] = {"safety_time": safety, "reaction_time": reaction}
        source = f"{EMBREY}, Eq. 5"
        run.step(at, "MAORT, minutes", "safety_time - reaction_time", inputs, maort, source)

        in_time, stages = below(response + reaction, safety), None
        if not in_time:
            hep, rule = 1.0, "rule: a response that is not quicker than the MAORT fails"
            run.step(
                at, "Operator's HEP", rule, {"response": response, "maort": maort}, hep, source
            )
            message = (
                f"The operator takes {response:g} min and has {maort:g} min. "
                "Alarm earlier, or automate the action."
            )
            run.find("insufficient_response_time", f"{at}/operator_response_time_minutes", message)
        elif self.operator_hep is not None:
            hep = run.probability(self.operator_hep, f"{at}/operator_hep")
            alarm_time.check_time_stated(run, f"{at}/operator_hep", self.operator_hep, maort)
        else:
            stages = self._stage_heps(run, at, maort)
            hep = run.cap(sum(stages.values()), at)
            run.step(at, "Operator's HEP", " + ".join(stages), stages, hep, f"{EMBREY}, 4.2")

        if not self.equipment:
            message = "Equipment is taken as perfect. List the sensor, annunciator and valve."
            run.find("no_equipment", f"{at}/equipment", message)
        parts = [
            run.probability(item.pfd, f"{at}/equipment/{index}/pfd")
            for index, item in enumerate(self.equipment)
        ]
        equipment = sum(parts, 0.0)
        pfd = run.cap(hep + equipment, at) if in_time else 1.0
        inputs = {"hep": hep, "equipment": parts}
        run.step(at, "PFD", "min(1, hep + sum(equipment))", inputs, pfd, f"{EMBREY}, Eq. 7")
        sil, claimable = band(run, at, pfd), self._claim(run, at, pfd)
        if run.point and in_time:
            self._check_time(run, at, maort, hep, claimable)
        return AlarmLayerResult(
            maort_minutes=maort,
            responds_in_time=in_time,
            stage_heps=stages,
            operator_hep=hep,
            equipment_pfd=run.cap(equipment, f"{at}/equipment"),
            pfd=pfd,
            rrf=ratio(1, pfd),
            sil=sil,
            claimable_pfd=claimable,
            claimable_sil=sil_of(claimable),
        )
