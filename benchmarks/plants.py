"""Plants of any size for the benchmarks, and the same trips written by hand for SCRAM."""

import random
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

YEAR, MISSION = 8760, 87600
_BETAS = {"PT": 0.05, "SOV": 0.1, "XV": 0.1}
_TESTS = {
    "PT": {"yearly": 0.9},
    "SOV": {"yearly": 0.99, "stroke": 0.95},
    "XV": {"yearly": 0.8, "stroke": 0.5},
}
_INTERVALS = {"stroke": 2190, "yearly": YEAR}


def plant(trips: int, *, scenarios: bool = False, people: bool = False) -> dict[str, Any]:
    """Each trip has its own rates: 2oo3 sensors, a logic solver, 1oo2 legs of solenoid and valve.

    Each scenario credits two neighbouring trips, against a cause that fails a sensor's twin.
    """
    rng = random.Random(1)
    study: dict[str, Any] = {
        "method": "study",
        "mission_time_hours": MISSION,
        "tests": {name: {"interval_hours": hours} for name, hours in _INTERVALS.items()},
    }
    sections = "device_types", "devices", "common_causes", "human_errors", "functions", "scenarios"
    types, devices, groups, errors, functions, cases = (study.setdefault(s, {}) for s in sections)
    for n in range(trips):
        tags = {kind: [f"{kind}-{n}{c}" for c in "ABC"[: 2 + (kind == "PT")]] for kind in _BETAS}
        for kind, members in tags.items():
            rate = rng.uniform(3e-7, 9e-7) * (2 if kind == "XV" else 1)
            name = f"{kind}-{n}"
            # SCRAM's periodic test restores at once.
            types[name] = {"lambda_du_per_hour": rate, "tests": _TESTS[kind], "mrt_hours": 0}
            devices |= {tag: {"type": name} for tag in members}
            groups[name] = {"devices": list(members), "beta": _BETAS[kind]}
        devices[f"PLC-{n}"] = {"pfd": rng.uniform(1e-5, 5e-5)}
        legs = [list(leg) for leg in zip(tags["SOV"], tags["XV"], strict=True)]
        functions[f"PSHH-{n}"] = {
            "kind": "sif",
            "target": {"sil": 2},
            "sensor": {"vote": "2oo3", "of": tags["PT"]},
            "logic_solver": f"PLC-{n}",
            "final_element": {"vote": "1oo2", "of": legs},
        }
        if people:
            errors[f"isolated {n}"] = {"defeats": tags["PT"], "hep": 0.005, "dependence": "low"}
            errors[f"bypassed {n}"] = {"defeats": [f"PSHH-{n}"], "hep": 0.001}
        if scenarios:
            devices[f"PT-{n}D"] = {"type": f"PT-{n}"}
            groups[f"PT-{n}"]["devices"].append(f"PT-{n}D")
            layers = [f"PSHH-{n}", f"PSHH-{(n + 1) % trips}"]
            cause = {"name": "loop", "frequency_per_year": 0.1, "fails": [f"PT-{n}D"]}
            cases[f"rupture {n}"] = {
                "tolerable_frequency_per_year": 1e-4,
                "causes": [cause | {"layers": layers}],
            }
    return study


def for_scram(study: dict[str, Any]) -> bytes:
    """A tree for each trip, with an event for each share of a rate that one test reveals."""
    root = Element("opsa-mef")
    data = Element("model-data")

    def gate(tree: Element, name: str, kind: str, inputs: list[str], **more: str) -> str:
        formula = SubElement(SubElement(tree, "define-gate", name=name), kind, more)
        for used in inputs:
            SubElement(formula, "event", name=used)
        return name

    def hidden(name: str, rate: float, tests: dict[str, float]) -> list[str]:
        names, reached = [], 0.0
        tiers = [(hours, tests[test]) for test, hours in _INTERVALS.items() if test in tests]
        for hours, coverage in [*tiers, (MISSION, 1.0)]:
            names.append(f"{name}-{hours}")
            law = SubElement(
                SubElement(data, "define-basic-event", name=names[-1]), "periodic-test"
            )
            for value in (rate * (coverage - reached), hours, hours):
                SubElement(law, "float", value=repr(value))
            SubElement(law, "system-mission-time")
            reached = coverage
        return names

    for n, tag in enumerate(study["functions"]):
        tree, common, own = SubElement(root, "define-fault-tree", name=f"tree-{n}"), [], {}
        for kind, beta in _BETAS.items():
            rate = study["device_types"][f"{kind}-{n}"]["lambda_du_per_hour"]
            common += hidden(f"{kind}-{n}-common", beta * rate, _TESTS[kind])
            for each in study["common_causes"][f"{kind}-{n}"]["devices"]:
                own[each] = hidden(each, (1 - beta) * rate, _TESTS[kind])
        sensors = [gate(tree, f"PT-{n}{c}", "or", own[f"PT-{n}{c}"]) for c in "ABC"]
        legs = [
            gate(tree, f"leg-{n}{c}", "or", own[f"SOV-{n}{c}"] + own[f"XV-{n}{c}"]) for c in "AB"
        ]
        solver = SubElement(data, "define-basic-event", name=f"PLC-{n}")
        SubElement(solver, "float", value=repr(study["devices"][f"PLC-{n}"]["pfd"]))
        votes = (
            gate(tree, f"PT-{n}", "atleast", sensors, min="2"),
            gate(tree, f"legs-{n}", "and", legs),
        )
        gate(tree, tag, "or", [*votes, *common, f"PLC-{n}"])
    root.append(data)
    document: bytes = tostring(root)
    return document
