"""The cost of challenge, improve and uncertainty, in point calculations of their model."""

import time
from typing import Any

import hepsil
from harness import REFERENCE_SIF, report
from plants import plant

Json = dict[str, Any]


def uncertain(node: Any, key: str = "") -> Any:
    """With a distribution on every rate, PFD, beta and HEP."""
    if isinstance(node, dict):
        return {name: uncertain(value, name) for name, value in node.items()}
    if key in ("lambda_du_per_hour", "pfd", "beta", "hep"):
        return {"method": "lognormal", "mean": node, "error_factor": 3}
    return node


def wanting(size: int) -> Json:
    """A plant whose yearly test takes time, and in which every fifth trip misses its target."""
    study = plant(size, scenarios=True, people=True)
    study["tests"]["yearly"]["duration_hours"] = 2
    for n in range(0, size, 5):
        study["human_errors"][f"bypassed {n}"]["hep"] = 0.02
    for scenario in study["scenarios"].values():
        scenario["tolerable_frequency_per_year"] = 1e-3
    return study


def cpu_seconds(request: Json, times: int) -> float:
    """A busy host would favour the shorter of two works by the clock, so this is processor time."""
    started = time.process_time()
    for _ in range(times):
        hepsil.calculate(request)
    return (time.process_time() - started) / times


def in_points(name: str, request: Json, goal: str, *, rounds: int = 5, points: int = 50) -> float:
    pairs = [
        (cpu_seconds(request["model"], points), cpu_seconds(request, 1)) for _ in range(rounds)
    ]
    point, whole = map(min, zip(*pairs, strict=True))
    detail = f"{whole:.3g} s against {point * 1e3:.4g} ms"
    report(f"{name} / one point", whole / point, goal, detail)
    return float(whole)


def reference_sif() -> None:
    request = {"method": "challenge", "model": REFERENCE_SIF}
    in_points("challenge on the reference SIF", request, "at most 300")
    met = request | {"model": REFERENCE_SIF | {"target": {"sil": 1}}}
    in_points("The same, with a target that it meets", met, "at most 300")


def one_function() -> None:
    model = uncertain(plant(1, people=True))
    request = {"method": "uncertainty", "model": model, "quantity": "/functions/PSHH-0/pfd"}
    in_points("10,000 samples of a study's function", request, "at most 300")


def whole_plants() -> None:
    for method in ("challenge", "improve"):
        small, large = (
            in_points(
                f"{method} on {n} functions",
                {"method": method, "model": wanting(n)},
                "no goal",
                rounds=1,
                points=2,
            )
            for n in (8, 80)
        )
        report(f"{method}: ten times the plant", large / small, "about 10", f"{large:.3g} s")


if __name__ == "__main__":
    reference_sif()
    one_function()
    whole_plants()
