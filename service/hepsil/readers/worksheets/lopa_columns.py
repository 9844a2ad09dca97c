"""The columns of a LOPA worksheet, in all the ways that firms lay them out."""

import re
from collections import Counter
from collections.abc import Callable

from hepsil.readers.worksheets.columns import (
    DEPENDENCE,
    SHARED_COLUMNS,
    TAG_SYNONYMS,
    YES_NO,
    Column,
    Headings,
    Label,
    Layout,
    Slot,
    choices,
    each,
    squash,
)
from hepsil.readers.worksheets.grid import Cell
from hepsil.readers.worksheets.layer_kinds import KINDS
from hepsil.readers.worksheets.numbers import looks_numeric
from hepsil.readers.worksheets.table import Table
from hepsil.readers.worksheets.vocabulary import answer

_CAUSE = "cause,initiating event,initiating cause,initiating,initiation,initiator,ie"
_LAYER = "ipl,layer,safeguard,protection layer,independent protection layer,barrier,pl"
_MODIFIER = "modifier,conditional modifier,cm,enabling condition,enabling event,enabling,ec,ee"
_CRITERIA = (
    "independent,effective,auditable,specific,dependable,valid,credit taken,credited,counted,"
    "creditable,qualifies,is ipl,as ipl,ipl y/n,ipl yes/no,valid ipl"
)
TOLERABLE = "tolerable_frequency_per_year"

