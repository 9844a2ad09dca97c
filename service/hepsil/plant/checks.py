"""What an assessor asks of a study's function. These raise findings and change no figure."""

from collections import Counter

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.bands import PFH_BOUNDS, sil_of
from hepsil.core.display import quoted
from hepsil.hardware import checks as hardware
from hepsil.plant.functions import Assessed
from hepsil.plant.inventory import Inventory
from hepsil.plant.parts import Part, VotedPart, in_series, tags_in
from hepsil.plant.result import FunctionResult
from hepsil.protection.lopa.checks import check_demand_rate
from hepsil.protection.lopa.credit import DEFAULT_LIMITS

# A PFD above this many times PFH × mission does not come from that PFH.
_MOST_MISSIONS_DOWN = 10
_NEEDED_ROLES = ("sensor", "logic_solver", "final_element")


def _check_vote(plant: Inventory, at: str, vote: VotedPart) -> None:
    branches = [set(tags_in(branch)) for branch in vote.of]
    spans = Counter(g for tags in branches for g in {g for t in tags for g in plant.groups_of[t]})
    if max(spans.values(), default=0) < vote.to_fail:
        message = (
            f"No common cause spans {vote.to_fail} branches of this {vote.vote}, so its redundancy "
            "counts as perfect. Add a group to common_causes; a beta of 0.02 to 0.1 is usual."
        )
        plant.run.find("no_common_cause", at, message)
        return
    stands = Counter(tag for tags in branches for tag in tags)
    if alone := [
        t for t in stands if stands[t] < 2 and all(spans[g] < 2 for g in plant.groups_of[t])
    ]:
        message = (
            f"No common cause links {quoted(sorted(alone))} to another branch of this {vote.vote}. "
            "Put like devices in one group."
        )
        plant.run.find("common_cause_incomplete", at, message)


def _channels(part: Part) -> list[list[str]]:
    """The sets of devices in series. Where a vote stands in series, its branches are the ones."""
    if isinstance(part, str):
        return [[part]]
    if isinstance(part, VotedPart):
        return [channel for branch in part.of for channel in _channels(branch)]
    series = [each for each in part if isinstance(each, str)]
    inner = [channel for each in part if not isinstance(each, str) for channel in _channels(each)]
    return [series + channel for channel in inner] or [series]


def _check_channels(plant: Inventory, tag: str) -> None:
    """A barrier may well have 1 FIT, so it is a whole channel that can be too good."""
    run, function = plant.run, plant.model.functions[tag]
    for role, part in function.roles().items():
        for channel in _channels(part):
            devices = [plant.device(each) for each in channel]
            worst = max(channel, key=lambda each: plant.device(each).size)
            constants = [device.pfd for device in devices if device.pfd is not None]
            if constants and len(constants) < len(devices):
                continue
            at = plant.at + plant.model.place_of(
                worst, "pfd" if constants else "lambda_du_per_hour"
            )
            if not plant.first_time(f"{role} {at}"):
                continue
            if constants:
                redundant = any(device.given.get("fault_tolerance") for device in devices)
                hardware.check_field_pfd(run, at, role, sum(constants), redundant=redundant)
            elif not hardware.check_field_rate(run, at, role, sum(d.du for d in devices)):
                _check_each_rate(plant, channel)


def _check_each_rate(plant: Inventory, channel: list[str]) -> None:
    for tag in channel:
        device = plant.device(tag)
        if device.du < hardware.UNQUESTIONED_RATE_PER_HOUR:
            at = plant.at + plant.model.place_of(tag, "lambda_du_per_hour")
            if plant.first_time(f"alone {at}"):
                hardware.check_device_rate(plant.run, at, device.given.get("type", tag), device.du)


def _check_limits(plant: Inventory, at: str, tag: str, result: FunctionResult) -> None:
    run, function, sil = plant.run, plant.model.functions[tag], result.sil_by_probability
    for role, found in result.roles.items():
        if (limit := found.sil_by_architecture) is not None and limit < sil:
            message = (
                f"The architecture of its {role} allows SIL {limit}, though the figure reaches "
                f"SIL {sil}. Add a redundant channel."
            )
            run.find("architecture_limits_sil", f"{at}/{role}", message)
    stated = {
        each: plant.device(each).given.get("systematic_capability") for each in result.devices
    }
    for device, limit in stated.items():
        if limit is not None and limit < sil:
            message = f"'{device}' is capable of SIL {limit} at most, in '{tag}'. Choose another."
            here = plant.at + plant.model.place_of(device, "systematic_capability")
            run.find("capability_limits_sil", here, message)
    unstated = [device for device, limit in stated.items() if limit is None]
    if unstated and (function.architecture_route or len(unstated) < len(stated)):
        message = f"No systematic_capability is stated for: {quoted(unstated)}."
        run.find("capability_not_checked", at, message)
    if function.architecture_route is None and function.kind == "sif":
        message = "Fault tolerance was not checked, and may allow less. Give architecture_route."
        run.find("architecture_not_checked", f"{at}/architecture_route", message)
        claimed = min(result.sil, function.target.required_sil()) if function.target else result.sil
        for role, part in function.roles().items():
            name, tolerance = (in_series(part) or [role])[0], result.roles[role].fault_tolerance
            # A certified logic solver is redundant within, which its one figure does not show.
            certified = all(plant.device(each).pfd is not None for each in tags_in(part))
            if not (role == "logic_solver" and certified):
                hardware.check_fault_tolerance(run, f"{at}/{role}", name, claimed, tolerance)


