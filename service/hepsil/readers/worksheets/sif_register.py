"""The SIF register: a row for each subsystem or human error, grouped by tag."""

from hepsil.hardware.fields import VOTES
from hepsil.readers.worksheets.columns import (
    DEPENDENCE,
    SHARED_COLUMNS,
    SILS,
    TAG_SYNONYMS,
    YES_NO,
    Column,
    Layout,
    choices,
)
from hepsil.readers.worksheets.draft import Draft
from hepsil.readers.worksheets.table import Table

_ROLES = choices(
    sensor="sensors,initiator,input",
    logic_solver="logic,solver,ls",
    final_element="final elements,fe,actuator,output",
    support="utility,power supply",
    human_error="human,human errors",
)
_MODES = choices(low_demand="low", high_demand="high", continuous="")
_ROUTES = choices(iec_61511="61511", route_1h="1h", route_2h="2h")
_VOTES = {
    form.format(m, n): vote for vote, (m, n) in VOTES.items() for form in ("{}oo{}", "{}outof{}")
}
_TYPES = choices(A="type a", B="type b")

# Each field is its pointer within the SIF, the subsystem or the human error.
# fmt: off
_OF_SIF = (
    Column("target/sil", "Target SIL", "target,sil target,required sil,sil required,sil",
           "1 to 4. Each tag needs a target of some kind.", "choice", SILS, strict=True),
    Column("target/rrf", "Target RRF",
           "rrf target,required rrf,rrf required,req rrf,required risk reduction",
           "A risk reduction to reach.", "number", strict=True, hints="rrf|riskreduction"),
    Column("target/pfd", "Target PFD",
           "pfd target,required pfd,pfd required,target pfdavg,required pfdavg,max pfd",
           "A PFD to reach.", "fraction", strict=True, hints="(max|req|limit).*pfd|pfd.*(max|lim)"),
    Column("architecture_route", "Architecture route", "route",
           "How fault tolerance is checked.", "choice", _ROUTES, strict=True),
    Column("mode", "Mode", "demand mode,mode of operation",
           "Low demand if omitted.", "choice", _MODES, strict=True),
    Column("demands_per_year", "Demands (per year)", "demand rate",
           "Outside low demand.", "per_year"),
    Column("baseline_hep", "Baseline HEP", "site hep",
           "For human errors with no HEP of their own.", "fraction"),
    Column("process_systematic_pfd", "Process systematic PFD", "systematic pfd",
           "Failures that the process causes.", "fraction", strict=True),
)
_OF_SUBSYSTEM = (
    Column("vote", "Vote", "voting,architecture,moon,configuration",
           "Such as 2oo3.", "choice", _VOTES),
    Column("pfd", "PFD", "pfdavg,pfd average",
           "A subsystem's PFD, in place of its rates.", "fraction"),
    Column("pfh_per_hour", "PFH (per hour)", "", "The same outside low demand.", "per_hour"),
    Column("element_type", "Element type", "device type", "For Route 1H.", "choice", _TYPES),
    Column("safe_failure_fraction", "SFF", "safe failure fraction",
           "For Route 1H with a given PFD.", "fraction"),
    Column("systematic_capability", "Systematic capability", "sc",
           "1 to 4.", "choice", SILS, strict=True),
)
_OF_RATES = (
    Column("lambda_du_per_hour", "Lambda DU (FIT)", "du,ldu,du rate,dangerous undetected",
           "Dangerous undetected failures of one channel.", "per_hour"),
    Column("lambda_dd_per_hour", "Lambda DD (FIT)", "dd,ldd,dd rate,dangerous detected",
           "Dangerous detected failures.", "per_hour", strict=True),
    Column("lambda_s_per_hour", "Lambda S (FIT)", "s,ls,safe rate,lambda safe",
           "Safe failures.", "per_hour"),
    Column("beta", "Beta", "beta factor,ccf,common cause",
           "Common cause. Redundancy needs it.", "fraction"),
    Column("beta_d", "Beta D", "beta dd,beta detected",
           "The same for detected failures.", "fraction", strict=True),
    Column("proof_test_interval_hours", "Proof test interval (months)",
           "test interval,ti,pti,t1,proof interval", "A month is 730 hours.", "hours"),
    Column("proof_test_coverage", "Proof test coverage",
           "ptc,cpt,test coverage,coverage,proof test effectiveness,pt coverage",
           "A dash means a perfect test.", "fraction", strict=True, hints="(pt|test)(cov|eff)"),
    Column("mission_time_hours", "Mission time (years)", "mission,mt,lifetime,useful life",
           "An imperfect proof test needs it.", "hours"),
    Column("partial_test/interval_hours", "Partial test interval (months)",
           "pst interval,partial stroke interval", "Of a partial stroke.", "hours"),
    Column("partial_test/coverage", "Partial test coverage",
           "pst coverage,partial stroke coverage", "Of a partial stroke.", "fraction"),
    Column("mttr_hours", "MTTR (hours)", "mean time to restore,mean time to repair,repair time",
           "A dash means 8 hours.", "hours", strict=True),
    Column("mrt_hours", "MRT (hours)", "mean repair time",
           "A dash means the MTTR.", "hours", strict=True),
)
_OF_ERROR = (
    Column("hep", "HEP", "human error probability", "For one channel.", "fraction"),
    Column("subsystem", "Defeats", "defeats subsystem,affects,affected subsystem,applies to",
           "The name of the voted subsystem that the error is made on."),
    Column("channels", "Channels", "", "In place of Defeats.", "number"),
    Column("errors_to_defeat", "Errors to defeat", "", "With Channels.", "number"),
    Column("dependence", "Dependence", "dependency,dependence level",
           "Between the channels.", "choice", DEPENDENCE),
    Column("comparison_checking", "Comparison checking", "comparison,deviation alarm",
           "Whether the channels are compared.", "choice", YES_NO),
    Column("detection_failure", "Detection failure", "detection failure probability,not detected",
           "The chance that the error goes unnoticed; 1 if blank.", "fraction"),
)
LAYOUT = Layout(
    "SIF register",
    (
        Column("tag", "Tag", f"{TAG_SYNONYMS},sif,sif tag,sif id,sif no,loop",
               "The SIF. A blank is the tag above."),
        Column("name", "Name", "subsystem,subsystem name,item,component,device,element",
               "Of the subsystem or the human error."),
        Column("role", "Role", "type,row type,kind,category", "What the row is.", "choice", _ROLES),
        *_OF_SIF, *_OF_SUBSYSTEM, *_OF_RATES, *_OF_ERROR, *SHARED_COLUMNS,
    ),
    required=("tag", "name", "role"),
    unsupported={"qty|quantity|n(o|umber)ofdevices":
                 "Give devices in series a row each, and redundant ones a Vote."},
)
# fmt: on


