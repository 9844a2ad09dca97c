"""What the last release promised still holds. Its fixtures are never rewritten."""

import json
import shutil
from contextlib import closing

import httpx
import pytest

import hepsil
import release
from hepsil.audit.replay import replay
from hepsil.audit.store import Store
from hepsil.client import Client
from hepsil.methods import METHODS
from support import FIXTURES, cli

ENV = {"HEPSIL_AUDIT_SECRET": release.SECRET}
# By tag, the figure that rises. docs/upgrading.md says why.
CORRECTED = {
    "sif-from-rates 0": "pfd",
    "high demand": "pfh_per_hour",
    "overfill-trip 0": "pfd",
    "overfill-improve 0": "value",
    "overfill-uncertainty 0": "mean",
    "diverse 2oo3": "pfd",
    "diverse 1oo3": "pfd",
}


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    copy = shutil.copy(FIXTURES / "release-0.1.0.sqlite", tmp_path_factory.mktemp("release"))
    assert cli("migrate", "--database", f"sqlite:///{copy}").exit_code == 0
    return f"sqlite:///{copy}"


@pytest.fixture(scope="module")
def records(url):
    with closing(Store(url, release.SECRET)) as store:
        return {record.tag: record for record in store.scan()}


@pytest.fixture(scope="module")
def answers(records):
    """By tag, the answer then and the answer now."""
    return {
        tag: (
            json.loads(record.response),
            hepsil.calculate(json.loads(record.request), trace=False).to_dict(),
        )
        for tag, record in records.items()
    }


def fields(node, at=""):
    """Every field of an answer, without regard to its place in a list."""
    if isinstance(node, list):
        return {field for item in node for field in fields(item, at)}
    if isinstance(node, dict):
        return {at}.union(*(fields(value, f"{at}/{key}") for key, value in node.items()))
    return {at}


def test_no_route_field_code_flag_or_argument_is_lost():
    then, now = json.loads((FIXTURES / "release-0.1.0.json").read_text("utf-8")), release.surface()
    assert {kind: set(then[kind]) - set(now[kind]) for kind in then} == {k: set() for k in now}


def test_the_store_opens_whole(url):
    found = json.loads(cli("audit", "verify", "--database", url, env=ENV).stdout)
    assert (found["intact"], found["records"]) == (True, 59)


def test_each_request_keeps_its_hash_and_its_fields(answers):
    for tag, (then, now) in answers.items():
        assert now["input_sha256"] == then["input_sha256"], tag
        assert fields(then["result"]) - fields(now["result"]) == set(), tag
        assert then.keys() <= now.keys(), tag


def test_no_finding_is_lost_unless_its_figure_is_now_given(answers):
    for tag, (then, now) in answers.items():
        lost = {f["code"] for f in then["findings"]} - {f["code"] for f in now["findings"]}
        if then["result"].get("model") == "time_dependent":
            lost.discard("figure_not_available")
        assert lost == set(), tag


def test_results_are_equal_but_for_the_corrected_ones_which_rise(records, answers):
    moved = {
        tag
        for tag, record in records.items()
        for difference in replay(record).differences
        if difference.pointer != "/findings" and difference.recorded is not None
    }
    assert moved == CORRECTED.keys()
    for tag, figure in CORRECTED.items():
        then, now = answers[tag]
        assert now["result"][figure] > then["result"][figure], tag
        assert now["outcome"] == then["outcome"], tag


def test_replay_shows_a_correction_and_passes_what_stands(url, records):
    def replayed(tag):
        return cli("audit", "replay", records[tag].id, "--database", url, env=ENV)

    corrected = replayed("sif-from-rates 0")
    pointers = {each["pointer"] for each in json.loads(corrected.stdout)["differences"]}
    assert (corrected.exit_code, replayed("hardware alone").exit_code) == (1, 0)
    assert pointers == {"/result/pfd", "/result/rrf", "/result/contributions"}


@pytest.mark.parametrize("tag", ["sif-from-rates 0", "high demand", "lopa"])
def test_an_old_record_still_gives_its_report(url, records, tag):
    shown = cli("audit", "show", records[tag].id, "--database", url, "--format", "html", env=ENV)
    assert (shown.exit_code, records[tag].input_sha256 in shown.stdout) == (0, True)


def test_the_client_reads_old_answers_as_a_retry_under_an_old_key_gives_them(records, monkeypatch):
    def recorded(_, request):
        return httpx.Response(200, text=records[json.loads(request.content)["tag"]].response)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", recorded)
    with Client("http://127.0.0.1") as client:
        found = {tag: client.calculate(json.loads(r.request)) for tag, r in records.items()}
    for tag, answer in found.items():
        then, now = json.loads(records[tag].response), answer.to_dict()
        assert type(answer.result) is METHODS[answer.method].result_type()
        assert without_nulls(now) == without_nulls(then), tag
    layer = found["lopa"].result.causes[0].layers[0]
    assert (layer.demands_per_year, found["sif"].result.pfd_mixed) == (None, None)


def without_nulls(node):
    if isinstance(node, dict):
        return {key: without_nulls(value) for key, value in node.items() if value is not None}
    return [*map(without_nulls, node)] if isinstance(node, list) else node
