"""Typesetting a trace formula: once in symbols, and once with its numbers put in."""

import ast
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from hepsil.core.display import figure
from hepsil.reports.dossier.model import Formula, Term
from hepsil.reports.dossier.symbols import Symbol, symbol_for
from hepsil.reports.dossier.words import term

Terms = tuple[Term, ...]
# How tightly a piece binds, which decides where it needs brackets.
_SUM, _PRODUCT, _ATOM = range(3)
_Piece = tuple[Terms, int]

_MOST_WRITTEN_OUT = 20
_WIDEST = 64  # Characters on a line of the working; brackets and fractions cannot be broken.
EQUALS, _MINUS, _COMMA = (Term("operator", sign) for sign in "=−,")
_SIGNS = {ast.Add: Term("operator", "+"), ast.Sub: _MINUS, ast.Mult: Term("operator", "·")}
_SERIES = {"sum": (Term("operator", "∑"), ast.Add), "prod": (Term("operator", "∏"), ast.Mult)}
_FUNCTIONS = {"chi2": Term("power", "", ((Term("variable", "χ"),), (Term("number", "2"),)))}
_ALLOWED = (
    *(ast.BinOp, ast.UnaryOp, ast.Call, ast.Name, ast.Constant, ast.Load),
    *(ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.USub),
)


class _UnwritableError(Exception):
    """The numbers cannot be written out on the page."""


@lru_cache(maxsize=4096)
def parse(formula: str) -> ast.expr | None:
    """None for what is not arithmetic. It is only ever read, never run."""
    try:
        tree = ast.parse(formula.replace("^", "**"), mode="eval").body
    except (SyntaxError, ValueError, RecursionError):
        return None
    for node in ast.walk(tree):
        if (
            not isinstance(node, _ALLOWED)
            or (isinstance(node, ast.Call) and not (isinstance(node.func, ast.Name) and node.args))
            or (isinstance(node, ast.Constant) and not isinstance(node.value, int | float))
        ):
            return None
    return tree


