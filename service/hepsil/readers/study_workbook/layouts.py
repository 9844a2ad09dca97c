"""The sheets of a study workbook. A column's field is its pointer within the thing of its row."""

from typing import Any, get_args

from hepsil.hardware.architecture import ElementType, Route
from hepsil.protection.lopa.credit import LayerKind
from hepsil.protection.sif.result import Mode
from hepsil.readers.worksheets.columns import DEPENDENCE, SILS, YES_NO, Column, Layout, choices

NAME, MORE = "tag", "more"
NAME_LISTS = {"devices", "defeats", "cause.fails", "cause.uses", "layer.uses"}
PARTS = ("sensor", "logic_solver", "final_element", "support")
# Columns that only a device with rates of its own must fill in.
OF_OWN_RATES = {"lambda_dd_per_hour", "mttr_hours", "mrt_hours"}


def _words(literal: Any) -> dict[str, Any]:
    return choices(**dict.fromkeys(get_args(literal), ""))


def _more(field: str = MORE, header: str = "More fields") -> Column:
    about = "The [name] of details that hold fields with no column."
    return Column(field, header, "", about, optional=True)


def _layout(title: str, name: Column, *columns: Column, required: tuple[str, ...]) -> Layout:
    return Layout(title, (name, *columns), (NAME, *required), lone_tags=True)


_KINDS = _words(LayerKind)
_LIST = "Parted by semicolons."
_PART = "A tag; A + B, which must both work; or a vote, as in 1oo2(SOV-1 + XV-1; SOV-2 + XV-2)."

