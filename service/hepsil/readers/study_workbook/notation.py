"""How lists, votes and tests are written in one cell. A name that holds a mark is quoted."""

import json
import re
from collections.abc import Iterator
from typing import Any

from hepsil.core.display import printable
from hepsil.core.limits import MAX_DEPTH
from hepsil.readers.worksheets.grid import text_cell
from hepsil.readers.worksheets.numbers import CellError, read_number

NONE, NEVER = "none", "never"
QUOTED = r'"(?:[^"\\]|\\.)*"'

_VOTE = re.compile(r"(\d+) ?oo ?(\d+)", re.IGNORECASE)
_OF_PARTS, _OF_NAMES, _OF_TESTS = "+;,()\n", ";,\n", ";:\n"


def quoted(text: str) -> str:
    """With every character escaped that a cell would lose."""
    kept = printable(text) == text == text_cell(text)
    return json.dumps(text, ensure_ascii=not kept).replace("_x00", "_\\u007800")


def unquoted(text: str) -> str:
    if not re.fullmatch(QUOTED, text):
        return " ".join(text.split())
    try:
        name: str = json.loads(text)
        name.encode()
    except ValueError:
        raise CellError(f"{text[:40]} is not valid in quotes. Write a backslash twice.") from None
    return name


def written(name: str, marks: str) -> str:
    plain = " ".join(printable(name).split()) == name == text_cell(name)
    is_word = name.lower() in (NONE, NEVER)
    return name if plain and not is_word and set(name).isdisjoint(f'"{marks}') else quoted(name)


def pieces(text: str, marks: str) -> Iterator[str]:
    """The marks of a text and what stands between them, which is still in its quotes."""
    for piece in re.findall(rf'(?:{QUOTED}|[^"{marks}])+|.', text, re.DOTALL):
        if piece == '"':
            raise CellError("A quotation mark is not closed.")
        if piece == "\n" or piece.strip():
            yield piece.strip() or piece


def write_names(names: list[str]) -> str:
    return "; ".join(written(name, _OF_NAMES) for name in names) or NONE


def read_names(text: str) -> list[str]:
    """
    >>> read_names('LT-1A; LT-1B, "valve; north"')
    ['LT-1A', 'LT-1B', 'valve; north']
    """
    if text.lower() == NONE:
        return []
    return [unquoted(piece) for piece in pieces(text, _OF_NAMES) if piece not in _OF_NAMES]


def write_tests(tests: dict[str, float]) -> str:
    each = (f"{written(name, _OF_TESTS)}: {coverage!r}" for name, coverage in tests.items())
    return "; ".join(each) or NEVER


def read_tests(text: str) -> dict[str, float]:
    """
    >>> read_tests("yearly: 90%; stroke: 0,6")
    {'yearly': 0.9, 'stroke': 0.6}
    """
    if text.lower() in (NEVER, NONE):
        return {}
    found = [piece for piece in pieces(text, _OF_TESTS) if piece not in ";\n"]
    if not found or len(found) % 3 or set(found[1::3]) != {":"}:
        raise CellError("Give each test its coverage, as in yearly: 90%; stroke: 60%. Or: never.")
    names = list(map(unquoted, found[::3]))
    if len(set(names)) < len(names):
        raise CellError("A test stands twice. Keep one.")
    coverages = [read_number(cell, "fraction", "", points_only=True) for cell in found[2::3]]
    if 1 < (most := max(coverages)) <= 100:
        raise CellError(f"A coverage is at most 1. If it is a percentage, write {most:g}%.")
    return dict(zip(names, coverages, strict=True))


def write_part(part: Any, *, within_list: bool = False) -> str:
    """
    >>> write_part(["PLC-1", {"vote": "1oo2", "of": [["SOV-1", "XV-1"], "XV-2"]}])
    'PLC-1 + 1oo2(SOV-1 + XV-1; XV-2)'
    """
    if isinstance(part, str):
        return written(part, _OF_PARTS)
    if isinstance(part, dict):
        return f"{part['vote']}({'; '.join(map(write_part, part['of']))})"
    text = " + ".join(write_part(each, within_list=True) for each in part)
    return f"({text})" if within_list or len(part) < 2 else text


def read_part(text: str) -> Any:
    """Outside a vote, whatever parts two tags means that both must work.

    >>> read_part("PLC-1, 1oo2 (SOV-1 + XV-1, XV-2)")
    ['PLC-1', {'vote': '1oo2', 'of': [['SOV-1', 'XV-1'], 'XV-2']}]
    """
    left = list(pieces(re.sub(r"\s*\n\s*", " ", text), _OF_PARTS))[::-1]
    parts = _parts(left, "+;,", 0)
    if left:
        raise _unclear(left)
    return parts if len(parts) > 1 else parts[0]


def _unclear(left: list[str]) -> CellError:
    place = f"at '{left[-1][:40]}'" if left else "at its end"
    return CellError(f"This is not clear {place}. Write as in 1oo2(SOV-1 + XV-1; SOV-2 + XV-2).")


def _take(left: list[str], marks: str) -> bool:
    return bool(left and left[-1] in set(marks) and left.pop())


def _parts(left: list[str], joined_by: str, depth: int) -> list[Any]:
    parts = [_part(left, depth)]
    while _take(left, joined_by):
        parts.append(_part(left, depth))
    return parts


def _part(left: list[str], depth: int) -> Any:
    if not left or left[-1] in set("+;,)") or 2 * depth > MAX_DEPTH:
        raise _unclear(left)
    part: Any
    if _take(left, "("):
        part = _parts(left, "+;,", depth + 1)
    elif (vote := _VOTE.fullmatch(left[-1])) and left[-2:-1] == ["("]:
        del left[-2:]
        part = {"vote": f"{vote[1]}oo{vote[2]}", "of": []}
        while not part["of"] or _take(left, ";,"):
            branch = _parts(left, "+", depth + 1)
            part["of"].append(branch if len(branch) > 1 else branch[0])
    else:
        return unquoted(left.pop())
    if not _take(left, ")"):
        raise _unclear(left)
    return part
