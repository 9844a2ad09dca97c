"""The SIF register: subsystems and human errors by tag, in a row each or side by side."""

import re
from typing import Any

from hepsil.core.inputs import fold
from hepsil.core.jsontext import Json
from hepsil.core.tags import tags_in
from hepsil.readers.worksheets import sif_columns
from hepsil.readers.worksheets.cells import AGREEMENT
from hepsil.readers.worksheets.columns import Column, Key, Slot
from hepsil.readers.worksheets.draft import Draft
from hepsil.readers.worksheets.numbers import looks_numeric
from hepsil.readers.worksheets.sif_columns import (
    FIGURES,
    GIVEN,
    OF_DEVICE,
    OF_ERROR,
    OF_PART,
    OF_SIF,
    OF_TESTS,
    OF_UPKEEP,
    RATES,
)
from hepsil.readers.worksheets.table import Table
from hepsil.readers.worksheets.totals import compare_totals

LAYOUT = sif_columns.LAYOUT
_ROLE, _VOTE = ("role", 0), ("part.vote", 0)
_RESULTS = ("part.pfh_per_hour", "part.safe_failure_fraction")
# What a row for each SIF may give once, for all its subsystems.
_COMMON = {column.field for column in (*OF_UPKEEP, *OF_TESTS)}


def read(table: Table) -> None:
    groups, roles = table.groups(), []
    slots = list(dict.fromkeys(slot for _, slot in table.columns if slot))
    for tag, rows in groups:
        draft, all_rows = Draft(table, rows, {"method": "sif", "tag": tag}), table.with_totals(rows)
        for column in OF_SIF:
            draft.copy(f"/{column.field}", all_rows, (column.field, 0))
        if "target" not in draft.request and table.flawed.isdisjoint(rows):
            table.refuse(rows[0], ("target/sil", 0), f"Give '{tag}' a target SIL, RRF or PFD.")
        if _ROLE in table.columns:
            _read_rows(draft, rows)
            _read_total(draft, all_rows, [("part.pfd", 0)], only=compare_totals(draft))
        elif slots:
            _read_across(draft, rows, slots)
            _read_total(draft, all_rows, [("part.pfd", 0)], only=set(all_rows))
        else:
            _read_whole(draft, rows)
        if "subsystems" not in draft.request and table.flawed.isdisjoint(rows):
            table.refuse(rows[0], None, f"Give '{tag}' its subsystems.")
        draft.finish()
        roles.append({subsystem["role"] for subsystem in draft.request.get("subsystems", [])})
    if all(len(own) < 2 for own in roles) and len(set().union(*roles)) > 1:
        message = "No tag has more than one role, so these seem to be instruments. Tag the SIFs."
        table.refuse(groups[0][1][0], ("tag", 0), message)
    table.refuse_unread()


def _read_rows(draft: Draft, rows: list[int]) -> None:
    table, parts = draft.table, list[tuple[str, list[int]]]()
    details = [key for key in table.columns if "." in key[0]]
    for row in rows:
        role = table.read(row, _ROLE)
        if parts and role in (None, parts[-1][0]) and _shares_a_vote(table, parts[-1][1][-1], row):
            parts[-1][1].append(row)
        elif role is not None:
            parts.append((role, [row]))
        elif not table.holds(row, _ROLE) and any(table.holds(row, key) for key in details):
            table.refuse(row, _ROLE, "Say what this row is, or delete it.")
    joined: dict[str, str | None] = {}
    for role, own in parts:
        part = _Part(draft, own, 0)
        part.read(role, table.read_text(own[0], _ROLE))
        joined |= {fold(name): part.item.get("name") for name in part.names if len(own) > 1}
    for error in draft.request.get("human_errors", ()):
        if fold(error.get("subsystem", "")) in joined:
            error["subsystem"] = joined[fold(error["subsystem"])]


def _shares_a_vote(table: Table, above: int, row: int) -> bool:
    """Redundant channels of devices in series fail more often than each device voted alone."""
    if _VOTE not in table.columns or not table.holds(row, _VOTE):
        return False
    is_one = table.spans(row, _VOTE) or (row, table.columns[_VOTE][0]) in table.dittos
    m, n = _counts(table.read_text(row, _VOTE))
    have_rates = all(any(table.holds(r, (field, 0)) for field in RATES) for r in (above, row))
    return is_one and m < n and have_rates


def _counts(vote: str | None) -> tuple[int, int]:
    found = re.findall(r"\d", vote or "")
    return (int(found[0]), int(found[1])) if len(found) == 2 else (1, 1)


