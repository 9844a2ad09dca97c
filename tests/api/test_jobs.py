"""Long calculations, in real worker processes."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import psutil
import pytest

from support import eventually, example

SHORT = example("uncertainty")
# Hours of work, if it were let run.
ENDLESS = example("uncertainty", samples=10**7, tag="endless") | {
    "model": {
        "method": "dependence-chain",
        "errors_to_fail": 1,
        "steps": [{"hep": {"method": "beta", "alpha": 1, "beta": 99}, "dependence": "zero"}] * 100,
    }
}


@pytest.fixture
def threads():
    with ThreadPoolExecutor() as pool:
        yield pool


def test_small_calculations_start_no_worker(serve):
    server = serve()
    for method in ("sif", "lopa", "subsystem", "fault-tree"):
        assert server.calculate(example(method)).is_success
    assert not server.job_workers()


def test_a_busy_service_stays_alive_turns_jobs_away_and_replaces_a_dead_worker(serve, threads):
    server = serve("--job-workers", 1, "--job-queue", 0)
    running = threads.submit(server.calculate, ENDLESS)
    (worker,) = eventually(server.job_workers)

    assert server.get("/healthz").is_success
    assert server.calculate(example("sif")).is_success
    for busy in (server.calculate(SHORT), server.post("/v1/batch", json={"calculations": [SHORT]})):
        assert (busy.status_code, busy.headers["retry-after"]) == (503, "2")

    worker.kill()
    assert running.result().status_code == 503
    assert server.calculate(SHORT).is_success


def test_a_job_ends_when_its_caller_hangs_up(serve):
    server, lines = serve("--job-workers", 1, "--job-seconds", 3600), "application/x-ndjson"
    for path, kind, request in (
        ("/v1/uncertainty", "application/json", ENDLESS),
        ("/v1/batch", "application/json", {"calculations": [ENDLESS] * 3}),
        ("/v1/batch", lines, ENDLESS),
    ):
        with ExitStack() as stack:
            for _ in ("running", "queued"):
                caller = stack.enter_context(closing(HTTPConnection(server.url[len("http://") :])))
                caller.request("POST", path, json.dumps(request), {"Content-Type": kind})
            (worker,) = eventually(server.job_workers)
        eventually(lambda pid=worker.pid: not psutil.pid_exists(pid))
    assert server.calculate(SHORT).is_success
    assert '"level":"error"' not in server.log.read_text()
    eventually(lambda: server.log.read_text().count('"status":499') == 6)


def assert_only_the_culprit_fails(server, neighbour, culprit, words):
    answer = server.calculate(culprit)
    assert (answer.status_code, words in answer.text, server.job_workers()) == (422, True, [])
    batch = {"calculations": [neighbour, culprit, neighbour]}
    results = server.post("/v1/batch", json=batch).json()["results"]
    assert [(r.get("status"), r["tag"]) for r in results] == [
        (None, None),
        (422, culprit["tag"]),
        (None, None),
    ]


def test_the_deadline_stops_a_job_and_spoils_no_neighbour(serve):
    # This neighbour needs no worker. On a busy machine, any job could miss so short a deadline.
    neighbour = {"method": "sil-band", "pfd": 0.008}
    server = serve("--job-seconds", 0.2)
    assert_only_the_culprit_fails(server, neighbour, ENDLESS, "more than 0.2 s")


def test_the_memory_bound_stops_a_job_and_spoils_no_other_job(serve):
    greedy = SHORT | {"samples": 10**7, "tag": "greedy"}
    assert_only_the_culprit_fails(serve("--job-memory-mb", 150), SHORT, greedy, "more than 150 MB")


def test_shutdown_finishes_the_job_in_hand_and_leaves_no_worker(serve, threads):
    server = serve()
    running = threads.submit(server.calculate, SHORT | {"samples": 3 * 10**6})
    workers = eventually(server.job_workers)
    server.process.terminate()
    assert running.result().json()["result"]["samples"] == 3 * 10**6
    server.process.wait(30)
    assert not any(psutil.pid_exists(worker.pid) for worker in workers)
