"""A study: its functions, its scenarios, and what runs across the plant."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from hepsil.core.display import listed
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import OUTCOMES, Account, Calculation, Chapter, origin
from hepsil.reports.dossier.chapters import function
from hepsil.reports.dossier.chapters.function import ROLES, Device, Error, Measure
from hepsil.reports.dossier.chapters.lopa import KINDS, scenario
from hepsil.reports.dossier.chapters.plant import Plant, across
from hepsil.reports.dossier.chapters.requirements import open_items, requirements
from hepsil.reports.dossier.drawings.blocks import Box, Part, Series, Vote, block_diagram
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Paragraph,
    Picture,
    Text,
    Verdict,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import capital, every, number, percent, term
from hepsil.reports.summary import rows_of

_MOST_NAMED = 4
_SHARES = {
    "PFD": "A share is how much of the PFD would go if that never happened; they may exceed 100%.",
    "PFH": "These are shares of the PFH. The ways to fail below are ranked by time spent down.",
}
_TITLES = {
    "sif": "Safety instrumented function",
    "bpcs": "Control function",
    "alarm": "Alarm and operator",
}


class _Function:
    """The pages of one function."""

    def __init__(self, calculation: Calculation, plant: Plant, tag: str) -> None:
        self.calculation, self.plant, self.tag = calculation, plant, tag
        self.given, self.result = plant.request["functions"][tag], plant.result["functions"][tag]
        self.measure = Measure(self.result, self.result["mode"])
        self.devices = {device: plant.device(device) for device in self.result["devices"]}
        self.shares = {(c["kind"], c["name"]): c["share"] for c in self.measure.parts()}
        self.errors = self._keyed("H", plant.errors_on, [*self.devices, tag])
        self.groups = self._keyed("C", plant.groups_of, list(self.devices))

    @staticmethod
    def _keyed(letter: str, index: dict[str, list[str]], tags: list[str]) -> dict[str, str]:
        names = dict.fromkeys(name for tag in tags for name in index.get(tag, ()))
        return {name: f"{letter}{count}" for count, name in enumerate(names, 1)}

    def _part(self, part: Any) -> Part:
        if isinstance(part, list):
            return Series([self._part(each) for each in part])
        if isinstance(part, dict):
            return Vote(part["vote"], [self._part(each) for each in part["of"]])
        marks = [self.groups[name] for name in self.plant.groups_of.get(part, ())]
        marks += [self.errors[name] for name in self.plant.errors_on.get(part, ())]
        shared = len(self.plant.served[part]) > 1 or part in self.plant.caused
        return Box(part, self.devices[part].get("type", ""), marks, shared)

    def _diagram(self) -> list[Block]:
        stages = [
            (title, self._part(self.given[r])) for r, title in ROLES.items() if self.given.get(r)
        ]
        if whole := self.plant.errors_on.get(self.tag):
            boxes = [Box(name, "", [self.errors[name]], human=True) for name in whole]
            stages.append(("Whole function", Series(boxes)))
        key = {
            function.PATHS: True,
            "H marks a human error, on what it defeats.": self.errors,
            "C marks a common cause.": self.groups,
            "A device with a shadow is shared.": any(map(self._elsewhere, self.devices)),
        }
        caption = " ".join(words for words, applies in key.items() if applies)
        return section("Block diagram", Picture(block_diagram(stages), caption))

    def _elsewhere(self, device: str) -> str:
        served = self.plant.served[device]
        others = [tag for tag in served[: _MOST_NAMED + 1] if tag != self.tag]
        if len(served) > _MOST_NAMED + 1:
            others = [f"{len(served) - 1} other functions"]
        said = [f"also serves {listed(others)}"] if others else []
        return "; ".join(said + ["its failure is a cause"] * (device in self.plant.caused))

    def _devices(self) -> Iterator[Device]:
        for tag, device in self.devices.items():
            made = " ".join(filter(None, [device.get("make"), device.get("model")]))
            tests = [
                f"{name},\xa0{percent(coverage)}" for name, coverage in device["tests"].items()
            ]
            constant = "pfd" in device
            yield Device(
                tag,
                "; ".join(filter(None, [made or device.get("type"), self._elsewhere(tag)])),
                device.get("source") or "not stated",
                [device.get(f"lambda_{kind}_per_hour") for kind in ("du", "dd", "s")],
                [f"constant PFD of {number(device['pfd'])}"]
                if constant
                else tests or ["never tested"],
                device.get("mttr_hours"),
                share=self.shares.get(("device", tag)),
            )

    def _among(self, name: str, index: dict[str, list[str]], tags: list[str]) -> str:
        """Those that are here, and how many more there are."""
        here = [tag for tag in (*self.devices, self.tag) if name in index.get(tag, ())]
        names = ["the whole function" if tag == self.tag else tag for tag in here]
        return listed(
            names + [f"{len(tags) - len(here)} elsewhere"] * (len(tags) > len(here)), None
        )

    def _common_causes(self) -> list[Block]:
        rows: list[list[Text]] = []
        for name, mark in self.groups.items():
            beta = percent(self.plant.result["common_causes"][name]["beta"])
            share = function.share_of(self.shares.get(("common_cause", name)))
            rows.append(
                [
                    strong(mark),
                    strong(name),
                    self._among(name, self.plant.groups_of, self.plant.groups[name]["devices"]),
                    beta,
                    *share,
                ]
            )
        columns = [Column("Key", 5), Column("Common cause", 19), Column("Strikes", 53)]
        columns += [Column("β", 10, True), *function.SHARE]
        return section("Common causes", table(columns, rows))

    def _errors(self) -> Iterator[Error]:
        for name, mark in self.errors.items():
            given, used = self.plant.errors[name], self.plant.result["human_errors"][name]
            terms = [f"{used['dependence']} dependence"] * (len(given["defeats"]) > 1)
            for field, what in (
                ("detection_failure", "a check"),
                ("comparison_failure", "comparison"),
            ):
                terms += [f"{what} misses {percent(used[field])}"] * (used[field] < 1)
            if found := given.get("found_by"):
                at = f"/human_errors/{escape(name)}/found_by/coverage"
                coverage = percent(self.calculation.figure(found["coverage"], at))
                terms.append(f"made at “{given['made_at']}”; “{found['test']}” finds {coverage}")
            elif used["detection_failure"] == used["comparison_failure"] == 1:
                terms.append("no check")
            hep = [number(used["hep"]), aside(origin(given["hep"]))]
            share = self.shares.get(("human_error", name))
            yield Error(
                mark,
                name,
                self._among(name, self.plant.errors_on, given["defeats"]),
                hep,
                terms,
                share,
            )

    def _architecture(self) -> list[Block]:
        parts = []
        for role, found in self.result["roles"].items():
            devices = [self.devices[tag] for tag in _tags(self.given[role])]
            capability = min(device.get("systematic_capability", 0) for device in devices)
            kinds = " and ".join(
                sorted({device.get("element_type", "") for device in devices} - {""})
            )
            parts.append(
                (ROLES[role], found | {"systematic_capability": capability, "element_type": kinds})
            )
        return function.architecture(self.result, self.given.get("architecture_route"), parts)

    def _duty(self) -> list[Block]:
        said, result = [], self.result
        claimed = dict.fromkeys(self.plant.claimed.get(self.tag, ()))
        credited = dict.fromkeys(self.plant.credited.get(self.tag, ()))
        for words, scenarios in (
            ("It is credited in", list(credited)),
            ("It earns no credit in", [name for name in claimed if name not in credited]),
        ):
            if scenarios:
                said.append(f"{words} {listed((f'“{name}”' for name in scenarios), _MOST_NAMED)}.")
        if (required := result["required_pfd"]) is not None:
            need = f"that calls for a PFD of {number(required, result['pfd'])} or less"
            need = need if required else "the other causes alone exceed what is tolerable"
            said.append(f"{capital(need)}." if required < 1 else "No target there depends on it.")
        if result["demands_per_year"]:
            said.append(f"It is demanded {number(result['demands_per_year'])} times a year.")
        return [Paragraph(" ".join(said))] if said else []

    def blocks(self, curve: Json | None) -> list[Block]:
        result, measure, stated = self.result, self.measure, self.given.get("requirements")
        ways = [
            (
                way["description"],
                way["probability"],
                any(e["kind"] == "human_error" for e in way["events"]),
            )
            for way in result["cut_sets"]
        ]
        tests = dict.fromkeys(name for device in self.devices.values() for name in device["tests"])
        tested = listed(
            (f"“{name}” {every(self.plant.tests[name]['interval_hours'])}" for name in tests), None
        )
        blocks = [
            measure.figures(people=bool(self.errors)),
            *self._duty(),
            *self._diagram(),
            *function.devices(self._devices(), measure.name),
            *self._common_causes(),
            *function.human_errors(self._errors()),
            Paragraph(f"{_SHARES[measure.name]} {function.FIT}", small=True),
            *measure.over_time(curve),
            *function.ways_to_fail(ways if measure.rated else ways[:3], result["pfd"], "PFD"),
        ]
        if result["kind"] == "sif" or self.given.get("architecture_route"):
            blocks += self._architecture()
        if result["kind"] == "sif" or stated:
            blocks += requirements(stated or {}, measure, result["mode"], tested)
        return blocks


def _tags(part: Any) -> list[str]:
    if isinstance(part, str):
        return [part]
    return [tag for each in (part if isinstance(part, list) else part["of"]) for tag in _tags(each)]


def _ties(plant: Plant, cause: Json, index: int) -> str:
    """What a function among a cause's layers has in common with what has failed before it."""
    functions, tag = plant.result["functions"], cause["layers"][index]
    earlier = [layer for layer in cause["layers"][:index] if isinstance(layer, str)]
    own = [*functions[tag]["devices"], tag]
    failed = {
        *(cause.get("fails") or ()),
        *(d for each in earlier for d in functions[each]["devices"]),
    }
    ties = [device for device in own if device in failed]
    for kind, names_of, tags in (
        ("the common cause", plant.groups_of, failed),
        ("the error", plant.errors_on, failed.difference(cause.get("fails") or ()).union(earlier)),
    ):
        theirs = {name for each in tags for name in names_of.get(each, ())}
        names = dict.fromkeys(name for each in own for name in names_of.get(each, ()))
        ties += [f"{kind} “{name}”" for name in names if name in theirs]
    if ties:
        return f"It shares {listed(ties, _MOST_NAMED)} with what has failed before it."
    return (
        "Its tests and those of a layer before it leave both weak at the same times."
        if earlier
        else ""
    )


