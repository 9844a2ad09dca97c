"""A study with as many devices, functions and scenarios as it may have gets through the service."""

import json

import pytest

from support import Server, close, result

UNITS = 5000


def plant(units):
    devices, groups, errors, functions, scenarios = {}, {}, {}, {}, {}
    for unit in range(units):
        first, second, control, valve = (f"{t}-{unit}" for t in ("LTA", "LTB", "LTC", "XV"))
        for tag in (first, second, control, valve):
            devices[tag] = {"lambda_du_per_hour": (1 + unit / UNITS) * 5e-7, "tests": {"yearly": 1}}
        groups[f"model {unit}"] = {"devices": [first, second, control], "beta": 0.05}
        errors[f"isolated {unit}"] = {"defeats": [first, second], "hep": 0.02, "dependence": "low"}
        sensor = {"vote": "1oo2", "of": [first, second]}
        functions[f"LSHH-{unit}"] = {"kind": "sif", "sensor": sensor, "final_element": valve}
        cause = {"name": "loop", "frequency_per_year": 0.1, "fails": [control]}
        scenarios[f"overfill {unit}"] = {
            "tolerable_frequency_per_year": 1e-4,
            "causes": [cause | {"layers": [f"LSHH-{unit}"]}],
        }
    return {
        "method": "study",
        "mission_time_hours": 87600,
        "tests": {"yearly": {"interval_hours": 8760}},
        "devices": devices,
        "common_causes": groups,
        "human_errors": errors,
        "functions": functions,
        "scenarios": scenarios,
    }


@pytest.fixture(scope="module")
def patient(tmp_path_factory):
    """With the default limits of size and memory. Time is for the benchmarks to judge."""
    folder = tmp_path_factory.mktemp("patient")
    server = Server(folder, "--job-seconds", 300, "--database", f"sqlite:///{folder}/audit.db")
    yield server
    server.stop()


def test_it_is_answered_and_recorded(patient):
    body = json.dumps(plant(UNITS), indent=8)
    assert len(body) > 8 * 2**20
    answer = patient.post("/v1/study", content=body, timeout=300).json()
    found = answer["result"]
    assert (len(found["functions"]), len(found["scenarios"])) == (UNITS, UNITS)
    assert found["functions"]["LSHH-0"]["pfd"] == close(result(plant(1)).functions["LSHH-0"].pfd)
    assert patient.get("/v1/audit/records").json()["records"][0]["id"] == answer["audit_id"]
