"""The cautious values that `challenge` puts in the place of optimistic ones."""

from typing import Annotated, Literal

from pydantic import Field

from hepsil.core.catalog import Catalog
from hepsil.core.inputs import WHOLE, Duration, Fraction, Input
from hepsil.core.sources import BRIDGES_2023, OWN
from hepsil.hardware.fields import Interval
from hepsil.human import baseline
from hepsil.human.multipliers import Ratings, rated_by


class CautiousValues(Input):
    """Each that is given replaces the catalog's. A value already more cautious is kept."""

    proof_test_coverage: Fraction = 0.9
    """The most that any test reveals. 1 raises no doubt."""
    mission_time_hours: Interval = 87600.0
    """How long what a proof test misses stays, unless a mission bears on that."""
    beta_scaling: Literal["none", "iec_61508", "pds"] = "pds"
    """The table that raises beta for a vote such as 2oo3."""
    comparison_failure: Fraction = 0.1
    """The least chance that a comparison of channels misses an error. 0 raises no doubt."""
    dependence_levels: Annotated[int, Field(ge=0, le=4), WHOLE] = 1
    """How many levels to add to each dependence."""
    trips_on_detected_failure: bool = False
    """Whether to accept that a detected failure trips the process."""
    mttr_hours: Duration = 72.0
    """The time to restore, where none is given."""
    site_factors: Annotated[Ratings, rated_by(baseline.TABLE)] = Field(
        default={
            "procedures": "not_available",
            "fitness": "slight_fatigue",
            "communication": "no_standard",
        }
    )
    """The best that each factor of a `baseline-hep` or `spar-h` may be. {} raises no doubt."""


SOURCES = {
    "proof_test_coverage": (f"{OWN}, from common practice", "unchecked"),
    "mission_time_hours": (f"{OWN}, from common practice", "unchecked"),
    "beta_scaling": ("PDS data handbook 2021, second-hand", "one_source"),
    "comparison_failure": ("THERP Table 20-22 (a routine checker), second-hand", "unchecked"),
    "dependence_levels": (OWN, "unchecked"),
    "trips_on_detected_failure": (OWN, "unchecked"),
    "mttr_hours": (f"{OWN}, from common practice", "unchecked"),
    "site_factors": (f"{BRIDGES_2023}, Table 1 (normal for the process industry)", "paper"),
}
CUSTOMARY = CautiousValues.model_construct()
CAUTIOUS_VALUES = Catalog(
    "cautious-values",
    "The cautious values of challenge",
    "each row gives its own",
    "unchecked",
    [
        {"name": name, "value": value, "source": SOURCES[name][0], "status": SOURCES[name][1]}
        for name, value in CUSTOMARY
    ],
)
