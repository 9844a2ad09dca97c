"""The modifiers and layers of one cause. All of them lower its frequency, so doubt refuses."""

import math
import re
from typing import Any

from hepsil.core.inputs import fold, fold_tag
from hepsil.core.jsontext import Json
from hepsil.core.tags import Tag, tags_in
from hepsil.readers.worksheets import vocabulary
from hepsil.readers.worksheets.cells import AGREEMENT
from hepsil.readers.worksheets.columns import Key, Label, Slot, squash
from hepsil.readers.worksheets.draft import Draft
from hepsil.readers.worksheets.layer_kinds import KINDS, LIMITED, kind_in
from hepsil.readers.worksheets.lopa_columns import FIGURES, LAYOUT
from hepsil.readers.worksheets.names import User, reveal_sharing

# What to say of a sheet once, and the things that it is said of, in order.
Remarks = dict[str, dict[str, None]]

_MOST_CREDITS = 4
# At or below this, a column headed "Fatality" is more likely the study's result.
_LEAST_GUESSED_MODIFIER = 1e-3
_NONE = ("none", "nil", "no", "no credit")
_ENABLING = re.compile(r"enabl|time at risk|^e[ce]\b", re.IGNORECASE)
_FAMILIAR = re.compile(r"ignit|occup|presen|expos|fatal|injur|vulner|enabl|at risk|near|wind|time")


