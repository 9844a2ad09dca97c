"""The LOPA worksheet: each cause with its modifiers and layers, below it or beside it."""

from hepsil.core.inputs import fold
from hepsil.core.jsontext import Json
from hepsil.readers.worksheets.columns import (
    DEPENDENCE,
    SHARED_COLUMNS,
    TAG_SYNONYMS,
    YES_NO,
    Column,
    Layout,
    choices,
)
from hepsil.readers.worksheets.draft import Draft
from hepsil.readers.worksheets.table import Table

KINDS = choices(
    bpcs="control loop,control system,dcs,control",
    alarm="alarm response,operator response,operator",
    human="procedure,procedural,administrative",
    loto="lockout,lock out tag out",
    sif="sis,esd",  # Not "trip" or "interlock", which may run on the control system.
    relief="psv,prv,relief valve,rupture disc,rupture disk",
    passive="dike,dyke,bund",
    other="",
)

# Each field is the kind of object, then its own field.
# fmt: off
_OF_CAUSE = (
    Column("cause.name", "Cause", "initiating event,initiating cause,ie",
           "A blank is the cause above."),
    Column("cause.frequency_per_year", "Frequency (per year)",
           "cause frequency,initiating frequency,initiating event frequency,ief,ie frequency",
           "Of the cause.", "per_year"),
    Column("cause.opportunities_per_year", "Opportunities (per year)", "tasks",
           "With a HEP, in place of the frequency.", "per_year"),
    Column("cause.hep", "HEP", "human error probability", "For each opportunity.", "fraction"),
    Column("cause.bpcs_is_initiator", "BPCS is initiator", "bpcs cause,cause is bpcs",
           "Whether the cause is a failure of the control system.", "choice", YES_NO),
    Column("cause.uses", "Cause uses", "cause relies on",
           "People and equipment, parted by semicolons.", "names", strict=True),
)
_OF_MODIFIER = (
    Column("modifier.name", "Modifier", "conditional modifier,cm,enabling condition",
           "An enabling condition, a time at risk or the like.", numbered=True),
    Column("modifier.probability", "Modifier probability",
           "probability,cm probability,conditional modifier probability",
           "Of the modifier.", "fraction", numbered=True),
)
_OF_LAYER = (
    Column("layer.name", "Layer", "ipl,safeguard,protection layer,layer name,ipl name",
           "One on each row, or numbered across as in IPL 1, IPL 1 PFD.", numbered=True),
    Column("layer.kind", "Kind", "layer kind,layer type,ipl kind,ipl type,type,safeguard type",
           "It sets the limit on credit.", "choice", KINDS, numbered=True),
    Column("layer.pfd", "PFD", "layer pfd,ipl pfd,pfdavg,safeguard pfd",
           "As claimed.", "fraction", numbered=True),
    Column("layer.uses", "Layer uses", "uses,ipl uses,relies on",
           "People and equipment, parted by semicolons.", "names", strict=True, numbered=True),
    Column("layer.dependence", "Dependence", "dependency,layer dependence,ipl dependence",
           "On the cause and earlier layers.", "choice", DEPENDENCE, strict=True, numbered=True),
)
_TOLERABLE = "tolerable_frequency_per_year"
LAYOUT = Layout(
    "LOPA worksheet",
    (
        Column("tag", "Scenario", f"{TAG_SYNONYMS},scenario id,scenario no",
               "Its causes add up. A blank is the scenario above."),
        Column(_TOLERABLE, "Tolerable frequency (per year)",
               "tmel,tolerable,target,target frequency", "Each scenario needs it.", "per_year"),
        *_OF_CAUSE, *_OF_MODIFIER, *_OF_LAYER, *SHARED_COLUMNS,
    ),
    required=("tag", _TOLERABLE, "cause.name"),
    unsupported={r"(ipl\d*)?(isipl|validipl|iplvalid|credit(ed|taken)?|independent)\d*":
                 "Every layer listed is credited, so remove those that should not be."},
)
# fmt: on
_NAME = "cause.name", 0


def read(table: Table) -> None:
    for tag, rows in table.groups():
        draft = Draft(table, rows, {"method": "lopa", "tag": tag})
        draft.copy(f"/{_TOLERABLE}", rows, (_TOLERABLE, 0))
        if not any(table.holds(row, (_TOLERABLE, 0)) for row in rows):
            table.refuse(rows[0], (_TOLERABLE, 0), f"Give '{tag}' a tolerable frequency.")
        for own in _rows_by_cause(table, rows):
            at, cause = draft.append(draft.request, "", "causes", own[0])
            for column in _OF_CAUSE:
                given = own[:1] if column.field == _NAME[0] else own
                draft.copy(f"{at}/{column.field.partition('.')[2]}", given, (column.field, 0))
            _note_repeats(table, own)
            for row in own:
                added = _read_items(draft, cause, at, row, "modifiers", _OF_MODIFIER)
                added += _read_items(draft, cause, at, row, "layers", _OF_LAYER)
                if not added and row != own[0]:
                    message = "This row adds nothing. If it is another cause, name it otherwise."
                    table.refuse(row, _NAME, message)
        draft.finish()


def _rows_by_cause(table: Table, rows: list[int]) -> list[list[int]]:
    """Two causes taken for one would lose a frequency and pool their layers, so doubt refuses."""
    causes: dict[str, list[int]] = {}
    across = any(slot for name, slot in table.columns if name.startswith("layer."))
    current = None
    for row in rows:
        name = table.read(row, _NAME)
        if name is None:
            if current is None or any(table.holds(row, (c.field, 0)) for c in _OF_CAUSE):
                table.refuse(row, _NAME, "Name the cause that this row begins.")
                continue
        elif fold(name) in causes and (across or fold(name) != current):
            first = causes[fold(name)][0]
            table.refuse(row, _NAME, f"Row {first} has this cause too. Join them, or rename one.")
            continue
        else:
            current = fold(name)
        causes.setdefault(current or "", []).append(row)
    return list(causes.values())


def _note_repeats(table: Table, rows: list[int]) -> None:
    """A frequency typed again may be filled down, or may begin a second cause of the same name."""
    starts = [r for r in rows if any(table.holds(r, (c.field, 0)) for c in _OF_CAUSE[1:4])]
    if len(starts) > 1:
        table.note(f"rows {rows[0]} to {rows[-1]} were read as one cause with all their layers")


def _read_items(
    draft: Draft, cause: Json, at: str, row: int, name: str, columns: tuple[Column, ...]
) -> int:
    """Add the row's modifiers or layers to its cause, and count them."""
    table, fields, count = draft.table, [column.field for column in columns], 0
    for slot in sorted({slot for field, slot in table.columns if field in fields}):
        if any(table.holds(row, (field, slot)) for field in fields):
            here, _ = draft.append(cause, at, name, row)
            for field in fields:
                draft.copy(f"{here}/{field.partition('.')[2]}", [row], (field, slot))
            if name == "modifiers" and cause[name][-1] in cause[name][:-1]:
                cause[name].pop()  # Merged or filled down the cause's rows, it counts once.
            else:
                count += 1
    return count
