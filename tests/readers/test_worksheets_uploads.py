import json

from sheets import LAYERS, as_csv, typed
from support import cli

FILE = as_csv(typed(f"{LAYERS}|Wichtung", "S|1|Błąd|0.1|PSV|upust|0.01|2"), encoding="cp1250")
MAPPING = {"columns": {"Wichtung": None}, "values": {"upust": "relief"}}
POLISH = {"Content-Type": "text/csv; charset=windows-1250"}


def test_a_sheet_is_surveyed_then_uploaded_with_its_mapping_and_charset(server):
    survey = server.post("/v1/files/map", content=FILE, headers=POLISH).json()
    *_, kind, _, unknown = survey["sheets"][0]["columns"]
    assert (kind["unknown_values"], unknown["status"]) == (["upust"], "undecided")
    assert (unknown["samples"], survey["mapping"]["columns"]["Wichtung"]) == (["2"], "?")
    assert "Kind" in [field["header"] for field in survey["fields"]["LOPA worksheet"]]
    assert server.post("/v1/files/convert", content=FILE).status_code == 422

    def convert(mapping):
        query = {"mapping": mapping}
        return server.post("/v1/files/convert", content=FILE, headers=POLISH, params=query).json()

    assert convert(json.dumps(MAPPING))["calculations"][0]["causes"][0]["name"] == "Błąd"
    assert "In the mapping" in convert("{")["detail"]


def test_reading_notes_are_recorded(serve, tmp_path):
    service = serve("--database", f"sqlite:///{tmp_path}/audit.db")
    sheet, mapping = tmp_path / "sheet.csv", tmp_path / "mapping.json"
    sheet.write_bytes(FILE)
    mapping.write_text(json.dumps(MAPPING))
    uploaded = service.post(
        "/v1/files/check", content=FILE, params={"mapping": json.dumps(MAPPING)}
    )
    sent = cli("check", sheet, "--mapping", mapping, "--server", service.url, "--format", "json")
    for checked in (uploaded.json(), json.loads(sent.stdout)):
        path = f"/v1/audit/records/{checked['results'][0]['audit_id']}"
        assert service.get(path).json()["response"]["reading_notes"] == checked["notes"]
        assert "H (Wichtung)" in checked["notes"][-1]
        assert service.post(f"{path}/replay").json()["matches"]
