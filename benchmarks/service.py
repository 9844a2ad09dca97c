"""The service's rate, sampling, batches, streams, and small calls beside a long job."""

import json
import threading
import time
from statistics import median
from typing import Any

import httpx
import psutil

import hepsil
from harness import REFERENCE_SIF, Server, rates, report, seconds_for, serving, wrk


def uncertain_sif(samples: int) -> dict[str, Any]:
    """The reference SIF with a distribution on every rate and on the HEP."""

    def spread(mean: float) -> dict[str, Any]:
        return {"method": "lognormal", "mean": mean, "error_factor": 3}

    subsystems = [
        {name: spread(value) if name.startswith("lambda") else value for name, value in s.items()}
        for s in REFERENCE_SIF["subsystems"]
    ]
    baseline = REFERENCE_SIF["baseline_hep"] | {"base_hep": spread(0.0008)}
    model = REFERENCE_SIF | {"subsystems": subsystems, "baseline_hep": baseline}
    return {"method": "uncertainty", "model": model, "samples": samples}


def single_calls(server: Server) -> float:
    with serving("bare") as bare:
        ours, floor = rates(f"{server.url}/v1/sif", f"{bare.url}/parse")
    detail = f"{ours:.0f} a second with the trace; the bare route, {floor:.0f}"
    report("Reference SIF over HTTP / bare route", ours / floor, "at least 0.4, aim 0.8", detail)
    return ours


def sampling() -> None:
    request = uncertain_sif(100_000)
    point = seconds_for(lambda: hepsil.calculate(REFERENCE_SIF), times=1000)
    sampled = seconds_for(lambda: hepsil.calculate(request), times=3)
    detail = f"{sampled * 1e3:.1f} ms; a point calculation, {point * 1e6:.0f} µs"
    report(
        "100,000 samples, in point calculations", sampled / point, "at most 500, aim 100", detail
    )


def batch(server: Server, single_rate: float) -> None:
    items = [REFERENCE_SIF | {"tag": f"SIF-{number}"} for number in range(10_000)]
    body = json.dumps({"calculations": items})
    with httpx.Client(base_url=server.url, timeout=120) as client:

        def post() -> None:
            answer = client.post("/v1/batch?trace=false", content=body).content
            assert answer.count(b'"result":') == len(items)

        rate = len(items) / seconds_for(post)
    untraced = wrk(f"{server.url}/v1/sif?trace=false", REFERENCE_SIF).per_second
    in_turn = wrk(f"{server.url}/v1/sif?trace=false", REFERENCE_SIF, connections=1).per_second
    detail = (
        f"{rate:.0f} a second; {rate / untraced:.2f} times untraced calls at 16 connections, and "
        f"{rate / in_turn:.2f} times those on one"
    )
    report(
        "Batch of 10,000 / the single calls above", rate / single_rate, "at least 2, aim 5", detail
    )


def stream(lines: int) -> tuple[float, float]:
    """Seconds, and the peak megabytes of a fresh server with its workers."""
    line = json.dumps(REFERENCE_SIF).encode() + b"\n"
    with serving() as server:
        process, peak, finished = psutil.Process(server.pid), [0], threading.Event()

        def watch() -> None:
            while not finished.wait(0.05):
                family = [process, *process.children()]
                peak.append(sum(member.memory_info().rss for member in family))

        def post(count: int) -> None:
            with httpx.stream(
                "POST",
                f"{server.url}/v1/batch?trace=false",
                content=(line * 100 for _ in range(count // 100)),
                headers={"Content-Type": "application/x-ndjson"},
                timeout=120,
            ) as answer:
                assert sum(piece.count(b"\n") for piece in answer.iter_bytes()) == count

        post(2000)  # Starts the workers.
        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            seconds = seconds_for(lambda: post(lines), rounds=2)
        finally:
            finished.set()
            watcher.join()
    return seconds, max(peak) / 2**20


def streams() -> None:
    (short, small), (long, large) = stream(10_000), stream(100_000)
    report(
        "100,000 lines / 10,000, time", long / short, "at most 12", f"{long:.1f} s, {short:.2f} s"
    )
    report("The same, peak memory", large / small, "at most 1.2", f"{large:.0f} MB, {small:.0f} MB")


def promptness(server: Server) -> None:
    def p99() -> float:
        url = f"{server.url}/v1/sif"
        return median(
            wrk(url, REFERENCE_SIF, connections=1, seconds=2).p99_seconds for _ in range(3)
        )

    idle, finished, job = p99(), threading.Event(), uncertain_sif(10_000_000)

    def keep_sampling() -> None:
        while not finished.is_set():
            httpx.post(f"{server.url}/v1/uncertainty", json=job, timeout=60).raise_for_status()

    sampler = threading.Thread(target=keep_sampling)
    sampler.start()
    try:
        time.sleep(1)
        busy = p99()
        assert sampler.is_alive()
    finally:
        finished.set()
        sampler.join()
    detail = f"{busy * 1e3:.2f} ms; idle, {idle * 1e3:.2f} ms"
    report("p99 beside a sampling job / idle", busy / idle, "at most 5, aim 2", detail)


if __name__ == "__main__":
    sampling()
    with serving() as running:
        batch(running, single_calls(running))
        promptness(running)
    streams()
