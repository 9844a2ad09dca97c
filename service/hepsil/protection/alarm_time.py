"""What an assessor asks of the time that an operator has to answer an alarm."""

from hepsil.core import customary
from hepsil.core.arithmetic import at_most, below
from hepsil.core.run import Run
from hepsil.human.baseline import BaselineHep
from hepsil.human.chain import DependenceChain
from hepsil.human.cream import Cream
from hepsil.human.spar_h import SparH
from hepsil.human.teseo import Teseo
from hepsil.human.therp_diagnosis import CURVES, TherpDiagnosis, lowest_hep

ORDINARY_ALARM_PFD = 0.1


def check_quick(run: Run, at: str, pfd: float, minutes: float) -> None:
    """`pfd` is claimed for an alarm that leaves the operator this many minutes."""
    usual = customary.QUICK_RESPONSE_MINUTES
    if run.point and below(pfd, ORDINARY_ALARM_PFD) and at_most(minutes, usual.limit):
        message = (
            f"A PFD of {pfd:.3g} is claimed with {minutes:g} min to respond. {usual} "
            "Claim 0.1 at best, or automate the action."
        )
        run.find("little_time_to_respond", at, message)


def check_spare_time(run: Run, at: str, response: float, maort: float) -> None:
    usual = customary.LEAST_RESPONSE_MINUTES
    if below(response, usual.limit):
        message = f"The operator takes {response * 60:.3g} s. {usual} Give the time from a drill."
        run.find("implausible_value", at, message)
    usual = customary.LEAST_SPARE_TIME_SHARE
    if below((maort - response) / maort, usual.limit):
        message = (
            f"The operator takes {response:g} min of {maort:g}, with {(maort - response) * 60:.3g} "
            f"s to spare. {usual} Alarm earlier."
        )
        run.find("little_time_to_respond", at, message)


def check_hep_for_time(run: Run, at: str, hep: float, maort: float) -> None:
    """However it was reached, a HEP may not beat the best diagnosis in that time."""
    if run.point and hep > 0 and below(hep, best := lowest_hep(maort)):
        message = (
            f"A HEP of {hep:.3g} needs more than {maort:g} min: the lower bound for a diagnosis in "
            f"that time is {best:.2g} ({CURVES.source}; unchecked). Use a method that counts time."
        )
        run.find("time_overstated", at, message, "warning")


def check_time_stated(run: Run, at: str, hep: object, maort: float) -> None:
    """A method that is given the time available may not be given more than there is."""
    for here, method in _methods(at, hep):
        if isinstance(method, TherpDiagnosis):
            field, minutes = "time_available_minutes", method.time_available_minutes
        elif isinstance(method, Teseo):
            field, minutes = "time_available_seconds", method.time_available_seconds / 60
        else:
            continue
        if not at_most(minutes, maort):
            message = f"It assumes {minutes:g} min, but the operator has {maort:g} min. Shorten it."
            run.find("time_overstated", f"{here}/{field}", message)


def check_ample_time(run: Run, at: str, hep: object, response: float, maort: float) -> bool:
    """Whether a credit for time to spare was questioned."""
    usual = customary.AMPLE_MINUTES
    if maort > usual.limit and maort >= 2 * response:
        return False
    message = (
        f"This HEP assumes ample time, but the operator takes {response:g} min of {maort:g}. "
        f"{usual} Rate the time as it is."
    )
    places = [here + place for here, method in _methods(at, hep) for place in _ample_time(method)]
    for place in places:
        run.find("time_overstated", place, message, "warning")
    return bool(places)


def _methods(at: str, hep: object) -> list[tuple[str, object]]:
    if isinstance(hep, DependenceChain):
        return [(f"{at}/steps/{index}/hep", step.hep) for index, step in enumerate(hep.steps)]
    return [(at, hep)]


def _ample_time(hep: object) -> list[str]:
    """The places in a method that take credit for time to spare."""
    if isinstance(hep, BaselineHep):
        return [""]  # It is for steps with no time limit.
    if isinstance(hep, Cream) and hep.conditions.get("available_time") == "adequate":
        return ["/conditions/available_time"]
    if isinstance(hep, SparH):
        return [f"/{part}/available_time" for part in hep.parts_with_ample_time()]
    return []
