"""The people and equipment that a cell lists, and which of them two cells share."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from hepsil.core.inputs import fold_tag
from hepsil.core.tags import Tag, between_tags, likeness, parts_of, tags_in

_REMARK = re.compile(r"\([^()]*\)|\[[^\]]*\]|^[^:]*:")


def split_names(text: str) -> list[str]:
    """People and equipment listed in one cell. Where there are tags, the remarks on them go.

    >>> split_names("LT/LIC-100 and P-1A/B; I/P 7"), split_names("None")
    (['LT-100', 'LIC-100', 'P-1A', 'P-1B', 'I/P 7'], [])
    >>> split_names("via 21-LT-100 (shared) 21-LIC-100+board operator")
    ['21-LT-100', '21-LIC-100', 'board operator']
    """
    names = (name for part in parts_of(text) for name in [t.text for t in tags_in(part)] or [part])
    return list(dict.fromkeys(names))


@lru_cache(maxsize=4096)
def _bare_names(text: str) -> frozenset[str]:
    """What else a cell may be calling someone: its parts without their remarks and tags."""
    bare = set()
    for part in parts_of(_REMARK.sub(" ", text)) + parts_of(text):
        for piece in (part, *re.split(r"[()\[\]:]", ":".join(between_tags(part)))):
            bare.add(likeness(piece))
    return frozenset(bare)


class User(NamedTuple):
    """A cause or a layer."""

    uses: list[str]
    text: str
    """The cells that `uses` came from."""
    name: str = ""
    """Searched for instruments where nothing says what it uses."""


def _with_groups(tags: list[Tag]) -> list[Tag]:
    """LT-100A/B is also called LT-100. LT-100A alone may well be another instrument."""
    stems = Counter((tag.area, *tag.key[:2]) for tag in {t._replace(text="") for t in tags})
    grouped = (tag for tag in tags if tag.key[2] and stems[tag.area, *tag.key[:2]] > 1)
    return tags + [tag._replace(key=(*tag.key[:2], "")) for tag in grouped]


def reveal_sharing(users: list[User]) -> list[str]:
    """Add to each `uses` what it shares with an earlier one under another spelling, or by a tag in
    its name. The calculation compares whole names alone. Gives what was added."""
    added = []
    known = [
        (user, [*tags_in(user.text), *(t for t in tags_in(user.name) if t.is_instrument())])
        for user in users[:200]
    ]
    groups = [_with_groups(tags) for _, tags in known]
    for index, (later, tags) in enumerate(known):
        for number, (earlier, earlier_tags) in enumerate(known[:index]):
            if not set(map(fold_tag, later.uses)).isdisjoint(map(fold_tag, earlier.uses)):
                continue
            shared = [tag.text for tag in groups[number] if any(map(tag.matches, tags))]
            shared += [tag.text for tag in earlier_tags if any(map(tag.matches, groups[index]))]
            for one, other in ((earlier, later), (later, earlier)):
                keys = {likeness(n): n for n in one.uses}
                shared += [name for key, name in keys.items() if key in _bare_names(other.text)]
            for name in shared[:1]:
                added.append(name)
                for user in (earlier, later):
                    user.uses.extend({name}.difference(user.uses))
    return added
