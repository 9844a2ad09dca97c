import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

import hepsil
from hepsil.methods import METHODS
from support import eventually, example

PROBLEM = "application/problem+json"


def test_every_operation_is_described_and_its_example_succeeds(server):
    tried = 0
    for path, verbs in server.get("/openapi.json").json()["paths"].items():
        for operation in verbs.values():
            assert operation["description"], path
            for media_type, content in operation.get("requestBody", {}).get("content", {}).items():
                if body := content.get("example"):
                    text = body if isinstance(body, str) else json.dumps(body)
                    answer = server.post(path, content=text, headers={"Content-Type": media_type})
                    assert (answer.status_code, "urn:hepsil:problem" in answer.text) == (
                        200,
                        False,
                    ), path
                    tried += 1
    assert tried == len(METHODS) + 5


@pytest.mark.parametrize("method", METHODS)
def test_the_service_answers_as_the_library_does(server, method):
    answer = server.post(f"/v1/{method}", json=METHODS[method].example)
    assert answer.json() == hepsil.calculate(example(method)).to_dict()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_bodies_as_powershell_sends_them(server, encoding):
    answer = server.post(
        "/v1/sil-band?trace=False", content='{"pfd": 0.05, "tag": "Öl"}'.encode(encoding)
    )
    assert (answer.json()["tag"], "trace" in answer.json()) == ("Öl", False)


@pytest.mark.parametrize(
    ("verb", "path", "body", "status", "words"),
    [
        ("POST", "/v1/sil-band", '{"pfd": 5}', 422, "percentage"),
        ("POST", "/v1/sil-band", '{"pfd": NaN}', 422, "finite"),
        ("POST", "/v1/sil-band", '{"pfd": 0.5, "pfd": 0.001}', 422, "2 times"),
        ("POST", "/v1/sil-band", '{"method": "slim", "sli": 1}', 422, "this route"),
        ("POST", "/v1/sil-band", "[]", 422, "object"),
        ("POST", "/v1/sil-band", "{", 400, "line 1"),
        ("POST", "/v1/sil-band?trace=maybe", '{"pfd": 0.5}', 422, "true or false"),
        ("POST", "/v1/sil_band", "{}", 404, "'sil-band'"),
        ("GET", "/v1/sif", None, 405, "/docs"),
        ("GET", "/v1/catalogs/sil-band", None, 404, "'sil-bands'"),
        ("GET", "/v1/audit/records", None, 404, "--database"),
        ("POST", "/v1/files/convert?format=doc", "{}", 422, "format"),
    ],
)
def test_bad_input_gets_a_problem_document(server, verb, path, body, status, words):
    answer = server.http.request(verb, path, content=body)
    assert (answer.status_code, answer.headers["content-type"]) == (status, PROBLEM)
    assert (answer.json()["status"], words.lower() in answer.json()["detail"].lower()) == (
        status,
        True,
    )


def test_a_body_too_large_is_refused_before_it_is_sent(server):
    with socket.create_connection(("127.0.0.1", server.http.base_url.port), 10) as connection:
        connection.sendall(b"POST /v1/sif HTTP/1.1\r\nHost: x\r\nContent-Length: 99999999\r\n\r\n")
        assert connection.recv(20).startswith(b"HTTP/1.1 413")


def test_a_body_of_unstated_length_is_cut_off_at_the_limit(server):
    assert server.post("/v1/sif", content=(b" " * 2**20 for _ in range(9))).status_code == 413


def test_a_form_upload_is_told_what_to_do(server):
    answer = server.post("/v1/files/check", files={"file": b"x"})
    assert (answer.status_code, "--data-binary" in answer.text) == (415, True)


