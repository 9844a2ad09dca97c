"""A fault tree, drawn, with its cut sets and its most important events."""

from itertools import islice

from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter
from hepsil.reports.dossier.chapters.general import results
from hepsil.reports.dossier.drawings.trees import Event, fault_tree
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Heading,
    Paragraph,
    Picture,
    Text,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import capital, clipped, duration, number, term

MAX_DRAWINGS = 60
_MOST_EVENTS, _MOST_CUT_SETS = 100, 10
_LAWS = ("never-repaired", "repaired", "periodic-test", "weibull", "tabulated")
_SIGNS = {"and": "&", "or": "≥1", "xor": "=1", "not": ""}
_AVERAGES = "The top gate and the cut sets show averages over it; “Probability” is that at its end."
_KEY = (
    "A gate with a flat foot (&) needs all its inputs, and one with a curved foot as many as it "
    "shows; =1 is exactly one. A triangle under a small circle negates. A circle is a basic event, "
    "with its probability or its law; CC marks a common cause. A house is a condition that is set. "
    "A triangle goes on in the drawing of that number. A name that stands twice is one event."
)


def _events(calculation: Calculation) -> dict[str, Event]:
    request, events = calculation.request, dict[str, Event]()
    result = calculation.result
    for name, group in (request.get("common_causes") or {}).items():
        events |= dict.fromkeys(group["members"], Event("basic", sign="CC", note=clipped(name, 14)))
    for name, value in (request.get("events") or {}).items():
        law = value["method"] if isinstance(value, dict) and value["method"] in _LAWS else ""
        figure = term(law) or number(calculation.figure(value, f"/events/{escape(name)}"))
        events[name] = Event("basic", note=figure)
    for name, holds in (request.get("house_events") or {}).items():
        events[name] = Event("house", note="true" if holds else "false")
    for name, gate in request["gates"].items():
        note = (
            number(result.get("average_probability", result["probability"]))
            if name == request["top"]
            else ""
        )
        sign = _SIGNS.get(gate["type"], f"≥{gate.get('min')}")
        events[name] = Event(gate["type"], gate["inputs"], sign, note)
    return events


def _varying(calculation: Calculation) -> list[Block]:
    """The events whose figures the drawing cannot show."""
    request = calculation.request
    rows: list[list[Text]] = [
        [strong(name), capital(calculation.value(value))]
        for name, value in (request.get("events") or {}).items()
        if isinstance(value, dict)
    ]
    rows += [
        [[strong(name), aside("common cause")], capital(calculation.value(group))]
        for name, group in (request.get("common_causes") or {}).items()
    ]
    if rest := len(rows[_MOST_EVENTS:]):
        rows[_MOST_EVENTS:] = [[f"{rest} more", "See the inputs in the appendix."]]
    return section(
        "Laws and common causes", table([Column("Event", 26), Column("As given", 74)], rows)
    )


def _explained(calculation: Calculation) -> Json:
    """The result, with a small tree's cut sets and curve even if they were not asked for."""
    request, result = calculation.model, calculation.result
    wanted = {"cut_sets": _MOST_CUT_SETS, "curve": bool(request.get("mission_time_hours"))}
    lacking = {key: value for key, value in wanted.items() if value and not result.get(key)}
    if not lacking or len(request["events"]) + len(request["gates"]) > _MOST_EVENTS:
        return result
    if any(gate["type"] in ("not", "xor") for gate in request["gates"].values()):
        lacking.pop("cut_sets", None)  # They would need a caveat that this result does not carry.
    further = calculation.run(request | lacking) or {}
    return result | {key: further.get(key) for key in lacking}


def account(calculation: Calculation) -> Account:
    tree = fault_tree(calculation.request["top"], _events(calculation))
    drawings = list(islice(tree, MAX_DRAWINGS + 1))
    blocks: list[Block] = [Heading("The tree"), Paragraph(_KEY, small=True, leads=True)]
    blocks += [
        Picture(drawing, f"Drawing {count}: {title}" if len(drawings) > 1 else "")
        for count, (title, drawing) in enumerate(drawings[:MAX_DRAWINGS], 1)
    ]
    if len(drawings) > MAX_DRAWINGS:
        words = f"Only the first {MAX_DRAWINGS} drawings are shown. Every gate was calculated."
        blocks.append(Paragraph(words))
    if mission := calculation.request.get("mission_time_hours"):
        words = f"The mission lasts {duration(mission)}. {_AVERAGES}"
        blocks.append(Paragraph(words))
    blocks += results(calculation, _explained(calculation)) + _varying(calculation)
    chapter = Chapter(calculation.name, "Fault tree", blocks, new_page=False)
    return Account([chapter], limits.FAULT_TREE)
