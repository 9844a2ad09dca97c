"""What an assessor would say of an input. Codes are stable; messages may be reworded."""

from typing import Literal

from hepsil.core.result import Line

Severity = Literal["info", "warning", "violation"]


class Finding(Line):
    """A remark on the place in the request that `pointer` names, and what to do about it."""

    code: str
    severity: Severity
    message: str
    pointer: str


# Each code's usual severity and its meaning. docs/findings.md is generated from this table.
CODES: dict[str, tuple[Severity, str]] = {
    "alarm_flood": (
        "warning",
        "20 or more alarms in ten minutes are hard to cope with; above 100 it is a violation.",
    ),
    "alarm_not_stand_alone": ("violation", "The alarm needs a system apart from the BPCS."),
    "approximation_out_of_range": (
        "warning",
        "A simplified equation does not hold here, as for a λ·T above 0.1.",
    ),
    "architecture_limits_sil": ("warning", "Fault tolerance allows a lower SIL than the figure."),
    "architecture_not_checked": ("info", "No `architecture_route` was given."),
    "averages_multiplied": (
        "warning",
        "The averages of tested things are multiplied, which understates; under 5% it is info.",
    ),
    "beyond_sil_4": (
        "warning",
        "A figure is better than SIL 4 can claim. A gap that SIL 4 cannot close is a violation.",
    ),
    "beyond_useful_life": (
        "warning",
        "A device serves past its useful life, where its rate is no longer constant.",
    ),
    "bypass_above_assumed": ("warning", "A tag was bypassed for longer than its tests allow for."),
    "bypass_limited": (
        "warning",
        "A target is missed while an impairment lasts, so its hours are limited.",
    ),
    "capability_limits_sil": ("warning", "Systematic capability allows a lower SIL."),
    "capability_not_checked": ("info", "A subsystem states no `systematic_capability`."),
    "capped_at_one": ("warning", "A sum or product of probabilities passed 1 and was capped."),
    "checker_not_independent": ("warning", "A checker is credited at zero dependence."),
    "claim_exceeds_verified": (
        "violation",
        "A layer claims a better PFD than the files of a check verify for it.",
    ),
    "claim_limited": ("warning", "An alarm layer may not claim the PFD that it calculates to."),
    "claim_not_verified": (
        "warning",
        "A layer's name only resembles a verified one. A SIF that nothing verifies is an `info`.",
    ),
    "common_cause_incomplete": (
        "warning",
        "No common cause links a device to another branch of its vote.",
    ),
    "comparison_credited": (
        "info",
        "`comparison_checking` is taken as faultless. For other than sensors it is a warning.",
    ),
    "credit_limited": ("warning", "A LOPA layer claims more than its kind or its SIL allows."),
    "default_assumed": ("info", "An omitted field took a default that may be optimistic."),
    "demands_above_assumed": (
        "warning",
        "A function was demanded more often than assumed; info where it may be chance.",
    ),
    "dependence_lowers_result": (
        "warning",
        "One error is enough to fail, so dependence gives less than independent steps would.",
    ),
    "dependent_layer": ("info", "A LOPA layer counts at its conditional PFD."),
    "detection_assumed": (
        "warning",
        "Advice counts on detecting an error that an alarm or a switch may not see.",
    ),
    "device_fails_often": ("warning", "One device fails more often than the rest of its type."),
    "differs_from_stated": ("warning", "A study's own figure is more than 5% from ours."),
    "down_time_not_counted": (
        "violation",
        "Outside low demand, time spent down would cost the target; a warning if only a SIL.",
    ),
    "draws_capped": ("warning", "Some sampled probabilities passed 1 and were capped."),
    "extrapolated": ("warning", "The input lies outside the range of the method's data."),
    "failure_not_counted": (
        "warning",
        "A recorded failure is of something that has no rate to update.",
    ),
    "fault_tolerance_not_shown": (
        "warning",
        "SIL 3 or 4 is claimed with too little redundancy and no route.",
    ),
    "few_events": (
        "warning",
        "Too few events stand behind a calibrated value or a site's own figure.",
    ),
    "figure_not_available": ("info", "The model or the input cannot give a figure; it is null."),
    "given_pfd_frozen": (
        "warning",
        "Advice stretches a test while a given PFD stays as it is. `info` where that is slight.",
    ),
    "harmful_together": ("warning", "Bypasses that are harmless alone miss a target together."),
    "high_demand_on_layer": ("warning", "A LOPA layer is demanded more than once a year."),
    "high_failure_rate": ("warning", "A rate above 1e-4 per hour may be in the wrong unit."),
    "high_hep": ("warning", "A baseline HEP is above 0.2, the highest its authors observed."),
    "high_test_coverage": (
        "warning",
        "A partial stroke is taken to reveal more than 80% of failures.",
    ),
    "implausible_value": ("warning", "A value is so favourable that its unit may be wrong."),
    "independence_not_shown": (
        "warning",
        "An alarm is credited against a control-system failure, or names hint at a shared tag.",
    ),
    "insufficient_response_time": ("violation", "The operator is not quicker than the process."),
    "little_time_to_respond": (
        "warning",
        "An alarm leaves little time to spare, or claims below 0.1 with 3 minutes or less.",
    ),
    "low_cause_frequency": (
        "warning",
        "A control loop, or any cause, is taken to fail too seldom.",
    ),
    "low_detection_failure": ("warning", "A person or an alarm is taken to miss too few errors."),
    "low_failure_rate": ("warning", "A sensor or a final element is better than such devices are."),
    "low_human_cause_frequency": (
        "warning",
        "A well-practised task is taken to go wrong less than once a year.",
    ),
    "low_joint_hep": ("warning", "People are taken to fail with less than 1e-5."),
    "low_layer_pfd": ("warning", "A relief or a passive layer claims a PFD below 0.001."),
    "low_operator_claim": ("warning", "A PFD below 0.01 is claimed for an operator's action."),
    "missed_with_other_causes": (
        "warning",
        "A scenario passes alone, and fails with the other causes of its consequence.",
    ),
    "modifiers_stacked": ("warning", "A cause's modifiers together give more than 1000."),
    "no_common_cause": ("violation", "No common cause spans enough branches of a redundant vote."),
    "no_equipment": ("warning", "An alarm layer lists no sensor, annunciator or final element."),
    "no_human_errors": ("warning", "A SIF lists no human errors, so it counts hardware alone."),
    "not_coherent": ("info", "A tree has `not` or `xor` gates; cut sets list failures only."),
    "not_counted": ("info", "The model leaves out something that would raise the result."),
    "not_independent": ("violation", "A layer shares a person or equipment and gets no credit."),
    "not_proven_cheapest": ("warning", "There are too many options to try every set."),
    "nothing_to_doubt": ("info", "No doubt of `challenge` applies, as where all PFDs are given."),
    "nothing_uncertain": ("warning", "The model holds no distribution, so every sample is equal."),
    "on_band_boundary": ("info", "A figure lies exactly on a SIL boundary."),
    "operators_counted_twice": (
        "warning",
        "Layers that rest on people are multiplied with no dependence.",
    ),
    "part_interval": ("warning", "The mission ends within a test interval, lowering the average."),
    "prior_contradicted": (
        "warning",
        "A prior holds a rate or a HEP below what the site's records show.",
    ),
    "record_questioned": ("warning", "A record is a repeat, or lies outside the period."),
    "renewal_assumed": ("warning", "Advice shortens the mission, and so counts on more overhauls."),
    "requirement_not_met": (
        "warning",
        "A function's design does not bear out one of its requirements.",
    ),
    "role_missing": ("warning", "A SIF has no sensor, no logic solver or no final element."),
    "scale_not_reversed": ("warning", "A SLIM factor that sounds harmful counts as a help."),
    "shared_by_layers": (
        "info",
        "Layers share something, which is counted. A warning where it costs much of their credit.",
    ),
    "shared_calibrator": (
        "warning",
        "A comparison is credited against miscalibration; at high dependence it is info.",
    ),
    "sil_lost_to_human_error": ("warning", "Human error lowers the SIL that the hardware reaches."),
    "step_not_quantified": ("warning", "A high-ranked task step has no failure mode."),
    "target_in_doubt": ("warning", "A target is lost once an optimistic value is made cautious."),
    "target_missed": ("violation", "A SIF or a scenario does not meet its target."),
    "target_out_of_reach": ("warning", "No set of options, or no test interval, meets the target."),
    "target_relaxed": ("warning", "A changed study has eased or dropped a target."),
    "test_overdue": (
        "violation",
        "A device is more than 10% past the interval of its deepest test.",
    ),
    "test_time_assumed": (
        "warning",
        "Advice is to test more often, and the time that a test takes is not given.",
    ),
    "tests_late": (
        "warning",
        "A test was more than 10% late, or unrecorded, at some time in the period.",
    ),
    "time_overstated": (
        "violation",
        "A HEP assumes more time than its alarm layer allows; where it only implies so, a warning.",
    ),
    "too_many_control_layers": ("warning", "A cause credits the control system too many times."),
    "too_many_sifs": (
        "warning",
        "A second SIF is credited against a failure of the control system.",
    ),
    "trips_the_plant": ("warning", "The devices put to trip are enough to trip a function."),
    "unchecked_table": ("warning", "The result rests on a table that was not checked."),
    "uneven_interval_range": ("info", "An odd interval within a test's range may miss a target."),
    "unused_input": ("warning", "Part of the input plays no part in the result."),
    "weights_not_normalised": ("warning", "Weights that are used as given do not add up to 1."),
    "zero_value": (
        "warning",
        "A 0 claims that something never happens. Where a target is met by it, a violation.",
    ),
}
