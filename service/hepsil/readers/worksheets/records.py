"""Maintenance records as they are exported: a row for each test, demand, bypass or error found."""

import re
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from hepsil.core.errors import InputError
from hepsil.core.inputs import fold_tag
from hepsil.core.jsontext import Json
from hepsil.readers.contents import Contents
from hepsil.readers.worksheets import dates
from hepsil.readers.worksheets.book import Book
from hepsil.readers.worksheets.columns import NOTES, Column, Layout, choices, each, squash
from hepsil.readers.worksheets.draft import in_sheet_terms
from hepsil.readers.worksheets.mapping import DateOrder
from hepsil.readers.worksheets.numbers import CellError
from hepsil.readers.worksheets.reading import read_tables
from hepsil.readers.worksheets.rows import listed
from hepsil.readers.worksheets.table import Table

_PASSES = "passed,ok,good,satisfactory,sat,success,successful"
_FAILS = "failed,failure,nok,not ok,unsatisfactory,unsat"
_TESTS = "test,proof test,function test,functional test"
_EVENTS = choices(
    passed_test=f"pass,{_PASSES},{each(_TESTS, 'pass,passed,ok')},passed proof test",
    failed_test=f"fail,failed,nok,not ok,{each(_TESTS, 'fail,failed,failure')},failed proof test",
    test=f"{_TESTS},tested",
    demand="real demand,process demand,successful demand",
    failed_on_demand="failure on demand,fail on demand,failed demand,demand failed,failed to trip",
    bypass="bypassed,override,overridden,inhibit,inhibited",
    error_found="error,human error,found error",
)
_RESULTS = choices(**{"pass": f"p,{_PASSES}", "fail": f"f,{_FAILS}"})
# An event and its result give the event as it is recorded. Other pairs contradict each other.
_WITH_RESULT = {
    ("test", "pass"): "passed_test",
    ("test", "fail"): "failed_test",
    ("passed_test", "pass"): "passed_test",
    ("failed_test", "fail"): "failed_test",
    ("demand", "pass"): "demand",
    ("demand", "fail"): "failed_on_demand",
    ("failed_on_demand", "fail"): "failed_on_demand",
    ("bypass", "pass"): "bypass",
    ("error_found", "fail"): "error_found",
}
_TELLS_OF_FAILURE = re.compile(
    r"(?i)(?<!no )(?<!not )(?<!without )\b(fail(ed|ure|s)?|nok|not ok|stuck|seized)\b"
    r"(?![- ](safe|open|closed?|position))"
    r"|\b(did|would|could) ?n[o']t (fully )?(close|open|trip|move|operate|stroke|respond|work)"
    r"|\bnot (performed|done|tested|carried out)\b|\btest (was )?(deferred|postponed|skipped)"
)
_DETAILS = {"test": ("passed_test", "failed_test"), "hours": ("bypass",), "error": ("error_found",)}
_DATE, _EVENT, _RESULT, _HOURS = ("date", 0), ("event", 0), ("result", 0), ("hours", 0)


def _is_a_pass(table: Table, row: int) -> bool:
    words = {squash(table.read_text(row, key)) for key in (_EVENT, *table.keys(_RESULT))}
    return all(_EVENTS.get(word) in ("passed_test", "test") for word in words if word)


# fmt: off
LAYOUT = Layout(
    "list of records",
    (
        Column("date", "Date", "event date,test date,date of test,date tested,date done",
               "When it happened.", "date",
               fallbacks="completed,completed on,date completed,completion date,actual finish,"
                         "finish date,timestamp,date time"),
        Column("tag", "Tag", "tag no,tag number,tag id,device tag,instrument tag",
               "The device or the function, as the study names it.",
               fallbacks="device,instrument,equipment,asset,functional location,function,sif"),
        Column("event", "Event", "event type,record type", "What happened.", "choice", _EVENTS,
               fallbacks="activity,work type,type"),
        Column("result", "Result", "test result,outcome,as found,as found result,pass/fail",
               "Of a test or a demand, as found. A fail in any such column counts.", "choice",
               _RESULTS, many=True),
        Column("test", "Test", "test name,test type", "Which test, where the device has several."),
        Column("hours", "Hours", each("bypass", "hours,time,duration"), "Of a bypass.", "hours",
               fallbacks="duration"),
        Column("error", "Error", "error name,human error", "Which of the study's was found."),
        NOTES,
    ),
    required=("date", "tag", "event"),
    excused=lambda given: ["event"] if _RESULT in given else [],
    credits=_is_a_pass,
    harmless="labou?r|man.?hours|notification|technician|crew|shift|^time$|as left",
)
# fmt: on