def read(table: Table) -> None:
    groups, roles = table.groups(), []
    for tag, rows in groups:
        draft = Draft(table, rows, {"method": "sif", "tag": tag})
        for column in _OF_SIF:
            draft.copy(f"/{column.field}", rows, (column.field, 0))
        if "target" not in draft.request and table.flawed.isdisjoint(rows):
            table.refuse(rows[0], ("target/sil", 0), f"Give '{tag}' a target SIL, RRF or PFD.")
        for row in rows:
            _read_row(draft, row)
        draft.finish()
        roles.append({subsystem["role"] for subsystem in draft.request.get("subsystems", [])})
    if all(len(own) < 2 for own in roles) and len(set().union(*roles)) > 1:
        message = "No tag has more than one role, so these seem to be instruments. Tag the SIFs."
        table.refuse(groups[0][1][0], ("tag", 0), message)


def _read_row(draft: Draft, row: int) -> None:
    table = draft.table
    role = table.read(row, ("role", 0))
    if role is None:
        if not table.holds(row, ("role", 0)):
            table.refuse(row, ("role", 0), "Say what this row is, or delete it.")
        return
    human = role == "human_error"
    at, item = draft.append(draft.request, "", "human_errors" if human else "subsystems", row)
    draft.copy(f"{at}/name", [row], ("name", 0))
    if not human:
        item["role"] = role
    given = table.holds(row, ("pfd", 0)) or table.holds(row, ("pfh_per_hour", 0))
    own = _OF_ERROR if human else _OF_SUBSYSTEM if given else _OF_SUBSYSTEM + _OF_RATES
    for column in own:
        key = column.field, 0
        if column.field != "beta_d" or table.holds(row, ("beta", 0)) or table.holds(row, key):
            draft.copy(f"{at}/{column.field}", [row], key)
    for column in (*_OF_SUBSYSTEM, *_OF_RATES, *_OF_ERROR):
        if table.holds(row, (column.field, 0)) and column not in own:
            kind = "a human error" if human else "a given PFD" if given else "a subsystem"
            table.refuse(row, (column.field, 0), f"This does not apply to {kind}. Clear it.")
    if human and "dependence" in item and item.keys().isdisjoint(("subsystem", "channels")):
        table.refuse(row, ("subsystem", 0), "With a dependence, name the subsystem it defeats.")
    if not human and not given and not table.holds(row, ("lambda_du_per_hour", 0)):
        draft.places[f"{at}/pfd"] = row, ("lambda_du_per_hour" if len(item) > 3 else "pfd", 0)