# fmt: off
STUDY = _layout(
    "Study",
    Column(NAME, "Study", "", "Its name. This sheet has one row."),
    Column("mission_time_hours", "Mission time (hours)", "mission",
           "Until overhaul. A cell may give its own unit, as in 10 years.", "hours"),
    Column("project", "Project", "", "Kept with the result and its audit record."),
    Column("text", "Notes", "", "Kept with the calculation."),
    _more(),
    required=("mission_time_hours",),
)
TESTS = _layout(
    "Tests",
    Column(NAME, "Test", "", "A proof test, a partial stroke or a round."),
    Column("interval_hours", "Interval (hours)", "", "Or as in 12 months.", "hours"),
    Column("offset_hours", "Offset (hours)", "", "How much later it falls, if staggered.", "hours"),
    Column("duration_hours", "Duration (hours)", "",
           "For so long its devices are out of service.", "hours", strict=True),
    _more(),
    required=("interval_hours",),
)
_OF_TYPE = (
    Column("lambda_du_per_hour", "Lambda DU (FIT)", "du",
           "Dangerous undetected failures.", "per_hour"),
    Column("lambda_dd_per_hour", "Lambda DD (FIT)", "dd",
           "Dangerous detected failures.", "per_hour", strict=True),
    Column("lambda_s_per_hour", "Lambda S (FIT)", "", "Safe failures.", "per_hour"),
    Column("tests", "Tests", "", "With their coverage, as in yearly: 90%; stroke: 60%. Or never."),
    Column("mttr_hours", "MTTR (hours)", "", "A dash means 8 hours.", "hours", strict=True),
    Column("mrt_hours", "MRT (hours)", "", "A dash means the MTTR.", "hours", strict=True),
    Column("pfd", "PFD", "pfdavg", "A constant, in place of rates and tests.", "fraction"),
    Column("pfh_per_hour", "PFH (per hour)", "", "With a PFD, outside low demand.", "per_hour"),
    Column("safe_failure_fraction", "SFF", "", "With a PFD, for Route 1H.", "fraction"),
    Column("fault_tolerance", "Fault tolerance", "hft", "With a PFD, its own.", "number"),
    Column("element_type", "Element type", "", "For Route 1H.", "choice", _words(ElementType)),
    Column("systematic_capability", "Systematic capability", "sc",
           "1 to 4.", "choice", SILS, strict=True),
    Column("useful_life_hours", "Useful life (hours)", "", "Or as in 15 years.", "hours"),
    Column("source", "Source", "", "Where the figures come from."),
    Column("make", "Make", "", "Who made it."),
    Column("model", "Model", "", "The maker's name for it."),
    _more(),
)
DEVICE_TYPES = _layout(
    "Device types",
    Column(NAME, "Device type", "", "Figures that several devices share."),
    *_OF_TYPE,
    required=(),
)
DEVICES = _layout(
    "Devices",
    Column(NAME, "Device", "", "Its tag."),
    Column("type", "Type", "", "It takes this type's figures, except those on its own row."),
    *_OF_TYPE,
    required=(),
)
COMMON_CAUSES = _layout(
    "Common causes",
    Column(NAME, "Common cause", "", "Why they can fail together."),
    Column("devices", "Devices", "", _LIST),
    Column("beta", "Beta", "", "The share of undetected failures that take them all.", "fraction"),
    Column("beta_d", "Beta D", "", "For detected failures. A dash means Beta.", "fraction",
           strict=True),
    _more(),
    required=("devices", "beta"),
)
HUMAN_ERRORS = _layout(
    "Human errors",
    Column(NAME, "Human error", "error", "What is done wrong."),
    Column("defeats", "Defeats", "", f"Devices or functions, in the order of work. {_LIST}"),
    Column("hep", "HEP", "", "The chance of the error on one of them.", "fraction"),
    Column("dependence", "Dependence", "", "Between one and the next.", "choice", DEPENDENCE),
    Column("detection_failure", "Detection failure", "",
           "The chance that it goes unnoticed; 1 if blank.", "fraction"),
    Column("comparison_failure", "Comparison failure", "",
           "The chance that comparing channels misses it; 1 if blank.", "fraction"),
    Column("separate_calibrators", "Separate calibrators", "",
           "Whether each compared channel has its own.", "choice", YES_NO),
    Column("made_at", "Made at", "", "The test that leaves the error."),
    Column("found_by/test", "Found by", "", "The round that looks for it."),
    Column("found_by/coverage", "Share found", "", "By that round.", "fraction"),
    _more(),
    required=("defeats", "hep"),
)
FUNCTIONS = _layout(
    "Functions",
    Column(NAME, "Function", "", "The tag of a trip, an alarm or another layer."),
    Column("kind", "Kind", "", "It sets the limit on credit.", "choice", _KINDS),
    *(Column(p, p.replace("_", " ").capitalize(), "", _PART, strict=True) for p in PARTS),
    Column("target/sil", "Target SIL", "", "1 to 4.", "choice", SILS, strict=True),
    Column("target/rrf", "Target RRF", "", "A risk reduction to reach.", "number", strict=True),
    Column("target/pfd", "Target PFD", "", "A PFD to reach.", "fraction", strict=True),
    Column("target/pfh_per_hour", "Target PFH (per hour)", "",
           "A PFH to reach.", "per_hour", strict=True),
    Column("mode", "Mode", "", "A dash means low demand.", "choice", _words(Mode), strict=True),
    Column("demands_per_year", "Demands (per year)", "",
           "Where it is more than the scenarios give.", "per_year"),
    Column("architecture_route", "Architecture route", "",
           "How fault tolerance is checked.", "choice", _words(Route), strict=True),
    Column("trips_on_detected_failure", "Trips on detected failure", "",
           "No if blank.", "choice", YES_NO),
    Column("requirements", "Requirements", "", "The [name] of details that hold them."),
    _more(),
    required=("kind",),
)
OF_SCENARIO = (
    Column("tolerable_frequency_per_year", "Tolerable frequency (per year)", "tmel",
           "On any row of the scenario.", "per_year", strict=True),
    _more(header="More of the scenario"),
)
OF_CAUSE = (
    Column("cause.name", "Cause", "", "A blank is the cause above."),
    Column("cause.frequency_per_year", "Frequency (per year)", "",
           "On the cause's first row.", "per_year"),
    Column("cause.opportunities_per_year", "Opportunities (per year)", "",
           "With a HEP, in place of the frequency.", "per_year"),
    Column("cause.hep", "HEP", "", "For each opportunity.", "fraction"),
    Column("cause.fails", "Fails", "", f"The devices whose failure it is. {_LIST}", strict=True),
    Column("cause.uses", "Cause uses", "", f"Other people and equipment. {_LIST}", strict=True),
    Column("cause.bpcs_is_initiator", "BPCS is initiator", "",
           "Whether the cause is a failure of the control system.", "choice", YES_NO),
    _more("cause.more", "More of the cause"),
)
OF_MODIFIER = (
    Column("modifier.name", "Modifier", "", "One on each row."),
    Column("modifier.kind", "Modifier kind", "", "Only an enabling one lowers the demands.",
           "choice", choices(enabling="", conditional="")),
    Column("modifier.probability", "Modifier probability", "", "Of the modifier.", "fraction"),
    _more("modifier.more", "More of the modifier"),
)
OF_LAYER = (
    Column("layer.name", "Layer", "", "One on each row, in order. For a function, its tag alone."),
    Column("layer.kind", "Layer kind", "kind", "Unless it is a function.", "choice", _KINDS),
    Column("layer.pfd", "PFD", "", "Unless it is a function.", "fraction"),
    Column("layer.uses", "Layer uses", "", f"People and equipment. {_LIST}", strict=True),
    Column("layer.dependence", "Dependence", "",
           "On the cause and earlier layers.", "choice", DEPENDENCE, strict=True),
    _more("layer.more", "More of the layer"),
)
SCENARIOS = _layout(
    "Scenarios",
    Column(NAME, "Scenario", "", "Its causes add up. A blank is the scenario above."),
    *OF_SCENARIO, *OF_CAUSE, *OF_MODIFIER, *OF_LAYER,
    # Fails tells this sheet from a LOPA worksheet.
    required=("tolerable_frequency_per_year", "cause.name", "cause.fails"),
)
DETAILS = _layout(
    "Details",
    Column(NAME, "Details", "", "Any cell may hold this name in brackets, as in [valve rate]."),
    Column("field", "Field", "", "As in method, action / stress or conditions / #1 / epc."),
    Column("value", "Value", "", "A number, a word, yes or no. Put text like 12 in quotes."),
    required=("field", "value"),
)
# fmt: on

SECTIONS = {
    "tests": TESTS,
    "device_types": DEVICE_TYPES,
    "devices": DEVICES,
    "common_causes": COMMON_CAUSES,
    "human_errors": HUMAN_ERRORS,
    "functions": FUNCTIONS,
}
LAYOUTS = (STUDY, *SECTIONS.values(), SCENARIOS, DETAILS)