def _read_across(draft: Draft, rows: list[int], slots: list[Slot]) -> None:
    table = draft.table
    for row in rows:
        for slot in slots:
            keys = [key for key in table.columns if key[1] == slot]
            figures = [key for key in keys if key[0] in FIGURES] or keys
            if any(table.holds(row, key) for key in keys) and (label := LAYOUT.label(str(slot))):
                _Part(draft, [row], slot).read(label.value, str(slot))
            elif all(table.cell(row, key) is None for key in figures):
                table.refuse(
                    row, figures[0], "Fill this in, or write - if the SIF has no such part."
                )
        if table.holds(row, ("error.hep", 0)):
            _Part(draft, [row], 0).read("human_error", "human error")
        table.waive(row, ("part.name", 0), ("part.rrf", 0))  # The whole SIF's.
        table.waive(row, *((column.field, 0) for column in OF_UPKEEP))


def _read_whole(draft: Draft, rows: list[int]) -> None:
    """One figure for the whole SIF, which can be held against its target and no more."""
    table, row, tag = draft.table, rows[0], draft.request["tag"]
    if len(rows) > 1 or any(re.fullmatch(r"\w{1,2}[TV]", t.key[0]) for t in tags_in(tag)):
        message = "This seems to be a part of a SIF. Give the sheet a column 'Role'."
        table.refuse(rows[-1], None, message)
        table.flawed.update(rows)
        return
    part, stated = _Part(draft, rows, 0), ("stated_pfd", 0)
    if any((field, 0) in table.columns for field in GIVEN):
        _read_total(draft, rows, [], only=set())
    else:
        part.aliases["part.pfd"] = stated
    part.read("final_element", "the whole SIF")
    if table.holds(row, ("error.hep", 0)):
        _Part(draft, [row], 0).read("human_error", "human error")
    table.note("each SIF has one figure and no roles, so it stands as its own final element")


def _read_total(draft: Draft, rows: list[int], more: list[Key], only: set[int]) -> None:
    """What the sheet makes of the whole SIF. `more` columns hold that on the rows `only`."""
    table, keys = draft.table, draft.table.keys(("stated_pfd", 0))
    places = [(row, key) for row in rows for key in keys]
    places += [(row, key) for row in only for key in more]
    found = {table.read(*place) for place in places if looks_numeric(table.cell(*place))}
    for row in rows:
        table.waive(row, *keys)
    # Several figures are the subsystems' own, or subtotals.
    if len(found) == 1 and draft.request.get("mode", "low_demand") == "low_demand":
        draft.put("/stated_pfd", rows[0], next(iter(keys + more)), found.pop())


