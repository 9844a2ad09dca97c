"""Tokens against issuers of our own on loopback: their roles, their key sets and their faults."""

import asyncio
import json
import ssl
import threading
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address

import jwt
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from hepsil import HepsilError
from hepsil.api.access import key_set
from hepsil.api.access.callers import Access
from hepsil.api.settings import Settings
from support import cli, eventually, example

KEYS = {name: ec.generate_private_key(ec.SECP256R1()) for name in ("old", "new")}
DISCOVERY = "/.well-known/openid-configuration"
ROLE = {"roles": ["hepsil:calculate"]}


def jwk(name):
    return jwt.algorithms.ECAlgorithm.to_jwk(KEYS[name].public_key(), True) | {"kid": name}


class Pages(BaseHTTPRequestHandler):
    """Each of the server's `pages` is a document, or a place to redirect to."""

    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.awake.wait(30)
        page = self.server.pages.get(self.path)
        self.send_response(404 if page is None else 302 if isinstance(page, str) else 200)
        if isinstance(page, str):
            self.send_header("Location", page)
        self.end_headers()
        self.wfile.write(json.dumps(page).encode())


@contextmanager
def issuing(tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), Pages) as local:
        if tls:
            local.socket = tls.wrap_socket(local.socket, server_side=True)
        local.url = f"{'https' if tls else 'http'}://127.0.0.1:{local.server_port}"
        local.asked, local.awake = [], threading.Event()
        local.awake.set()
        local.pages = {
            "/keys": {"keys": [jwk("old")]},
            "/moved": "/keys",
            DISCOVERY: {"issuer": local.url, "jwks_uri": f"{local.url}/moved"},
        }
        threading.Thread(target=local.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield local
        finally:
            local.awake.set()
            local.shutdown()


@pytest.fixture
def issuer():
    with issuing() as local:
        yield local


def token(issuer, signer="old", header=None, claims=ROLE):
    claims = {"iss": issuer.url, "aud": "sil", "sub": "u", "exp": time.time() + 600} | claims
    return jwt.encode(claims, KEYS[signer], "ES256", {"kid": signer} if header is None else header)


def access_to(issuer, **settings):
    return Access(Settings(oidc_issuer=issuer.url, oidc_audience="sil", **settings))


async def asking(access, given):
    """The status that a caller would get, and its detail."""
    try:
        return 200, await access.caller({b"authorization": f"Bearer {given}".encode()}, "calculate")
    except HepsilError as error:
        return error.problem.status, error.problem.detail


def status(access, given):
    return asyncio.run(asking(access, given))[0]


@pytest.mark.parametrize(
    ("claims", "allowed"),
    [
        ({"scope": "openid profile", "realm_access": ROLE}, True),
        ({"resource_access": {"account": {"roles": ["view"]}, "sil": ROLE}}, True),
        ({"scp": "hepsil:calculate"}, True),
        ({"resource_access": {"another-client": ROLE}}, False),
        ({"realm_access": {"roles": ["calculate", "hepsil:audit"]}}, False),
        ({"realm_access": ["hepsil:calculate"], "resource_access": {"sil": 7}}, False),
    ],
    ids=str,
)
def test_roles_are_read_where_keycloak_and_others_put_them(issuer, claims, allowed):
    found, detail = asyncio.run(asking(access_to(issuer), token(issuer, claims=claims)))
    assert (found, "'hepsil:calculate'" in detail) == ((200, False) if allowed else (403, True))


@pytest.mark.parametrize("path", [None, DISCOVERY, "/moved", "/keys"])
def test_the_keys_are_found_by_discovery_and_through_redirects(issuer, path):
    assert status(access_to(issuer, oidc_jwks=path and issuer.url + path), token(issuer)) == 200


@pytest.mark.parametrize(
    ("page", "words"),
    [
        (None, "/flawed answered 404"),
        ("/flawed", "redirects more than"),
        ([], "neither a key set nor a discovery document"),
        ({"keys": [jwk("old") | {"use": "enc"}]}, "no signing key"),
        ({"issuer": "another", "jwks_uri": "/keys"}, "Check --oidc-issuer"),
    ],
)
def test_the_log_says_why_there_are_no_keys_and_holds_no_secret(issuer, caplog, page, words):
    issuer.pages |= {"/flawed": page, "/flawed?key=s3cret": page}
    access = access_to(issuer, oidc_jwks=f"{issuer.url}/flawed?key=s3cret")
    assert status(access, token(issuer)) == 503
    assert (words in caplog.text, "s3cret" in caplog.text) == (True, False)


def private_authority(folder):
    """A server's context, and the file of the certificate that it signed for itself."""
    key, now = KEYS["old"], datetime.now(UTC)
    name, hour = x509.Name.from_rfc4514_string("CN=Plant CA"), timedelta(hours=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - hour, now + hour)
        .add_extension(
            x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False
        )
        .sign(key, hashes.SHA256())
    )
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    (folder / "ca.pem").write_bytes(certificate.public_bytes(pem))
    (folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "ca.pem", folder / "key.pem")
    return context, str(folder / "ca.pem")