@dataclass
class Records:
    items: list[Json] = field(default_factory=list)
    places: list[tuple[Table, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def locate(self, pointer: str, message: str) -> InputError:
        """Move what is said of `/records/N` to its row and column."""
        found = re.match(r"/records/(\d+)(?:/(\w+))?", pointer)
        if found is None:
            return InputError(pointer, message)
        table, row = self.places[int(found[1])]
        key = (found[2], 0) if found[2] else None
        return table.error(row, key, in_sheet_terms(table, key, message) if key else message)

    def row(self, number: int) -> str:
        table, row = self.places[number]
        is_only = table is self.places[0][0] is self.places[-1][0]
        return f"row {row}" if is_only else f"'{table.sheet.name}' row {row}"

    def respell(self, study: Json) -> None:
        """A maintenance system has its own capitals and hyphens for the study's names."""
        sections = {"tag": ("devices", "functions"), "test": ("tests",), "error": ("human_errors",)}
        for name, holders in sections.items():
            known = {fold_tag(key): key for holder in holders for key in study.get(holder, ())}
            given = dict.fromkeys(record[name] for record in self.items if name in record)
            ours = {text: known.get(fold_tag(text), text) for text in given}
            for record in self.items:
                if name in record:
                    record[name] = ours[record[name]]
            if changed := [f"'{text}' as '{key}'" for text, key in ours.items() if text != key]:
                self.notes.append(f"These were read as the study spells them: {listed(changed)}.")


def read_records(book: Book, order: DateOrder | None) -> Records:
    """Raises `InvalidInputError` with every error found."""
    contents, records = Contents(notes=list(book.notes)), Records()
    read_tables(contents, book, [(LAYOUT, partial(read, records=records, order=order))])
    records.notes = contents.accepted().notes
    return records


def read(table: Table, records: Records | None = None, order: DateOrder | None = None) -> None:
    records = records or Records()
    if _HOURS in table.columns:
        index, heading = table.columns[_HOURS]
        if not heading.unit and (heading.mapped or "hours" in table.header.texts[index].lower()):
            table.columns[_HOURS] = index, heading._replace(unit="h")
    days = _read_dates(table, order or (table.mapping.date_order if table.mapping else None))
    for row in table.data_rows():
        event = _read_event(table, row)
        given = {"date": days.get(row), "tag": table.read(row, ("tag", 0)), "event": event}
        for name, own in _DETAILS.items():
            if event in own:
                given[name] = table.agreed([row], (name, 0))[1]
            elif name != "error" and table.holds(row, (name, 0)):
                table.waive(row, (name, 0))  # An export gives every job its hours.
                table.note(f"the {name} column was read only for {' and '.join(own)}")
        table.waive(row, *table.keys(("notes", 0)))
        if given["tag"] is None and row not in table.flawed:
            table.refuse(row, ("tag", 0), "Give the tag that this record is about.")
        records.items.append({name: value for name, value in given.items() if value is not None})
        records.places.append((table, row))
    table.refuse_unread()


def _read_event(table: Table, row: int) -> str | None:
    results = {table.read(row, key) for key in table.keys(_RESULT)}
    result = "fail" if "fail" in results else "pass" if "pass" in results else None
    event: str | None = table.agreed([row], _EVENT)[1] or ("test" if result else None)
    if row in table.flawed:
        return None
    if event is None or (event == "test" and result is None):
        place = _RESULT if event and _RESULT in table.columns else _EVENT
        table.refuse(row, place, "Say what happened: of a test, whether it passed or failed.")
    elif result and (event := _WITH_RESULT.get((event, result))) is None:
        table.refuse(row, _RESULT, "This contradicts the event. Make them agree.")
    elif event == "passed_test":
        _look_for_failure(table, row)
    return event


def _look_for_failure(table: Table, row: int) -> None:
    """A device that failed, was mended and then passed is often written up as a pass."""
    for index in (*table.unknown, *(table.columns[key][0] for key in table.keys(("notes", 0)))):
        cell = table.at(row, index)
        if isinstance(cell, str) and _TELLS_OF_FAILURE.search(cell):
            reason = f"'{cell[:60]}' tells of a failure or of no test, yet a pass is recorded."
            table.object(row, index, reason)


def _read_dates(table: Table, order: DateOrder | None) -> dict[int, str]:
    cells = {row: table.read(row, _DATE) for row in table.data_rows()}
    doubt = None
    if order is None:
        order, doubt = dates.order_of([cell for cell in cells.values() if cell is not None])
        if order:
            table.note(f"the dates were read {order}, as those past the 12th show")
    days: dict[int, date] = {}
    asked = False
    for row, cell in cells.items():
        try:
            if cell is None:
                raise CellError("Give the date.")
            if doubt:
                raise dates.UnknownOrderError(doubt)
            days[row] = dates.read_date(cell, order)
        except dates.UnknownOrderError as error:
            if not asked:
                mend = "Say which comes first, with --date-order or a mapping's date_order."
                table.refuse(row, _DATE, f"{error} {mend}")
            asked = True
            table.flawed.add(row)
        except CellError as error:
            table.refuse(row, _DATE, str(error))
    return {row: day.isoformat() for row, day in days.items()}
