"""How often safe failures trip a function: the subsystem's formula, vote by vote."""

from collections.abc import Collection

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.hardware.downtime import shared_rate
from hepsil.hardware.spurious import SOURCE
from hepsil.plant.inventory import Inventory
from hepsil.plant.parts import Part, VotedPart, tags_in


def trips(part: Part, tripped: Collection[str]) -> bool:
    if isinstance(part, str):
        return part in tripped
    inner, needed = (part, 1) if isinstance(part, list) else (part.of, part.m)
    return sum(trips(each, tripped) for each in inner) >= needed


def _alone(part: Part) -> list[str]:
    """The devices that trip a part by themselves, as often as they stand in series in it."""
    if isinstance(part, str):
        return [part]
    inner, needed = (part, 1) if isinstance(part, list) else (part.of, part.m)
    found = [tag for each in inner for tag in dict.fromkeys(_alone(each))]
    return found if needed == 1 else [tag for tag in found if found.count(tag) >= needed]


def _coincidences(part: Part, own: dict[str, float], mttr: float) -> float:
    """The rate at which enough independent safe failures stand at once."""
    if isinstance(part, str):
        return own[part]
    inner, needed = (part, 1) if isinstance(part, list) else (part.of, part.m)
    products = [1.0] + [0.0] * needed
    for rate in (_coincidences(each, own, mttr) for each in inner):
        for size in range(needed, 0, -1):
            products[size] += products[size - 1] * rate * (mttr if size > 1 else 1.0)
    return needed * products[needed]


def spurious_trips_per_year(plant: Inventory, at: str, tag: str) -> float | None:
    """None unless each device with rates states λS, and a common cause spans each vote in which
    several must trip, since that then dominates. A constant device without λS counts as none."""
    function, tags = plant.model.functions[tag], plant.parts[tag]
    devices = {each: plant.device(each) for each in tags}
    stated = {each: device.safe for each, device in devices.items() if device.safe is not None}
    if not stated or any(d.pfd is None and d.safe is None for d in devices.values()):
        return None
    members: dict[str, list[str]] = {}
    for each in tags:
        for name in plant.groups_of.get(each, ()):
            members.setdefault(name, []).append(each)
    for vote in (part for part, _, _ in function.parts() if isinstance(part, VotedPart)):
        branches = [set(tags_in(branch)) for branch in vote.of]
        spans = (sum(not b.isdisjoint(group) for b in branches) for group in members.values())
        if vote.m > 1 and max(spans, default=0) < vote.m:
            return None
    whole: Part = list(function.roles().values())
    alone = dict.fromkeys(_alone(whole))
    own = {each: 0.0 if each in alone else stated.get(each, 0.0) for each in tags}
    singles, common = [stated.get(each, 0.0) for each in alone], []
    for name, group in members.items():
        if trips(whole, voted := [each for each in group if each not in alone]):
            common.append(
                plant.group(name).beta * shared_rate(stated.get(each, 0.0) for each in voted)
            )
            own |= {each: max(0.0, own[each] - common[-1]) for each in voted}
    mttr = max((devices[each].mttr for each in tags if each not in alone), default=0.0)
    together = _coincidences(whole, own, mttr)
    rate = HOURS_PER_YEAR * (sum(singles) + sum(common) + together)
    plant.run.step(
        at,
        "Spurious trips a year, by single devices, common causes and coincidences",
        "8760 * (sum(singles) + sum(common) + together)",
        {"singles": singles, "common": common, "together": together},
        rate,
        SOURCE,
    )
    return rate
