"""The papers' own remedies, as changes to a given SIF, LOPA or study."""

import re
from collections.abc import Iterator

from hepsil.analysis.changes import Change, objects
from hepsil.analysis.people import LEVELS, level_of, multipliers
from hepsil.analysis.schedules import (
    duration_field,
    interval_of,
    retimed,
    schedules,
    takes_devices_out,
)
from hepsil.analysis.wording import owner_name
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.human.checks import is_calibration

Remedy = tuple[str, list[Change]]

# The papers take an alarm or a limit switch to fail about as often as an average person does.
DETECTION_FAILURE = 0.02
# How long a test is taken to keep its devices in bypass, where the model does not say.
TEST_DURATION_HOURS = 2.0
# Ratings that the proposals aim for: good practice, not perfection.
_GOOD_RATING = 75.0
_GOOD_MEDIA_RATING = 3.0

# An error has no kind but its name. An alarm or a switch sees a position; it does not see a wrong
# setting, nor stop a bypass that is meant (Bridges, Dowell & Massello 2023, Example 01).
_RESISTS_DETECTION = re.compile(
    r"set.?point|trip.?(point|setting)|\b(range|span)|configur|(?<!un)intention|deliberat",
    re.IGNORECASE,
)
IS_A_POSITION = re.compile(
    r"bypass|isolat|valve|shut|closed|open|overrid|inhibit|jumper|forced|manual|disabled",
    re.IGNORECASE,
)


def resists_detection(name: str) -> bool:
    return is_calibration(name) or _RESISTS_DETECTION.search(name) is not None


def human_errors(document: Json) -> Iterator[tuple[str, str, Json]]:
    """The pointer, name and fields of each error of a study, or of any SIF in the request."""
    for at, node in objects(document):
        errors = node.get("human_errors") or []
        keyed = errors.items() if isinstance(errors, dict) else enumerate(errors)
        for key, error in keyed:
            yield f"{at}/human_errors/{escape(str(key))}", error.get("name", key), error


def propose(document: Json) -> Iterator[Remedy]:
    """Candidates, wherever they apply in the request. Some may turn out not to help."""
    for at, name, error in human_errors(document):
        if level_of(error.get("dependence")) > LEVELS.index("low"):
            yield f"stagger the work behind '{name}'", [Change(f"{at}/dependence", "low")]
        if not resists_detection(name):
            yield f"detect '{name}'", [Change(f"{at}/detection_failure", DETECTION_FAILURE)]
    for at, node in objects(document):
        owner = owner_name(document, at) if document["method"] == "study" else None
        for name, changes in _for_factors(at, node):
            yield f"{name} for '{owner}'" if owner else name, changes
    yield from _for_tests(document)


def _for_factors(at: str, node: Json) -> Iterator[Remedy]:
    for here, factor, multiplier in multipliers(at, node):
        if multiplier > 1:
            yield f"bring {factor} to nominal", [Change(here, "nominal")]
    method = node.get("method")
    if method == "media-hep":
        for factor, rating in (node.get("ratings") or {}).items():
            if rating > _GOOD_MEDIA_RATING:
                yield f"better {factor}", [Change(f"{at}/ratings/{factor}", _GOOD_MEDIA_RATING)]
    elif method == "slim":
        yield from _for_slim_factors(at, node)
    elif method == "alarm-layer":
        for stage, index in (node.get("stages") or {}).items():
            yield from _for_slim_factors(f"{at}/stages/{stage}", index)


def _for_slim_factors(at: str, index: Json) -> Iterator[Remedy]:
    for here, factor in objects(index.get("factors"), f"{at}/factors"):
        if factor.get("rating") is not None:
            good = 100 - _GOOD_RATING if factor.get("reversed") else _GOOD_RATING
            yield f"better {factor['name']}", [Change(f"{here}/rating", good)]


def _for_tests(document: Json) -> Iterator[Remedy]:
    testing = takes_devices_out(document)
    for at, schedule in schedules(document).items():
        name, hours = owner_name(document, at) or "the subsystem", interval_of(schedule)
        test = f"do '{name}'" if at.startswith("/tests/") else f"test {name}"
        halved, field = retimed(at, schedule, hours / 2), duration_field(schedule)
        if at in testing and schedule.get(field) is None:
            halved.append(Change(f"{at}/{field}", TEST_DURATION_HOURS))
        yield f"{test} twice as often", halved
        # Tests take devices out of service and leave errors, so fewer can be better.
        yield f"{test} half as often", retimed(at, schedule, hours * 2)
