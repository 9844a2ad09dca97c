"""SLIM's generic factors, and telling from a factor's name whether more of it harms."""

import re

from hepsil.core.catalog import Catalog
from hepsil.core.inputs import fold
from hepsil.core.sources import EMBREY

# Each activity's generic factors. True where a higher rating makes an error more likely.
_GENERIC_FACTORS = {
    "action": {
        "unclear signal to act": True,
        "chance of an earlier wrong diagnosis": True,
        "barriers against the error": False,
        "procedure quality": False,
        "time pressure": True,
        "distractions": True,
        "training": False,
    },
    "checking": {
        "cue to start the check": False,
        "felt importance of the check": False,
        "belief that the check is redundant": True,
    },
    "communication": {
        "cue to communicate": False,
        "formal protocol": False,
        "shared understanding": False,
        "message complexity": True,
        "redundant channels": False,
    },
    "information_retrieval": {
        "cue to look the information up": False,
        "presentation of the information": False,
        "accuracy of the source": False,
        "ambiguity of the source": True,
    },
    "selection": {
        "cue to select": False,
        "labelling": False,
        "colour or shape coding": False,
        "closeness of similar items": True,
    },
}
FACTOR_SETS = Catalog(
    "slim-factor-sets",
    "Generic factors by activity, as slim inputs rated at their worst until you rate them",
    f"{EMBREY}, Table 2; directions other than those of an action are hepsil's reading",
    "paper",
    [
        {
            "activity": activity,
            "request": {
                "method": "slim",
                "factors": [
                    {"name": name, "rating": 100 if harmful else 0, "reversed": harmful}
                    for name, harmful in factors.items()
                ],
            },
        }
        for activity, factors in _GENERIC_FACTORS.items()
    ],
)

# Words for what makes an error likelier, and words that turn such a name into a good thing.
_HARMFUL = re.compile(
    r"time pressure|(work|production|peer|schedule) pressure|^pressure$|stress|fatigue|tired|"
    r"noise|noisy|distract|interrupt|work ?load|overload|complexity|difficulty|ambigu|unclear|"
    r"confus|urgency|haste|boredom|monoton|complacen|inexperience|unfamiliar|time shortage|"
    r"alarm flood|nuisance|glare|(lack|shortage) of (time|training|experience|staff|sleep)|"
    + "|".join(f for set_ in _GENERIC_FACTORS.values() for f, harmful in set_.items() if harmful)
)
_TURNED = re.compile(
    r"\b(no|not|low|little|less|without|free|freedom|absence|manage\w*|control\w*|protection|"
    r"toleran\w+|resist\w+|coping|adequa\w+|suitab\w+|unambigu\w+|uninterrupt\w+)\b|"
    r"lack of (?!time\b(?! pressure)|training|experience|staff|sleep)"
)


def sounds_harmful(name: str) -> bool:
    """
    >>> sounds_harmful("Time_Pressure"), sounds_harmful("low stress")
    (True, False)
    """
    words = fold(name.replace("_", " ").replace("-", " "))
    return bool(_HARMFUL.search(words)) and not _TURNED.search(words)