# Each field is the kind of object, then its own field.
# fmt: off
OF_CAUSE = (
    Column("cause.name", "Cause", f"{_CAUSE},causes,{each(_CAUSE, 'description,name')}",
           "A blank is the cause above."),
    Column("cause.frequency_per_year", "Frequency (per year)",
           f"ief,icl,iel,freq,{each(_CAUSE, 'frequency,freq,likelihood,rate')}",
           "Of the cause.", "per_year", fallbacks="likelihood"),
    Column("cause.opportunities_per_year", "Opportunities (per year)", "tasks",
           "With a HEP, in place of the frequency.", "per_year"),
    Column("cause.hep", "HEP", "human error probability", "For each opportunity.", "fraction"),
    Column("cause.bpcs_is_initiator", "BPCS is initiator", "bpcs cause,cause is bpcs",
           "Whether the cause is a failure of the control system.", "choice", YES_NO),
)
_MORE_OF_CAUSE = (
    Column("cause.uses", "Cause uses", "cause relies on",
           "People and equipment, parted by semicolons.", "names", strict=True),
    Column("cause.tag", "Cause tag", each(_CAUSE, "tag,tags,tag no,equipment,device"),
           "Counts among what the cause uses.", "names", many=True, optional=True),
    Column("cause.count", "Cause count", "number of causes,no of causes,number of sources",
           "How many there are of this cause. It multiplies the frequency.", "number",
           strict=True, optional=True),
)
OF_MODIFIER = (
    Column("modifier.name", "Modifier", f"{_MODIFIER},{each(_MODIFIER, 'name,description')}",
           "An enabling condition, a time at risk or the like.", numbered=True,
           short="name,description"),
    Column("modifier.probability", "Modifier probability",
           f"probability,{each(_MODIFIER, 'probability,prob,value,factor')}",
           "Of the modifier.", "fraction", numbered=True,
           short="probability,prob,p,factor,value,fraction"),
    Column("modifier.kind", "Modifier kind", "modifier type,cm type",
           "Only an enabling one lowers the demands on layers. Conditional if blank.", "choice",
           choices(enabling="enabling condition,enabling event,ec,ee",
                   conditional="conditional modifier,cm"), numbered=True, short="kind"),
)
OF_LAYER = (
    Column("layer.name", "Layer", f"{_LAYER},ipls,safeguards,{each(_LAYER, 'name,description')}",
           "One on each row, or numbered across as in IPL 1, IPL 1 PFD.", numbered=True,
           short="name,description"),
    Column("layer.kind", "Kind", f"type,{each(_LAYER, 'kind,type')}",
           "It sets the limit on credit. If blank, it is taken from the layer's name.",
           "choice", KINDS, numbered=True, short="kind"),
    Column("layer.pfd", "PFD", f"pfdavg,{each(_LAYER, 'pfd,pfdavg')}",
           "As claimed.", "fraction", numbered=True, short="PFD,pfdavg"),
    Column("layer.rrf", "RRF",
           f"risk reduction,risk reduction factor,{each(_LAYER, 'rrf')}",
           "In place of the PFD.", "number", numbered=True, short="RRF", optional=True),
    Column("layer.credits", "Credits",
           f"credit,{each(_LAYER + ',lopa,no of,number of', 'credit,credits')}",
           "In place of the PFD: each is a factor of ten.", "number", numbered=True,
           short="credits,credit", optional=True),
    Column("layer.uses", "Layer uses", f"uses,relies on,{each(_LAYER, 'uses')}",
           "People and equipment, parted by semicolons.", "names", strict=True, numbered=True,
           short="uses"),
    Column("layer.tag", "Layer tag",
           each(f"{_LAYER},instrument,device,sensor,final element,sif", "tag,tags,tag no"),
           "Counts among what the layer uses.", "names", numbered=True, short="tag,tags",
           many=True, optional=True),
    Column("layer.dependence", "Dependence", f"dependency,{each(_LAYER, 'dependence')}",
           "On the cause and earlier layers.", "choice", DEPENDENCE, strict=True, numbered=True,
           short="dependence"),
    Column("layer.credited", "Credited", f"{_CRITERIA},{each(_LAYER + ',is', _CRITERIA)}",
           "A no, or a dash, takes the layer's credit away. Several columns may ask.", "choice",
           YES_NO, strict=True, numbered=True, short="credited,independent", many=True,
           optional=True),
)
COLUMNS = (
    Column("tag", "Scenario", "scenario id,scenario no,scenario number,scenario ref",
           "Its causes add up. A blank is the scenario above.",
           fallbacks=f"{TAG_SYNONYMS},scenario name,impact event,impact event description,"
                     "hazardous event,hazard,consequence,consequence description,"
                     "scenario description"),
    Column(TOLERABLE, "Tolerable frequency (per year)",
           "tmel,tolerable,target,target frequency,tmef,rtc,tolerable risk,risk tolerance,"
           "risk tolerance criteria,target mitigated event likelihood,target likelihood",
           "Each scenario needs it.", "per_year"),
    Column("severity", "Severity", "severity level,consequence severity,severity category",
           "Gives the tolerable frequency, by a mapping's targets.", many=True, optional=True),
    Column("limits/alarm", "Alarm limit", "",
           "The lowest PFD that an alarm may claim in this scenario; 0.1 if blank.", "fraction",
           optional=True),
    *OF_CAUSE, *_MORE_OF_CAUSE, *OF_MODIFIER, *OF_LAYER, *SHARED_COLUMNS,
)
_AROUND_LAYERS = (
    "general|basic|process|systems?|etc|and|or|of|additional|restricted|ipls?|layers?|protection|"
    "safeguards?|response|action|intervention|devices?|valves?|dis[ck]s?|loop|with|independent"
)
_AROUND_MODIFIERS = "of|personnel|persons?|people|in|the|area|conditional|modifiers?|cm"
LABELS = (
    Label("layer", "alarm", "alarms?|operator", _AROUND_LAYERS),
    Label("layer", "bpcs", "bpcs|dcs|(process )?control"),
    Label("layer", "sif", "sif|sis|esd"),
    Label("layer", "loto", "loto"),
    Label("layer", "human", "procedures?|procedural|administrative|human"),
    Label("layer", "relief", "(pressure )?relief|psv|prv|rupture"),
    Label("layer", "passive", "d[iy]kes?|bunds?|passive"),
    Label("layer", "other",
          "(process|inherent|inherently safer?) design|mitigation|mechanical|access|others?"),
    Label("modifier", "enabling", "time at risk", _AROUND_MODIFIERS),
    Label("modifier", "conditional",
          "ignition|explosion|occupancy|presence|present|affected area|exposure|fatality|"
          "(personnel|persons?|people) in (the )?area|"
          "(fatal )?injury|vulnerability|wind( direction)?"),
)
# fmt: on
FIGURES = ("layer.pfd", "layer.rrf", "layer.credits", "modifier.probability")
_BY_FIELD = {column.field: column for column in COLUMNS}
# What stands to the right of these is what the study asks for, not what the plant has.
_RESULT = re.compile(r"intermediate|gap|required|(?<!un)mitigated|^me[fl]\b", re.IGNORECASE)
# The first slot of layers that repeat one header.
_UNNUMBERED = 90
Cells = Callable[[int], list[Cell]]


def _become(headings: Headings, index: int, field: str) -> None:
    headings[index] = headings[index]._replace(column=_BY_FIELD[field], rank=0)


def _of(headings: Headings, *fields: str) -> list[int]:
    return [index for index, heading in headings.items() if heading.column.field in fields]


