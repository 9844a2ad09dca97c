"""What limits a function's SIL besides its figure: fault tolerance and systematic capability."""

import math
from dataclasses import dataclass
from functools import reduce

from hepsil.core.arithmetic import Number, least
from hepsil.core.inputs import present
from hepsil.core.run import Run
from hepsil.hardware import architecture
from hepsil.hardware.design import Rates
from hepsil.logic.building import compile_module
from hepsil.logic.cut_sets import most_probable
from hepsil.logic.tree import Node, Tree
from hepsil.plant.function import StudyFunction
from hepsil.plant.inventory import Device, Inventory
from hepsil.plant.parts import Part, tags_in
from hepsil.plant.result import RoleResult


@dataclass
class Architecture:
    roles: dict[str, RoleResult]
    by_architecture: int | None
    by_capability: int | None

    @property
    def ceiling(self) -> int:
        allowed = 4 if self.by_architecture is None else self.by_architecture
        return least(allowed, self.by_capability or 4)


def _fewest(part: Part, faults: dict[str, int]) -> int:
    """The fewest faults that defeat a part in which no device stands twice."""
    if isinstance(part, str):
        return faults[part]
    if isinstance(part, list):
        return min(_fewest(each, faults) for each in part)
    return sum(sorted(_fewest(each, faults) for each in part.of)[: part.to_fail])


def _fewest_with_repeats(part: Part, faults: dict[str, int]) -> int:
    """Where one device serves several branches, it is the shortest path through the diagram."""
    tree: Tree = {}

    def node(each: Part) -> str:
        if isinstance(each, str):
            return f"device {each}"
        inner, needed = (each, 1) if isinstance(each, list) else (each.of, each.to_fail)
        gate = Node("atleast", [*map(node, inner)], needed)
        tree[name := f"gate {len(tree)}"] = gate
        return name

    chances = {f"device {tag}": math.exp(-count) for tag, count in faults.items()}
    (cut,) = most_probable(compile_module(Run(), node(part), tree), chances, 1)
    return sum(faults[name.removeprefix("device ")] for name in cut.events)


def _safe_fraction(device: Device) -> Number | None:
    if device.pfd is not None:
        return device.given.get("safe_failure_fraction")
    safe = 0.0 if device.safe is None else device.safe
    return architecture.safe_failure_fraction(Rates(device.du, device.dd, safe))


def _role(plant: Inventory, at: str, function: StudyFunction, part: Part) -> RoleResult:
    tags = tags_in(part)
    devices = {tag: plant.device(tag) for tag in tags}
    faults = {tag: 1 + device.given.get("fault_tolerance", 0) for tag, device in devices.items()}
    tolerance = (_fewest if len(tags) == len(devices) else _fewest_with_repeats)(part, faults) - 1
    fractions = [_safe_fraction(device) for device in devices.values()]
    known = [fraction for fraction in fractions if fraction is not None]
    weakest = reduce(least, known) if len(known) == len(fractions) else None
    if function.architecture_route is None:
        return RoleResult(tolerance, weakest, None)
    inputs: dict[str, object] = {"fault_tolerance": tolerance}
    if function.architecture_route == "route_1h":
        table, kinds = architecture.ROUTE_1H, [d.given["element_type"] for d in devices.values()]
        each = zip(kinds, map(present, fractions), strict=True)
        sil = reduce(least, (architecture.sil_by_route_1h(*pair, tolerance) for pair in each))
        inputs |= {"element_type": kinds, "safe_failure_fraction": fractions}
    else:
        table, low = architecture.FAULT_TOLERANCE, function.low_demand
        sil = architecture.sil_by_fault_tolerance(tolerance, low_demand=low)
        inputs["low_demand"] = low
    plant.run.step(at, "SIL by architecture", f"table: {table.name}", inputs, sil, table.source)
    return RoleResult(tolerance, weakest, sil)


def architecture_of(plant: Inventory, at: str, tag: str) -> Architecture:
    function = plant.model.functions[tag]
    roles: dict[str, RoleResult] = {
        role: _role(plant, f"{at}/{role}", function, part)
        for role, part in function.roles().items()
    }
    limits = [r.sil_by_architecture for r in roles.values() if r.sil_by_architecture is not None]
    stated = (plant.device(each).given.get("systematic_capability") for each in plant.parts[tag])
    capability = min(filter(None, stated), default=None)
    return Architecture(roles, reduce(least, limits) if limits else None, capability)
