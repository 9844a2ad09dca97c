"""Published figures for hardware, layers and scenarios."""

import math
from typing import Any

from hepsil.core.sources import BRIDGES_2012, BRIDGES_2023, EMBREY, KOSMOWSKI
from hepsil.protection.fault_tree.top_event import FaultTree
from hepsil.validation.case import Case
from hepsil.validation.human_cases import slim

Json = dict[str, Any]

_IEC = "IEC 61508-6 Annex B, second-hand"
_MARGIN = "The paper allows a margin at a band's edge. We allow none."


def _sif(hardware: float, hep: float, *errors: Json) -> Json:
    return {
        "method": "sif",
        "subsystems": [{"name": "hardware", "role": "sensor", "pfd": hardware}],
        "baseline_hep": hep,
        "human_errors": [{"name": f"error {n}", **error} for n, error in enumerate(errors, 1)],
    }


def _voted(
    hardware: float, hep: float, dependence: str, model: str = "therp", **bypass: float
) -> Json:
    on_all = {"channels": 3, "errors_to_defeat": 3, "dependence": dependence, "model": model}
    return _sif(hardware, hep, on_all, on_all, bypass, bypass)


def _scenario(frequency: float, modifiers: list[float], layers: list[float]) -> Json:
    cause = {
        "name": "cause",
        "frequency_per_year": frequency,
        "modifiers": [{"name": f"m{n}", "probability": p} for n, p in enumerate(modifiers)],
        "layers": [{"name": f"l{n}", "kind": "sif", "pfd": p} for n, p in enumerate(layers)],
    }
    return {"method": "lopa", "tolerable_frequency_per_year": 1e-4, "years": 40, "causes": [cause]}


def _hardware(vote: str, du: float, dd: float, **more: Any) -> Json:
    rates = {"lambda_du_per_hour": du, "lambda_dd_per_hour": dd}
    return {"method": "subsystem", "vote": vote, "proof_test_interval_hours": 8760, **rates, **more}


# fmt: off
_ALARM = {
    "method": "alarm-layer", "process_safety_time_minutes": 25, "process_reaction_time_minutes": 1,
    "operator_response_time_minutes": 1.5, "equipment": [{"name": "equipment", "pfd": 0.001}],
    "stages": {"detection": {"sli": 0.67}, "diagnosis": {"sli": 0.7}, "action": {"sli": 0.71}},
}
_ULLAGE = {"method": "task-analysis", "tasks_per_year": 100, "steps": [{
    "name": "ullage", "screening": {"severity": "high", "likelihood": "high", "recovery": "medium"},
    "failure_modes": [{"code": "C1", "hep": slim(0.46)}, {"code": "R2", "hep": slim(0.49)}],
}]}
_SMELTER = [0.1, 0.95, 1 / 24]
_PAIR = _hardware("1oo2", 5e-6, 0, beta=0.1, beta_d=0.05)

