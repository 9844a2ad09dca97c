"""The OpenAPI description holds for other tools and languages."""

import os
import shutil

from support import ROOT
from tools import BIN, run

# Not "valid data is accepted": rules over several fields are beyond a schema.
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance"
)
HOOKS = """
import schemathesis
schemathesis.serializer.alias("application/x-ndjson", "text/plain")
"""


def test_schemathesis_finds_no_fault(live, tmp_path):
    options = ["--checks", CHECKS, "--phases", "examples,fuzzing", "--seed", 1, "--max-examples", 8]
    options += ["--suppress-health-check", "all", "--generation-database", "none"]
    hooks = tmp_path / "hooks.py"
    hooks.write_text(HOOKS)
    env = os.environ | {"SCHEMATHESIS_HOOKS": str(hooks)}
    run(BIN / "schemathesis", "run", f"{live.url}/openapi.json", *options, cwd=tmp_path, env=env)


def test_a_typescript_caller_compiles_strictly_and_runs(live, tmp_path):
    folder = shutil.copytree(ROOT / "tests/typescript", tmp_path / "caller")
    run("npm", "ci", "--no-audit", "--no-fund", "--ignore-scripts", cwd=folder)
    spec = tmp_path / "openapi.json"
    spec.write_bytes(live.get("/openapi.json").content)
    run("npx", "openapi-typescript", spec, "-o", "hepsil.d.ts", cwd=folder)
    run("npx", "tsc", cwd=folder)
    assert (
        run("node", "caller.js", live.url, cwd=folder)
        == "SIL 2 on hardware, SIL 1 with people\n/pfd\n"
    )
