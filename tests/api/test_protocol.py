"""HTTP as real clients and proxies speak it. .ci/test_clients.py runs Java and curl themselves."""

import json
import socket
from http.client import HTTPResponse

import pytest

from support import example

BODY = b'{"pfd": 0.008}'
OFFER = (
    b"POST /v1/sil-band HTTP/1.1\r\nHost: x\r\nConnection: Upgrade, HTTP2-Settings\r\n"
    b"Upgrade: h2c\r\nHTTP2-Settings: AAMAAABkAAQCAAAAAAIAAAAA\r\n"
)
SIZED = b"Content-Length: %d\r\n\r\n%s" % (len(BODY), BODY)
CHUNKED = b"Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n" % (len(BODY), BODY)
LAST = b"GET /healthz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"


@pytest.fixture
def connection(server):
    with socket.create_connection(("127.0.0.1", server.http.base_url.port), 30) as connected:
        connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        yield connected


def everything(connection):
    return b"".join(iter(lambda: connection.recv(65536), b""))


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_an_offer_to_upgrade_is_declined_and_the_body_is_kept(connection, size):
    for request in (OFFER + SIZED, OFFER + CHUNKED, OFFER.replace(b"h2c", b"websocket") + SIZED):
        for first in range(0, len(request), size):
            connection.sendall(request[first : first + size])
        with HTTPResponse(connection) as answer:
            answer.begin()
            assert json.load(answer)["result"]["sil"] == 2


def test_the_body_behind_an_offer_is_never_taken_for_a_request(connection):
    connection.sendall(OFFER + b"Content-Length: %d\r\n\r\n%s" % (len(LAST), LAST))
    connection.sendall(OFFER + SIZED + LAST)
    answers = everything(connection).split(b"HTTP/1.1 ")[1:]
    assert [answer[:3] for answer in answers] == [b"400", b"200", b"200"]


def test_the_end_of_one_request_is_no_hang_up_of_the_next(connection):
    job = json.dumps(example("uncertainty", samples=200_000)).encode()
    stream = b"POST /v1/batch HTTP/1.1\r\nHost: x\r\nContent-Type: application/x-ndjson\r\n"
    stream += b"Connection: close\r\nContent-Length: %d\r\n\r\n%s" % (len(job), job)
    connection.sendall(OFFER + SIZED + stream)
    assert everything(connection).count(b'"result":') == 2


@pytest.mark.parametrize("line", [b"CONNECT /healthz HTTP/1.1", b"nonsense"])
def test_what_is_no_request_for_us_gets_400(connection, line):
    connection.sendall(line + b"\r\nHost: x\r\n\r\n")
    assert everything(connection).startswith(b"HTTP/1.1 400")


@pytest.mark.parametrize(
    "path",
    ["/", "/healthz", "/readyz", "/docs", "/v1/catalogs/sil-bands", "/v1/sif", "/v1/nothing"],
)
def test_head_is_get_without_the_body(server, path):
    head, get = server.http.head(path), server.get(path)
    names = ("content-type", "content-length")
    assert [head.headers[name] for name in names] == [get.headers[name] for name in names]
    assert (head.status_code, head.content) == (get.status_code, b"")


def test_a_wrong_verb_is_told_the_right_ones(server):
    assert server.post("/healthz").headers["allow"] == "GET, HEAD"
