"""Each consequence on the LOPA worksheet becomes a `lopa` calculation."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from hepsil.core.arithmetic import at_most
from hepsil.core.errors import HepsilError, InputError
from hepsil.core.inputs import fold
from hepsil.core.jsontext import Json
from hepsil.core.limits import MAX_TEXT_LENGTH
from hepsil.engine import calculate
from hepsil.readers.contents import Contents, nearest
from hepsil.readers.open_pha.causes import CauseReader
from hepsil.readers.open_pha.records import Record, Study

_CATEGORIES = ("Safety", "Environment", "Asset", "Community", "Reputation")


def read(document: Json) -> Contents:
    contents = Contents()
    study, without = Study(contents, document), []
    for n, node in enumerate(study.root.each("Nodes"), 1):
        if node.flag("Disabled"):
            contents.notes.append(f"Node {n} is disabled, and was left out.")
            continue
        alike: dict[tuple[str, str], list[Json]] = defaultdict(list)
        for number, consequence, causes in _scenarios(node, str(n)):
            if consequence is None or not _is_on_worksheet(study, consequence, causes):
                without.append(number)
            elif "Causes" in consequence.fields:
                _add_by_category(study, number, consequence, causes)
            else:
                same = (
                    fold(consequence.text("Consequence")),
                    consequence.text("Consequence_Type_ID"),
                )
                alike[same].append(_add(study, number, consequence, causes, ""))
        for (text, _), requests in alike.items():
            if text and len(requests) > 1:
                _add_up(contents, requests)
    if without:
        listed = ", ".join(without[:100]) + (" and more" if len(without) > 100 else "")
        contents.notes.append(f"These scenarios have no LOPA, and were left out: {listed}.")
    contents.errors = list({(e.pointer, e.message): e for e in contents.errors}.values())
    contents.notes = list(dict.fromkeys(contents.notes))
    return contents


def _scenarios(node: Record, n: str) -> Iterator[tuple[str, Record | None, list[Record]]]:
    """Each consequence with its causes, whichever of them holds the other."""
    for d, deviation in enumerate(node.each("Deviations"), 1):
        for q, consequence in enumerate(deviation.each("Consequences"), 1):
            consequence.fields.setdefault("Causes", [])
            yield f"{n}.{d}.{q}", consequence, list(consequence.each("Causes"))
        for c, cause in enumerate(deviation.each("Causes"), 1):
            consequences = list(cause.each("Consequences"))
            if cause.text("Frequency") and not consequences:
                yield f"{n}.{d}.{c}", None, []
            for q, consequence in enumerate(consequences, 1):
                yield f"{n}.{d}.{c}.{q}", consequence, [cause]


def _is_on_worksheet(study: Study, consequence: Record, causes: list[Record]) -> bool:
    """One that is not marked either way is checked if it can be, which is the cautious side."""
    if (required := consequence.flag("Lopa_Required")) is not None:
        return required
    has_frequency = any(cause.text(study.frequency_field) for cause in causes)
    return has_frequency and any(_target(study, consequence, c) for c in ("", *_CATEGORIES))


def _of(field: str, category: str) -> str:
    return f"{field}_{category}" if category else field


def _target(study: Study, consequence: Record, category: str) -> float | None:
    if own := consequence.number(_of("Tmel", category)):
        return own
    field = f"{category or 'Consequence'}_Severity_ID"
    named = (
        study.severities.get(consequence.text(f)) for f in (field, f"{field}_Before_Safeguards")
    )
    return min(filter(None, (s.number("RM_Tmel") for s in named if s)), default=None)


def _add_by_category(study: Study, number: str, consequence: Record, causes: list[Record]) -> None:
    """Each category has its own target and its own modifiers."""
    categories = [c for c in _CATEGORIES if _target(study, consequence, c)] or ["Safety"]
    for category in categories:
        request = _add(study, number, consequence, causes, category)
        if categories != ["Safety"]:
            request["tag"] += f" ({category.lower()})"


def _add(
    study: Study, number: str, consequence: Record, causes: list[Record], category: str
) -> Json:
    tolerable = _target(study, consequence, category)
    if tolerable is None:
        message = f"Give scenario {number} a target, or a severity with one."
        consequence.refuse(_of("Tmel", category), message)
    # The application writes 0 for a figure that it has not calculated.
    stated = None if study.implicit else consequence.number(_of("Mel", category)) or None
    if stated is None and tolerable and not study.implicit:
        stated = (consequence.number(_of("Rrf", category)) or 0) * tolerable or None
    places = {
        "": consequence.at,
        "/tolerable_frequency_per_year": f"{consequence.at}/{_of('Tmel', category)}",
        "/stated_frequency_per_year": f"{consequence.at}/{_of('Mel', category)}",
    }
    readers = (CauseReader(study, number, places, f"/causes/{i}") for i in range(len(causes)))
    fields: dict[str, Any] = {
        "method": "lopa",
        "tag": f"{number} {consequence.text('Consequence')}".strip()[:120],
        "project": study.root.part("Overview").text("Study_Name")[:MAX_TEXT_LENGTH] or None,
        "tolerable_frequency_per_year": tolerable,
        "stated_frequency_per_year": stated,
        "causes": [r.read(c, consequence, category) for r, c in zip(readers, causes, strict=True)],
    }
    request = {name: value for name, value in fields.items() if value is not None}
    refused = {error.pointer for error in study.contents.errors[-50:]}

    def locate(error: InputError) -> InputError | None:
        at = nearest(places, error.pointer)
        return None if at in refused else InputError(at, error.message)

    if causes:
        study.contents.add(request, locate)
    else:
        consequence.refuse("Causes", f"Give scenario {number} a cause.")
    return request


def _add_up(contents: Contents, requests: list[Json]) -> None:
    """The file holds each cause against the target alone, though the plant suffers them all."""
    if contents.errors:
        return
    try:
        each = [calculate(request, trace=False).result.frequency_per_year for request in requests]
    except HepsilError:
        return  # It is reported when the scenario is calculated in its turn.
    total, missed = sum(each), []
    for request, own in zip(requests, each, strict=True):
        target = request["tolerable_frequency_per_year"]
        if at_most(own, target) and not at_most(total, target):
            request["other_causes_per_year"] = total - own
            missed.append(request["tag"].partition(" ")[0])
    if missed:
        contents.notes.append(
            f"Warning: {', '.join(missed)} pass singly, but the causes of that consequence come to "
            f"{total:.3g} a year together, which misses the target."
        )
