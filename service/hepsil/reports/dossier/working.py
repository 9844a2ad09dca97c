"""The appendix of the working: each step in symbols, then in numbers."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from hepsil.core.jsontext import Json
from hepsil.core.run import DEFAULTS_LABEL
from hepsil.methods import METHODS
from hepsil.reports.dossier import formulas
from hepsil.reports.dossier.calculation import Calculation
from hepsil.reports.dossier.formulas import EQUALS, Terms, as_symbol
from hepsil.reports.dossier.model import (
    Column,
    Formula,
    Row,
    Styled,
    Table,
    Text,
    aside,
    strong,
    table,
)
from hepsil.reports.dossier.symbols import Symbol, symbol_for, symbol_of_value
from hepsil.reports.dossier.words import capital, number, term, unit_of

_LONG_RULE = 55  # Characters. A longer rule is spelt out once.
_ARITHMETIC = re.compile(r" [-+*/] |\^")
# Names that no sentence has as a word, so that in a rule they can only be inputs.
_JARGON = re.compile(r"\w+_\w+|beta|du|dd|mrt|mttr|hep|sli|pfd|min|maort")
_GLOSS = re.compile(r" \((?:an? |the )?(\w+) is .*\)$")


@lru_cache(maxsize=256)
def _rule(words: str, names: tuple[str, ...]) -> list[str | Formula]:
    """A rule's words, with the arithmetic among them typeset."""
    tokens, start = words.split(" "), 0
    pieces: list[str | Formula] = []
    while start < len(tokens):
        for end in range(min(len(tokens), start + 60), start, -1):
            span = " ".join(tokens[start:end])
            bare = re.sub(r";(?=[^()]*\))", ",", span.rstrip(",;.:"))  # As in chi2(p; df).
            defined = tokens[start - 1] == "where" and symbol_for(bare, names)
            known = defined or (bare in names and _JARGON.fullmatch(bare))
            if (known or _ARITHMETIC.search(bare)) and (tree := formulas.parse(bare)):
                pieces += [Formula(formulas.in_symbols(tree, names)), f"{span[len(bare) :]} "]
                break
        else:
            end = start + 1
            before = pieces.pop() if pieces and isinstance(pieces[-1], str) else ""
            pieces.append(f"{before}{tokens[start].replace('*', '·')} ")
        start = end
    return pieces


@lru_cache(maxsize=256)
def _table_title(method: str, name: str) -> str:
    """Methods load on demand, so the likeliest holders are asked first."""
    holders = (METHODS[each] for each in (method, "sil-band", *METHODS) if each in METHODS)
    titles = (c.title for holder in holders for c in holder.catalogs if c.name == name)
    return f"the table “{title}”" if (title := next(titles, None)) else term(name)


def _words_of(calculation: Calculation, formula: str, names: tuple[str, ...]) -> Text:
    kind, _, words = formula.partition(": ")
    if kind == "table":
        name, _, rest = re.sub("[,;] ", "|", words, count=1).partition("|")
        title = _table_title(calculation.method, name)
        words = f"from {title}{rest and '; '}{rest}"
    pieces = _rule(f"{words or formula}.", names)
    first, *others = (calculation.plain(p) if isinstance(p, str) else p for p in pieces)
    return [capital(first) if isinstance(first, str) else first, *others]


def _figures(calculation: Calculation, value: Any) -> str:
    if isinstance(value, float):
        return number(value, digits=5)
    if isinstance(value, list):
        inner = [_figures(calculation, item) for item in value]
        return f"({', '.join(inner)})" if len(inner) > 1 else "".join(inner) or "none"
    return calculation.value(value)


def _inputs(calculation: Calculation, inputs: Json, beside: tuple[str, ...]) -> Text:
    pieces: list[Text] = []
    for name, value in inputs.items():
        symbol = symbol_for(name, beside)
        shown = Formula(as_symbol(symbol)) if symbol else calculation.plain(name)
        unit = f"\xa0{symbol.unit}" if symbol and symbol.unit else ""
        pieces += [
            "; " if pieces else "With ",
            shown,
            f"\xa0=\xa0{_figures(calculation, value)}{unit}",
        ]
    return Styled([*pieces, "."], "line") if pieces else ""