def account(calculation: Calculation) -> Account:
    plant, result, chapters = Plant(calculation), calculation.result, []
    rows = {row.pointer: row for row in rows_of(calculation.answer)}
    drawn = result
    if not all(found["curve"] for found in result["functions"].values()):
        drawn = calculation.run(calculation.model | {"curve": True}) or result
    for tag, found in sorted(
        result["functions"].items(), key=lambda item: item[1]["kind"] != "sif"
    ):
        pages, row = _Function(calculation, plant, tag), rows[f"/functions/{escape(tag)}"]
        kind = _TITLES.get(found["kind"]) or capital(
            KINDS.get(found["kind"]) or term(found["kind"])
        )
        blocks = pages.blocks(drawn["functions"][tag]["curve"])
        standing, own_page = pages.measure.standing(row.outcome), found["kind"] == "sif"
        chapters.append(Chapter(tag, kind, blocks, standing, own_page, row.pointer))
        standing.open_items = open_items(pages.given.get("requirements") or {}) * own_page
    for index, (name, found) in enumerate(result["scenarios"].items()):
        row, given = rows[f"/scenarios/{escape(name)}"], calculation.request["scenarios"][name]
        chapters.append(
            scenario(
                calculation, name, row.pointer, given, found, row.outcome, partial(_ties, plant)
            )
        )
        chapters[-1].new_page = not index
    for chapter in chapters:
        row = rows[chapter.at]
        chapter.verdict = Verdict(*OUTCOMES[row.outcome], calculation.plain(row.verdict))
    return Account([*chapters, across(plant)], limits.of_study(calculation.request, result))
