"""A function's safety requirements specification, and the items of it that can be checked."""

from typing import Annotated

from pydantic import Field

from hepsil.core.arithmetic import at_most, below
from hepsil.core.inputs import Amount, Duration, Input
from hepsil.core.run import Run

Text = Annotated[str, Field(min_length=1, max_length=4000)]


class Requirements(Input):
    """The usual items, paraphrased from secondary sources. They are not the standard's own list."""

    description: Text | None = None
    """What the function does."""
    hazard: Text | None = None
    """The hazard that it guards against."""
    safe_state: Text | None = None
    """The state to which it takes the process."""
    demand_sources: Text | None = None
    """What calls on it."""
    trip_points: Text | None = None
    """Trip points and measuring ranges."""
    response_time_seconds: Amount | None = None
    """From the trip point to the safe state."""
    process_safety_time_seconds: Amount | None = None
    """From the trip point to the hazardous event."""
    manual_trip: Text | None = None
    """How it is tripped by hand."""
    energise_to_trip: bool | None = None
    """Whether it needs power to act."""
    reset: Text | None = None
    """How it is reset after a trip."""
    start_up: Text | None = None
    """Start-up and restart."""
    bypass_rules: Text | None = None
    """When and how it may be bypassed."""
    proof_testing: Text | None = None
    """How it is proof tested."""
    fault_response: Text | None = None
    """What is done when a fault is detected."""
    repair_time_hours: Duration | None = None
    """The repair time that is feasible on site."""
    common_causes: Text | None = None
    """What could fail its channels together, and the defences."""
    max_spurious_trips_per_year: Amount | None = None
    """The highest rate of spurious trips that can be borne."""
    environment: Text | None = None
    """The conditions that it must stand."""
    interfaces: Text | None = None
    """Its links to operators and other systems."""

    def check(
        self, run: Run, at: str, spurious: float | None, mttr: float | None, *, supported: bool
    ) -> None:
        """`mttr` is the longest among its devices; `supported`, whether it lists any support."""
        response, safety = self.response_time_seconds, self.process_safety_time_seconds
        if response is not None and safety is not None and not below(response, safety):
            message = (
                f"The function takes {response:g} s, and the process allows {safety:g} s. "
                "Trip earlier, or act faster."
            )
            run.find("insufficient_response_time", f"{at}/response_time_seconds", message)
        most, repair = self.max_spurious_trips_per_year, self.repair_time_hours
        if most is not None and spurious is not None and not at_most(spurious, most):
            message = f"It trips spuriously {spurious:.3g} times a year; {most:g} are allowed."
            run.find("requirement_not_met", f"{at}/max_spurious_trips_per_year", message)
        if repair is not None and mttr is not None and below(mttr, repair):
            message = (
                f"Repair takes {repair:g} hours on site, but no device is given more than "
                f"{mttr:g}. Raise their mttr_hours."
            )
            run.find("requirement_not_met", f"{at}/repair_time_hours", message)
        if self.energise_to_trip and not supported:
            message = "It needs power to act, yet its supply is not counted. List it as support."
            run.find("requirement_not_met", f"{at}/energise_to_trip", message)
