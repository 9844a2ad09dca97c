"""A result, laid out as tables of text. Any method's will do."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hepsil.core.display import label, show
from hepsil.core.jsontext import Json

# Drawn rather than listed, or of use only to a program.
_NOT_LISTED = {"curve", "histogram", "paths", "pointer"}
_BY_POSITION = {
    "sil_probabilities": "Chance of SIL {}",
    "sil_time_shares": "Share of time in SIL {}",
    "error_count_probabilities": "Chance of an error count of {}",
}


@dataclass
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]


def _holds_objects(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)


def _is_table(key: str, value: Any) -> bool:
    return key != "changes" and _holds_objects(value)


def result_figures(result: Json) -> list[tuple[str, str]]:
    """The result's own values, and those of any single object in it."""
    figures = []
    for key, value in result.items():
        if value in (None, []) or key in _NOT_LISTED or _is_table(key, value):
            continue
        if key in _BY_POSITION:
            figures += [(_BY_POSITION[key].format(i), show(v, 4)) for i, v in enumerate(value[:20])]
        elif isinstance(value, dict):
            figures += [(f"{label(key)}: {name}", text) for name, text in result_figures(value)]
        else:
            figures.append((label(key), _cell(key, value)))
    return figures


def result_tables(result: Json, within: str = "") -> Iterator[Table]:
    """A table for each list of objects in the result, however deep."""
    for key, value in result.items():
        if key in _NOT_LISTED:
            continue
        title = label(key) + within
        if isinstance(value, dict):
            yield from result_tables(value, f" of {label(key).lower()}")
        elif _is_table(key, value):
            items = [item if isinstance(item, dict) else {"name": item} for item in value]
            columns = [
                name
                for name in dict.fromkeys(name for item in items for name in item)
                if name not in _NOT_LISTED
                and not any(_is_table(name, item.get(name)) for item in items)
                and any(item.get(name) not in (None, []) for item in items)
            ]
            rows = [[_cell(name, item.get(name)) for name in columns] for item in items]
            yield Table(title, [label(name) for name in columns], rows)
            for item in items:
                inner = {name: value for name, value in item.items() if _is_table(name, value)}
                yield from result_tables(inner, f" of '{item.get('name', '')}'")


def _cell(name: str, value: Any) -> str:
    if name == "changes" and value is not None:
        return "; ".join(f"{show(c['pointer'])} = {show(c['value'], 12)}" for c in value)
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return "; ".join(map(show, value))
    return f"{value:.1%}" if name.endswith("share") and value is not None else show(value, 4)
