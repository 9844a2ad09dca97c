"""The dossier as one self-contained HTML file."""

import base64
from collections.abc import Iterator
from functools import lru_cache
from hashlib import sha256
from html import escape
from importlib.resources import files

from hepsil.core.display import printable
from hepsil.reports.dossier import model
from hepsil.reports.dossier.model import Block, Dossier, Part, Term, Text
from hepsil.reports.dossier.options import Options

_STYLE = (files("hepsil.reports") / "html" / "dossier.css").read_text("utf-8")
_STYLE_SOURCE = f"'sha256-{base64.b64encode(sha256(_STYLE.encode()).digest()).decode()}'"
CONTENT_SECURITY_POLICY = f"default-src 'none'; style-src {_STYLE_SOURCE}; img-src data:"

_TOKENS = {"variable": "mi", "word": "mtext", "number": "mn", "operator": "mo"}
_CONSTRUCTIONS = {"sub": "msub", "power": "msup", "fraction": "mfrac", "group": "mrow"}
_BRACES = {ord("{"): "&#123;", ord("}"): "&#125;"}  # In a formula, bare braces are its slots.
_ROWS = ("group", "brackets")
_BREAK_AFTER = frozenset("=+−·,")


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    return escape(printable(text), quote=False)


@lru_cache(maxsize=8192)
def _term(term: Term) -> str:
    if tag := _TOKENS.get(term.kind):
        return f"<{tag}>{_plain(term.text).translate(_BRACES)}</{tag}>"
    if term.kind == "slot":
        return f"{{{term.text}}}"
    parts = ""
    for part in term.parts:
        inner = "".join(map(_term, part))
        parts += inner if len(part) == 1 or term.kind in _ROWS else f"<mrow>{inner}</mrow>"
    if term.kind == "brackets":
        mo = "<mo>" if "<mfrac>" in parts else '<mo stretchy="false">'
        return f"<mrow>{mo}(</mo>{parts}{mo})</mo></mrow>"
    return f"<{_CONSTRUCTIONS[term.kind]}>{parts}</{_CONSTRUCTIONS[term.kind]}>"


@lru_cache(maxsize=1024)
def _formula(terms: tuple[Term, ...]) -> str:
    """Browsers do not break a line of MathML, so each operator ends a piece of its own."""
    pieces = [""]
    for term in terms:
        pieces[-1] += _term(term)
        if term.kind == "operator" and term.text in _BREAK_AFTER:
            pieces.append("")
    return "<wbr>".join(f"<math>{piece}</math>" for piece in pieces if piece)


def _text(text: Text) -> str:
    """The commonest kinds first, and by `isinstance`, which is far quicker than `match`."""
    if isinstance(text, str):
        return _plain(text)
    if isinstance(text, list):
        return "".join([_text(piece) for piece in text if piece])
    if isinstance(text, model.Styled):
        return f'<span class="{text.style}">{_text(text.text)}</span>'
    if isinstance(text, model.Formula):
        return _formula(text.terms).format(*map(_term, text.numbers))
    if isinstance(text, model.Link):
        return f'<a href="#chapter-{text.to}">{_plain(text.text)}</a>'
    if isinstance(text, model.Drawing):
        label = escape(printable(text.description))
        return f'<span role="img" aria-label="{label}">{text.svg}</span>'
    return _text(list(text))


def _table(table: model.Table) -> Iterator[str]:
    sides = [' class="right"' if column.right else "" for column in table.columns]
    yield "<table>"
    yield from (f'<col width="{column.width}%">' for column in table.columns)
    if table.headed:
        heads = zip(sides, table.columns, strict=True)
        yield f"<thead><tr>{''.join(f'<th{s}>{_text(c.head)}</th>' for s, c in heads)}</tr></thead>"
    for row in table.rows:
        yield "\n<tr>" if row.kind == "plain" else f'\n<tr class="{row.kind}">'
        if row.kind == "group":
            yield f'<th colspan="{len(sides)}">{_text(row.cells)}</th>'
        else:
            yield from [f"<td{s}>{_text(c)}</td>" for s, c in zip(sides, row.cells, strict=True)]
        yield "</tr>"
    yield "</table>"


def _block(block: Block) -> str:
    match block:
        case model.Heading(text, "", _):
            return f"<h3>{_plain(text)}</h3>"
        case model.Heading(text, number, kind):
            title = f"<span>{number}</span> {_plain(text)} <small>{_plain(kind)}</small>"
            return f'<h2 id="chapter-{number}">{title}</h2>'
        case model.Paragraph(text, small):
            return f"<p><small>{_text(text)}</small></p>" if small else f"<p>{_text(text)}</p>"
        case model.Items(items, numbered):
            tag = "ol" if numbered else "ul"
            return f"<{tag}>{''.join(f'<li>{_text(item)}</li>' for item in items)}</{tag}>"
        case model.Verdict(stamp, tone, text):
            return f'<p class="verdict is-{tone}"><b>{stamp}</b> <span>{_plain(text)}</span></p>'
        case model.Figures(items):
            cells = (map(_plain, item) for item in items)
            each = (f"<div><dt>{a}</dt> <dd><b>{b}</b> {c}</dd></div>" for a, b, c in cells)
            return f'<dl class="figures">{"".join(each)}</dl>'
        case model.Picture(drawing, caption):
            return f"<figure>{_text(drawing)}<figcaption>{_plain(caption)}</figcaption></figure>"
        case _:
            return "".join(_table(block))


def _part(dossier: Dossier, part: Part, before: str = "", after: str = "") -> str:
    """Laid out as a table, whose head and foot a browser repeats on each printed page."""
    head = f"<span>{_plain(dossier.company)}</span> <span>{_plain(dossier.reference)}</span>"
    body = "\n".join([before, *map(_block, part.blocks), after])
    foot = "<br>".join(map(_plain, part.record))
    return (
        f'<section><header><p>{head}</p></header><div class="body">{body}</div>'
        f"<footer><p>{foot}</p></footer></section>\n"
    )


def as_html(dossier: Dossier, options: Options) -> bytes:
    logo = ""
    if options.logo:
        encoded = base64.b64encode(options.logo).decode()
        logo = f'<img alt="Logo" src="data:image/png;base64,{encoded}">'
    title = f'{logo}<p class="kind">{_plain(dossier.kind)}</p><h1>{_plain(dossier.title)}</h1>'
    entries = "".join(
        f'<a href="#chapter-{h.number}"><b>{h.number}</b> {_plain(h.text)} '
        f"<small>{_plain(h.kind)}</small></a>"
        for h in dossier.contents
    )
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{CONTENT_SECURITY_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{_plain(dossier.title)}</title>\n<style>{_STYLE}</style>\n</head>\n"
        f'<body class="{options.paper}">\n<main>\n'
        + _part(dossier, dossier.cover, title, f"<h3>Contents</h3><nav>{entries}</nav>")
        + "".join(_part(dossier, part) for part in dossier.parts)
        + "</main>\n</body>\n</html>\n"
    ).encode()
