"""Showing figures and users' text to people."""

import math
import re
from collections.abc import Iterable
from typing import Any

# Controls, line separators and direction overrides: what could rewrite a terminal or break XML.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_ACRONYMS = re.compile(r"\b(pfd|pfh|sil|rrf|hep|sli|psf|maort|raw|rrw|epc|bpcs|mttr|mrt|id)(s?)\b")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def figure(value: float, *bounds: float | None, digits: int = 3) -> str:
    """A rounded figure that stays on its side of every power of ten, and of any further bound.

    >>> figure(0.058404), figure(0.009996), figure(100.04), figure(0.0050004, 0.005)
    ('0.0584', '0.009996', '100.04', '0.0050004')
    """
    exact = float(f"{value:.12g}")
    decade = float(f"1e{round(math.log10(abs(exact)))}") if exact else 0.0
    marks = [float(f"{mark:.12g}") for mark in (decade, *bounds) if mark is not None]
    for shown_digits in range(digits, 13):
        shown = float(f"{exact:.{shown_digits}g}")
        if all((shown < m, shown > m) == (exact < m, exact > m) for m in marks):
            break
    if shown and not 1e-3 <= abs(shown) < 1e7:
        mantissa, _, exponent = f"{shown:.{shown_digits - 1}e}".partition("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    return f"{shown:.12g}"


def show(value: Any, digits: int = 3) -> str:
    """Any value of a request or a result, on one line."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return figure(value, digits=digits)
    if isinstance(value, list):
        return f"[{', '.join(show(item, digits) for item in value)}]"
    if isinstance(value, dict):
        return ", ".join(f"{printable(key)} {show(item, digits)}" for key, item in value.items())
    return printable(str(value))


def listed(items: Iterable[object], most: int | None = 10) -> str:
    """
    >>> listed("abc"), listed("a"), listed("abcde", 2)
    ('a, b and c', 'a', 'a, b and 3 more')
    """
    names = list(map(str, items))
    if most is not None and len(names) > most + 1:
        names[most:] = [f"{len(names) - most} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listed((f"'{name}'" for name in names), most)


def label(field: str) -> str:
    """
    >>> label("sil_hardware_only"), label("stage_heps")
    ('SIL hardware only', 'Stage HEPs')
    """
    words = _ACRONYMS.sub(lambda found: found[1].upper() + found[2], field.replace("_", " "))
    return words[:1].upper() + words[1:]


def sil_name(sil: int) -> str:
    return f"SIL {sil}" if sil else "no SIL"
