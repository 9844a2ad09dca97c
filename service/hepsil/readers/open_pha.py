"""Open-PHA study files: each cause and consequence with a LOPA becomes a `lopa` calculation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hepsil.core.errors import InputError
from hepsil.core.inputs import fold
from hepsil.core.jsontext import Json
from hepsil.core.limits import MAX_TEXT_LENGTH
from hepsil.readers.contents import Contents, nearest
from hepsil.readers.worksheets.columns import split_names, squash
from hepsil.readers.worksheets.lopa_worksheet import KINDS
from hepsil.readers.worksheets.numbers import CellError, read_number

_SEVERITY_FIELDS = ("Consequence_Severity_ID", "Consequence_Severity_ID_Before_Safeguards")
# A safeguard with any of these set to false is no IPL, whatever Is_Ipl says.
_CRITERIA = ("Is_Safeguard", "Safeguard_Independent", "Safeguard_Effective", "Safeguard_Auditable")
# Where a safeguard's type brings no limit, these words in its text still bring theirs.
_LIMITED = {"alarm": "alarm|operator", "bpcs": "bpcs|dcs|control loop", "loto": "loto|lock.?out"}


@dataclass
class _Record:
    """An object of the file. Its numbers and booleans are text, and unset has three spellings."""

    contents: Contents
    fields: Json
    at: str

    def refuse(self, name: str, message: str) -> None:
        self.contents.errors.append(InputError(f"{self.at}/{name}", message))

    def text(self, name: str) -> str:
        value = self.fields.get(name)
        return "" if value in (None, "null") else " ".join(str(value).split())

    def flag(self, name: str) -> bool | None:
        if (text := self.text(name).lower()) not in ("", "true", "false"):
            self.refuse(name, "Give true or false.")
        return {"true": True, "false": False}.get(text)

    def number(self, name: str) -> float | None:
        try:
            text = self.text(name)
            return read_number(text, "fraction", "", points_only=True) if text else None
        except CellError as error:
            self.refuse(name, str(error))
            return None

    def part(self, name: str) -> "_Record":
        value = self.fields.get(name)
        return _Record(self.contents, value if isinstance(value, dict) else {}, f"{self.at}/{name}")

    def each(self, name: str) -> Iterator["_Record"]:
        items: Any = self.fields.get(name) or []
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            self.refuse(name, "Give a list of objects.")
            return
        for index, item in enumerate(items):
            # A placeholder that has been filled in is no placeholder.
            filled = any(item.get(below) for below in ("Deviations", "Causes", "Consequences"))
            if item.get("ID") != "empty" or filled:
                yield _Record(self.contents, item, f"{self.at}/{name}/{index}")


def read(document: Json) -> Contents:
    contents = Contents()
    root = _Record(contents, document, "")
    safeguards = {record.text("ID"): record for record in root.each("Safeguards")}
    severities = {r.text("ID"): r for r in root.part("Risk_Criteria").each("Severities")}
    project, without = root.part("Overview").text("Study_Name")[:MAX_TEXT_LENGTH], []
    for n, node in enumerate(root.each("Nodes"), 1):
        if node.flag("Disabled"):
            contents.notes.append(f"Node {n} is disabled, and was left out.")
            continue
        for d, deviation in enumerate(node.each("Deviations"), 1):
            for c, cause in enumerate(deviation.each("Causes"), 1):
                consequences = list(cause.each("Consequences"))
                if cause.text("Frequency") and not consequences:
                    without.append(f"{n}.{d}.{c}")
                for q, consequence in enumerate(consequences, 1):
                    number = f"{n}.{d}.{c}.{q}"
                    if _has_lopa(cause, consequence):
                        scenario = _Scenario(number, cause, consequence, safeguards)
                        scenario.add_to(contents, severities, project)
                    else:
                        without.append(number)
    if without:
        contents.notes.append(
            f"These scenarios have no LOPA, and were left out: {', '.join(without)}."
        )
    contents.errors = list({(e.pointer, e.message): e for e in contents.errors}.values())
    contents.notes = list(dict.fromkeys(contents.notes))
    return contents


def _has_lopa(cause: _Record, consequence: _Record) -> bool:
    required = consequence.flag("Lopa_Required")
    return bool(
        required or consequence.text("Mel") or (required is None and cause.text("Frequency"))
    )


class _Scenario:
    def __init__(
        self, number: str, cause: _Record, consequence: _Record, safeguards: dict[str, _Record]
    ) -> None:
        self.number, self.cause, self.consequence = number, cause, consequence
        self.places = {"": consequence.at, "/causes/0/frequency_per_year": f"{cause.at}/Frequency"}
        self.names: set[str] = set()
        self.modifiers: list[Json] = []
        self.layers: list[Json] = []
        self._add_modifiers(cause.each("Enabling_Events"), "EE")
        self._add_modifiers(consequence.each("Conditional_Modifiers"), "CM")
        for link in consequence.each("Safeguard_IDs"):
            if link.text("ID") in safeguards:
                self._add_layer(safeguards[link.text("ID")])
            else:
                link.refuse("ID", "The study has no safeguard with this ID.")

    def _unique(self, text: str) -> str:
        name = text[: MAX_TEXT_LENGTH - 10]
        if fold(name) in self.names:
            name = f"{name} ({len(self.names) + 1})"
        self.names.add(fold(name))
        return name

    def _add_modifiers(self, records: Iterator[_Record], prefix: str) -> None:
        for record in records:
            name, field = record.text(f"{prefix}_Description"), f"{prefix}_Probability"
            if (probability := record.number(field)) is not None:
                self.places[f"/causes/0/modifiers/{len(self.modifiers)}"] = f"{record.at}/{field}"
                self.modifiers.append(
                    {"name": self._unique(name or prefix), "probability": probability}
                )
            elif name:
                record.contents.notes.append(
                    f"In {self.number}, '{name}' has no probability, so no credit."
                )

    def _add_layer(self, safeguard: _Record) -> None:
        name, notes = safeguard.text("Safeguard") or "safeguard", safeguard.contents.notes
        if not safeguard.flag("Is_Ipl"):
            return
        against = ["Disabled"] if safeguard.flag("Disabled") else []
        against += [f"not {field}" for field in _CRITERIA if safeguard.flag(field) is False]
        if against:
            notes.append(f"The IPL '{name}' is marked {', '.join(against)}, and got no credit.")
            return
        if not safeguard.text("Pfd"):
            safeguard.refuse("Pfd", f"Give the IPL '{name}' a PFD, or unset Is_Ipl.")
        if (pfd := safeguard.number("Pfd")) is None:
            return
        stated = safeguard.text("Safeguard_Type")
        kind = KINDS.get(squash(stated), "other")
        if kind in ("other", "human"):
            text = f"{stated} {name}".lower()
            kind = next((k for k, words in _LIMITED.items() if re.search(words, text)), kind)
            notes.append(f"The IPL '{name}' has the type '{stated}', and was taken as {kind}.")
        uses = split_names(safeguard.text("Ipl_Tag")) or [f"safeguard {safeguard.text('ID')}"]
        self.places[f"/causes/0/layers/{len(self.layers)}"] = f"{safeguard.at}/Pfd"
        self.layers.append({"name": self._unique(name), "kind": kind, "pfd": pfd, "uses": uses})

    def _tolerable(self, severities: dict[str, _Record]) -> float | None:
        consequence = self.consequence
        self.places["/tolerable_frequency_per_year"] = f"{consequence.at}/Tmel"
        if consequence.text("Tmel"):
            return consequence.number("Tmel")
        named = [
            severities[i] for f in _SEVERITY_FIELDS if (i := consequence.text(f)) in severities
        ]
        targets = [t for severity in named if (t := severity.number("RM_Tmel")) is not None]
        if not targets:
            consequence.refuse(
                "Tmel", f"Give scenario {self.number} a target, or a severity with one."
            )
        return min(targets, default=None)

    def add_to(self, contents: Contents, severities: dict[str, _Record], project: str) -> None:
        text, consequence = self.cause.text("Cause"), self.consequence
        kind = self.cause.text("Cause_Type")
        tags = [tag for layer in self.layers for tag in layer["uses"]]
        cause = {
            "name": text[:MAX_TEXT_LENGTH] or "cause",
            "frequency_per_year": self.cause.number("Frequency"),
            "bpcs_is_initiator": bool(re.search("bpcs|dcs|control", kind, re.I)),
            # The file does not say what a cause uses, but its text often names an IPL's tag.
            "uses": [t for t in tags if re.search(rf"(?<!\w){re.escape(t)}(?!\w)", text, re.I)],
            "modifiers": self.modifiers,
            "layers": self.layers,
        }
        tolerable, stated = self._tolerable(severities), consequence.number("Mel")
        if stated is None and tolerable and (rrf := consequence.number("Rrf")):
            stated = rrf * tolerable
        self.places["/stated_frequency_per_year"] = f"{consequence.at}/Mel"
        request = {
            "method": "lopa",
            "tag": f"{self.number} {consequence.text('Consequence')}".strip()[:120],
            "project": project or None,
            "tolerable_frequency_per_year": tolerable,
            "stated_frequency_per_year": stated,
            "causes": [cause],
        }
        contents.add(
            {name: value for name, value in request.items() if value is not None},
            lambda error: InputError(nearest(self.places, error.pointer), error.message),
        )
