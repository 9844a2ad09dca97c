"""Typesetting a trace formula: once in symbols, and once with its numbers put in."""

import ast
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from hepsil.core.display import figure
from hepsil.reports.dossier.model import Term
from hepsil.reports.dossier.symbols import Symbol, symbol_for
from hepsil.reports.dossier.words import term

Terms = list[Term]
# How tightly a piece binds, which decides where it needs brackets.
_SUM, _PRODUCT, _ATOM = range(3)
_Piece = tuple[Terms, int]

_MOST_WRITTEN_OUT = 20
_WIDEST = 66  # Characters on a line of the working; brackets and fractions cannot be broken.
_SIGNS = {ast.Add: "+", ast.Sub: "−", ast.Mult: "·"}
_SERIES = {"sum": ("∑", ast.Add), "prod": ("∏", ast.Mult)}
_FUNCTIONS = {"chi2": Term("power", parts=[[Term("variable", "χ")], [Term("number", "2")]])}
_ALLOWED = (
    *(ast.BinOp, ast.UnaryOp, ast.Call, ast.Name, ast.Constant, ast.Load),
    *(ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.USub),
)


class TooLongError(Exception):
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


def names_in(tree: ast.expr) -> list[str]:
    called = {id(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return [n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and id(n) not in called]


def without_idle_cap(tree: ast.expr, value: Any) -> ast.expr:
    """min(1, x) is x wherever it gives less than 1, and reads better so."""
    match tree:
        case ast.Call(ast.Name("min"), [ast.Constant(1), inner]) if value < 1:
            return inner
    return tree


def operator(sign: str) -> Term:
    return Term("operator", sign)


def as_symbol(symbol: Symbol) -> Term:
    def token(text: str) -> Term:
        return Term("variable" if len(text) == 1 and not text.isdigit() else "word", text)

    if not symbol.subscript:
        return token(symbol.base)
    return Term("sub", parts=[[token(symbol.base)], [Term("word", symbol.subscript)]])


def as_number(value: float, digits: int = 5) -> _Piece:
    mantissa, _, exponent = figure(abs(value), digits=digits).partition("e")
    terms, binding = [Term("number", mantissa)], _ATOM
    if exponent:
        power = [Term("number", exponent.replace("-", "−"))]
        terms += [Term("number", "×"), Term("power", parts=[[Term("number", "10")], power])]
        terms, binding = [Term("group", parts=[terms[2:] if mantissa == "1" else terms])], _PRODUCT
    return ([operator("−"), *terms], _SUM) if value < 0 else (terms, binding)


def _bracketed(piece: _Piece, needed: int) -> Terms:
    terms, binding = piece
    return terms if binding >= needed else [Term("brackets", parts=[terms])]


def fit_one_line(terms: Terms) -> bool:
    return extent(terms) < _WIDEST - 6


def _joined(pieces: list[_Piece], sign: type[ast.operator]) -> _Piece:
    if len(pieces) == 1:
        return pieces[0]
    binding = _PRODUCT if sign is ast.Mult else _SUM
    terms: Terms = []
    for index, piece in enumerate(pieces):
        inner = _bracketed(piece, _PRODUCT if sign is ast.Sub and index else binding)
        if index and inner[0] == operator("−"):
            inner = [Term("brackets", parts=[inner])]
        if binding == _SUM and piece[1] == _PRODUCT and extent(inner) < _WIDEST / 2:
            inner = [Term("group", parts=[inner])]  # So that a line breaks between summands.
        terms += [operator(_SIGNS[sign]), *inner] if index else inner
    return terms, binding


def extent(terms: Terms) -> float:
    """About how many characters wide."""
    total = 0.0
    for each in terms:
        widths = [extent(part) for part in each.parts]
        if each.kind == "fraction":
            total += max(widths)
        elif widths:
            total += widths[0] + 0.7 * sum(widths[1:]) + 1.5 * (each.kind == "brackets")
        else:
            total += 2 if each.kind == "operator" else len(each.text)
    return total


def _set(
    node: ast.expr, name: Callable[[str], _Piece], series: Callable[[str, ast.expr], _Piece]
) -> _Piece:
    def inner(child: ast.expr) -> _Piece:
        return _set(child, name, series)

    match node:
        case ast.Name(word):
            return name(word)
        case ast.Constant(int() | float() as value):
            return as_number(value, 12)
        case ast.UnaryOp(_, operand):
            return [operator("−"), *_bracketed(inner(operand), _PRODUCT)], _PRODUCT
        case ast.BinOp(left, ast.Div(), right):
            return [Term("fraction", parts=[inner(left)[0], inner(right)[0]])], _PRODUCT
        case ast.BinOp(left, ast.Pow(), right):
            parts = [_bracketed(inner(left), _ATOM), inner(right)[0]]
            return [Term("power", parts=parts)], _PRODUCT
        case ast.BinOp(left, sign, right):
            return _joined([inner(left), inner(right)], type(sign))
        case ast.Call(ast.Name(function), [argument]) if function in _SERIES:
            return series(function, argument)
    assert isinstance(node, ast.Call)
    arguments = [t for child in node.args for t in (operator(","), *inner(child)[0])][1:]
    return [
        _FUNCTIONS.get(called := ast.unparse(node.func), Term("word", called)),
        Term("brackets", parts=[arguments]),
    ], _ATOM


@lru_cache(maxsize=1024)
def in_symbols(tree: ast.expr, beside: tuple[str, ...]) -> Terms:
    def name(word: str) -> _Piece:
        if symbol := symbol_for(word, beside):
            return [as_symbol(symbol)], _ATOM
        return [Term("variable", word) if len(word) == 1 else Term("word", term(word))], _ATOM

    def series(function: str, argument: ast.expr) -> _Piece:
        summand = _bracketed(_set(argument, name, series), _PRODUCT)
        return [operator(_SERIES[function][0]), *summand], _PRODUCT

    return _set(tree, name, series)[0]


def in_numbers(tree: ast.expr, inputs: dict[str, Any]) -> Terms:
    """Sums and products over lists are written out, item by item."""

    def put(node: ast.expr, index: int | None) -> _Piece:
        def name(word: str) -> _Piece:
            value = inputs.get(word)
            value = value[index] if isinstance(value, list) and index is not None else value
            if not isinstance(value, int | float):
                raise TooLongError
            return as_number(value)

        return _set(node, name, series)

    def series(function: str, argument: ast.expr) -> _Piece:
        count = min(_lengths(argument, inputs), default=1)
        if count > _MOST_WRITTEN_OUT:
            raise TooLongError
        pieces = [put(argument, index) for index in range(count)]
        return _joined(pieces or [as_number(function == "prod")], _SERIES[function][1])

    terms = put(tree, None)[0]
    if any(extent([each]) > _WIDEST for each in terms):
        raise TooLongError
    return terms


def _lengths(node: ast.expr, inputs: dict[str, Any]) -> Iterator[int]:
    return (len(inputs[name]) for name in names_in(node) if isinstance(inputs.get(name), list))
