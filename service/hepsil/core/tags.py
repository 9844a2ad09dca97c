"""Finding plant tags in what people write, however they are parted, prefixed or remarked on."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hepsil.core.inputs import fold_tag

_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
# Cyrillic and Greek capitals that look Latin. Whoever types PT-100 does not mind which they are.
_LOOKALIKES = str.maketrans(
    "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0425\u0406"
    "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a5\u03a7",
    "ABEKMHOPCTXIABEZHIKMNOPTYX",
)
_LETTER = "A-Za-zÀ-ÖØ-öø-ɏ\u0370-\u03ff\u0400-\u052f"
_CAPITAL = "A-Z\u0391-\u03a9\u0400-\u042f"
_PARTING = re.compile(
    r"[;,|\n\r\t\u3001\u060c\u061b•→]|->|\s(?:and|or|[/&+\\-])\s|(?<=\w)[&+](?=\w{2})"
    r"|(?<=\w\w)/(?=[^\W\d]{2})",
    re.IGNORECASE,
)
_OUTSIDE = rf"(?![{_LETTER}\d])"
_TAG = re.compile(
    rf"(?<![{_LETTER}\d])"
    rf"(?P<area>(?:(?:[{_LETTER}]|[{_LETTER}]{{2}}(?=\d+-[{_LETTER}]+-))?"
    rf"\d{{1,6}}[{_LETTER}]?[-_.]){{0,3}}\d{{0,6}})"
    rf"(?P<code>[{_LETTER}]{{1,6}}(?=[-_.]?\d)|[{_CAPITAL}]{{2,5}}(?= -? ?\d))[-_. ]{{0,3}}"
    rf"(?P<number>\d+(?:[-_.]\d+(?![-_.]?[{_LETTER}]{{2}})){{0,4}})"
    rf"(?P<suffix>[-_]?[{_LETTER}]{{1,2}}| [{_CAPITAL}])?{_OUTSIDE}"
)
# The same in a script with no capitals, where only a hyphen shows that it is a tag.
_OTHER_TAG = re.compile(r"(?P<area>)(?P<code>[^\W\d_]{1,20})-(?P<number>\d+)(?P<suffix>)")
# Any other code, such as the 10HAD10CL001 of a power plant, is matched whole.
_WORD = re.compile(r"[A-Za-z\d]+(?:[-_.][A-Za-z\d]+)*")
_CODE = re.compile(r"\d[A-Z]+\d+[A-Z]+\d|[A-Z]\d+[A-Z]+\d\d|^\d{2,}-[A-Z]{2,5}$")
_CODES_OF_ONE_LOOP = re.compile(
    rf"\b((?:[{_CAPITAL}]{{1,5}}/){{1,8}})([{_CAPITAL}]{{1,5}})(-?\d\w*)"
)
_SIBLINGS = re.compile(
    rf"(?<![{_LETTER}\d])((?:\d+-?)?[{_LETTER}]{{1,8}}[- ]?)(\d+)([{_LETTER}]?)"
    rf"((?: ?[/,&+] ?(?:\d+[{_LETTER}]?|[{_LETTER}])(?![-\w]| \d))+)"
)
# LT-100 A/B and LT-100(A,B), which are LT-100A/B.
_LOOSE_SUFFIXES = re.compile(r"(?<=\d)(?:[ -]| ?\()(?=[A-Z] ?[/,&+] ?[A-Z](?![-\w]))")
_LETTER_RANGE = re.compile(r"(?<=\d) ?([A-Z])(?:-|\.\.\.?|~| to )([A-Z])(?![-\w])")
# Not a bare hyphen, since LT-101-103 may be one tag.
_NUMBER_RANGE = re.compile(
    rf"(?<![{_LETTER}\d])((?:\d{{1,6}}-?)?[{_CAPITAL}]{{1,8}}-?)(\d{{1,6}})"
    rf"(?: ?(?:\.\.\.?|~) ?| (?:to|thru|through) )\1?(\d{{1,6}})(?![-.,]?\w| ?%)"
)
_LONGEST_RANGE = 12
_DENIAL = re.compile(
    r"(?i)\b(independent (of|from)|separate from|not(?=( on| via| using)? \S*\d))\b[^;,)\n]*"
)
_NO_TAGS = {"SIL", "IPL", "IEC", "ISO", "API", "REV", "NO", "SC", "DN", "PN", "OO", "NOTE", "MOC"}
_NO_TAGS |= {"CO", "SO", "H", "N", "O", "NH", "CH", "CL"}
_INSTRUMENT = re.compile(r"[AFLPTXZSHBEVW][A-Z]{0,3}[TSVCIEHLY]|SOV|PLC|DCS|BPCS|SIS|SIF")


class Tag(NamedTuple):
    text: str
    area: str
    """The plant's or the unit's number, which people often leave out."""
    key: tuple[str, str, str]

    def is_instrument(self) -> bool:
        """By its letters, as in LT or PSHH. A vessel's tag is in every name and shares nothing."""
        return bool(_INSTRUMENT.fullmatch(self.key[0]))

    def matches(self, other: "Tag") -> bool:
        same_area = self.area == other.area or not self.area or not other.area
        return same_area and self.key == other.key


