import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from support import Server, cli, eventually, example

ISSUER = "https://login.example"


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.fixture(scope="module")
def signing_keys():
    return {name: rsa.generate_private_key(65537, 2048) for name in ("first", "second")}


@pytest.fixture(scope="module")
def issuer(signing_keys):
    """A local key set, which publishes the keys named in its `published`."""

    class KeySet(BaseHTTPRequestHandler):
        def do_GET(self):
            as_jwk = jwt.algorithms.RSAAlgorithm.to_jwk
            keys = [
                as_jwk(signing_keys[n].public_key(), True) | {"kid": n} for n in local.published
            ]
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps({"keys": keys}).encode())

    with HTTPServer(("127.0.0.1", 0), KeySet) as local:
        local.published = ["first"]
        threading.Thread(target=local.serve_forever, daemon=True).start()
        yield local
        local.shutdown()


@pytest.fixture(scope="module")
def guarded(tmp_path_factory, issuer):
    folder = tmp_path_factory.mktemp("guarded")
    file = folder / "keys.json"
    keys = {
        name: cli("key", "create", name, "--scope", scope, "--api-keys-file", file).stdout.strip()
        for name, scope in (("portal", "calculate"), ("assessor", "audit"), ("leaver", "calculate"))
    }
    server = Server(
        folder,
        *("--api-keys-file", file, "--database", f"sqlite:///{folder}/audit.db"),
        *("--oidc-issuer", ISSUER, "--oidc-audience", "hepsil"),
        *("--oidc-jwks", f"http://127.0.0.1:{issuer.server_port}/keys"),
    )
    server.keys, server.file = keys, file
    yield server
    server.stop()


@pytest.fixture
def token(signing_keys):
    def sign(kid="first", signer=None, algorithm="RS256", **changes):
        claims = {"iss": ISSUER, "aud": "hepsil", "sub": "engineer-7", "exp": time.time() + 600}
        claims |= {"scope": "openid hepsil:calculate"} | changes
        key = {"RS256": signing_keys[signer or kid], "HS256": "x" * 32, "none": None}[algorithm]
        return jwt.encode(
            {k: v for k, v in claims.items() if v is not None}, key, algorithm, {"kid": kid}
        )

    return sign


def caller_of(server, answer):
    record = server.get(
        f"/v1/audit/records/{answer.json()['audit_id']}", headers=bearer(server.keys["assessor"])
    )
    return record.json()["caller"]


def test_every_route_under_v1_needs_credentials_and_its_own_scope(guarded):
    for path, verbs in guarded.get("/openapi.json").json()["paths"].items():
        (verb,) = verbs
        if not path.startswith("/v1/"):
            assert guarded.get(path).is_success
            continue
        other = guarded.keys["portal" if path.startswith("/v1/audit") else "assessor"]
        answers = [
            guarded.http.request(verb, path, headers=h)
            for h in ({}, bearer("hepsil_x"), bearer(other))
        ]
        assert [answer.status_code for answer in answers] == [401, 401, 403], path
        assert answers[0].headers["www-authenticate"] == "Bearer"


def test_a_keys_name_is_recorded_and_the_key_is_kept_nowhere(guarded):
    key = guarded.keys["portal"]
    for headers in (bearer(key), {"X-API-Key": key}):
        assert (
            caller_of(guarded, guarded.calculate(example("slim"), headers=headers)) == "key:portal"
        )
    assert key not in guarded.file.read_text() + guarded.log.read_text()


def test_a_revoked_key_stops_working_with_no_restart(guarded):
    headers = bearer(guarded.keys["leaver"])
    assert guarded.calculate(example("slim"), headers=headers).is_success
    assert cli("key", "revoke", "leaver", "--api-keys-file", guarded.file).exit_code == 0
    assert eventually(
        lambda: guarded.calculate(example("slim"), headers=headers).status_code == 401
    )
    assert (
        cli("key", "list", "--api-keys-file", guarded.file).stdout
        == "portal: calculate\nassessor: audit\n"
    )


def test_idempotency_keys_are_each_callers_own(guarded, token):
    headers = [
        bearer(given) | {"Idempotency-Key": "one"} for given in (guarded.keys["portal"], token())
    ]
    answers = [guarded.calculate(example("slim"), headers=each) for each in headers]
    assert [caller_of(guarded, answer) for answer in answers] == ["key:portal", "oidc:engineer-7"]


@pytest.mark.parametrize(
    ("flaw", "status"),
    [
        ({"scope": None, "roles": ["hepsil:calculate"]}, 200),
        ({"scope": "calculate hepsil:audit"}, 403),
        ({"exp": 1}, 401),
        ({"exp": None}, 401),
        ({"sub": None}, 401),
        ({"aud": "other"}, 401),
        ({"iss": "https://other.example"}, 401),
        ({"signer": "second"}, 401),
        ({"algorithm": "HS256"}, 401),
        ({"algorithm": "none"}, 401),
    ],
    ids=str,
)
def test_tokens(guarded, token, flaw, status):
    assert guarded.calculate(example("slim"), headers=bearer(token(**flaw))).status_code == status


def test_a_new_signing_key_is_picked_up(guarded, issuer, token):
    headers = bearer(token("second"))
    assert guarded.calculate(example("slim"), headers=headers).status_code == 401
    issuer.published.append("second")
    assert eventually(lambda: guarded.calculate(example("slim"), headers=headers).is_success)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (
            ["--host", "0.0.0.0", "--database", "sqlite:///never-made.db"],
            "--allow-unauthenticated-audit",
        ),
        (["--oidc-issuer", ISSUER], "--oidc-audience"),
        (["--oidc-issuer", "plant", "--oidc-audience", "a"], "--oidc-jwks"),
        (["--root-path", "sil/"], "slash"),
    ],
)
def test_unsafe_or_incomplete_settings_do_not_start(flags, words):
    run = cli("serve", *flags)
    assert (run.exit_code, words in run.stderr) == (2, True)
