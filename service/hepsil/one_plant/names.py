"""Finding a function's name in what people write of a layer, such as "High level (lshh 101)".

Known names are looked up whole among the words. What is a tag, and its parts, `core.tags` says.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hepsil.core.inputs import fold_tag
from hepsil.core.tags import Tag, likeness, parts_of, tags_in

_MOST_WORDS = 8
# Chinese and Japanese put no space between their words and a tag.
_UNSPACED = "\u2e80-\ua4cf\uac00-\ud7af"
_WORD = re.compile(rf"[^\W_{_UNSPACED}]+|[{_UNSPACED}]+")
# The letters of a trip, as against those of the tank or the transmitter that its name may hold.
_TRIP_LETTERS = re.compile("SIF|SIS|ESD|HIPPS|I|[A-Z]D?[SAZ]+(HH?|LL?)|[A-Z]Z[A-Z]?")
# Words beside a name that leave it the same thing.
_FILLERS = re.compile(r"(?i)\b(sil ?\d|sif|sis|ipl ?\d*|the|existing|interlock|\doo\d)\b|[\W_]")


class Mention(NamedTuple):
    """The names that some words may stand for. Unless `sure`, they only resemble them."""

    names: frozenset[str]
    sure: bool


def name_key(name: str) -> str:
    """
    >>> name_key("SIF-01") == name_key("sif 1"), name_key("SIF-10") == name_key("SIF-1")
    (True, False)
    """
    return re.sub(r"(?<!\d)0+(?=\d)", "", likeness(name))


def _stem(tag: Tag) -> tuple[str, str]:
    """LSHH-101, LZHH-101 and LAHH-101 are of one loop, and may be one trip."""
    return re.sub("(?<=.)[SAZ]+(?=HH$|LL$)", "S", tag.key[0]), tag.key[1]


def _goes_on(words: str, text: str) -> bool:
    """Whether they only begin a tag of the text, as LSHH-101 begins LSHH-101-2."""
    return any(words in tag.text and not tag.text.endswith(words) for tag in tags_in(text))


class Names:
    """The names of the functions that are known."""

    def __init__(self, names: Iterable[str]) -> None:
        self._whole: dict[str, set[str]] = defaultdict(set)
        self._by_stem: dict[tuple[str, str], list[tuple[Tag, str]]] = defaultdict(list)
        self._found: dict[str, list[Mention]] = {}
        for name in dict.fromkeys(names):
            self._whole[name_key(name)].add(name)
            for tag in tags_in(name):
                self._by_stem[_stem(tag)].append((tag, name))

    def mentions(self, text: str) -> list[Mention]:
        """
        >>> [tuple(m) for m in Names(["LSHH-101", "LSHH-10"]).mentions("High level (lshh 101)")]
        [(frozenset({'LSHH-101'}), True)]
        """
        if text not in self._found:
            self._found[text] = self._search(text)
        return self._found[text]

    def _named(self, text: str) -> frozenset[str]:
        names = self._whole.get(name_key(text), set())
        return frozenset({name for name in names if fold_tag(name) == fold_tag(text)} or names)

    def _search(self, text: str) -> list[Mention]:
        if names := self._named(text):
            return [Mention(names, sure=True)]
        spelt = list(self._spelt_out("; ".join(parts_of(text))))
        taken = {tag.key[:2] for m in spelt if m.sure for name in m.names for tag in tags_in(name)}
        tagged = (self._by_tag(tag, text) for tag in tags_in(text) if tag.key[:2] not in taken)
        return spelt + [mention for mention in tagged if mention.names]

    def _spelt_out(self, text: str) -> Iterator[Mention]:
        """Each known name that stands whole among the words, the longest first."""
        words, first = list(_WORD.finditer(text)), 0
        while first < len(words):
            for last in reversed(range(first, min(first + _MOST_WORDS, len(words)))):
                start, end = words[first].start(), words[last].end()
                if names := self._named(text[start:end]):
                    coded = all(tags_in(name) or name[2:].isupper() for name in names)
                    alone = not _FILLERS.sub("", f"{text[:start]} {text[end:]}")
                    if coded or alone or last > first:
                        whole = coded and not _goes_on(text[start:end], text)
                        yield Mention(names, alone or whole)
                    first = last
                    break
            first += 1

    def _by_tag(self, tag: Tag, text: str) -> Mention:
        """A name that holds this tag among other words, or with an area or a suffix left off."""
        suffix = tag.key[2]
        alike = [
            (other, name)
            for other, name in self._by_stem.get(_stem(tag), ())
            if _agree(tag.area, other.area) and _agree(suffix, other.key[2])
        ]
        alike = [pair for pair in alike if pair[0].key[0] == tag.key[0]] or alike
        same = [pair for pair in alike if pair[0][1:] == tag[1:]] or alike
        is_trip = bool(_TRIP_LETTERS.fullmatch(tag.key[0]))
        if not (is_trip or tag.text == text or any(other.text == name for other, name in same)):
            same = []  # "T-101 bund" is not "T-101 high level trip".
        sure = is_trip and len({other[1:] for other, _ in same}) == 1 and same[0][0].matches(tag)
        return Mention(frozenset(name for _, name in same), sure)


def _agree(one: str, other: str) -> bool:
    return one == other or not (one and other)
