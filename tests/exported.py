"""Trees and a study that between them use all that is written as Open-PSA."""

from support import example, result

AWKWARD = example("fault-tree", top="1 <top>", house_events={"on": True, "off": False})
AWKWARD["events"]["A"] = {"method": "spar-h", "action": {"stress": "high"}}
AWKWARD["gates"] |= {
    "1 <top>": {"type": "xor", "inputs": ["alone", "all"]},
    "alone": {"type": "and", "inputs": ["any", "any"]},
    "any": {"type": "atleast", "min": 1, "inputs": ["overfill", "A", "off"]},
    "all": {"type": "atleast", "min": 3, "inputs": ["a", "not A", "on"]},
    "not A": {"type": "not", "inputs": ["A"]},
}


def _voted(law, **factors):
    """Two of three of a group, or one more of their kind."""
    gates = {
        "top": {"type": "or", "inputs": ["vote", "Öl"]},
        "vote": {"type": "atleast", "min": 2, "inputs": ["a", "b", "c"]},
    }
    group = {"members": ["a", "b", "c", "spare"], "probability": law, **factors}
    tree = {"method": "fault-tree", "top": "top", "gates": gates, "events": {"Öl": law}}
    return tree | {"common_causes": {"pumps": group}, "mission_time_hours": 3000}


_RATE = {"failure_rate_per_hour": 3e-4}
_TESTED = {"method": "periodic-test", "interval_hours": 700, "coverage": 0.8, **_RATE}
_MARKOV = {
    "method": "markov-test",
    "interval_hours": 700,
    "first_test_hours": 1000,
    "mrt_hours": 40,
    **_RATE,
}
OVER_TIME = {
    "never repaired": _voted({"method": "never-repaired", **_RATE}, beta=0.1),
    "repaired": _voted(
        {"method": "repaired", "mttr_hours": 300, "initial_probability": 0.3, **_RATE},
        greek_letters=[0.2, 0.3, 0.4],
    ),
    "running": _voted(
        _TESTED | {"offset_hours": 130, "duration_hours": 20, "mrt_hours": 50},
        alpha_factors=[0.6, 0.2, 0.1, 0.1],
    ),
    "new": _voted(
        _TESTED | {"first_test_hours": 1000, "duration_hours": 20},
        phi_factors=[0.6, 0.2, 0.1, 0.1],
    ),
    "markov": _voted(_MARKOV, beta=0.1),
    "markov in full": _voted(
        _MARKOV
        | {"duration_hours": 20, "detection_probability": 0.8, "rate_in_test_per_hour": 0.01},
        beta=0.1,
    ),
    "worn": _voted(
        {"method": "weibull", "scale_hours": 6000, "shape": 2.5, "start_hours": -900}, beta=0.1
    ),
    "table": _voted(
        {"method": "tabulated", "hours": [0, 900, 900, 4000], "probabilities": [0, 0.4, 0.1, 0.3]},
        beta=0.1,
    ),
}

PLANT = example("study", mission_time_hours=17520)
PLANT["tests"] |= {
    "late": {"interval_hours": 8760, "offset_hours": 3000, "duration_hours": 100},
    "round": {"interval_hours": 4380, "offset_hours": 500},
}
PLANT["devices"] |= {
    "LT-1B": {"type": "radar", "tests": {"late": 0.8}, "lambda_dd_per_hour": 2e-5},
    "XV-2": {"lambda_du_per_hour": 3e-6, "tests": {"late": 1, "stroke": 0.5}, "mrt_hours": 200},
    "XV-3": {"lambda_du_per_hour": 1e-6, "tests": {}},
    "operator": {"pfd": 0.02},
}
PLANT["common_causes"]["valves"] = {"devices": ["XV-1", "XV-2"], "beta": 0.1}
PLANT["human_errors"]["left isolated"]["comparison_failure"] = 0.3
PLANT["human_errors"]["left in bypass"] = {
    "defeats": ["LSHH-1", "LAH-1"],
    "hep": 0.01,
    "dependence": "moderate",
    "made_at": "yearly",
    "found_by": {"test": "round", "coverage": 0.9},
}
PLANT["functions"]["LAH-1"] = {
    "kind": "alarm",
    "sensor": "LT-1A",
    "logic_solver": "operator",
    "final_element": {"vote": "2oo3", "of": ["XV-1", "XV-2", "XV-3"]},
}
PLANT["scenarios"]["T-1 overfill"]["causes"] += [
    {
        "name": "wrong tank",
        "frequency_per_year": 0.5,
        "modifiers": [{"name": "ignition", "probability": 0.3}],
        "layers": ["LAH-1", "LSHH-1"],
    },
    {"name": "unprotected", "frequency_per_year": 1e-6, "layers": []},
]


def figures_of(study):
    """Each function's PFD, and then each cause's chance of leading to its consequence."""
    found = result(study)
    causes = [cause for scenario in found.scenarios.values() for cause in scenario.causes]
    chances = [cause.frequency_per_year / cause.initiating_frequency_per_year for cause in causes]
    return [*(function.pfd for function in found.functions.values()), *chances]
