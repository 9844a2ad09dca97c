"""The study beside SCRAM, against its size, and in operation."""

import datetime
import json
import subprocess
import tracemalloc
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from xml.etree import ElementTree

import httpx

import hepsil
from harness import report, seconds_for, serving
from plants import for_scram, plant


def against_scram(client: httpx.Client) -> None:
    study, large = plant(200), json.dumps(plant(2000))
    body = json.dumps(study)

    def post(content: str) -> httpx.Response:
        return client.post("/v1/study?trace=false", content=content).raise_for_status()

    functions = post(body).json()["result"]["functions"]
    # By turns, and equally long, so that a busy spell of the machine falls on both.
    turns = [
        (
            seconds_for(lambda: post(body), times=10, rounds=1),
            seconds_for(lambda: post(large), rounds=1),
        )
        for _ in range(4)
    ]
    ours, tenfold = map(min, zip(*turns, strict=True))
    with TemporaryDirectory() as folder:
        Path(folder, "plant.xml").write_bytes(for_scram(study))
        flags = "--probability true --sil true --time-step 8 --mission-time 87600"
        command = ["scram", *flags.split(), "plant.xml", "-o", "report.xml"]
        theirs = seconds_for(lambda: subprocess.run(command, cwd=folder, check=True), rounds=2)
        levels = ElementTree.parse(Path(folder, "report.xml")).iter("safety-integrity-levels")
        pfds = {each.attrib["name"]: float(each.attrib["PFD-avg"]) for each in levels}
    worst = max(abs(function["pfd"] / pfds[tag] - 1) for tag, function in functions.items())
    detail = f"{ours:.2f} s; SCRAM takes {theirs:.1f} s. They differ by {worst:.3%} at most"
    report("200 trips over HTTP / SCRAM", ours / theirs, "at most 0.25", detail)
    report("2,000 trips / 200", tenfold / ours, "at most 12", f"{tenfold:.2f} s")


def seconds(request: dict[str, Any], rounds: int = 3) -> float:
    return seconds_for(lambda: hepsil.calculate(request, trace=False), rounds=rounds)


def peak_bytes(request: dict[str, Any]) -> int:
    tracemalloc.start()
    hepsil.calculate(request, trace=False)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def with_scenarios() -> None:
    small, large = (plant(trips, scenarios=True, people=True) for trips in (200, 2000))
    few, many = seconds(small), seconds(large, 2)
    report("Time, ten times the plant with scenarios", many / few, "at most 12", f"{many:.1f} s")
    less, more = peak_bytes(small), peak_bytes(large)
    report("Memory, the same", more / less, "at most 12", f"{more / 2**20:.0f} MB")
    bypass = seconds({"method": "impairment", "model": large, "bypassed": ["PT-7A"]}, 2)
    report(
        "One bypass in 2,000 functions / the study", bypass / many, "at most 1.3", f"{bypass:.1f} s"
    )


def against_records() -> None:
    study = plant(100)
    tags = [tag for tag in study["devices"] if not tag.startswith("PLC")]
    first = datetime.date(2000, 1, 1)

    def review(count: int) -> float:
        records = [
            {
                "date": str(first + datetime.timedelta(1 + 60 * (index // len(tags)))),
                "tag": tags[index % len(tags)],
                "event": "passed_test" if index % 997 else "failed_test",
                "test": "yearly",
            }
            for index in range(count)
        ]
        period = {"start_date": str(first), "end_date": records[-1]["date"]}
        return seconds({"method": "study-review", "model": study, "records": records, **period})

    few, many = review(10_000), review(100_000)
    report("Review of 100,000 records / 10,000", many / few, "at most 12", f"{many:.1f} s")


if __name__ == "__main__":
    with serving() as server, httpx.Client(base_url=server.url, timeout=120) as http:
        against_scram(http)
    with_scenarios()
    against_records()