def _arrange(headings: Headings, cells: Cells, texts: list[str]) -> None:
    names, tags = _of(headings, "layer.name"), _of(headings, "tag")
    for index in tags if names and len(tags) > 1 else ():
        if squash(texts[index]).startswith("tag") and index >= names[0] - 1 and index != tags[0]:
            _become(headings, index, "layer.tag")
    # "Scenario" may describe what "Scenario no." numbers.
    tags = [index for index in _of(headings, "tag") if not headings[index].rank]
    if len(tags) == 2 and len({len(set(map(str, cells(index)))) for index in tags}) == 1:
        del headings[min(tags, key=lambda index: len(texts[index]))]
    for index in (names if len(names) > 1 else []) + _of(headings, "layer.credits"):
        held = cells(index)
        if not isinstance(headings[index].slot, str) and _mostly(
            held, lambda c: answer(c) is not None
        ):
            _become(headings, index, "layer.credited")
    for group, figure in (("layer", "layer.pfd"), ("modifier", "modifier.probability")):
        _pair_with_names(headings, group)
        for index in _of(headings, f"{group}.name"):
            slots = {
                headings[i].slot for i in _of(headings, *FIGURES) if _is_in(headings, i, group)
            }
            if headings[index].slot not in slots and _mostly(cells(index), looks_numeric):
                _become(headings, index, figure)
        _drop_doubtful(headings, group, texts)


def _mostly(cells: list[Cell], test: Callable[[Cell], bool]) -> bool:
    return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)


def _is_in(headings: Headings, index: int, group: str) -> bool:
    return headings[index].column.group == group


def _pair_with_names(headings: Headings, group: str) -> None:
    """In "IPL, PFD, IPL, PFD" or "BPCS, PFD, Alarm, PFD", a PFD is that of the name before it."""
    own = [index for index in headings if _is_in(headings, index, group)]
    plain = Counter(headings[index].column for index in own if not headings[index].slot)
    names = _of(headings, f"{group}.name")
    slot: Slot = 0
    for index in own:
        heading = headings[index]
        if index in names:
            taken = [headings[i].slot for i in names if i < index]
            is_repeat = not heading.slot and 0 in taken
            slot = _UNNUMBERED + names.index(index) if is_repeat else heading.slot
        elif heading.slot:
            continue
        elif plain[heading.column] == 1 and (len(names) > 1 or not slot):
            beside = index - 1 in own and heading.column.field in FIGURES
            if not beside or _BY_FIELD[f"{group}.name"] in plain:
                continue
        headings[index] = heading._replace(slot=slot)


def _drop_doubtful(headings: Headings, group: str, texts: list[str]) -> None:
    """Columns that would earn credit on a guess go back to being unknown, and are judged so."""
    own = {i: heading for i, heading in headings.items() if heading.column.group == group}
    figured = {h.slot for h in own.values() if h.column.field in FIGURES}
    named = {h.slot for h in own.values() if h.column.field == f"{group}.name"}
    results = (i for i, text in enumerate(texts) if i not in headings and _RESULT.search(text))
    result = next(results, len(texts))
    in_rows = group == "layer" and 0 in figured & named
    for index, heading in own.items():
        if isinstance(heading.slot, str):
            is_tag = heading.column.field == "layer.tag"
            if is_tag and heading.slot not in figured and in_rows:
                headings[index] = heading._replace(slot=0)
            elif not heading.mapped and (heading.slot not in figured or in_rows or index > result):
                del headings[index]
        elif heading.slot >= _UNNUMBERED and index > result and not heading.mapped:
            del headings[index]
        elif not heading.slot and figured and 0 not in named:
            is_required = heading.column.field in ("layer.rrf", "layer.credits") and figured != {0}
            if not heading.mapped and (is_required or (heading.column.many and 0 not in figured)):
                del headings[index]


def _gives_credit(table: Table, row: int) -> bool:
    slots = (key[1] for key in table.columns if key[0] in FIGURES and table.holds(row, key))
    verdicts = (table.keys(("layer.credited", slot)) for slot in slots)
    return any(all(answer(table.cell(row, k)) is not False for k in keys) for keys in verdicts)


LAYOUT = Layout(
    "LOPA worksheet",
    COLUMNS,
    required=("tag", TOLERABLE, "cause.name"),
    labels=LABELS,
    arrange=_arrange,
    excused=lambda given: [TOLERABLE] if ("severity", 0) in given else [],
    credits=_gives_credit,
    # What a LOPA finds that it needs, and what a claimed PFD already allows for.
    harmless=r"(required|needed|req|target|selected|sif) (sil|rrf|pfd|risk red|integrity)"
    r"|^(sil|(sil|rrf|pfd) (required|needed|target))\b|(test|inspection) (interval|frequency)",
    continued=("tag", "cause.name"),
)