class Credit:
    def __init__(
        self, draft: Draft, at: str, cause: Json, rows: list[int], remarks: Remarks
    ) -> None:
        self.draft, self.table, self.at = draft, draft.table, at
        self.cause, self.rows, self.remarks = cause, rows, remarks
        self.layer_rows: set[int] = set()
        self._slots: dict[tuple[str, Slot], list[Key]] = {}
        for key, (_, heading) in self.table.columns.items():
            if heading.column.group in ("modifier", "layer"):
                self._slots.setdefault((heading.column.group, key[1]), []).append(key)
        if not any(isinstance(slot, str) for _, slot in self._slots):
            self._slots = dict(sorted(self._slots.items()))
        self.is_across = any(slot for group, slot in self._slots if group == "layer")
        self._users: list[tuple[int, Json, User]] = []
        self._add_user(at, cause, rows, "cause", 0)

    def read_row(self, row: int) -> bool:
        """Whether the row holds a modifier or a layer that the cause did not have."""
        table, added = self.table, False
        for (group, slot), keys in self._slots.items():
            held = [key for key in keys if table.holds(row, key)]
            if held and row != self.rows[0] and all(table.spans(row, key) for key in held):
                table.waive(row, *keys)  # Merged down the cause's rows, it counts once.
            elif all(table.read_text(row, key).lower() in _NONE for key in held):
                self._check_stray_denial(row, held)
                table.waive(row, *keys)
            elif group == "layer":
                added = True
                self._read_layer(row, slot, keys)
            else:
                added |= self._read_modifier(row, slot, keys)
        return added

    def _check_stray_denial(self, row: int, held: list[Key]) -> None:
        """A No on a row with no layer can only be about its modifier."""
        denials = [key for key in held if key[0].startswith("layer.credited")]
        if denials and self.table.holds(row, ("modifier.probability", 0)):
            self.table.refuse(row, denials[0], "If the modifier does not count, delete it.")

    def _label(self, slot: Slot) -> Label | None:
        return LAYOUT.label(slot) if isinstance(slot, str) else None

    def _header(self, keys: list[Key]) -> str:
        """What the sheet calls a slot that has no column for a name."""
        key = next((key for key in keys if key[0] in FIGURES), keys[0])
        return self.table.header.texts[self.table.columns[key][0]]

    def _name(self, row: int, key: Key, keys: list[Key]) -> Any:
        name = self.table.read(row, key)
        is_plain = not key[1] and self._header(keys).lower() in ("pfd", "probability")
        if name is None and (
            isinstance(key[1], str) or not (key in self.table.columns or is_plain)
        ):
            return self._header(keys)
        return name

    def _set_aside(self, row: int, keys: list[Key], why: str, name: str | None) -> None:
        self.table.waive(row, *keys)
        self.remarks[why][f"'{(name or 'unnamed')[:60]}' in row {row}"] = None

    def _is_total(self, name: str | None, field: str) -> bool:
        tag = self.draft.request["tag"]
        return bool(
            name and self.cause.get(field) and vocabulary.is_total(name, tag, products=True)
        )

    def _check_figure(self, row: int, key: Key, value: float) -> None:
        table, hidden = self.table, self.table.sheet.hidden_rows
        index, heading = table.columns[key]
        name = f"{heading.column.group}.name", key[1]
        if value == 0:
            table.refuse(row, key, "0 says that it never fails. For no credit, write 1 or -.")
        elif value == 1:
            return
        elif vocabulary.names_no_credit(table.read_text(row, name)):
            message = "This may mean that it earns no credit. Delete it, or reword it."
            table.refuse(row, name, message)
        elif row in hidden and self.rows[0] not in hidden:
            message = "This row is hidden and its cause shows. Unhide it, or delete it."
            table.refuse(row, key, message)
        elif index in table.sheet.hidden_columns and not heading.mapped:
            table.object(row, index, "This column is hidden, and gives credit. Unhide it.")
        elif row != self.rows[0] and table.spans(row, key):
            message = "One merged figure would count for each of its rows. Join them in one row."
            table.refuse(row, key, message)

    def _read_modifier(self, row: int, slot: Slot, keys: list[Key]) -> bool:
        table, key, label = self.table, ("modifier.probability", slot), self._label(slot)
        name = self._name(row, ("modifier.name", slot), keys)
        if self._is_total(name, "modifiers"):
            self._set_aside(row, keys, "these totals were not counted again", name)
            return True
        probability, earlier = table.read(row, key), self.cause.get("modifiers", [])
        if any((m.get("name"), m.get("probability")) == (name, probability) for m in earlier):
            table.waive(row, *keys)  # Filled down the cause's rows, it counts once.
            return False
        kind = table.agreed([row], ("modifier.kind", slot))[1]
        if probability is not None:
            self._check_figure(row, key, probability)
            guessed = label is not None and not table.columns[key][1].mapped
            if guessed and 0 < probability <= _LEAST_GUESSED_MODIFIER:
                table.object(row, table.columns[key][0], "This is too small to take as a modifier.")
            elif kind is None and name:
                self._check_repeat(row, key, name, probability)
        headers = (table.header.texts[table.columns[own][0]] for own in keys)
        if kind is None and any(map(_ENABLING.search, (*headers, str(slot)))):
            kind = "enabling"
        at, _ = self.draft.append(self.cause, self.at, "modifiers", row)
        for field, value in (("name", name), ("probability", probability), ("kind", kind)):
            self.draft.put(f"{at}/{field}", row, (f"modifier.{field}", slot), value)
        return True

    def _check_repeat(self, row: int, key: Key, name: str, probability: float) -> None:
        earlier = self.cause.get("modifiers", [])
        figures = [modifier.get("probability", 1) for modifier in earlier]
        is_product = sum(f < 1 for f in figures) > 1 and math.isclose(
            probability, math.prod(figures)
        )
        if is_product and not _FAMILIAR.search(name.lower()):
            message = "This is the product of the modifiers before it. If it is their total, delete"
            self.table.refuse(row, key, f"{message} it; if not, give its Modifier kind.")
        for other in (modifier.get("name", "") for modifier in earlier):
            if self._label(key[1]) and str(key[1]) in other.lower():
                self.table.refuse(row, key, f"'{other}' seems to count this already. Keep one.")

    def _is_credited(self, row: int, slot: Slot) -> bool:
        table, keys = self.table, self.table.keys(("layer.credited", slot))
        if any(table.cell(row, key) in (*vocabulary.DASHES,) for key in keys):
            return False
        if any(table.read(row, key) is False for key in keys):
            return False
        for key in keys:
            table.demand([row], key)
        return True

    def _pfd(self, row: int, slot: Slot) -> tuple[Key, float | None]:
        """From a PFD, an RRF or credits. Of several, the first counts and the rest must agree."""
        table, given = self.table, []
        keys = [(field, slot) for field in FIGURES[:3] if (field, slot) in table.columns]
        for key in keys:
            if (value := table.read(row, key)) is None:
                continue
            if key[0] == "layer.pfd":
                given.append((key, value))
            elif key[0] == "layer.rrf" and value >= 1:
                given.append((key, 1 / value))
            elif key[0] == "layer.credits" and (value == 0 or 0.5 <= value <= _MOST_CREDITS):
                given.append((key, 10**-value))
            else:
                message = f"{value:g} does not fit this header. Is it a PFD, an RRF or credits?"
                table.refuse(row, key, message)
        for key, value in given[1:]:
            # Whole credits are rounded down from the PFD.
            slack = 9.5 if key[0] == "layer.credits" else 1 + AGREEMENT
            if value > given[0][1] * slack:
                message = (
                    f"This gives a PFD of {value:.3g}, not {given[0][1]:.3g}. Make them agree."
                )
                table.refuse(row, key, message)
        return given[0] if given else ((keys or [("layer.pfd", slot)])[0], None)

    def _read_layer(self, row: int, slot: Slot, keys: list[Key]) -> None:
        table, figures = self.table, [key for key in keys if key[0] in FIGURES]
        cells = [table.cell(row, key) for key in figures]
        denied = [c for c in cells if vocabulary.is_dash(c) or str(c).lower() in _NONE]
        unpriced = denied and len(denied) == sum(cell is not None for cell in cells)
        if unpriced or not self._is_credited(row, slot):
            name = table.read_text(row, ("layer.name", slot)) or self._header(keys)
            self._set_aside(row, keys, "the sheet gives these layers no credit", name)
            return
        name = self._name(row, ("layer.name", slot), keys)
        if self._is_total(name, "layers"):
            self._set_aside(row, keys, "these totals were not counted again", name)
            return
        key, pfd = self._pfd(row, slot)
        if pfd == 1 and not table.holds(row, ("layer.name", slot)):
            table.waive(row, *keys)  # How a form with a column for each layer says "none".
            return
        if pfd is not None:
            self._check_figure(row, key, pfd)
        at, layer = self.draft.append(self.cause, self.at, "layers", row)
        self.draft.put(f"{at}/name", row, ("layer.name", slot), name)
        self.draft.put(f"{at}/kind", row, ("layer.kind", slot), self._kind(row, slot, name, pfd))
        self.draft.put(f"{at}/pfd", row, key, pfd)
        self._add_user(at, layer, [row], "layer", slot)
        self.draft.copy(f"{at}/dependence", [row], ("layer.dependence", slot))
        self.layer_rows.add(row)

    def _kind(self, row: int, slot: Slot, name: str | None, pfd: float | None) -> Any:
        table, key, label = self.table, ("layer.kind", slot), self._label(slot)
        typed = table.cell(row, key) if table.holds(row, key) else None
        if isinstance(typed, str) and squash(typed) not in KINDS and kind_in(typed):
            table.waive(row, key)
            name = typed
        elif typed is not None or name is None:
            return table.read(row, key)
        kind = kind_in(f"{name} {table.read_text(row, ('layer.tag', slot))}")
        if label and (label.value in LIMITED or kind not in LIMITED):
            kind = label.value
        kind = kind or table.defaults.get(key[0]) or ("other" if pfd == 1 else None)
        if kind is not None:
            self.remarks["these kinds were taken from the words"][f"'{name[:60]}' as {kind}"] = None
        elif row not in table.flawed:
            column = LAYOUT.by_field[key[0]]
            message = (
                f"What kind of layer is '{name[:60]}'? It sets the limit on credit. Under Kind"
            )
            place = next(
                k for k in (key, ("layer.name", slot), *table.columns) if k in table.columns
            )
            table.refuse(row, place, f"{message}, give one of: {', '.join(column.options())}.")
        return kind

    def _add_user(self, at: str, item: Json, rows: list[int], group: str, slot: Slot) -> None:
        table, key = self.table, (f"{group}.uses", slot)
        self.draft.copy(f"{at}/uses", rows, key)
        tagged = [(row, own) for own in table.keys((f"{group}.tag", slot)) for row in rows]
        uses = list(item.get("uses", []))
        for name in (name for place in tagged for name in table.read(*place) or ()):
            uses += [] if fold_tag(name) in map(fold_tag, uses) else [name]
        text = "; ".join(filter(None, (table.read_text(*p) for p in [(rows[0], key), *tagged])))
        # A relief valve's name may say where it stands; an alarm's or a trip's says what it reads.
        is_instrumented = item.get("kind", "bpcs") in ("bpcs", "alarm", "sif")
        is_stated = table.cell(rows[0], key) is not None
        name = item.get("name", "") if is_instrumented and not is_stated else ""
        self._users.append((rows[0] if group == "layer" else 0, item, User(uses, text, name)))

    def tags_beside(self, row: int) -> list[Tag]:
        """Those of the cause, and of the layers on its other rows."""
        others = (user for own, _, user in self._users if own != row)
        return [tag for user in others for tag in tags_in(f"{user.text}; {user.name}")]

    def finish(self) -> None:
        for name in reveal_sharing([user for _, _, user in self._users]):
            where = f"{fold(name).upper()} under the cause in row {self.rows[0]}"
            self.remarks["these are named twice, and count as shared"][where] = None
        for _, item, user in self._users:
            if user.uses:
                item["uses"] = user.uses
