"""The cost of challenge, improve and uncertainty, in point calculations of their model."""

from typing import Any

import hepsil
from harness import REFERENCE_SIF, report, seconds_for

Json = dict[str, Any]


def spread(mean: float) -> Json:
    return {"method": "lognormal", "mean": mean, "error_factor": 3}


def plant(size: int) -> Json:
    """Trips with 2oo3 sensors and 1oo2 valves, each in a scenario. Every fifth falls short."""
    study: Json = {
        "method": "study",
        "mission_time_hours": 87600,
        "tests": {
            "yearly": {"interval_hours": 8760, "duration_hours": 2},
            "stroke": {"interval_hours": 2190},
        },
        "device_types": {
            "transmitter": {"lambda_du_per_hour": spread(5e-7), "tests": {"yearly": 0.95}},
            "valve": {
                "lambda_du_per_hour": spread(1.5e-6),
                "tests": {"yearly": 0.9, "stroke": 0.6},
            },
        },
        "devices": {"PLC": {"pfd": spread(2e-5)}},
    }
    study |= {key: {} for key in ("common_causes", "human_errors", "functions", "scenarios")}
    for n in range(size):
        trip, sensors, valves = f"PSHH-{n}", [f"PT-{n}{x}" for x in "ABC"], [f"XV-{n}A", f"XV-{n}B"]
        study["devices"] |= {tag: {"type": "transmitter"} for tag in (*sensors, f"PT-{n}L")}
        study["devices"] |= {tag: {"type": "valve"} for tag in valves}
        study["common_causes"] |= {
            f"sensors {n}": {"devices": [*sensors, f"PT-{n}L"], "beta": spread(0.05)},
            f"valves {n}": {"devices": valves, "beta": spread(0.05 + n / 1e4)},
        }
        study["human_errors"] |= {
            f"left isolated {n}": {"defeats": sensors, "hep": spread(0.003), "dependence": "high"},
            f"left in bypass {n}": {"defeats": [trip], "hep": spread(0.002 if n % 5 else 0.02)},
        }
        study["functions"][trip] = {
            "kind": "sif",
            "target": {"sil": 2},
            "sensor": {"vote": "2oo3", "of": sensors},
            "logic_solver": "PLC",
            "final_element": {"vote": "1oo2", "of": valves},
        }
        layers = [trip, {"name": "relief valve", "kind": "relief", "pfd": 0.01}]
        cause = {"name": "loop fails", "frequency_per_year": 0.1, "fails": [f"PT-{n}L"]}
        study["scenarios"][f"overpressure {n}"] = {
            "tolerable_frequency_per_year": 1e-4,
            "causes": [cause | {"layers": layers}],
        }
    return study


def in_points(name: str, request: Json, goal: str, *, rounds: int = 5) -> float:
    point = seconds_for(lambda: hepsil.calculate(request["model"]), rounds=4 * rounds)
    whole = seconds_for(lambda: hepsil.calculate(request), rounds=rounds)
    report(
        f"{name} / one point", whole / point, goal, f"{whole:.3g} s against {point * 1e3:.3g} ms"
    )
    return whole


def reference_sif() -> None:
    request = {"method": "challenge", "model": REFERENCE_SIF}
    in_points("challenge on the reference SIF", request, "at most 300")
    met = request | {"model": REFERENCE_SIF | {"target": {"sil": 1}}}
    in_points("The same, with a target that it meets", met, "at most 300")


def one_function() -> None:
    model: Json = plant(1) | {"scenarios": {}}
    request = {"method": "uncertainty", "model": model, "quantity": "/functions/PSHH-0/pfd"}
    in_points("10,000 samples of a study's function", request, "at most 300")


def whole_plants() -> None:
    for method in ("challenge", "improve"):
        small, large = (
            in_points(
                f"{method} on {n} functions",
                {"method": method, "model": plant(n)},
                "no goal",
                rounds=1,
            )
            for n in (20, 200)
        )
        report(f"{method}: ten times the plant", large / small, "about 10", f"{large:.3g} s")


if __name__ == "__main__":
    reference_sif()
    one_function()
    whole_plants()