class _Part:
    """A subsystem or a human error. Several rows are devices in series in each of its channels."""

    def __init__(self, draft: Draft, rows: list[int], slot: Slot) -> None:
        self.draft, self.table, self.rows, self.slot = draft, draft.table, rows, slot
        self.aliases: dict[str, Key] = {}
        self.names: list[str] = []
        self.at, self.item = "", Json()

    def _key(self, field: str) -> Key:
        is_common = field in _COMMON and (field, self.slot) not in self.table.columns
        return self.aliases.get(field, (field, 0 if is_common else self.slot))

    def _holds(self, *fields: str) -> bool:
        return any(self.table.holds(row, self._key(f)) for row in self.rows for f in fields)

    def _copy(self, *columns: Column) -> None:
        for column in columns:
            pointer = f"{self.at}/{column.field.partition('.')[2]}"
            self.draft.copy(pointer, self.rows, self._key(column.field))

    def read(self, role: str, otherwise_named: str) -> None:
        table, row, key = self.table, self.rows[0], self._key("part.name")
        field = "human_errors" if role == "human_error" else "subsystems"
        self.at, self.item = self.draft.append(self.draft.request, "", field, row)
        self.names = [name for own in self.rows if (name := table.read(own, key))]
        needs_name = key in table.columns and _ROLE in table.columns
        name = " + ".join(dict.fromkeys(self.names)) or (None if needs_name else otherwise_named)
        self.draft.put(f"{self.at}/name", row, key, name)
        if role == "human_error":
            self._read_error()
            return
        self.item["role"] = role
        self._copy(*OF_PART)
        self._check_quantity(_counts(self.item.get("vote"))[1])
        if self._holds(*RATES):
            self._read_rates()
        elif self._holds(*GIVEN):
            self._read_given()
        elif table.flawed.isdisjoint(self.rows):
            has_upkeep = self._holds(*_COMMON) and not self.slot
            fields = FIGURES if has_upkeep else GIVEN + RATES
            place = next((k for f in fields if (k := self._key(f)) in table.columns), None)
            table.refuse(row, place, "Give this subsystem its PFD, or its failure rates.")

    def _read_error(self) -> None:
        self._copy(*OF_ERROR)
        self._check_quantity(int(self.item.get("channels", 1)))
        if "dependence" in self.item and self.item.keys().isdisjoint(("subsystem", "channels")):
            message = "With a dependence, name the subsystem it defeats."
            self.table.refuse(self.rows[0], self._key("error.subsystem"), message)

    def _check_quantity(self, channels: int) -> None:
        key = self._key("part.quantity")
        for row in self.rows:
            if self.table.read(row, key) not in (None, 1, channels):
                message = "Give devices in series a row each, and redundant ones a Vote."
                self.table.refuse(row, key, f"This many would not be counted. {message}")

    def _stated(self) -> tuple[Key, float | None]:
        table, row = self.table, self.rows[0]
        key, by_rrf = self._key("part.pfd"), self._key("part.rrf")
        pfd, rrf = table.read(row, key), table.read(row, by_rrf)
        if rrf is None:
            return key, pfd
        if rrf < 1:
            table.refuse(row, by_rrf, "An RRF is 1 or more. Is this a PFD?")
        elif pfd is None and not self._holds(*RATES):
            return by_rrf, 1 / rrf
        elif pfd is None or abs(pfd * rrf - 1) > AGREEMENT:
            message = (
                "Is this 'Target RRF'? If so, call it that; if not, give the PFD that it means."
            )
            table.refuse(row, by_rrf, message)
        return key, pfd

    def _read_given(self) -> None:
        table, row = self.table, self.rows[0]
        self.draft.put(f"{self.at}/pfd", row, *self._stated())
        self._copy(*(LAYOUT.by_field[field] for field in _RESULTS))
        if self._holds(*(column.field for column in OF_UPKEEP)):
            table.waive(row, *(self._key(column.field) for column in OF_UPKEEP))
            table.note("beside a given PFD, intervals, repair times and betas are taken as in it")

    def _read_rates(self) -> None:
        table, row = self.table, self.rows[0]
        if len(self.rows) == 1:
            self._read_device(self.at, row)
            self.draft.put(f"{self.at}/stated_pfd", row, *self._stated())
        else:
            self._read_series()
        for column in (*OF_UPKEEP, *OF_TESTS):
            if column.field != "part.beta_d" or self._holds("part.beta", "part.beta_d"):
                self._copy(column)
        if self._holds(*_RESULTS):
            for own in self.rows:
                table.waive(own, *map(self._key, _RESULTS))
            table.note("beside failure rates, a PFH or an SFF is calculated anew")

    def _read_series(self) -> None:
        table, rows = self.table, self.rows
        kinds = {re.sub(r"\d|\b\w\b|(?<=\d)[a-z]\b", "", fold(name)) for name in self.names}
        if len(kinds) == 1:
            message = "Are these rows the channels of this vote? Give one row for all its channels."
            table.refuse(rows[0], _VOTE, message)
        for row in rows:
            at, _ = self.draft.append(self.item, self.at, "devices", row)
            self.draft.copy(f"{at}/name", [row], self._key("part.name"))
            self._read_device(at, row)
            table.waive(row, self._key("part.pfd"))
        table.note("rows under one redundant vote were read as devices in series in each channel")

    def _read_device(self, at: str, row: int) -> None:
        """Any two of the dangerous rates and the coverage give the rest."""
        table, keys = self.table, [self._key(column.field) for column in OF_DEVICE]
        values: list[Any] = [table.read(row, key) for key in keys]
        du, dd, total, coverage, safe = values
        if du is None and total is not None and dd is not None:
            du = max(0.0, total - dd)
        if du is not None:
            if total is not None and coverage is not None:
                if du < total * (1 - coverage) * (1 - AGREEMENT):
                    message = "Lambda D and this coverage give a higher Lambda DU. Make them agree."
                    table.refuse(row, keys[3], message)
            elif total is not None and dd is not None and du + dd < total * (1 - AGREEMENT):
                table.refuse(row, keys[2], "This is more than DU and DD together. Make them agree.")
            if dd is None and total is not None:
                dd = max(0.0, total - du)
            elif dd is None and coverage is not None and coverage < 1:
                dd = du * coverage / (1 - coverage)
            elif dd is None:
                dd = table.agreed([row], keys[1])[1] if not table.holds(row, keys[1]) else None
            total = coverage = None
        for key, value in zip(keys, (du, dd, total, coverage, safe), strict=True):
            self.draft.put(f"{at}/{key[0].partition('.')[2]}", row, key, value)
