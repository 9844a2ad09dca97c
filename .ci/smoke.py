"""Start an installed hepsil and use each of its parts. Usage: smoke.py CASE_CHECKER COMMAND..."""

import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx

import hepsil
from hepsil.methods import METHODS

assert "site-packages" in hepsil.__file__
checker, *command = sys.argv[1:]
with socket.create_server(("127.0.0.1", 0)) as probe:
    port = probe.getsockname()[1]
url = f"http://127.0.0.1:{port}"
os.environ.update(
    HEPSIL_HOST="127.0.0.1", HEPSIL_PORT=str(port), HEPSIL_DATABASE_URL="sqlite:///audit.db"
)

with subprocess.Popen(command) as server, httpx.Client(base_url=url, timeout=60) as http:
    try:
        for _ in range(300):
            with suppress(httpx.TransportError):
                http.get("/readyz")
                break
            time.sleep(0.2)
        for path in (
            "/",
            "/page/page.js",
            "/docs",
            "/static-offline-docs/swagger-ui.css",
            "/openapi.json",
        ):
            http.get(path).raise_for_status()
        assert "overfill-trip" in http.get("/page/setup").json()["examples"]
        sheet = http.post("/v1/sif", json=METHODS["sif"].example, headers={"Accept": "text/html"})
        assert "<svg" in sheet.text
        assert http.get("/v1/audit/verify").json()["records"] == 1
        pdf = http.post(
            "/v1/sif", json=METHODS["sif"].example, headers={"Accept": "application/pdf"}
        )
        assert pdf.content.startswith(b"%PDF-")
        if Path(checker).exists():
            subprocess.run([sys.executable, checker, url], check=True)
    finally:
        server.terminate()
subprocess.run(["hepsil", "validate"], check=True, stdout=subprocess.DEVNULL)
print("all served")
