"""One cause of a study file, with the factors that the application would count for it."""

import re

from hepsil.core.inputs import fold
from hepsil.core.jsontext import Json
from hepsil.core.limits import MAX_TEXT_LENGTH
from hepsil.readers.open_pha.records import Record, Study
from hepsil.readers.worksheets.columns import squash
from hepsil.readers.worksheets.layer_kinds import KINDS, LIMITED, is_control_failure, kind_in
from hepsil.readers.worksheets.names import User, reveal_sharing, split_names
from hepsil.readers.worksheets.vocabulary import names_no_credit

# A safeguard with any of these set to false is no IPL, whatever Is_Ipl says.
_CRITERIA = ("Is_Safeguard", "Safeguard_Independent", "Safeguard_Effective", "Safeguard_Auditable")
_MOST_CREDITS = 5


class CauseReader:
    def __init__(self, study: Study, number: str, places: dict[str, str], at: str) -> None:
        """`places` gains where each field of the request's cause, at `at`, stands in the file."""
        self.study, self.number, self.places, self.at = study, number, places, at
        self.notes = study.contents.notes
        self.names: set[str] = set()
        self.modifiers: list[Json] = []
        self.layers: list[Json] = []
        self.users: list[User] = []

    def read(self, cause: Record, consequence: Record, category: str) -> Json:
        self._add_modifiers(cause, "Enabling_Events", "EE")
        if category:
            holder, prefix = f"Conditional_Modifiers_{category}", f"CM_{category[0]}"
            self._add_modifiers(consequence, holder, prefix)
        else:
            self._add_modifiers(consequence, "Conditional_Modifiers", "CM")
        linking = cause if category else consequence
        for link in linking.each("Safeguard_IDs"):
            if link.text("ID") in self.study.safeguards:
                safeguard = self.study.safeguards[link.text("ID")]
                self._add_layer(safeguard, shown=linking.shows("Safeguard_IDs"))
            else:
                link.refuse("ID", "The study has no safeguard with this ID.")
        text = cause.text("Cause")
        # The file does not say what a cause uses, but its text often names an IPL's tag.
        tags = [tag for layer in self.layers for tag in layer["uses"]]
        uses = [t for t in tags if re.search(rf"(?<!\w){re.escape(t)}(?!\w)", text, re.I)]
        reveal_sharing([User(uses, "", text), *self.users])
        return {
            "name": text[:MAX_TEXT_LENGTH] or "cause",
            "frequency_per_year": self._frequency(cause),
            "bpcs_is_initiator": self._is_control_failure(cause),
            "uses": uses,
            "modifiers": self.modifiers,
            "layers": self.layers,
        }

    def _frequency(self, cause: Record) -> float | None:
        field = self.study.frequency_field
        self.places[f"{self.at}/frequency_per_year"] = f"{cause.at}/{field}"
        source = self.study.likelihoods.get(cause.text(field)) if self.study.implicit else cause
        if not (frequency := source.number("Frequency") if source else None):
            wanted = "a likelihood that has a frequency" if self.study.implicit else "a frequency"
            cause.refuse(field, f"Give this cause of scenario {self.number} {wanted} above 0.")
        return frequency

    def _is_control_failure(self, cause: Record) -> bool:
        if stated := cause.text("Cause_Type"):
            return bool(re.search("bpcs|dcs|control|instrument", stated, re.I))
        # The column for the type starts hidden, so a blank says nothing.
        if found := is_control_failure(cause.text("Cause")):
            self.notes.append(
                f"The cause '{cause.text('Cause')[:80]}' has no type, and by its words was taken "
                "as a failure of the control system."
            )
        return found

    def _unique(self, text: str) -> str:
        name = text[: MAX_TEXT_LENGTH - 10]
        if fold(name) in self.names:
            name = f"{name} ({len(self.names) + 1})"
        self.names.add(fold(name))
        return name

    def _probability(self, record: Record, field: str) -> float | None:
        value = record.number(field)
        if value is None:
            return None
        if not self.study.implicit and 0 < value <= 1:
            return value
        if self.study.implicit and 0 <= value <= _MOST_CREDITS:
            return 10**-value
        wanted = f"0 to {_MOST_CREDITS} credits" if self.study.implicit else "more than 0, up to 1"
        is_rrf = field == "Pfd" and value > 1
        hint = f" If {value:g} is an RRF, write {1 / value:.3g}." if is_rrf else ""
        record.refuse(field, f"Give {wanted}.{hint}")
        return None

    def _add_modifiers(self, holder: Record, list_name: str, prefix: str) -> None:
        field = f"{prefix}_Credit" if self.study.implicit else f"{prefix}_Probability"
        for record in holder.each(list_name):
            name = record.text(f"{prefix}_Description")
            if not record.text(field):
                if name:
                    self.notes.append(f"In {self.number}, '{name}' has no figure, so no credit.")
            elif not (holder.shows(list_name) and record.shows(field)):
                what = list_name.replace("_", " ").lower()
                self.notes.append(
                    f"The study hides its {what}, so as in Open-PHA they do not count."
                )
            elif (probability := self._probability(record, field)) is not None:
                self.places[f"{self.at}/modifiers/{len(self.modifiers)}"] = f"{record.at}/{field}"
                modifier = {"name": self._unique(name or prefix), "probability": probability}
                self.modifiers.append(modifier | ({"kind": "enabling"} if prefix == "EE" else {}))

    def _add_layer(self, safeguard: Record, *, shown: bool) -> None:
        name = safeguard.text("Safeguard") or "safeguard"
        field = "Ipl_Credit" if self.study.implicit else "Pfd"
        if not safeguard.flag("Is_Ipl"):
            return
        if not (shown and safeguard.shows(field)):
            self.notes.append("The study hides its IPLs, so as in Open-PHA they do not count.")
            return
        against = ["Disabled"] if safeguard.flag("Disabled") else []
        against += [f"not {each}" for each in _CRITERIA if safeguard.flag(each) is False]
        if against:
            self.notes.append(
                f"The IPL '{name}' is marked {', '.join(against)}, and got no credit."
            )
            return
        if not safeguard.text(field):
            wanted = "its credits" if self.study.implicit else "a PFD"
            safeguard.refuse(field, f"Give the IPL '{name}' {wanted}, or unset Is_Ipl.")
        if (pfd := self._probability(safeguard, field)) is None:
            return
        if pfd < 1 and names_no_credit(name):
            message = f"'{name[:80]}' may mean that it earns no credit. Disable it, or reword it."
            safeguard.refuse("Safeguard", message)
        stated, tags = safeguard.text("Safeguard_Type"), safeguard.text("Ipl_Tag")
        kind = KINDS.get(squash(stated), "other")
        if kind in ("other", "human"):
            # Where the type brings no limit, the words still bring theirs.
            worded = kind_in(f"{stated} {name} {tags}")
            kind = worded if worded in LIMITED else kind
            self.notes.append(f"The IPL '{name}' has the type '{stated}', and was taken as {kind}.")
        uses = split_names(tags) or [f"safeguard {safeguard.text('ID')}"]
        is_instrumented = kind in ("bpcs", "alarm", "sif")
        self.users.append(User(uses, tags, name if is_instrumented and not tags else ""))
        self.places[f"{self.at}/layers/{len(self.layers)}"] = f"{safeguard.at}/{field}"
        self.layers.append({"name": self._unique(name), "kind": kind, "pfd": pfd, "uses": uses})
