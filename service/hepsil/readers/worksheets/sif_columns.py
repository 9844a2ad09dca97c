"""The columns of a SIF register, with a row for each subsystem or a row for each SIF."""

from collections.abc import Callable, Collection

from hepsil.hardware.fields import VOTES
from hepsil.readers.worksheets.columns import (
    DEPENDENCE,
    SHARED_COLUMNS,
    SILS,
    TAG_SYNONYMS,
    YES_NO,
    Column,
    Headings,
    Key,
    Label,
    Layout,
    choices,
    each,
    squash,
)
from hepsil.readers.worksheets.grid import Cell, text_of

ROLES = choices(
    sensor="sensors,initiator,input,sensor subsystem,transmitter,switch,detector",
    logic_solver="logic,solver,ls,logic solvers,plc,safety plc",
    final_element="final elements,fe,actuator,output,final element subsystem,valve,solenoid",
    support="utility,power supply",
    human_error="human,human errors",
)
_MODES = choices(low_demand="low", high_demand="high", continuous="")
_ROUTES = choices(iec_61511="61511", route_1h="1h", route_2h="2h")
# Diagnostics change the logic of 1oo2D alone; elsewhere the D only says that there are some.
_VOTES = {
    form.format(m, n): vote
    for vote, (m, n) in VOTES.items()
    for form in ("{}oo{}", "{}outof{}", "{}of{}", "{}oo{}d")
    if m == n or not form.endswith("d")
} | {"1oo2d": "1oo2D"}
_TYPES = choices(A="type a", B="type b")

