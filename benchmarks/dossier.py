"""The dossier: HTML of 100 SIFs against their JSON, and a PDF of 200 functions against 20."""

import copy
import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from harness import HERE, REFERENCE_SIF, report, seconds_for


def register(size: int) -> dict[str, Any]:
    """Rates differ, so that no cache helps. Each meets its target, and so is challenged too."""
    sifs = [copy.deepcopy(REFERENCE_SIF) for _ in range(size)]
    for number, sif in enumerate(sifs):
        sif |= {"tag": f"LSHH-{number}", "target": {"sil": 1}}
        for subsystem in sif["subsystems"]:
            if "lambda_du_per_hour" in subsystem:
                subsystem["lambda_du_per_hour"] *= 1 + number / 1000
    return {"calculations": sifs}


def plant(size: int) -> dict[str, Any]:
    """The tutorial's trip over and over on one logic solver, with a scenario for every tenth."""
    study = json.loads((HERE.parent / "examples/overfill-plant.json").read_text("utf-8"))
    trip = {
        "devices": {tag: d for tag, d in study["devices"].items() if "-101" in tag},
        "common_causes": {n: g for n, g in study["common_causes"].items() if "101" in str(g)},
        "human_errors": study["human_errors"],
        "functions": {"LSHH-101": study["functions"]["LSHH-101"]},
    }
    study |= {section: {} for section in (*trip, "scenarios")} | {
        "devices": {"PLC-1": study["devices"]["PLC-1"]}
    }
    for number in range(size):
        own = json.loads(json.dumps(trip).replace("-101", f"-{number + 1000}"))
        for device in own["devices"].values():
            rate = study["device_types"][device["type"]]["lambda_du_per_hour"]
            device["lambda_du_per_hour"] = rate * (1 + number / 1000)
        for section, named in own.items():
            tagged = section in ("devices", "functions")
            study[section] |= {n if tagged else f"{n} {number}": v for n, v in named.items()}
        if number % 10 == 0:
            cause = {"name": "loop fails", "frequency_per_year": 0.1, "layers": [*own["functions"]]}
            scenario = {"tolerable_frequency_per_year": 1e-3, "causes": [cause]}
            study["scenarios"][f"overfill {number}"] = scenario
    return dict(study)


def seconds(folder: str, document: dict[str, Any], form: str, rounds: int) -> float:
    """Of the whole command, as a user waits for it."""
    source, output = Path(folder, "input.json"), Path(folder, f"output.{form}")
    source.write_text(json.dumps(document))
    command = [sys.executable, "-m", "hepsil", "check", source, "--format", form, "-o", output]
    return seconds_for(partial(subprocess.run, command, check=True), rounds=rounds)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        # By turns, so that a busy spell of the machine falls on both.
        turns = [[seconds(folder, register(100), f, 1) for f in ("json", "html")] for _ in range(5)]
        plain, drawn = map(min, zip(*turns, strict=True))
        charts = Path(folder, "output.html").read_text("utf-8").count("<h3>PFD over time")
        detail = f"{drawn:.2f} s with {charts} curves, {plain:.2f} s"
        report("100 SIFs, HTML / JSON", drawn / plain, "at most 3", detail)
        few, many = seconds(folder, plant(20), "pdf", 2), seconds(folder, plant(200), "pdf", 1)
        report("PDF, 200 functions / 20", many / few, "at most 12", f"{many:.1f} s, {few:.2f} s")
