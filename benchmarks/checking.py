"""Checking as one plant, converting, comparing and the workbook, against their size."""

from collections.abc import Callable
from functools import partial
from typing import Any

import hepsil
from harness import REFERENCE_SIF, report, seconds_for
from hepsil.core.tags import tags_in
from hepsil.one_plant.check import as_one_plant
from hepsil.readers.as_study.joining import as_study
from hepsil.readers.reading import read_contents
from hepsil.reports.spreadsheets import study_workbook
from plants import plant

Json = dict[str, Any]


def files(trips: int) -> list[Json]:
    """A register, and a scenario for each of its trips that names it among other words."""
    requests = []
    for number in range(trips):
        layers = [
            {"name": f"high level trip (LSHH {number})", "kind": "sif", "pfd": 0.02},
            {"name": "relief valve", "kind": "relief", "pfd": 0.01, "uses": [f"PSV-{number}"]},
        ]
        cause = {"name": "loop fails", "frequency_per_year": 0.1, "layers": layers}
        scenario = {"tag": f"S{number}", "tolerable_frequency_per_year": 1e-4, "causes": [cause]}
        requests += [REFERENCE_SIF | {"tag": f"LSHH-{number}"}, {"method": "lopa"} | scenario]
    return requests


def answers(requests: list[Json]) -> list[Json]:
    return [hepsil.calculate(request, trace=False).to_dict() for request in requests]


def growth(name: str, work: Callable[[int], Callable[[], object]], size: int) -> None:
    def afresh(job: Callable[[], object]) -> None:
        tags_in.cache_clear()  # A small plant's names would all be remembered from the last round.
        job()

    short, long = (seconds_for(partial(afresh, work(n)), rounds=2) for n in (size, 10 * size))
    detail = f"{long:.2f} s, {short:.3f} s"
    report(f"{name}, {10 * size} trips / {size}", long / short, "about 10", detail)


def joining(trips: int) -> Callable[[], object]:
    requests = files(trips)
    return partial(as_one_plant, requests, answers(requests))


def round_trip(trips: int) -> Callable[[], object]:
    study = plant(trips, scenarios=True, people=True)
    return lambda: read_contents(study_workbook(study))


if __name__ == "__main__":
    growth("Holding files against each other", joining, 200)
    growth("Making a study of them", lambda trips: partial(as_study, files(trips), []), 50)
    growth("Writing and reading a workbook", round_trip, 20)
    old = plant(200, scenarios=True, people=True)
    alone, both = (
        seconds_for(partial(hepsil.calculate, request, trace=False), rounds=3)
        for request in (old, {"method": "study-diff", "old": old, "new": old | {"tag": "new"}})
    )
    report("study-diff / the study", both / alone, "about 2", f"{both:.2f} s, {alone:.2f} s")