def _plain(text: str) -> str:
    text = _DENIAL.sub("", re.sub("[⁰¹²³⁴-⁹]+", " ", text[:2000]))
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    text = _LETTER_RANGE.sub(_letters_between, _NUMBER_RANGE.sub(_numbers_between, text))
    text = _LOOSE_SUFFIXES.sub("", text)
    text = _CODES_OF_ONE_LOOP.sub(
        lambda m: "; ".join(code + m[3] for code in (*m[1].split("/")[:-1], m[2])), text
    )
    return _SIBLINGS.sub(_spell_out, text)


def _letters_between(found: re.Match[str]) -> str:
    letters = range(ord(found[1]), ord(found[2]) + 1)
    return "/".join(map(chr, letters)) if 1 < len(letters) <= _LONGEST_RANGE else found[0]


def _numbers_between(found: re.Match[str]) -> str:
    code, first, last = found.groups()
    numbers = range(int(first), int(last) + 1)
    # "From P-101 to P-105" may be a route, and two pumps.
    is_route = " to " in found[0] and not _INSTRUMENT.fullmatch(code.strip("-0123456789"))
    if is_route or not 1 < len(numbers) <= _LONGEST_RANGE:
        return found[0]
    return "; ".join(f"{code}{number:0{len(first)}}" for number in numbers)


def _spell_out(found: re.Match[str]) -> str:
    code, number, suffix, more = found.groups()
    others = [o if o[0].isdigit() else number + o for o in re.findall(r"\w+", more)]
    return "; ".join(code + each for each in (number + suffix, *others))


def _tags(text: str) -> list[Tag]:
    codes = [word for word in _WORD.findall(text) if _CODE.search(word.upper())]
    tags = [Tag(code, "", (likeness(code), "", "")) for code in codes if not _TAG.fullmatch(code)]
    for tag in tags:
        text = text.replace(tag.text, " ")
    for found in list(_TAG.finditer(text)) or _OTHER_TAG.finditer(text):
        code = found["code"].upper().translate(_LOOKALIKES)
        if code not in _NO_TAGS or "-" in found[0]:
            suffix = (found["suffix"] or "").strip("-_ ").upper().translate(_LOOKALIKES)
            number = ".".join(str(int(n[:50])) for n in re.findall(r"\d+", found["number"]))
            tags.append(Tag(found[0], fold_tag(found["area"]), (code, number, suffix)))
    return tags


def parts_of(text: str) -> list[str]:
    """The items of a list, with P-1A/B, LT-1..3 and LT/LIC-100 spelt out."""
    parts = (" ".join(part.split()).strip("( ") for part in _PARTING.split(_plain(text)))
    return [part for part in parts if part.lower() not in ("", "none") and re.search(r"\w", part)]


@lru_cache(maxsize=4096)
def tags_in(text: str) -> tuple[Tag, ...]:
    """What a text denies, as in "independent of LT-7", is left out.

    >>> [tag.text for tag in tags_in("SIL 2 trip on 21-LT-100A/B (via PLC 3)")]
    ['21-LT-100A', '21-LT-100B', 'PLC 3']
    >>> tags_in("21-LT-0100")[0].matches(tags_in("lt100")[0])
    True
    """
    if not any(map(str.isdigit, text)):
        return ()
    return tuple(tag for part in parts_of(text) for tag in _tags(part))


def between_tags(text: str) -> list[str]:
    return _TAG.sub("\0", text).split("\0")


def likeness(name: str) -> str:
    """The same for names that look the same on paper."""
    return fold_tag(name).upper().translate(_LOOKALIKES)
