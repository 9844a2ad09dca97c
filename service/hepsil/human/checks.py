"""What an assessor asks of claims for people. Each check takes plain numbers and their pointer."""

import re

from hepsil.core import customary
from hepsil.core.arithmetic import below
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2023
from hepsil.human.dependence import BETA
from hepsil.human.judged import JUDGED_HEP_METHODS

_CALIBRATION = re.compile(
    r"[ck]alibr|talonn|taratur|калибр|校准|校正|\b(span|zero|trim)(ned|ed|med)?\b"
)
_CHECK = re.compile(
    r"check(?!.?(valve|list))|verif|supervis|countersign|second (person|operator)"
    r"|review|inspect|witness|confirm|audit|sign(s|ed)?.?off"
)


def is_person(given: object) -> bool:
    """Whether a probability is a method's estimate for a person. A number may be a device's."""
    return type(given) in JUDGED_HEP_METHODS  # isinstance is slow on models.


def is_calibration(name: str) -> bool:
    """Whether an error's name says that it is a miscalibration.

    >>> is_calibration("Mis-calibrated"), is_calibration("left in bypass")
    (True, False)
    """
    return _CALIBRATION.search(name.casefold()) is not None


def is_check(name: str) -> bool:
    """Whether a step's name says that someone checks the work before it.

    >>> is_check("Supervisor checks the line-up"), is_check("refit check valve B")
    (True, False)
    """
    return _CHECK.search(name.casefold()) is not None


def check_detection(run: Run, at: str, missed: float, *, by_person: bool) -> None:
    """`missed` is the chance that an error is not found."""
    usual = customary.LEAST_CHECKER_FAILURE if by_person else customary.LEAST_DETECTION_FAILURE
    if run.point and missed > 0 and below(missed, usual.limit):
        message = (
            f"Only one error in {1 / missed:.4g} is taken to go unseen. {usual} "
            "Show the evidence, or claim less."
        )
        run.find("low_detection_failure", at, message)


def check_joint_hep(run: Run, at: str, hep: float) -> None:
    """`hep` is the chance that people alone fail, in one step or in several together."""
    usual = customary.LEAST_JOINT_HEP
    if run.point and hep > 0 and below(hep, usual.limit):
        message = (
            f"People are taken to fail with {hep:.3g}. {usual} One wrong procedure or label "
            "misleads them all: count that too."
        )
        run.find("low_joint_hep", at, message)


def check_checker(run: Run, at: str, beta: float) -> None:
    """`beta` is that of the checker's dependence on the person checked."""
    usual = customary.LEAST_CHECKER_DEPENDENCE
    if beta < usual.limit:
        message = (
            f"The checker is taken as wholly independent. {usual} People who work together for "
            f"over three days count as one ({BRIDGES_2023}). Raise the dependence."
        )
        run.find("checker_not_independent", at, message)


def check_calibrator(run: Run, at: str, name: str, beta: float) -> None:
    """Of an error that a comparison of channels is credited with finding.

    From high dependence on, the channels already go wrong together about as often as one does.
    """
    if beta < 1 and is_calibration(name):
        message = (
            "One calibrator that has drifted sets every channel wrong alike, which no comparison "
            f"can see ({BRIDGES_2023}, Example 01; read in the paper). Add that as an error with "
            "complete dependence, or use separate calibrators."
        )
        run.find("shared_calibrator", at, message, "info" if beta >= BETA["high"] else None)
