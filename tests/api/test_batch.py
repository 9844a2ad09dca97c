import json
import socket

import pytest

from support import example

NDJSON = {"Content-Type": "application/x-ndjson"}
MIXED = [
    '{"method": "sil-band", "tag": "good", "pfd": 0.05}',
    '{"method": "sil-band", "tag": "percent", "pfd": 5}',
    '{"method": "sil-band", "pfd": NaN}',
    '{"method": "sil-band", "pfd": 0.5, "pfd": 0.5}',
    '"not an object"',
    json.dumps(example("uncertainty", tag="long")),
]
EXPECTED = [
    (0, "good", None),
    (1, "percent", 422),
    (2, None, 422),
    (3, None, 422),
    (4, None, 422),
    (5, "long", None),
]


def outline(results):
    return [(item["index"], item["tag"], item.get("status")) for item in results]


def test_one_bad_item_spoils_no_other(server):
    answer = server.post("/v1/batch", content=f'{{"calculations": [{", ".join(MIXED)}]}}')
    assert outline(answer.json()["results"]) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_same_a_line_at_a_time(server, encoding):
    body = "\r\n\r\n".join([*MIXED, "{broken"]).encode(encoding)
    answer = server.post(
        "/v1/batch", content=(body[i : i + 3] for i in range(0, len(body), 3)), headers=NDJSON
    )
    assert outline(map(json.loads, answer.text.splitlines())) == [*EXPECTED, (6, None, 400)]


def test_a_large_batch_keeps_its_order_across_the_workers(server):
    items = [{"method": "sil-band", "tag": str(n), "rrf": n + 1} for n in range(3000)]
    results = server.post("/v1/batch?trace=false", json={"calculations": items}).json()["results"]
    assert [(r["index"], r["tag"], r["result"]["rrf"]) for r in results] == [
        (n, str(n), n + 1) for n in range(3000)
    ]


def test_a_client_that_reads_only_after_sending_is_not_deadlocked(server):
    line = json.dumps({"method": "sil-band", "pfd": 0.05, "notes": "x" * 2000}).encode() + b"\n"
    with server.http.stream(
        "POST", "/v1/batch", content=(line for _ in range(15_000)), headers=NDJSON
    ) as answer:
        assert sum('"result"' in text for text in answer.iter_lines()) == 15_000


def test_a_line_is_answered_before_the_next_is_sent(server):
    head = "POST /v1/batch HTTP/1.1\r\nHost: x\r\nContent-Type: application/x-ndjson\r\n"
    with socket.create_connection(("127.0.0.1", server.http.base_url.port), 20) as connection:
        connection.sendall(f"{head}Transfer-Encoding: chunked\r\n\r\n".encode())
        with connection.makefile("rb") as reader:
            for index in range(2):
                connection.sendall(f"{len(MIXED[0]) + 1:x}\r\n{MIXED[0]}\n\r\n".encode())
                assert (
                    json.loads(next(line for line in reader if line.startswith(b"{")))["index"]
                    == index
                )


def test_a_line_past_the_limit_is_refused_alone(server):
    study = json.dumps(example("study", tag="long"))[:-1] + " " * 9 * 2**20 + "}"
    body = "\n".join(["x" * 9 * 2**20, MIXED[0], study])
    lines = server.post("/v1/batch", content=body, headers=NDJSON).text.splitlines()
    assert outline(map(json.loads, lines)) == [(0, None, 413), (1, "good", None), (2, "long", None)]


@pytest.mark.parametrize(
    ("body", "status", "pointer"),
    [
        ('{"calculation": []}', 422, "/calculation"),
        ('{"calculations": [1], "calculations": []}', 422, "/calculations"),
        ('{"calculations": {}}', 422, "/calculations"),
        ("[]", 422, "/calculations"),
        ('{"calculations": [1,]}', 400, ""),
        ('{"calculations": []} x', 400, ""),
        pytest.param(
            json.dumps({"calculations": [0] * 20_001}), 422, "/calculations", id="too many"
        ),
    ],
)
def test_what_is_no_batch_is_refused_whole(server, body, status, pointer):
    answer = server.post("/v1/batch", content=body)
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (status, pointer)
