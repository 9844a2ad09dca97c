"""The figures at which an assessor starts to ask, each with its source.

They raise findings and never change a result.
"""

from typing import NamedTuple

from hepsil.core.catalog import Catalog, Status
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2023, EMBREY, KOSMOWSKI, OWN

_CHECKED: dict[Status, str] = {
    "paper": "read in the paper",
    "two_sources": "second-hand, from two sources",
    "one_source": "second-hand, from one source",
    "unchecked": "unchecked",
}
_LOPA = "common LOPA practice"


class Customary(NamedTuple):
    limit: float
    usual: str
    """What is customary, as a sentence with no full stop."""
    source: str
    status: Status

    def __str__(self) -> str:
        return f"{self.usual} ({self.source}; {_CHECKED[self.status]})."


LEAST_SENSOR_RATE_PER_HOUR = Customary(
    1e-8, "A sensor has 3e-8 to 1e-6 undetected failures an hour", OWN, "unchecked"
)
LEAST_FINAL_ELEMENT_RATE_PER_HOUR = Customary(
    5e-8, "A final element has 1e-7 to 5e-6 undetected failures an hour", OWN, "unchecked"
)
LEAST_FIELD_PFD = Customary(
    1e-5, "A single field device has a PFD of 1e-4 or more", OWN, "unchecked"
)
LEAST_FIELD_DEVICE_RATE_PER_HOUR = Customary(
    1e-8, "A valve or a transmitter has 3e-8 undetected failures an hour or more", OWN, "unchecked"
)
LEAST_CHANNEL_RATE_PER_HOUR = Customary(
    1e-10, "Even a logic solver has 1e-9 undetected failures an hour", OWN, "unchecked"
)
LEAST_CHANNEL_PFD = Customary(
    1e-7, "Even a logic solver has a PFD of 1e-6 or more", OWN, "unchecked"
)
MOST_VALVE_DIAGNOSTICS = Customary(
    0.9, "A valve that stands still shows few of its faults, and 0.7 if stroked", OWN, "unchecked"
)
LEAST_REPAIR_HOURS = Customary(1, "Restoring takes 8 to 72 hours", OWN, "unchecked")
LEAST_RESPONSE_MINUTES = Customary(
    0.1, "To notice an alarm, decide and act takes a minute or more", OWN, "unchecked"
)
LEAST_BETA = Customary(0.005, "0.02 to 0.1 is usual", OWN, "unchecked")
MOST_PARTIAL_COVERAGE = Customary(
    0.8, "A partial stroke reveals 0.6 to 0.7, as it cannot test the seat", OWN, "unchecked"
)
SHORTEST_PROOF_INTERVAL_HOURS = Customary(
    672, "Proof tests are 730 hours, a month, or more apart; a year is 8760", OWN, "unchecked"
)
LONGEST_LIFE_HOURS = Customary(
    219_000, "Constant rates are seldom claimed past 25 years", OWN, "unchecked"
)
LEAST_SIL_WITH_TOLERANCE = Customary(
    3, "SIL 3 needs a fault tolerance of 1, and SIL 4 of 2", "IEC 61511-1:2016", "two_sources"
)
LEAST_CHECKER_FAILURE = Customary(
    0.05, "A routine checker misses one error in ten", "THERP Table 20-22", "unchecked"
)
LEAST_DETECTION_FAILURE = Customary(
    0.01, "No response to an alarm is claimed below 0.01", f"{KOSMOWSKI}, Table 2", "paper"
)
LEAST_JOINT_HEP = Customary(
    1e-5, "A joint HEP below 1e-5 needs a justification", "common HRA practice", "unchecked"
)
LEAST_CHECKER_DEPENDENCE = Customary(
    0.05,
    "A check by the same team has complete dependence, by another team high, and by an "
    "independent body low",
    f"{EMBREY}, Table 3",
    "paper",
)
QUICK_RESPONSE_MINUTES = Customary(
    3, "With three minutes or less a diagnosis is likely to go wrong", f"{KOSMOWSKI}, 4", "paper"
)
LEAST_SPARE_TIME_SHARE = Customary(
    0.2, "A fifth of the time is kept spare, as drills beat real upsets", OWN, "unchecked"
)
AMPLE_MINUTES = Customary(
    30, "Ample time is over 30 minutes, and twice the time needed", "NUREG/CR-6883", "unchecked"
)
LEAST_LOOP_RATE_PER_HOUR = Customary(
    1e-5,
    "A control loop is claimed no better than 1e-5 an hour, about 0.1 a year",
    "IEC 61511",
    "unchecked",
)
LEAST_CAUSE_PER_YEAR = Customary(
    1e-5,
    "Causes come 0.001 to 0.1 times a year, and even a vessel bursts 1e-5 times",
    _LOPA,
    "unchecked",
)
LEAST_RELIEF_PFD = Customary(1e-3, "A relief valve is credited with 0.01", _LOPA, "two_sources")
LEAST_PASSIVE_PFD = Customary(
    1e-3, "A dike or an open vent is credited with 0.01", _LOPA, "two_sources"
)
LEAST_MODIFIER_PRODUCT = Customary(
    1e-3, "Modifiers seldom give more than 100 in all, and 1000 at most", OWN, "unchecked"
)
MOST_TOLERABLE_PER_YEAR = Customary(
    0.1, "Tolerable frequencies lie between 1e-6 and 0.01 a year", OWN, "unchecked"
)
MOST_OPERATOR_LAYERS = Customary(
    1, "People who work together count as one layer", BRIDGES_2023, "paper"
)

LIMITS = Catalog(
    "customary-limits",
    "The figures past which a claim is questioned; each row has its own source and status",
    "see each row",
    "unchecked",
    [
        {"name": name.lower(), **value._asdict()}
        for name, value in dict(globals()).items()
        if isinstance(value, Customary)
    ],
)


def check_zeros(run: Run, since: int, met: bool | None) -> None:
    """A target that is met by way of a zero is not met.

    `since` is how many findings the run held before this calculation began.
    """
    if run.point and met:
        for finding in run.findings[since:]:
            if finding.code == "zero_value":
                finding.severity = "violation"
                finding.message = (
                    "The target is met by way of a 0, which claims that this never happens. "
                    "Give a real figure."
                )
