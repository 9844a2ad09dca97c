"""What separate SIFs and LOPAs do not say, and a study must: the user's list."""

from hepsil.core.display import listed, printable
from hepsil.readers.as_study.functions import COMPARISON_FAILURE

_NAME_LENGTH = 60

# The gravest first. Each is followed by the names that it concerns.
GAPS = {
    "left_out": "Check these apart, since a study has no place for them",
    "findings_lost": "Mend these violations of the files, which the study does not raise",
    "verdict_turned": "Look into these, which missed their targets and in the study meet them",
    "not_verified": "Add these SIFs as functions; nothing verifies them, so their claims stand",
    "perhaps_verified": "Name these layers by their function's tag; they only resemble one, and "
    "have the worse of the two figures",
    "kept_plain": "State what these layers share as devices or errors, then list them by tag; "
    "until then each is a plain layer at the worse of its claim and its verification",
    "same_scenario": "Join the causes of these scenarios, if the same name is the same event",
    "figures_differ": "Settle the figures of these devices; the files differ, and the worse stand",
    "untagged": "Give these their tags; each is taken as a device of its own in every function",
    "fails": "Give these causes `fails`, if they are the failure of an instrument",
    "links": "Add the common causes and the human errors that reach across functions, or to the "
    "instrument of a cause; a register shows none. The functions are",
    "no_errors": "Add the human errors of these functions",
    "perfect_test": "Give the proof tests of these functions their coverage; it is taken as 100%",
    "constant": "Give these devices their channels, rates and tests; a fixed PFD hides test days",
    "plain_alarm": "Make functions of these alarms and loops, to show what they share",
    "error_as_one_figure": "State these errors on their channels; each is now one figure",
    "comparison": f"Say how often these comparisons miss; {COMPARISON_FAILURE:g} is taken",
    "pfd_from_pfh": "Give these a PFD; a year at their PFH is taken",
    "detected_failures": "Set `trips_on_detected_failure` on these, if they do",
    "tested_together": "Give the channels of these functions tests of their own, if they are not "
    "all out of service at once",
    "modifier_kind": "Mark these modifiers as `enabling`, if they lower the demands",
    "no_scenario": "Add the scenarios that rely on these functions",
    "notes": "Carry over the notes of these, for which a study has no place",
    "mission": "State the mission time before you make any test imperfect. It is taken as",
}


def as_lines(gaps: dict[str, list[str]]) -> list[str]:
    named = {gap: dict.fromkeys(f"'{n[:_NAME_LENGTH]}'" for n in gaps.get(gap, ())) for gap in GAPS}
    return [printable(f"{GAPS[gap]}: {listed(names)}.") for gap, names in named.items() if names]
