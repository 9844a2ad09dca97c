"""The workbench's routes. The page itself is tried in a browser, in .ci/."""

import pytest

from hepsil.methods import METHODS
from support import Server, cli, close, example

BAND = {"method": "sil-band", "pfd": 0.008}


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    """A service with an audit store, and a key for each scope."""
    folder = tmp_path_factory.mktemp("audited")
    file, keys = folder / "keys.json", {}
    for scope in ("calculate", "draft", "audit"):
        made = cli("key", "create", scope, "--scope", scope, "--api-keys-file", file)
        keys[scope] = {"X-API-Key": made.stdout.strip()}
    server = Server(folder, "--database", f"sqlite:///{folder}/a.db", "--api-keys-file", file)
    yield server, keys
    server.stop()


def recorded(server, keys):
    return server.get("/v1/audit/verify", headers=keys["audit"]).json()["records"]


def test_a_draft_is_not_recorded_and_cannot_pass_for_an_answer(audited):
    server, keys = audited
    before = recorded(server, keys)
    headers = keys["draft"] | {"Accept": "application/pdf, text/html"}
    answer = server.post("/page/draft?trace=true", json=BAND, headers=headers).json()
    assert list(answer) == ["draft"]
    assert answer["draft"]["result"]["sil"] == 2
    assert not {"input_sha256", "engine_version", "audit_id", "trace"} & set(answer["draft"])
    assert recorded(server, keys) == before


def test_drafts_and_recorded_calls_each_need_their_own_scope(audited):
    server, keys = audited
    assert server.post("/page/draft", json=BAND).status_code == 401
    refused = server.post("/page/draft", json=BAND, headers=keys["calculate"])
    assert (refused.status_code, "'draft'" in refused.json()["detail"]) == (403, True)
    assert server.calculate(BAND, headers=keys["draft"]).status_code == 403


def test_an_ordinary_call_is_recorded_whatever_it_claims_to_be(audited):
    server, keys = audited
    before = recorded(server, keys)
    claims = {"Referer": server.url, "Sec-Fetch-Site": "same-origin", "Prefer": "draft"}
    answer = server.calculate(BAND, params={"draft": "true"}, headers=keys["calculate"] | claims)
    assert answer.json()["audit_id"]
    assert server.calculate(BAND | {"draft": True}, headers=keys["calculate"]).status_code == 422
    assert recorded(server, keys) == before + 1


def test_a_draft_gives_the_value_that_nests_and_errors_at_their_place(server):
    request = {"method": "spar-h", "action": {"stress": "high", "procedures": "poor"}}
    assert server.post("/page/draft", json=request).json()["draft"]["value"] == close(0.001 * 2 * 5)
    refused = server.post("/page/draft", json=BAND | {"pfd": 2})
    assert (refused.status_code, refused.json()["errors"][0]["pointer"]) == (422, "/pfd")


def test_the_setup_has_every_method_with_its_defaults_and_the_examples(server):
    setup = server.get("/page/setup").json()
    assert list(setup["methods"]) == list(METHODS)
    assert setup["schemas"]["Sif"]["properties"]["mode"]["default"] == "low_demand"
    assert setup["examples"]["overfill-trip"] == example("overfill-trip.json")
    assert setup["audit"] is False


def test_only_the_pages_own_files_are_served_and_under_a_strict_policy(server):
    page = server.get("/")
    assert "default-src 'none'" in page.headers["content-security-policy"]
    assert "unsafe" not in page.headers["content-security-policy"]
    assert server.get("/", headers={"If-None-Match": page.headers["etag"]}).status_code == 304
    assert server.get("/page/base/view.js").headers["content-type"].startswith("text/javascript")
    for name in ("tsconfig.json", "base", "%2e%2e/app.py"):
        assert server.get(f"/page/{name}").status_code == 404
