import json
import math
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from typing import get_args, get_type_hints

import pytest

import hepsil
from hepsil import client as client_module
from hepsil.client import Client
from hepsil.methods import GROUPS, METHODS
from support import example


@pytest.mark.parametrize("method", METHODS)
def test_a_call_gives_the_typed_result_of_the_library(server, method):
    with Client(server.url) as client:
        call = getattr(client, method.replace("-", "_"), client.calculate)
        found, expected = call(example(method)), hepsil.calculate(example(method))
    assert (found.result, found.findings) == (expected.result, expected.findings)


def test_each_typed_call_promises_its_methods_own_result():
    typed = {name: vars(Client).get(name.replace("-", "_")) for name in METHODS}
    assert all(typed[name] for group in ("The plant", "Analysis") for name in GROUPS[group])
    for name, call in typed.items():
        if call:
            assert get_args(get_type_hints(call)["return"]) == (METHODS[name].result_type(),)


def test_errors_carry_the_problem_document(server):
    with Client(server.url) as client:
        with pytest.raises(hepsil.InvalidInputError) as caught:
            client.sif(example("sif", baseline_hep=math.nan))
        assert caught.value.problem.errors[0].pointer == "/baseline_hep"
        with pytest.raises(hepsil.NotFoundError):
            client.catalog("none")
        good, bad = client.batch([example("sif"), {"method": "slim", "tag": "T"}], trace=False)
    assert (good.result.sil, good.trace, type(bad), bad.problem.tag) == (
        1,
        None,
        hepsil.InvalidInputError,
        "T",
    )


def test_the_audit_trail(serve, tmp_path):
    with Client(serve("--database", f"sqlite:///{tmp_path}/audit.db").url) as client:
        answers = client.batch([example("slim", project="P")] * 250)
        assert [entry.id for entry in client.records(project="P")] == [a.audit_id for a in answers][
            ::-1
        ]
        record = client.record(answers[0].audit_id)
        assert (record.request["project"], client.replay(record.id).matches) == ("P", True)
        assert (
            client.verify(head=record.hash).records == b"".join(client.export()).count(b"\n") == 250
        )


@pytest.fixture
def scripted(monkeypatch):
    """A server that answers from `script`, noting the keys that it gets and the client's waits."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            local.keys.append(self.headers["Idempotency-Key"])
            status = local.script.pop(0)
            if status == "hang":
                release.wait(10)
            elif status != "drop":
                self.send_response(status)
                self.send_header("Retry-After", "7")
                self.end_headers()
                self.wfile.write(
                    hepsil.calculate(request).to_json() if status == 200 else b"<html>"
                )

    release = threading.Event()
    with HTTPServer(("127.0.0.1", 0), Handler) as local:
        local.keys, local.waits, local.url = [], [], f"http://127.0.0.1:{local.server_port}"
        monkeypatch.setattr(client_module, "time", SimpleNamespace(sleep=local.waits.append))
        threading.Thread(target=local.serve_forever, daemon=True).start()
        yield local
        release.set()
        local.shutdown()


def test_retries_honour_retry_after_and_reuse_the_key(scripted):
    scripted.script = [503, "drop", 200, 200]
    with Client(scripted.url) as client:
        assert client.sif(example("sif")).result.sil == client.sif(example("sif")).result.sil == 1
    assert (scripted.waits, len(set(scripted.keys[:3])), len(set(scripted.keys))) == (
        [7, 0.5],
        1,
        2,
    )


@pytest.mark.parametrize(
    ("script", "error"),
    [
        ([502, 502], hepsil.UnavailableError),
        ([403], hepsil.AccessDeniedError),
        ([500], hepsil.HepsilError),
    ],
)
def test_only_a_passing_failure_is_retried_and_not_for_ever(scripted, script, error):
    scripted.script = list(script)
    with Client(scripted.url, retries=1) as client, pytest.raises(error) as caught:
        client.sif(example("sif"))
    assert (caught.value.problem.status, scripted.script) == (script[0], [])


def test_a_timeout(scripted):
    scripted.script = ["hang"]
    with (
        Client(scripted.url, timeout=0.2, retries=0) as client,
        pytest.raises(hepsil.UnavailableError, match="Timeout"),
    ):
        client.sif(example("sif"))


def test_what_cannot_be_sent_is_refused_without_being_quoted():
    with pytest.raises(hepsil.InvalidInputError, match="http://"):
        Client("127.0.0.1:8000")
    with pytest.raises(hepsil.InvalidInputError) as caught:
        Client("http://127.0.0.1", token="sec\nret")
    assert ("sec" in str(caught.value), caught.value.__context__) == (False, None)
    with Client("http://127.0.0.1") as client, pytest.raises(hepsil.InvalidInputError):
        client.calculate(example("slim"), idempotency_key="é")
