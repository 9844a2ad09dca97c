"""What an assessor asks of the people in a study's function."""

from collections.abc import Collection

from hepsil.core.arithmetic import below
from hepsil.core.customary import LEAST_JOINT_HEP
from hepsil.core.pointers import escape
from hepsil.human import checks, event_tree
from hepsil.human.dependence import BETA, after_error
from hepsil.plant.functions import Assessed
from hepsil.plant.inventory import Inventory
from hepsil.plant.parts import Part, in_series
from hepsil.protection import alarm_time
from hepsil.protection.alarm_layer import LOWEST_ADVISED_OPERATOR_PFD

_NEVER = 10**6


def _errors_needed(part: Part, listed: Collection[str]) -> int:
    """The fewest of these devices that defeat a part."""
    if isinstance(part, str):
        return 1 if part in listed else _NEVER
    if isinstance(part, list):
        return min(_errors_needed(each, listed) for each in part)
    return sum(sorted(_errors_needed(each, listed) for each in part.of)[: part.to_fail])


def _check_error(plant: Inventory, tag: str, name: str, listed: list[str]) -> None:
    """`listed` holds what the error defeats of this function."""
    run, error, given = plant.run, plant.mistake(name), plant.model.human_errors[name]
    at, beta = f"{plant.at}/human_errors/{escape(name)}", BETA[error.dependence]
    whole: Part = list(plant.model.functions[tag].roles().values())
    needed = 1 if tag in listed else _errors_needed(whole, listed)
    if needed < _NEVER:
        joint = error.hep * after_error(error.hep, beta) ** (needed - 1)
        joint *= error.detection_failure if checks.is_person(given.detection_failure) else 1.0
        if below(joint, LEAST_JOINT_HEP.limit) and plant.first_time(at):
            checks.check_joint_hep(run, at, joint)
    series = set(listed).intersection([tag, *in_series(whole)])
    if beta and len(series) > 1 and len(series) == len(given.defeats):
        links = [(error.hep, 0.0, 1.0)] + [(error.hep, beta, 1.0)] * (len(series) - 1)
        made = 1 - (1 - error.hep) * (1 - (1 - beta) * error.hep) ** (len(series) - 1)
        if plant.first_time(f"{at}/dependence"):
            event_tree.check_series(run, f"{at}/dependence", links, made)


def _check_operator(plant: Inventory, found: Assessed, claimed: float) -> None:
    run, at, function = plant.run, found.case.at, plant.model.functions[found.tag]
    if below(claimed, LOWEST_ADVISED_OPERATOR_PFD):
        message = f"'{found.tag}' claims less than 0.01 for a person. Show the evidence."
        run.find("low_operator_claim", at, message)
        checks.check_joint_hep(run, at, claimed)
    needs = function.requirements
    if needs is None or not (allowed := needs.process_safety_time_seconds):
        return
    here = f"{at}/requirements/process_safety_time_seconds"
    alarm_time.check_quick(run, here, claimed, allowed / 60)
    if (taken := needs.response_time_seconds) is not None and below(taken, allowed):
        here = f"{at}/requirements/response_time_seconds"
        alarm_time.check_spare_time(run, here, taken / 60, allowed / 60)


def check_people(plant: Inventory, found: Assessed, claimed: float) -> None:
    """`claimed` is the best PFD at which any scenario credits the function."""
    case = found.case
    for chain in case.shape.chains:
        listed = [case.subjects[gate] for gate in chain.defeats]
        _check_error(plant, found.tag, case.sources[chain.stands].name, listed)
    if plant.model.functions[found.tag].kind in ("alarm", "human"):
        _check_operator(plant, found, claimed)