# Each field is its pointer within the SIF, a part of it or a human error.
# fmt: off
OF_SIF = (
    Column("target/sil", "Target SIL", "target,sil target,required sil,sil required,sil",
           "1 to 4. Each tag needs a target of some kind.", "choice", SILS, strict=True),
    Column("target/rrf", "Target RRF",
           "rrf target,required rrf,rrf required,req rrf,required risk reduction",
           "A risk reduction to reach.", "number", strict=True, hints="rrf|riskreduction"),
    Column("target/pfd", "Target PFD",
           "pfd target,required pfd,pfd required,target pfdavg,required pfdavg,max pfd",
           "A PFD to reach.", "fraction", strict=True, hints="(max|req|limit).*pfd|pfd.*(max|lim)"),
    Column("target/pfh_per_hour", "Target PFH (per hour)", "pfh target,required pfh,max pfh",
           "A PFH to reach.", "per_hour", strict=True, optional=True),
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
OF_PART = (
    Column("part.vote", "Vote", "voting,architecture,moon,configuration",
           "Such as 2oo3. Merged over several rows, it puts them in series in each channel.",
           "choice", _VOTES),
    Column("part.element_type", "Element type", "device type", "For Route 1H.", "choice", _TYPES),
    Column("part.systematic_capability", "Systematic capability", "sc,sil capability",
           "1 to 4.", "choice", SILS, strict=True),
)
_OF_GIVEN = (
    Column("part.pfd", "PFD", "pfdavg,pfd average",
           "A subsystem's PFD. Beside its rates, it is only compared.", "fraction"),
    Column("part.rrf", "RRF", "risk reduction factor", "In place of the PFD.", "number",
           fallbacks="achieved rrf,calculated rrf", optional=True),
    Column("part.pfh_per_hour", "PFH (per hour)", "", "The same outside low demand.", "per_hour"),
    Column("part.safe_failure_fraction", "SFF", "safe failure fraction",
           "For Route 1H with a given PFD.", "fraction"),
    Column("part.quantity", "Quantity", "qty,count,number of devices,no of devices",
           "It must be 1, or the N of the vote.", "number", optional=True),
)
OF_DEVICE = (
    Column("part.lambda_du_per_hour", "Lambda DU (FIT)", "du,ldu,du rate,dangerous undetected",
           "Dangerous undetected failures of one channel.", "per_hour"),
    Column("part.lambda_dd_per_hour", "Lambda DD (FIT)", "dd,ldd,dd rate,dangerous detected",
           "Dangerous detected failures.", "per_hour", strict=True),
    Column("part.lambda_d_per_hour", "Lambda D (FIT)", "ld,dangerous failure rate,dangerous rate",
           "All dangerous failures, in place of DU and DD.", "per_hour", optional=True),
    Column("part.diagnostic_coverage", "Diagnostic coverage", "dc,dcd,diag coverage",
           "The share of Lambda D that is detected.", "fraction", optional=True),
    Column("part.lambda_s_per_hour", "Lambda S (FIT)", "s,ls,safe rate,lambda safe",
           "Safe failures.", "per_hour"),
)
OF_UPKEEP = (
    Column("part.beta", "Beta", "beta factor,ccf,common cause",
           "Common cause. Redundancy needs it.", "fraction"),
    Column("part.beta_d", "Beta D", "beta dd,beta detected",
           "The same for detected failures.", "fraction", strict=True),
    Column("part.proof_test_interval_hours", "Proof test interval (months)",
           "test interval,ti,pti,t1,proof interval,test frequency,proof test frequency",
           "A month is 730 hours.", "interval"),
    Column("part.mission_time_hours", "Mission time (years)", "mission,mt,lifetime,useful life",
           "An imperfect proof test needs it.", "interval"),
    Column("part.mttr_hours", "MTTR (hours)",
           "mean time to restore,mean time to repair,repair time",
           "A dash means 8 hours.", "hours", strict=True),
    Column("part.mrt_hours", "MRT (hours)", "mean repair time",
           "A dash means the MTTR.", "hours", strict=True),
)
OF_TESTS = (
    Column("part.proof_test_coverage", "Proof test coverage",
           "ptc,cpt,pte,test coverage,coverage,proof test effectiveness,test effectiveness,"
           "pt coverage",
           "A dash means a perfect test.", "fraction", strict=True, hints="(pt|test)(cov|eff)"),
    Column("part.test_duration_hours", "Test duration (hours)",
           f"proof test duration,{each('bypass,test bypass,override', 'time,duration')},"
           "bypass time per test,time in bypass",
           "How long each proof test keeps it in bypass.", "hours", strict=True),
    Column("part.partial_test/interval_hours", "Partial test interval (months)",
           "pst interval,partial stroke interval,pvst interval",
           "Of a partial stroke.", "interval"),
    Column("part.partial_test/coverage", "Partial test coverage",
           "pst coverage,partial stroke coverage,pvst coverage",
           "Of a partial stroke.", "fraction"),
    Column("part.switchover_coverage", "Switchover coverage", "k factor",
           "For 1oo2D: the share of detected failures that are switched over.", "fraction"),
    Column("part.trips_on_detected_failure", "Trips on detected failure", "",
           "Whether a detected failure trips the channel.", "choice", YES_NO),
)
OF_ERROR = (
    Column("error.hep", "HEP", "human error probability", "For one channel.", "fraction",
           short="HEP,pfd,probability"),
    Column("error.subsystem", "Defeats", "defeats subsystem,affects,affected subsystem,applies to",
           "The name of the voted subsystem that the error is made on."),
    Column("error.channels", "Channels", "", "In place of Defeats.", "number"),
    Column("error.errors_to_defeat", "Errors to defeat", "", "With Channels.", "number"),
    Column("error.dependence", "Dependence", "dependency,dependence level",
           "Between the channels.", "choice", DEPENDENCE),
    Column("error.comparison_checking", "Comparison checking", "comparison,deviation alarm",
           "Whether the channels are compared.", "choice", YES_NO),
    Column("error.comparison_failure", "Comparison failure", "",
           "The chance that the comparison misses an error.", "fraction"),
    Column("error.detection_failure", "Detection failure",
           "detection failure probability,not detected",
           "The chance that the error goes unnoticed; 1 if blank.", "fraction"),
)
COLUMNS = (
    Column("tag", "Tag", f"{TAG_SYNONYMS},sif,sif tag,sif id,sif no,sif number,loop",
           "The SIF. A blank is the tag above.", fallbacks="sif name,safety function,function"),
    Column("part.name", "Name", "subsystem,subsystem name,item,component,device,element",
           "Of the subsystem or the human error.", fallbacks="device tag,equipment,description",
           short="name,tag,tags,description"),
    Column("role", "Role", "type,row type,kind,category,subsystem type", "What the row is.",
           "choice", ROLES),
    *OF_SIF,
    Column("stated_pfd", "Total PFD",
           each("total,overall,sif,achieved,calculated", "pfd,pfdavg") + ",pfd achieved,pfd total",
           "The whole SIF's, to compare with ours.", "fraction", optional=True, many=True),
    *OF_PART, *_OF_GIVEN, *OF_DEVICE, *OF_UPKEEP, *OF_TESTS, *OF_ERROR, *SHARED_COLUMNS,
)
LABELS = (
    Label("part", "sensor", "sensors?|initiators?|transmitters?|inputs?", "subsystem|of|safety"),
    Label("part", "logic_solver", "logic solvers?|logic|ls|plc"),
    Label("part", "final_element", "final elements?|fe|valves?|actuators?|solenoids?|outputs?"),
    Label("part", "support", "support|utility|power supply"),
    Label("error", "human_error", "human errors?", "of"),
)
# fmt: on
RATES = ("part.lambda_du_per_hour", "part.lambda_d_per_hour")
GIVEN = ("part.pfd", "part.rrf", "part.pfh_per_hour")
FIGURES = (*RATES, *GIVEN, "error.hep")
_BY_FIELD = {column.field: column for column in COLUMNS}


def _arrange(headings: Headings, cells: Callable[[int], list[Cell]], texts: list[str]) -> None:
    def holding(field: str) -> list[int]:
        return [index for index, heading in headings.items() if heading.key == (field, 0)]

    # Beside a column for the SIF, "Tag" is the device's.
    plain = [index for index in holding("tag") if squash(texts[index]).startswith("tag")]
    if any(squash(texts[i]).startswith("sif") and not headings[i].rank for i in holding("tag")):
        for index in plain:
            headings[index] = headings[index]._replace(column=_BY_FIELD["part.name"], rank=1)
    for index in [] if holding("role") else holding("part.name"):
        words = [squash(text_of(cell)) in ROLES for cell in cells(index)]
        if 2 * sum(words) > len(words):
            headings[index] = headings[index]._replace(column=_BY_FIELD["role"])
            break
    figures = [h for h in headings.values() if h.column.field in (*FIGURES, "stated_pfd")]
    for index in holding("part.rrf"):
        if headings[index].rank and (len(figures) > 1 or holding("role")):
            del headings[index]  # Beside other figures, an achieved RRF is their result.
    figured = {heading.slot for heading in headings.values() if heading.column.field in FIGURES}
    has_roles, named = bool(holding("role")), set()
    for index, heading in sorted(headings.items(), key=lambda item: item[1].rank):
        is_name = heading.column.field == "part.name"
        is_idle = heading.slot and (has_roles or heading.slot not in figured)
        if not heading.mapped and (is_idle or (is_name and heading.slot in named)):
            del headings[index]
        elif is_name:
            named.add(heading.slot)


def _excused(given: Collection[Key]) -> list[str]:
    fields = {field for field, _ in given}
    has_target = any(field.startswith("target/") for field in fields)
    is_across = any(slot for _, slot in given)
    is_whole = not fields.isdisjoint((*GIVEN, "stated_pfd")) and fields.isdisjoint(RATES)
    if has_target and (is_across or is_whole):
        return ["part.name", "role"]
    return ["part.name"] if has_target and "role" in fields else []


LAYOUT = Layout(
    "SIF register",
    COLUMNS,
    required=("tag", "part.name", "role"),
    labels=LABELS,
    arrange=_arrange,
    excused=_excused,
    # Safe failures bear on trips alone, and the fault tolerance follows from the vote.
    harmless=r"^((λ|lambda ?)?s[du]|str|mttfs|hft)\b|spurious|^safe (un)?detected",
    continued=("tag",),
)
