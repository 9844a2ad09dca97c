"""Finding a function's name in what people write of a layer, such as "High level (lshh 101)"."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hepsil.core.inputs import fold_tag

_MOST_WORDS = 8
# Chinese and Japanese put no space between their words and a tag.
_UNSPACED = "\u2e80-\ua4cf\uac00-\ud7af"
_WORD = re.compile(rf"[^\W_{_UNSPACED}]+|[{_UNSPACED}]+")
_TAG = re.compile(
    r"(?<![A-Za-z\d])(?:(?P<area>\d+)[-_]?)?(?P<letters>[A-Za-z]{1,6}(?=[-_\d])|[A-Z]{2,6}(?= ))"
    r"[-_ ]?(?P<number>\d+(?:[-.]\d+)*)(?:[-_]?(?P<suffix>[A-Za-z]))?(?![A-Za-z\d])"
)
# The letters of a trip, as against those of the tank or the transmitter that its name may hold.
_TRIP_LETTERS = re.compile("sif|sis|esd|hipps|i|[a-z]d?[saz]+(hh?|ll?)|[a-z]z[a-z]?")
_NO_TAG_LETTERS = {"sil", "rrf", "pfd", "iec", "ipl", "api", "oo"}
_SUFFIX = re.compile(r"[-_./](\d+|[A-Za-z])(?![A-Za-z])| [A-Z]\b")
_DASHES = dict.fromkeys((*range(0x2010, 0x2016), 0x2212), "-")


class Tag(NamedTuple):
    area: str
    letters: str
    number: str
    suffix: str


class Mention(NamedTuple):
    """The names that some words may stand for. Unless `sure`, they only resemble them."""

    names: frozenset[str]
    sure: bool


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return re.sub(" ?- ?(?=\\d)", "-", " ".join(visible.split()))


def name_key(name: str) -> str:
    """
    >>> name_key("SIF-01") == name_key("sif 1"), name_key("SIF-10") == name_key("SIF-1")
    (True, False)
    """
    return re.sub(r"(?<!\d)0+(?=\d)", "", fold_tag(name))


def tags_of(text: str) -> list[Tag]:
    """
    >>> [tag.number for tag in tags_of("SIL 2 trip 21-LSHH-101A, 1oo2, on level 3")]
    ['101']
    """
    found = (Tag(*(name_key(p or "") for p in tag.groups())) for tag in _TAG.finditer(_plain(text)))
    return [tag for tag in found if tag.letters not in _NO_TAG_LETTERS]


class Names:
    """The names of the functions that are known."""

    def __init__(self, names: Iterable[str]) -> None:
        self._whole: dict[str, set[str]] = defaultdict(set)
        self._by_stem: dict[tuple[str, str], list[tuple[Tag, str]]] = defaultdict(list)
        self._found: dict[str, list[Mention]] = {}
        for name in dict.fromkeys(names):
            self._whole[name_key(name)].add(name)
            for tag in tags_of(name):
                self._by_stem[tag.letters, tag.number].append((tag, name))

    def mentions(self, text: str) -> list[Mention]:
        """
        >>> [tuple(m) for m in Names(["LSHH-101", "LSHH-10"]).mentions("High level (lshh 101)")]
        [(frozenset({'LSHH-101'}), True)]
        """
        if text not in self._found:
            self._found[text] = self._search(_plain(text))
        return self._found[text]

    def _named(self, text: str) -> frozenset[str]:
        names = self._whole.get(name_key(text), set())
        return frozenset({name for name in names if fold_tag(name) == fold_tag(text)} or names)

    def _search(self, text: str) -> list[Mention]:
        if names := self._named(text):
            return [Mention(names, sure=True)]
        spelt = list(self._spelt_out(text))
        taken = {tag[1:3] for m in spelt if m.sure for name in m.names for tag in tags_of(name)}
        tagged = (self._by_tag(tag, text) for tag in tags_of(text) if tag[1:3] not in taken)
        return spelt + [mention for mention in tagged if mention.names]

    def _spelt_out(self, text: str) -> Iterator[Mention]:
        """Each known name that stands whole among the words, the longest first."""
        words, first = list(_WORD.finditer(text)), 0
        while first < len(words):
            for last in reversed(range(first, min(first + _MOST_WORDS, len(words)))):
                end = words[last].end()
                if names := self._named(text[words[first].start() : end]):
                    coded = all(tags_of(name) or name.isupper() for name in names)
                    if coded or last > first:
                        yield Mention(names, coded and not _SUFFIX.match(text, end))
                    first = last
                    break
            first += 1

    def _by_tag(self, tag: Tag, text: str) -> Mention:
        """A name that holds this tag among other words, or with an area or a suffix left off."""
        alike = [
            (other, name)
            for other, name in self._by_stem.get((tag.letters, tag.number), ())
            if not (tag.area and other.area and tag.area != other.area)
            and not (tag.suffix and other.suffix and tag.suffix != other.suffix)
        ]
        same = [pair for pair in alike if pair[0] == tag] or alike
        is_trip = bool(_TRIP_LETTERS.fullmatch(tag.letters))
        if not (is_trip or _TAG.fullmatch(text) or any(_TAG.fullmatch(n) for _, n in same)):
            same = []  # "T-101 bund" is not "T-101 high level trip".
        sure = is_trip and len({other for other, _ in same}) == 1 and same[0][0][3] == tag.suffix
        return Mention(frozenset(name for _, name in same), sure)