def _derivation(calculation: Calculation, step: Json, left: Terms, earlier: int | None) -> Text:
    """`earlier` is the step that last spelt out the same rule."""
    formula, inputs = step["formula"], step["inputs"]
    names = tuple(inputs)
    if formula.startswith(("rule:", "table:")) or not (tree := formulas.parse(formula)):
        words = f"As in step {earlier}." if earlier else _words_of(calculation, formula, names)
        return [words, _inputs(calculation, inputs, names)]
    tree = formulas.without_idle_cap(tree, step["value"])
    symbols = (*left, *formulas.in_symbols(tree, names))
    if (put := formulas.in_numbers(tree, inputs)) is None:
        return [Formula(symbols), _inputs(calculation, inputs, names)]
    used = formulas.names_in(tree)
    rest = _inputs(calculation, {name: inputs[name] for name in names if name not in used}, names)
    if formulas.fit_one_line(whole := (*symbols, EQUALS, *put.terms)):
        return [Formula(whole, put.numbers), rest]
    return [Formula(symbols), Styled(Formula((EQUALS, *put.terms), put.numbers), "line"), rest]


@lru_cache(maxsize=1024)
def _title(label: str) -> str:
    """The label, less its unit and any gloss that the list of symbols gives."""
    title = re.sub(r"( t\(k\))?, (hours|minutes)$", "", label)
    if (gloss := _GLOSS.search(title)) and any(symbol_for(gloss[1] + s, ()) for s in ("", "s")):
        title = title[: gloss.start()]
    return title


@lru_cache(maxsize=1024)
def _symbols_in(formula: str, beside: tuple[str, ...]) -> frozenset[Symbol]:
    names = [*beside, *re.findall(r"(?<=[*/+-] )\w+", formula)]
    return frozenset(filter(None, (symbol_for(name, beside) for name in names)))


class Working:
    """Gathers the symbols that its steps use, for the list at the end."""

    def __init__(self) -> None:
        self.symbols: set[Symbol] = set()

    def _rows(self, calculation: Calculation) -> Iterator[Row]:
        steps = [step for step in calculation.trace if step["label"] != DEFAULTS_LABEL]
        owner, first = None, dict[str, int]()
        for count, step in enumerate(steps, 1):
            if owner != (owner := calculation.owner(step["pointer"]) or calculation.name):
                yield Row([owner], "group")
            result, value = symbol_of_value(step["label"]), step["value"]
            beside = tuple(step["inputs"])
            self.symbols |= _symbols_in(step["formula"], beside)
            if result and result.meaning:
                self.symbols.add(result)
            # A distribution stands for one field, which gives it a name and a unit.
            field = step["pointer"].rpartition("/")[2] * ("distribution" in step["label"])
            left = (*as_symbol(result), EQUALS) if result else ()
            shown = [
                strong(_figures(calculation, value)),
                aside(result.unit if result else unit_of(field)),
            ]
            title = capital(calculation.plain(_title(step["label"])))
            about = [title, aside(term(field)), aside(step["source"])]
            earlier = first.setdefault(step["formula"], count)
            told = earlier < count and len(step["formula"]) > _LONG_RULE
            derivation = _derivation(calculation, step, left, earlier if told else None)
            yield Row([str(count), about, derivation, shown])

    def steps(self, calculation: Calculation) -> Table:
        columns = [Column("No.", 5), Column("Step and source", 23), Column("Working", 59)]
        return table([*columns, Column("Value", 13, right=True)], self._rows(calculation))

    def notation(self) -> Table:
        ordered = sorted(self.symbols, key=lambda s: (s.base.lower(), s))
        rows: list[list[Text]] = [
            [Formula(as_symbol(s)), capital(s.meaning), s.unit] for s in ordered
        ]
        return table([Column("Symbol", 16), Column("Meaning", 72), Column("Unit", 12)], rows)
