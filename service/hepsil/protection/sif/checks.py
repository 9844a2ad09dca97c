"""What an assessor asks of a SIF besides its figure: is it whole, and what else limits its SIL."""

from collections.abc import Callable
from functools import reduce

from hepsil.core.arithmetic import least
from hepsil.core.inputs import present
from hepsil.core.run import Run
from hepsil.hardware.architecture import sil_by_fault_tolerance
from hepsil.hardware.checks import check_fault_tolerance
from hepsil.hardware.subsystem import Assessment, name_detected
from hepsil.human.checks import check_calibrator, is_calibration
from hepsil.protection.sif.human_errors import Effect, HumanError
from hepsil.protection.sif.mixed import Mixed
from hepsil.protection.sif.result import Contribution
from hepsil.protection.sif.subsystems import Part, SifSubsystem, SifSubsystemResult

# Whether the result would read otherwise if this much were added to it.
Matters = Callable[[float], bool]

# Study tools store rounded figures, often to two digits.
_STATED_TOLERANCE = 0.05
_UNQUESTIONED_SIL = {low: sil_by_fault_tolerance(0, low_demand=low) for low in (True, False)}


def check_roles(run: Run, at: str, subsystems: list[SifSubsystemResult]) -> None:
    missing = ["sensor", "logic_solver", "final_element"]
    for subsystem in subsystems:
        if subsystem.role in missing:
            missing.remove(subsystem.role)
    if missing:
        message = f"No subsystem has the role {' or '.join(missing)}, so it counts as perfect."
        run.find("role_missing", f"{at}/subsystems", message)


def check_errors(run: Run, at: str, effects: list[Effect]) -> None:
    if not effects:
        message = "Hardware alone is counted. List bypasses, root valves and miscalibration."
        run.find("no_human_errors", f"{at}/human_errors", message)
    for effect in effects:
        error, part = effect.error, effect.part
        if part is None:
            if (error.errors_to_defeat or 1) > 1:
                message = (
                    "Name its subsystem, to count an error on one channel while another fails."
                )
                run.find("not_counted", f"{effect.at}/channels", message)
        elif error.comparison_checking:
            here = f"{effect.at}/comparison_checking"
            _check_comparison(run, here, error, part.result)
            if is_calibration(effect.name) and not error.separate_calibrators:
                # An error that sets all channels wrong at once stands for the calibrator.
                counted = any(
                    other.beta == 1 and other.part in (part, None) and is_calibration(other.name)
                    for other in effects
                )
                check_calibrator(run, here, effect.name, 1.0 if counted else effect.beta)


def check_people(run: Run, sil: int, without_people: int, ranked: list[Contribution]) -> None:
    if sil < without_people:
        worst = next(part for part in ranked if part.kind == "human")
        message = (
            f"Human error lowers SIL {without_people} to SIL {sil}. Start with '{worst.name}': "
            "detect it, stagger the work, or design it out."
        )
        run.find("sil_lost_to_human_error", worst.pointer, message)


def _check_comparison(run: Run, at: str, error: HumanError, part: SifSubsystemResult) -> None:
    message = ""
    if error.comparison_failure is None:
        message = "The comparison is taken never to fail or be ignored. Give comparison_failure. "
    if part.role != "sensor":
        message += f"'{part.name}' is no sensor: show what is compared, or remove this."
        run.find("comparison_credited", at, message, "warning")
    elif message:
        run.find("comparison_credited", at, message.rstrip())


def check_given_votes(run: Run, mixed: list[Mixed], matters: Matters, *, low_demand: bool) -> None:
    """A given figure does not say how good the channels are that an error leaves."""
    for term in mixed:
        if term.designs or not (partly := sum(term.chances[1:])):
            continue
        part, notable = term.part, True
        message = (
            f"Errors defeat some channels of '{part.result.name}' with {partly:.2g}. Its figure is "
            "given, so failures of the others then are not counted"
        )
        if low_demand:
            most = term.most_uncounted(present(part.result.pfd))
            message, notable = f"{message}; they could add up to {most:.2g}", matters(most)
        here = f"{part.at}/{'pfd' if low_demand else 'pfh_per_hour'}"
        run.find("not_counted", here, f"{message}. Give its rates.", "warning" if notable else None)


def check_detected(run: Run, assessed: list[Assessment], matters: Matters) -> None:
    """A PFH leaves detected failures out unless told not to."""
    silent = [
        (found.at, found.detected_pfh(run))
        for found in assessed
        if found.fields.trips_on_detected_failure is None
    ]
    total = sum(more for _, more in silent)
    for at, more in silent:
        if more:
            notable = matters(total) and more >= total / (2 * len(silent))
            name_detected(run, at, more, matters=notable)


def check_stated(run: Run, at: str, stated: float, *ours: float | None) -> None:
    """An earlier study agrees if it is near any of our figures; the first is the one reported."""
    figures = [figure for figure in ours if figure is not None]
    if figures and all(abs(figure - stated) > _STATED_TOLERANCE * stated for figure in figures):
        message = f"The study states a PFD of {stated:.3g}; recomputed, it is {figures[0]:.3g}."
        run.find("differs_from_stated", f"{at}/stated_pfd", message)


def check_unrouted(run: Run, parts: list[Part], claimed: int, *, low_demand: bool) -> None:
    """With no architecture route, a high SIL is still not taken on trust."""
    if claimed <= _UNQUESTIONED_SIL[low_demand]:
        return
    for part in parts:
        name, tolerance = part.result.name, part.result.fault_tolerance
        # A certified logic solver is redundant within, which its one figure does not show.
        if tolerance is not None or part.result.role in ("sensor", "final_element"):
            check_fault_tolerance(run, part.at, name, claimed, tolerance, low_demand=low_demand)


def architecture_limit(run: Run, at: str, parts: list[SifSubsystemResult], sil: int) -> int | None:
    """The SIL that the weakest subsystem's fault tolerance allows, if a route was given."""
    limits = [part.sil_by_architecture for part in parts if part.sil_by_architecture is not None]
    if not limits:
        message = "Fault tolerance was not checked, and may allow less. Give architecture_route."
        run.find("architecture_not_checked", f"{at}/architecture_route", message)
        return None
    for index, limit in enumerate(limits):
        if run.point and limit < sil:
            message = (
                f"The architecture of '{parts[index].name}' allows SIL {limit}, though the figure "
                f"reaches SIL {sil}. Add a redundant channel."
            )
            run.find("architecture_limits_sil", f"{at}/subsystems/{index}", message)
    return reduce(least, limits)


def capability_limit(
    run: Run, at: str, subsystems: list[SifSubsystem], sil: int, *, routed: bool
) -> int | None:
    """The lowest systematic capability stated."""
    limits = []
    for index, subsystem in enumerate(subsystems):
        if (limit := subsystem.systematic_capability) is not None:
            limits.append(limit)
            if run.point and limit < sil:
                message = f"'{subsystem.name}' is capable of SIL {limit} at most. Choose another."
                here = f"{at}/subsystems/{index}/systematic_capability"
                run.find("capability_limits_sil", here, message)
    if (routed or limits) and len(limits) < len(subsystems):
        names = ", ".join(s.name for s in subsystems if s.systematic_capability is None)
        message = f"No systematic_capability is stated for: {names}."
        run.find("capability_not_checked", f"{at}/subsystems", message)
    return min(limits) if limits else None