def test_a_private_authority_is_trusted_once_named_and_tls_is_never_left(issuer, tmp_path, caplog):
    tls, ca_file = private_authority(tmp_path)
    with issuing(tls) as private:
        assert status(access_to(private), token(private)) == 503
        assert "--oidc-ca-file" in caplog.text
        assert status(access_to(private, oidc_ca_file=ca_file), token(private)) == 200
        private.pages["/moved"] = f"{issuer.url}/keys"
        assert status(access_to(private, oidc_ca_file=ca_file), token(private)) == 503
    assert (issuer.asked, "not HTTPS" in caplog.text) == ([], True)
    with pytest.raises(HepsilError, match="PEM"):
        access_to(issuer, oidc_ca_file=str(tmp_path / "absent.pem"))


def test_a_token_or_a_key_with_no_id_is_matched_by_its_signature(issuer, tmp_path):
    other = jwt.algorithms.RSAAlgorithm.to_jwk(
        rsa.generate_private_key(65537, 2048).public_key(), True
    )
    file = tmp_path / "keys.json"
    file.write_text(json.dumps({"keys": [other, jwk("old") | {"kid": None}]}))
    access = access_to(issuer, oidc_jwks=str(file))
    given = [token(issuer, header={}), token(issuer), token(issuer, "new", header={})]
    assert [status(access, each) for each in given] == [200, 200, 401]


def test_a_slow_issuer_holds_up_only_those_with_a_key_not_yet_known(issuer, monkeypatch):
    monkeypatch.setattr(key_set, "_RETRY_SECONDS", 0)
    access = access_to(issuer, oidc_jwks=f"{issuer.url}/keys")

    async def scene():
        await asking(access, token(issuer))
        issuer.awake.clear()
        issuer.pages["/keys"] = {"keys": [jwk("old"), jwk("new")]}
        waiting = asyncio.gather(*(asking(access, token(issuer, "new")) for _ in range(5)))
        await asyncio.to_thread(eventually, lambda: len(issuer.asked) == 2)
        known = [await asking(access, token(issuer, header=h)) for h in ({"kid": "old"}, {})]
        assert not waiting.done()
        issuer.awake.set()
        return known + await waiting

    assert (asyncio.run(scene()), len(issuer.asked)) == ([(200, "oidc:u")] * 7, 2)


def test_unknown_keys_cause_no_flood_of_fetches(issuer):
    access = access_to(issuer, oidc_jwks=f"{issuer.url}/keys")
    found = {status(access, token(issuer, "new", {"kid": str(n)})) for n in range(20)}
    assert (found, issuer.asked) == ({401}, ["/keys"])


def test_a_withdrawn_key_stops_working_but_an_outage_withdraws_none(issuer, monkeypatch):
    monkeypatch.setattr(key_set, "_RETRY_SECONDS", 0)
    monkeypatch.setattr(key_set, "_REFRESH_SECONDS", 0.01)
    access = access_to(issuer, oidc_jwks=f"{issuer.url}/keys")

    async def after(page):
        issuer.pages["/keys"], count = page, len(issuer.asked)
        await asyncio.to_thread(eventually, lambda: len(issuer.asked) > count + 2)
        return (await asking(access, token(issuer)))[0]

    async def scene():
        refreshing = asyncio.create_task(access.keep_fresh())
        found = [await after(p) for p in ({"keys": [jwk("old")]}, None, {"keys": [jwk("new")]})]
        refreshing.cancel()
        await access._issuer.key_set.refresh()  # So that no connection is left half open.
        return found

    assert asyncio.run(scene()) == [200, 200, 401]


def test_it_is_not_ready_while_credentials_cannot_be_checked(issuer, serve, tmp_path):
    file = tmp_path / "keys.json"
    cli("key", "create", "portal", "--api-keys-file", file)
    issuer.awake.clear()
    server = serve("--api-keys-file", file, "--oidc-issuer", issuer.url, "--oidc-audience", "sil")
    assert server.get("/readyz").status_code == 503
    issuer.awake.set()
    eventually(lambda: server.get("/readyz").is_success)  # Though no token has come yet.
    headers = {"Authorization": f"Bearer {token(issuer)}"}
    assert server.calculate(example("slim"), headers=headers).is_success

    file.write_text("[{")
    answer = eventually(lambda: (found := server.get("/readyz")).status_code == 503 and found)
    assert ("API keys" in answer.text, tmp_path.name in answer.text) == (True, False)
    assert str(file) in server.log.read_text()