@pytest.mark.parametrize(
    ("accept", "html"),
    [
        ("text/html", True),
        ("text/html,*/*;q=0.8", True),
        ("application/json, text/html;q=0.5", False),
        ("*/*", False),
        ("text/html, */*", True),
        ("TEXT/HTML; charset=utf-8", True),
        ("text/html;q=0", False),
        ("text/html;q=0.5, */*", False),
        ("application/json, text/html, application/problem+json", False),
        ("text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", False),
    ],
)
def test_html_is_sent_only_where_it_is_preferred(server, accept, html):
    answer = server.calculate(example("slim"), headers={"Accept": accept})
    assert answer.headers["content-type"].startswith("text/html") == html
    assert answer.headers["vary"] == "Accept"


def test_the_api_reference_loads_nothing_from_outside(server):
    links = re.findall(r'(?:src|href)="([^"]+)"', server.get("/docs").text)
    assert len(links) == 3
    assert all(link.startswith("/") and server.get(link).is_success for link in links)


def test_log_lines_are_json_with_the_request_id(server):
    answer = server.get('/x%0A{"level":"forged"}', headers={"X-Request-ID": "abc-1"})
    assert answer.headers["x-request-id"] == "abc-1"
    assert server.get("/healthz", headers={"X-Request-ID": 'a"b'}).headers["x-request-id"].isalnum()
    eventually(lambda: "abc-1" in server.log.read_text())
    lines = [json.loads(line) for line in server.log.read_text().splitlines()]
    assert [line["status"] for line in lines if line.get("request_id") == "abc-1"] == [404]


def samples(server, name):
    families = text_string_to_metric_families(server.get("/metrics").text)
    found = (sample for family in families for sample in family.samples if sample.name == name)
    return {tuple(value for _, value in sorted(s.labels.items())): s.value for s in found}


def test_metrics_add_up_over_workers_with_bounded_labels(serve):
    server = serve("--workers", 2)
    eventually(lambda: server.log.read_text().count("startup complete") == 2)

    def call(number):
        with httpx.Client(base_url=server.url, verify=False) as fresh:
            fresh.post("/v1/sif", json=example("sif"))
            fresh.post("/v1/batch", json={"calculations": [{"method": f"made-up-{number}"}]})
            fresh.request("PURGE", f"/made-up-{number}")

    with ThreadPoolExecutor(8) as threads:
        list(threads.map(call, range(40)))
    counted = {("sif", "misses_target"): 40, ("unknown", "refused"): 40}
    assert samples(server, "hepsil_calculations_total") == counted
    requests = samples(server, "hepsil_requests_total")
    assert (requests["/v1/batch", "200", "POST"], requests["other", "404", "other"]) == (40, 40)
    assert samples(server, "hepsil_request_duration_seconds_count")["/v1/sif",] == 40


def test_no_origin_is_allowed_by_default(server):
    foreign = {"Origin": "https://portal.example", "Sec-Fetch-Site": "cross-site"}
    answer = server.calculate(example("slim"), headers=foreign)
    assert (answer.status_code, "access-control-allow-origin" in answer.headers) == (403, False)


def test_an_allow_list_and_a_root_path(serve):
    server = serve(env={"HEPSIL_CORS_ORIGIN": "https://portal.example", "HEPSIL_ROOT_PATH": "/sil"})
    for origin, status in (("https://portal.example", 200), ("https://other.example", 400)):
        asking = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        assert server.http.options("/v1/slim", headers=asking).status_code == status
    for prefix in ("", "/sil"):
        allowed = {"Origin": "https://portal.example", "Sec-Fetch-Site": "cross-site"}
        answer = server.post(f"{prefix}/v1/slim", json={"sli": 1}, headers=allowed)
        assert (answer.status_code, answer.headers["access-control-allow-origin"]) == (
            200,
            allowed["Origin"],
        )
        assert server.get(f"{prefix}/static-offline-docs/swagger-ui.css").is_success
        assert "'/sil/openapi.json'" in server.get(f"{prefix}/docs").text
        assert server.get(f"{prefix}/docs/openapi.json").json()["servers"] == [{"url": "/sil"}]
    assert server.get("/sil?a=1").headers["location"] == "/sil/?a=1"
    assert server.get("/sil", follow_redirects=True).text == server.get("/").text
