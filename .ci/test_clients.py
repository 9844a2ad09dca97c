"""Clients generated from the OpenAPI description get what the library gives.

Each program in callers/ reads a job from standard input, builds its client's typed requests from
it, and writes the typed answers back as JSON.
"""

import json
import os
import re
import subprocess

import pytest

import hepsil
from hepsil.methods import GROUPS, METHODS
from support import EXAMPLES, ROOT, example
from tools import run

CALLERS = ROOT / ".ci/callers"
GENERATORS = ROOT / ".venv/generators"
PYTHON = GENERATORS / "bin/python"
JAVA = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]
ANNOTATIONS = "/usr/share/java/geronimo-annotation-1.3-spec.jar"

FILES = [example(file.name) for file in sorted(EXAMPLES.glob("*.json"))]
REQUESTS = [*map(example, METHODS), *(file for file in FILES if "method" in file)]
# Sound by the schema, which knows no rule over several fields.
REFUSED = {"method": "slim", "tag": "neither sli nor factors"}


def generator_jar():
    return next(GENERATORS.rglob("openapi-generator.jar"))


def generate(spec, folder, *options):
    parts = (
        "apis,models,supportingFiles,apiDocs=false,modelDocs=false,apiTests=false,modelTests=false"
    )
    command = ["generate", "-i", spec, "-o", folder, "--global-property", parts, *options]
    run(*JAVA, "-jar", generator_jar(), *command)


def openapi_python_client(spec, folder):
    (folder / "config.yaml").write_text("post_hooks: []")
    command = [GENERATORS / "bin/openapi-python-client", "generate", "--meta", "none"]
    command += ["--path", spec, "--config", "config.yaml", "--output-path", "hepsil_client"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    assert re.findall("Unable to p.*", done.stdout + done.stderr) == []  # The schemas it dropped.
    return [PYTHON, CALLERS / "with_openapi_python_client.py"]


def openapi_generator_python(spec, folder):
    generate(spec, folder, "-g", "python")
    return [PYTHON, CALLERS / "with_openapi_generator.py"]


def openapi_generator_java(spec, folder):
    options = "library=native,openApiNullable=false,containerDefaultToNull=true"
    generate(spec, folder, "-g", "java", "-p", options)
    # The generator's own jar holds the Jackson that its output needs.
    path = os.pathsep.join(map(str, [folder / "classes", generator_jar(), ANNOTATIONS]))
    sources = [CALLERS / "Caller.java", *(folder / "src/main").rglob("*.java")]
    quick = [f"-J{option}" for option in JAVA[1:]]
    run(
        "javac",
        *quick,
        "-proc:none",
        "-encoding",
        "utf8",
        "-cp",
        path,
        "-d",
        folder / "classes",
        *sources,
    )
    return [*JAVA, "-cp", path, "Caller"]


def call(request):
    name = request["method"]
    group = next(group for group, names in GROUPS.items() if name in names)
    return {
        "group": group.lower().replace(" ", "_"),
        "operation": f"calculate_{name.replace('-', '_')}",
        "title": METHODS[name].__name__,
        "request": request,
    }


def comparable(value):
    """Clients differ in whether they write a null, and Java reads a step's "1" as a number."""
    if isinstance(value, dict) and "formula" in value and str(value.get("value")).isdigit():
        value = value | {"value": int(value["value"])}
    if isinstance(value, dict):
        kept = {k: v for k, v in value.items() if v is not None and k not in ("audit_id", "index")}
        return {k: comparable(v) for k, v in kept.items()}
    return [*map(comparable, value)] if isinstance(value, list) else value


@pytest.mark.parametrize(
    "build", [openapi_python_client, openapi_generator_python, openapi_generator_java]
)
def test_every_example_goes_through_a_generated_client(live, tmp_path, build):
    spec = tmp_path / "openapi.json"
    spec.write_bytes(live.get("/openapi.json").content)
    job = {
        "calls": [call(request) for request in REQUESTS],
        "batch": {"calculations": [*REQUESTS, REFUSED]},
        "file": str(EXAMPLES / "sif-register.csv"),
    }
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    found = json.loads(run(*build(spec, tmp_path), live.url, input=json.dumps(job), env=env))

    # The hash shows that nothing was added to a request, and the rest that nothing was lost.
    *items, refused = found["items"]
    for request, answer, item in zip(REQUESTS, found["answers"], items, strict=True):
        expected = comparable(hepsil.calculate(request).to_dict())
        assert comparable(answer) == expected, request["method"]
        assert comparable(item) == expected, request["method"]
    titles = [each["title"] for each in job["calls"]]
    assert found["kinds"] == [f"{title}BatchItem" for title in [*titles, "Refused"]]
    assert (refused["index"], refused["status"]) == (len(REQUESTS), 422)
    assert (found["passed"], found["recorded"]) == (True, found["answers"][0]["input_sha256"])


@pytest.mark.parametrize(
    "command",
    [
        [*JAVA, CALLERS / "Plain.java", "{url}", "{body}"],
        ["curl", "-s", "--noproxy", "*", "--http2", "-w", r"\n", "-d", "{body}", *["{url}"] * 3],
    ],
    ids=["java", "curl"],
)
def test_standard_clients_get_json_at_their_defaults(live, command):
    given = {"url": f"{live.url}/v1/sil-band", "body": '{"pfd": 0.008}'}
    lines = run(*(str(word).format(**given) for word in command)).splitlines()
    assert [json.loads(line)["result"]["sil"] for line in lines] == [2, 2, 2]