CASES = [
    Case(f"{EMBREY}, Table 1", "Risk index of step 2.1", _ULLAGE, "/steps/0/risk_index", "18"),
    Case(f"{EMBREY}, Table 4", "Its failures a year", _ULLAGE, "/frequency_per_year", "0.75"),
    Case(f"{EMBREY}, Eq. 6", "HEP of the action stage", _ALARM, "/stage_heps/action", "0.0025"),
    Case(f"{EMBREY}, 4.2", "HEP of the alarm response", _ALARM, "/operator_hep", "0.0084"),
    Case(f"{EMBREY}, 4.3", "PFD of the alarm layer", _ALARM, "/pfd", "0.0094"),
    Case(f"{EMBREY}, 4.3", "The SIL claimed for it", _ALARM | {"claim": "safety_related"},
         "/claimable_sil", "2", 1,
         "Kosmowski's Table 2 advises against it. `pfd` is SIL 2; claim `justified` to use it."),
    Case(f"{KOSMOWSKI}, 3", "SIL of a PFD of 0.1", {"method": "sil-band", "pfd": 0.1}, "/sil",
         "1", 0, "By its own Table 1 a lower bound belongs to its band."),
    Case(f"{KOSMOWSKI}, 3", "SIL of a PFD of 0.01", {"method": "sil-band", "pfd": 0.01}, "/sil",
         "2", 1, "The same."),
    Case(f"{BRIDGES_2012}, 4.2", "2oo3 SIF, one visit", _voted(0.008, 0.02, "high", "compounding"),
         "/pfd", "0.063"),
    Case(f"{BRIDGES_2012}, 4.2", "The same, staggered", _voted(0.008, 0.02, "low", "compounding"),
         "/pfd", "0.050", 0.048 + 2 * 0.02 * 0.069 * 0.11555,
         "It adds 0.042 where the line above gives 0.040."),
    Case(f"{BRIDGES_2023}, Eq. 7", "Single-sensor SIF", _sif(0.039, 0.02, {}, {}, {}),
         "/pfd", "0.099"),
    Case(f"{BRIDGES_2023}, Eq. 9", "With its root valve monitored",
         _sif(0.039, 0.02, {"detection_failure": 0.02}, {}, {}), "/pfd", "0.079"),
    Case(f"{BRIDGES_2023}, Eq. 11", "With a tired crew",
         _sif(0.039, 0.04, {"detection_failure": 0.04}, {}, {}), "/pfd", "0.121"),
    Case(f"{BRIDGES_2023}, Eq. 14", "2oo3 SIF, one visit", _voted(0.008, 0.02, "high"),
         "/pfd", "0.058"),
    Case(f"{BRIDGES_2023}, Eq. 17", "Staggered, bypasses alarmed",
         _voted(0.008, 0.02, "low", detection_failure=0.02), "/pfd", "0.009"),
    Case(f"{BRIDGES_2023}, Table 10", "The same, alarms missed 5% of the time",
         _voted(0.008, 0.02, "low", detection_failure=0.05), "/pfd", "0.01019"),
    *(
        Case(f"{BRIDGES_2023}, Table 10", f"SIL of a PFD of {pfd}",
             {"method": "sil-band", "pfd": pfd}, "/sil", str(sil), sil - 1, _MARGIN)
        for sil, pfds in {1: (0.159, 0.121), 2: (0.01727, 0.01644, 0.01019), 3: (0.00113,)}.items()
        for pfd in pfds
    ),
    Case(f"{BRIDGES_2023}, Table 5", "Settling leg, with the shortcut",
         _scenario(80, [0.2, 0.0625, 0.3], []), "/frequency_per_year", "0.3"),
    Case(f"{BRIDGES_2023}, Table 7", "Smelter as found, a year", _scenario(30, _SMELTER, []),
         "/frequency_per_year", "0.12"),
    Case(f"{BRIDGES_2023}, Table 7", "Its required RRF", _scenario(30, _SMELTER, []),
         "/required_rrf", "1.2e3"),
    Case(f"{BRIDGES_2023}, Table 7", "Its probability in 40 years", _scenario(30, _SMELTER, []),
         "/probability_in_period", "4.75", 1 - math.exp(-4.75),
         "4.75 is the expected count. The text's \"5 per year\" is that count too."),
    Case(f"{BRIDGES_2023}, Table 7", "With interlocks", _scenario(3, _SMELTER, [0.1, 0.1]),
         "/frequency_per_year", "1.2e-4"),
    Case(f"{BRIDGES_2023}, Table 7", "And a reliable fan", _scenario(0.1, _SMELTER, [0.1, 0.1]),
         "/frequency_per_year", "4.0e-6"),
    Case(_IEC, "1oo1", _hardware("1oo1", 1e-6, 1.5e-6), "/pfd", "4.4e-3"),
    Case(_IEC, "2oo2", _hardware("2oo2", 1e-6, 1.5e-6), "/pfd", "8.8e-3"),
    Case(_IEC, "1oo2", _PAIR, "/pfd", "2.7e-3"),
    Case(_IEC, "1oo2, PFH", _PAIR, "/pfh_per_hour", "6.8e-7"),
    Case(_IEC, "1oo2, 90% proof test",
         _PAIR | {"proof_test_coverage": 0.9, "mission_time_hours": 87600}, "/pfd", "6.0e-3"),
    Case(_IEC, "2oo3", _hardware("2oo3", 2.5e-7, 2.25e-6, beta=0.2, beta_d=0.1), "/pfd", "2.3e-4"),
    Case(_IEC, "1oo3", _hardware("1oo3", 5e-6, 0, beta=0.02, beta_d=0.01), "/pfd", "4.6e-4"),
    Case(_IEC, "1oo1, from λD and its diagnostic coverage",
         {"method": "subsystem", "vote": "1oo1", "lambda_d_per_hour": 5e-8,
          "diagnostic_coverage": 0, "proof_test_interval_hours": 4380}, "/pfd", "1.1e-4"),
    Case(_IEC, "1oo2D",
         _hardware("1oo2D", 5e-8, 4.95e-6, lambda_s_per_hour=5e-6, beta=0.02, beta_d=0.01,
                   switchover_coverage=1), "/pfd", "4.8e-6"),
    Case("SCRAM 0.16.2", "2oo3, time-dependent",
         _hardware("2oo3", 2e-5, 0, beta=0.1, mttr_hours=0, model="time_dependent"),
         "/pfd", "0.0289456"),
    Case("SCRAM 0.16.2", "Fault tree with a repeated event",
         {"method": "fault-tree", **FaultTree.example}, "/probability", "0.00200595"),
]
# fmt: on