def _check_whole(plant: Inventory, found: Assessed) -> None:
    run, at, function = plant.run, found.case.at, plant.model.functions[found.tag]
    if function.kind in ("sif", "bpcs", "alarm") and (
        missing := [role for role in _NEEDED_ROLES if getattr(function, role) is None]
    ):
        message = f"'{found.tag}' has no {' or '.join(missing)}, so that counts as perfect."
        run.find("role_missing", f"{at}/{missing[0]}", message)
    if function.kind == "sif" and not found.case.shape.chains:
        message = (
            f"Hardware alone is counted for '{found.tag}'. List bypasses, root valves and "
            "miscalibration in human_errors."
        )
        run.find("no_human_errors", at, message)
    for part, here, _ in function.parts():
        if isinstance(part, VotedPart) and part.to_fail > 1:
            _check_vote(plant, f"{at}/{here}", part)


def _check_verdict(plant: Inventory, found: Assessed, result: FunctionResult) -> None:
    run, at, function = plant.run, found.case.at, plant.model.functions[found.tag]
    errors = [part for part in result.contributions if part.kind == "human_error"]
    if errors and result.sil < result.sil_hardware_only and function.kind == "sif":
        message = (
            f"Human error lowers '{found.tag}' from SIL {result.sil_hardware_only} to SIL "
            f"{result.sil}. Start with '{errors[0].name}': detect it, stagger the work, or design "
            "it out."
        )
        run.find("sil_lost_to_human_error", errors[0].pointer, message)
    if result.meets_target is False:
        message = f"'{found.tag}' misses its target, {result.target}. improve lists remedies."
        run.find("target_missed", f"{at}/target", message)
    floor, target = getattr(DEFAULT_LIMITS, function.kind), function.target
    if target and floor and function.kind != "sif" and not target.is_met(floor, sil_of(floor)):
        message = (
            f"A layer of kind {function.kind} may claim {floor:g} at best, whatever it calculates "
            "to. For more, design it to IEC 61511 as a sif."
        )
        run.find("claim_limited", f"{at}/target", message)
    if function.low_demand and result.demands_per_year is not None:
        check_demand_rate(run, at, found.tag, result.demands_per_year)


def _check_mode(plant: Inventory, found: Assessed, result: FunctionResult) -> None:
    """Outside low demand the PFH decides, and it counts failures, not the time spent down.

    That misses a constant PFD which its own PFH cannot account for, and it makes light of errors
    where the scenarios give fewer demands than the mode claims.
    """
    mission, demands = plant.model.mission_time_hours, result.demands_per_year or 0.0
    standing = 0.0
    for event, failing in found.case.failing.items():
        if failing.pfd is not None and failing.pfd > _MOST_MISSIONS_DOWN * failing.du * mission:
            standing += found.figures.removed[event] if result.pfd < 1 else failing.pfd
    defeated = max(result.pfd - found.figures.pfd_failures, 0.0)
    more = (standing * max(demands, 1.0) + defeated * max(1.0 - demands, 0.0)) / HOURS_PER_YEAR
    pfh, target = result.pfh_per_hour + more, plant.model.functions[found.tag].target
    sil = min(sil_of(pfh, PFH_BOUNDS), result.sil)
    lost = bool(result.meets_target and target and not target.is_met(pfh, sil))
    if lost or sil < result.sil:
        message = (
            f"'{found.tag}' is down with a chance of {result.pfd:.3g}, which its PFH hardly "
            f"counts. At {max(demands, 1.0):.3g} demands a year that makes {pfh:.3g} an hour. Give "
            "its real demands_per_year, and each constant device a pfh_per_hour that fits its pfd."
        )
        plant.run.find(
            "down_time_not_counted", f"{found.case.at}/mode", message, None if lost else "warning"
        )


def check_function(plant: Inventory, found: Assessed, result: FunctionResult) -> None:
    at, function = found.case.at, plant.model.functions[found.tag]
    _check_whole(plant, found)
    _check_channels(plant, found.tag)
    _check_limits(plant, at, found.tag, result)
    _check_verdict(plant, found, result)
    if not function.low_demand:
        _check_mode(plant, found, result)
    if function.requirements is not None:
        repairs = [d.mttr for d in map(plant.device, result.devices) if d.pfd is None]
        function.requirements.check(
            plant.run,
            f"{at}/requirements",
            result.spurious_trips_per_year,
            max(repairs, default=None),
            supported=function.support is not None,
        )
