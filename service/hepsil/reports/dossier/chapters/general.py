"""Any method's result as figures, tables and such charts as it has."""

import inspect
from collections.abc import Iterator
from typing import Any

from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS
from hepsil.core.jsontext import Json
from hepsil.methods import METHODS
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter
from hepsil.reports.dossier.drawings import charts
from hepsil.reports.dossier.drawings.trees import event_tree
from hepsil.reports.dossier.inputs import inputs
from hepsil.reports.dossier.model import Block, Column, Items, Picture, Text, facts, section, table
from hepsil.reports.dossier.words import capital, number, percent, term, unit_of

_MOST_PATHS = 32
# Drawn rather than listed, or of use only to a program.
_NOT_LISTED = {"curve", "histogram", "paths", "sil_measure", "code", "rrw_infinite"}
_BY_POSITION = {
    "sil_probabilities": "Chance of SIL {}",
    "sil_time_shares": "Share of time in SIL {}",
    "error_count_probabilities": "Chance of an error count of {}",
}


def _head(key: str) -> str:
    return (
        "Place" if key == "pointer" else ", ".join(filter(None, [capital(term(key)), unit_of(key)]))
    )


def _cell(calculation: Calculation, key: str, value: Any) -> str:
    if value is None or value == []:
        return ""
    if key == "changes":
        return "; ".join(
            f"{calculation.place(change['pointer'])}: {calculation.value(change['value'])}"
            for change in value
        )
    if isinstance(value, float):
        return percent(value) if key.endswith("share") else number(value, digits=4)
    if isinstance(value, list):
        return "; ".join(_cell(calculation, key, item) for item in value)
    if isinstance(value, dict):
        return "; ".join(
            f"{calculation.plain(k)} {_cell(calculation, k, v)}" for k, v in value.items()
        )
    return calculation.plain(value) if isinstance(value, str) else calculation.value(value)


def _records(key: str, value: Any) -> list[Json]:
    """A list of objects, or a map of them by name, as the rows of a table."""
    if isinstance(value, dict) and all(isinstance(item, dict) for item in value.values()):
        return [{"name": name, **item} for name, item in value.items()]
    objects = isinstance(value, list) and all(isinstance(item, dict) for item in value)
    return value if objects and key != "changes" else []


def _figures(
    calculation: Calculation, result: Json, within: str = ""
) -> Iterator[tuple[Text, Text]]:
    for key, value in result.items():
        if key in _NOT_LISTED or value is None or _records(key, value):
            continue
        if key in _BY_POSITION:
            yield from ((_BY_POSITION[key].format(i), number(v)) for i, v in enumerate(value[:20]))
        elif isinstance(value, dict):
            yield from _figures(calculation, value, f"{within}{_head(key)} → ")
        else:
            yield within + _head(key), _cell(calculation, key, value)


def _tables(calculation: Calculation, result: Json, within: str = "") -> Iterator[Block]:
    for key, value in result.items():
        if key in _NOT_LISTED:
            continue
        if records := _records(key, value):
            hidden = _NOT_LISTED | ({"pointer"} if "name" in records[0] else set())
            keys = [
                k
                for k in records[0]
                if k not in hidden and not any(_records(k, r.get(k)) for r in records)
            ]
            rows = [[_cell(calculation, k, record.get(k)) for k in keys] for record in records]
            columns = [
                Column(
                    _head(k),
                    min(max(12, *(len(row[index]) + 3 for row in rows)), 36),
                    any(type(record.get(k)) in (int, float) for record in records),
                )
                for index, k in enumerate(keys)
            ]
            yield from section(_head(key) + within, table(columns, rows))
            for record in records:
                yield from _tables(
                    calculation,
                    record,
                    f" of {calculation.plain(record.get('name') or 'the model')}",
                )
        elif isinstance(value, dict):
            yield from _tables(calculation, value, f" of {term(key)}")


def _charts(result: Json) -> Iterator[Block]:
    if curve := result.get("curve"):
        key, name = ("pfd", "PFD") if "pfd" in curve else ("probability", "probability")
        average = result.get("pfd", result.get("average_probability"))
        drawing = charts.over_time(curve["hours"], curve[key], None, average, name=name)
        yield from section(f"{capital(name)} over time", Picture(drawing))
    if (spread := result.get("histogram")) and len(spread["counts"]) > 1:
        bounds = None
        if result["sil_measure"] not in (None, "required_sil"):
            bounds = PFH_BOUNDS if result["measure"].endswith("pfh_per_hour") else PFD_BOUNDS
        marks = {term(key): result[key] for key in ("p05", "p50", "p95")}
        drawing = charts.histogram(spread["edges"], spread["counts"], marks, bounds)
        yield from section("The spread of the result", Picture(drawing))
    if (paths := result.get("paths")) and len(paths) <= _MOST_PATHS:
        yield from section("The event tree", Picture(event_tree(paths)))


def results(calculation: Calculation, result: Json) -> list[Block]:
    figures = facts(_figures(calculation, result), 45)
    return [*_charts(result), *section("Results", figures), *_tables(calculation, result)]


def account(calculation: Calculation) -> Account:
    method = METHODS.get(calculation.method)
    about = ((method and inspect.getdoc(method)) or "").partition("\n")[0].rstrip(".")
    blocks = [*results(calculation, calculation.result), *section("Inputs", inputs(calculation))]
    chapter = Chapter(calculation.name, calculation.plain(about), blocks, new_page=False)
    return Account([chapter], limits.of_method(calculation.method, calculation.result))


def refused(calculation: Calculation) -> Account:
    answer = calculation.answer
    reasons = [
        ": ".join(filter(None, [calculation.place(e["pointer"]), calculation.plain(e["message"])]))
        for e in answer["errors"]
    ]
    blocks: list[Block] = [Items(reasons or [calculation.plain(answer["detail"])])]
    return Account([Chapter(calculation.name, "Not calculated", blocks, new_page=False)])