@lru_cache(maxsize=4096)
def names_in(tree: ast.expr) -> tuple[str, ...]:
    called = {id(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return tuple(n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and id(n) not in called)


def without_idle_cap(tree: ast.expr, value: Any) -> ast.expr:
    """min(1, x) is x wherever it gives less than 1, and reads better so."""
    match tree:
        case ast.Call(ast.Name("min"), [ast.Constant(1), inner]) if value < 1:
            return inner
    return tree


def _built(kind: Any, *parts: Terms) -> Terms:
    return (Term(kind, "", parts),)


def _letters(text: str) -> Terms:
    return (Term("variable" if len(text) == 1 else "word", text),)


@lru_cache(maxsize=1024)
def as_symbol(symbol: Symbol) -> Terms:
    base = _letters(symbol.base)
    return _built("sub", base, (Term("word", symbol.subscript),)) if symbol.subscript else base


@lru_cache(maxsize=4096)
def _as_number(value: float, digits: int = 5) -> _Piece:
    mantissa, _, exponent = figure(abs(value), digits=digits).partition("e")
    terms: Terms = (Term("number", mantissa),)
    if exponent:
        ten = _built(
            "power", (Term("number", "10"),), (Term("number", exponent.replace("-", "−")),)
        )
        terms = _built("group", ten if mantissa == "1" else (*terms, Term("number", "×"), *ten))
    if value < 0:
        return (_MINUS, *terms), _SUM
    return terms, _PRODUCT if exponent else _ATOM


@lru_cache(maxsize=8192)
def _width(each: Term) -> float:
    """In characters, roughly."""
    if not each.parts:
        return 2 if each.kind == "operator" else len(each.text)
    first, *rest = (sum(map(_width, part)) for part in each.parts)
    if each.kind == "fraction":
        return max(first, *rest)
    return first + 0.7 * sum(rest) + 1.5 * (each.kind == "brackets")


@lru_cache(maxsize=1024)
def fit_one_line(terms: Terms) -> bool:
    return sum(map(_width, terms)) < _WIDEST - 6


def _bracketed(piece: _Piece, needed: int) -> Terms:
    return piece[0] if piece[1] >= needed else _built("brackets", piece[0])


def _joined(pieces: list[_Piece], sign: type[ast.operator]) -> _Piece:
    if len(pieces) == 1:
        return pieces[0]
    binding = _PRODUCT if sign is ast.Mult else _SUM
    terms: Terms = ()
    for piece in pieces:
        inner = _bracketed(piece, _PRODUCT if sign is ast.Sub and terms else binding)
        if terms and inner[0] is _MINUS:
            inner = _built("brackets", inner)
        elif binding == _SUM and piece[1] == _PRODUCT and sum(map(_width, inner)) < _WIDEST / 2:
            inner = _built("group", inner)  # So that a line breaks between summands.
        terms = (*terms, _SIGNS[sign], *inner) if terms else inner
    return terms, binding


def _set(node: ast.expr, inner: Callable[[ast.expr], _Piece]) -> _Piece:
    """An operation, a constant or a call, with `inner` to set what stands within it."""
    if isinstance(node, ast.BinOp):
        left, right = inner(node.left), inner(node.right)
        if isinstance(node.op, ast.Div):
            return _built("fraction", left[0], right[0]), _PRODUCT
        if isinstance(node.op, ast.Pow):
            return _built("power", _bracketed(left, _ATOM), right[0]), _PRODUCT
        return _joined([left, right], type(node.op))
    if isinstance(node, ast.Constant):
        return _as_number(node.value, 12)
    if isinstance(node, ast.UnaryOp):
        return (_MINUS, *_bracketed(inner(node.operand), _PRODUCT)), _PRODUCT
    assert isinstance(node, ast.Call)
    function = getattr(node.func, "id", "")
    arguments = tuple(t for each in node.args for t in (_COMMA, *inner(each)[0]))
    called = _FUNCTIONS.get(function) or Term("word", function)
    return (called, *_built("brackets", arguments[1:])), _ATOM


def _series(node: ast.expr) -> tuple[str, ast.expr] | None:
    """A sum's or a product's name, and its general term."""
    if isinstance(node, ast.Call) and (function := getattr(node.func, "id", "")) in _SERIES:
        return function, node.args[0]
    return None


@lru_cache(maxsize=1024)
def in_symbols(tree: ast.expr, beside: tuple[str, ...]) -> Terms:
    def inner(node: ast.expr) -> _Piece:
        if isinstance(node, ast.Name):
            symbol = symbol_for(node.id, beside)
            return as_symbol(symbol) if symbol else _letters(term(node.id)), _ATOM
        if series := _series(node):
            return (_SERIES[series[0]][0], *_bracketed(inner(series[1]), _PRODUCT)), _PRODUCT
        return _set(node, inner)

    return inner(tree)[0]


def in_numbers(tree: ast.expr, inputs: dict[str, Any]) -> Formula | None:
    """Sums and products are written out, item by item. None if that would not fit the page.

    The numbers go into slots, so that a plant's functions share the setting of each formula.
    """
    numbers: list[Term] = []

    def slotted(value: Any) -> Any:
        if isinstance(value, list) and len(value) <= _MOST_WRITTEN_OUT:
            return tuple(map(slotted, value))
        if not isinstance(value, int | float):
            return None
        terms, binding = _as_number(value)
        numbers.append(terms[-1])
        return _slot(len(numbers) - 1, value < 0, binding, int(_width(terms[-1])))

    terms = _laid_out(tree, *[slotted(inputs.get(name)) for name in names_in(tree)])
    return None if terms is None else Formula(terms, tuple(numbers))


@dataclass(eq=False)
class _Slot:
    piece: _Piece


@lru_cache(maxsize=4096)
def _slot(index: int, negative: bool, binding: int, width: int) -> _Slot:
    slot = Term("slot", str(index), ((Term("number", "0" * width),),))  # Its part is its room.
    return _Slot(((_MINUS, slot) if negative else (slot,), binding))


@lru_cache(maxsize=1024)
def _laid_out(tree: ast.expr, *values: Any) -> Terms | None:
    try:
        terms = _put(tree, dict(zip(names_in(tree), values, strict=True)))[0]
    except _UnwritableError:
        return None
    return terms if max(map(_width, terms)) <= _WIDEST else None


def _put(node: ast.expr, given: dict[str, Any]) -> _Piece:
    if isinstance(node, ast.Name):
        if not isinstance(slot := given[node.id], _Slot):
            raise _UnwritableError
        return slot.piece
    if not (series := _series(node)):
        return _set(node, lambda inner: _put(inner, given))
    function, argument = series
    lists = {name: given[name] for name in names_in(argument) if isinstance(given[name], tuple)}
    pieces = [
        _put(argument, given | {name: each[index] for name, each in lists.items()})
        for index in range(min(map(len, lists.values()), default=1))
    ]
    return _joined(pieces or [_as_number(float(function == "prod"))], _SERIES[function][1])
