"""How long a command takes to start, against importing NumPy, Click and one Pydantic model."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import REFERENCE_SIF, report
from hepsil.methods import METHODS

FLOOR = """
import click, numpy, pydantic
class One(pydantic.BaseModel):
    value: float
One(value=1)
"""
ROUNDS = 11


def best_times(commands: dict[str, list[str]], folder: Path) -> dict[str, float]:
    """In turns, so that noise falls evenly, and with compiled bytecode, as once installed."""
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder)}
    best = dict.fromkeys(commands, float("inf"))
    for _ in range(ROUNDS):
        for name, arguments in commands.items():
            started = time.perf_counter()
            subprocess.run([sys.executable, *arguments], env=env, check=True, capture_output=True)
            best[name] = min(best[name], time.perf_counter() - started)
    return best


def main(folder: Path, methods: list[str]) -> None:
    requests = {"the reference SIF": REFERENCE_SIF}
    requests |= {name: {"method": name, **METHODS[name].example} for name in methods}
    commands = {"floor": ["-c", FLOOR]}
    commands |= {flag: ["-m", "hepsil", flag] for flag in ("--version", "--help")}
    for name, request in requests.items():
        file = folder / f"{name}.json"
        file.write_text(json.dumps(request))
        commands[f"calc of {name}"] = ["-m", "hepsil", "calc", str(file)]
    times = best_times(commands, folder)
    floor = times.pop("floor")
    for name, seconds in times.items():
        goal = "at most 2" if name.startswith("calc") else "at most 1"
        detail = f"{seconds * 1e3:.0f} ms; the floor, {floor * 1e3:.0f} ms"
        report(f"hepsil {name} / the floor", seconds / floor, goal, detail)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch), sys.argv[1:] or ["lopa", "study", "improve"])
