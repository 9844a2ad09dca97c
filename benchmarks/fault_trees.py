"""The Aralia trees over HTTP beside SCRAM. Usage: fault_trees.py FOLDER

The folder holds cases.json, hard.json and each tree's Open-PSA file.
"""

import json
import math
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import httpx
import psutil

from harness import Server, report, serving


def post(client: httpx.Client, case: dict[str, Any]) -> tuple[httpx.Response, float]:
    body, started = json.dumps(case["request"]), time.perf_counter()
    response = client.post("/v1/fault-tree", content=body)
    return response, time.perf_counter() - started


def against_scram(client: httpx.Client, folder: Path) -> None:
    cases, ours, theirs = json.loads((folder / "cases.json").read_text()), 0.0, 0.0
    for case in cases:
        response, seconds = post(client, case)
        found = response.raise_for_status().json()["result"]["probability"]
        if not math.isclose(found, case["expect"]["/probability"], rel_tol=case["tolerance"]):
            raise SystemExit(f"{case['name']} gives {found}, which differs from SCRAM.")
        command = ["scram", "--bdd", "--probability", "true", "-l", "1", f"{case['name']}.xml"]
        started = time.perf_counter()
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        ours, theirs = ours + seconds, theirs + time.perf_counter() - started
    detail = f"all {len(cases)} agree, in {ours:.1f} s; SCRAM takes {theirs:.1f} s"
    report("Aralia over HTTP / SCRAM", ours / theirs, "below 1; the aim is 0.5", detail)


def hard_trees(client: httpx.Client, server: Server, folder: Path) -> None:
    for case in json.loads((folder / "hard.json").read_text()):
        with ThreadPoolExecutor() as threads:
            posted, peak = threads.submit(post, client, case), 0
            while not posted.done():
                with suppress(psutil.Error):
                    workers = psutil.Process(server.pid).children()
                    peak = max([peak, *(worker.memory_info().rss for worker in workers)])
                time.sleep(0.02)
        response, seconds = posted.result()
        said = response.json().get("result") or response.json()["detail"]
        print(f"{case['name']}: {response.status_code}, {seconds:.1f} s, {peak >> 20} MB: {said}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    with serving() as running, httpx.Client(base_url=running.url, timeout=60) as http:
        against_scram(http, Path(sys.argv[1]))
        hard_trees(http, running, Path(sys.argv[1]))
