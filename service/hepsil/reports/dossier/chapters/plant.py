"""Across the plant: which devices serve which functions, and the test plan."""

from collections import defaultdict
from collections.abc import Iterable

from hepsil.core.arithmetic import at_most
from hepsil.core.display import listed
from hepsil.core.jsontext import Json
from hepsil.reports.dossier.calculation import Calculation, Chapter
from hepsil.reports.dossier.drawings.charts import calendar
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Paragraph,
    Picture,
    Styled,
    Text,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import capital, duration, every, percent

_MOST_IN_MATRIX, _MOST_TESTS_DRAWN = 7, 12


def _by_member(groups: Iterable[tuple[str, Iterable[str]]]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for name, members in groups:
        for member in members:
            found[member].append(name)
    return found


class Plant:
    """A study, indexed by tag so that no page has to search it."""

    def __init__(self, calculation: Calculation) -> None:
        self.request, self.result = request, result = calculation.request, calculation.result
        self.tests: Json = request.get("tests") or {}
        self.errors: Json = request.get("human_errors") or {}
        self.groups: Json = request.get("common_causes") or {}
        self.served = _by_member((tag, f["devices"]) for tag, f in result["functions"].items())
        self.errors_on = _by_member((name, e["defeats"]) for name, e in self.errors.items())
        self.groups_of = _by_member((name, g["devices"]) for name, g in self.groups.items())
        causes = [(n, c) for n in result["scenarios"] for c in request["scenarios"][n]["causes"]]
        self.caused = _by_member((cause["name"], cause.get("fails") or ()) for _, cause in causes)
        found = [cause for each in result["scenarios"].values() for cause in each["causes"]]
        layers = [
            (name, layer, credit["pfd"])
            for (name, cause), judged in zip(causes, found, strict=True)
            for layer, credit in zip(cause.get("layers") or (), judged["layers"], strict=True)
            if isinstance(layer, str)
        ]
        self.claimed = _by_member((name, [tag]) for name, tag, _ in layers)
        self.credited = _by_member(
            (name, [tag]) for name, tag, pfd in layers if not at_most(1, pfd)
        )

    def device(self, tag: str) -> Json:
        """What it states, over what its type does, with its figures as they were used."""
        own = self.request["devices"][tag]
        kind = (self.request.get("device_types") or {}).get(own.get("type")) or {}
        layers = kind, own, self.result["devices"].get(tag, {})
        return {key: value for each in layers for key, value in each.items() if value is not None}


def _service(plant: Plant) -> list[Block]:
    functions = list(plant.result["functions"])
    matrix = len(functions) <= _MOST_IN_MATRIX and all(len(tag) <= 12 for tag in functions)
    rows: list[list[Text]] = []
    for tag in plant.request.get("devices") or ():
        served = plant.served.get(tag, [])
        cells: list[Text] = [", ".join(served) or "none"]
        if matrix:
            cells = ["●" if function in served else "·" for function in functions]
        remarks = [f"shared by {len(served)} functions"] if len(served) > 1 else []
        remarks += [f"common cause “{name}”" for name in plant.groups_of.get(tag, ())]
        remarks += [f"fails in “{name}”" for name in dict.fromkeys(plant.caused.get(tag, ()))]
        name = [strong(tag), aside(plant.device(tag).get("type"))]
        rows.append([name, *cells, capital("; ".join(remarks))])
    middle = [Column(name, 11) for name in functions] if matrix else [Column("Serves", 42)]
    columns = [Column("Device", 20), *middle, Column("What ties it to others", 38)]
    return section("Which devices serve which functions", table(columns, rows))


def _test_plan(plant: Plant) -> list[Block]:
    devices = {tag: plant.device(tag) for tag in plant.result["devices"]}
    covered: dict[str, dict[float, list[str]]] = {name: defaultdict(list) for name in plant.tests}
    for tag, device in devices.items():
        for name, coverage in device["tests"].items():
            covered[name][coverage].append(tag)
    leaves = _by_member((n, [e["made_at"]]) for n, e in plant.errors.items() if e.get("made_at"))
    finds = _by_member(
        (n, [e["found_by"]["test"]]) for n, e in plant.errors.items() if e.get("found_by")
    )
    rows: list[list[Text]] = []
    for name, test in plant.tests.items():
        offset, out = test.get("offset_hours"), test.get("duration_hours")
        when = [
            capital(every(test["interval_hours"])),
            aside(offset and f"offset by {duration(offset)}"),
        ]
        reveals = [
            f"{percent(c)}: {', '.join(tags)}"
            for c, tags in sorted(covered[name].items(), reverse=True)
        ]
        people = [
            f"{verb} {listed((f'“{error}”' for error in errors[name]), None)}"
            for verb, errors in (("may leave", leaves), ("looks for", finds))
            if name in errors
        ]
        lines: list[Text] = [*reveals[:1], *(Styled(line, "line") for line in reveals[1:])]
        rows.append(
            [
                strong(name),
                when,
                duration(out) if out else "none",
                lines,
                capital("; ".join(people)),
            ]
        )
    mission = plant.request["mission_time_hours"]
    if rated := [tag for tag, device in devices.items() if "pfd" not in device]:
        never = [tag for tag in rated if not devices[tag]["tests"]]
        rest = "All that no test reveals" + (f". Never tested: {', '.join(never)}" if never else "")
        rows.append([strong("Renewal"), capital(every(mission)), "none", rest, ""])
    columns = [Column("Test", 16), Column("When", 16), Column("Time out of service", 10)]
    columns += [Column("Share of hidden failures that it reveals", 36), Column("Human errors", 22)]
    blocks = section("Test plan", table(columns, rows))
    if 0 < len(plant.tests) <= _MOST_TESTS_DRAWN:
        tests = [
            (n, t["interval_hours"], t.get("offset_hours") or 0) for n, t in plant.tests.items()
        ]
        blocks.append(Picture(calendar(tests, mission), "When each test falls, over the mission."))
    return blocks


def across(plant: Plant) -> Chapter:
    blocks = _service(plant) + _test_plan(plant)
    if blocks:
        mission = duration(plant.request["mission_time_hours"])
        blocks.insert(0, Paragraph(f"Every figure is an average over a mission of {mission}."))
    return Chapter("Across the plant", "", blocks)
