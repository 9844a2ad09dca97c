"""A `lopa` as a scenario of a study, whose layers are its functions wherever that is safe."""

from typing import Any

from hepsil.core.inputs import fold_tag
from hepsil.core.jsontext import Json
from hepsil.core.tags import tags_in
from hepsil.one_plant.credits import Cause, Credit, Scenario
from hepsil.one_plant.verified import Register
from hepsil.plant.function import ROLES
from hepsil.readers.as_study.functions import instruments_in
from hepsil.readers.as_study.plant import Plant

_NOT_OF_A_SCENARIO = ("method", "tag", "project", "notes", "causes")


def _devices_of(part: Any) -> list[str]:
    if isinstance(part, str):
        return [part]
    return [
        d for each in (part["of"] if isinstance(part, dict) else part) for d in _devices_of(each)
    ]


def _same(one: str, other: str) -> bool:
    pairs = ((a, b) for a in tags_in(one) for b in tags_in(other))
    return fold_tag(one) == fold_tag(other) or any(a.matches(b) for a, b in pairs)


class Scenarios:
    def __init__(self, plant: Plant, register: Register, nested: dict[int, str]) -> None:
        """`nested` gives the function that each nested SIF became, by the `id` of its request."""
        self.plant, self.register, self.nested = plant, register, nested
        self.functions, self.tags = plant.sections["functions"], plant.tags_by_device()

    def add(self, name: str, scenario: Scenario) -> None:
        request = scenario.calculation.request
        entry = {k: v for k, v in request.items() if k not in _NOT_OF_A_SCENARIO and v is not None}
        entry["causes"] = [self._cause(name, cause) for cause in scenario.causes]
        if self.plant.add("scenarios", name, entry) != name and request.get("tag"):
            self.plant.gaps["same_scenario"].append(name)

    def _devices(self, function: str) -> list[str]:
        given = self.functions[function]
        return _devices_of([given[role] for role in ROLES if given.get(role)])

    def _named_devices(self, names: list[str]) -> list[str]:
        return self.plant.bearers([tag for name in names for tag in tags_in(name)])

    def _cause(self, scenario: str, cause: Cause) -> Json:
        gaps, given = self.plant.gaps, cause.request
        entry = {field: value for field, value in given.items() if value not in (None, [])}
        if fails := self._named_devices(given.get("uses", [])):
            entry["fails"] = fails
        elif self.functions:
            gaps["fails"].append(f"{scenario}: {given['name']}")
        gaps["modifier_kind"] += [m["name"] for m in given.get("modifiers", ()) if "kind" not in m]
        layers: list[Any] = []
        for credit, layer in zip(cause.credits, given.get("layers", ()), strict=True):
            others = [n for c in cause.credits if c is not credit for n in (c.name, *c.uses)]
            layers.append(self._layer(credit, layer, [*given.get("uses", ()), *others], layers))
        return entry | {"layers": layers} if layers else entry

    def _layer(self, credit: Credit, layer: Json, others: list[str], before: list[Any]) -> Any:
        gaps, (sure, doubtful) = self.plant.gaps, self.register.named_by(credit)
        plain = {field: value for field, value in layer.items() if value not in (None, [])}
        uses = [*credit.uses, *self._named_devices(credit.uses)]
        named = {self.plant.names("functions").get(fold_tag(found.name)) for found in sure}
        named = {self.nested.get(id(credit.nested))} if credit.nested else named
        function = named.pop() if len(named) == 1 else None
        claimable = (found.claimable(credit.demands) for found in sure or doubtful)
        verified = max(claimable, default=0.0)
        if function is not None and function in self.functions:
            overlap = self._overlap(function, [each for each in before if isinstance(each, str)])
            if not overlap and self._stands_for(function, credit, layer, others):
                return function
            uses += overlap or self._devices(function)
            gaps["kept_plain"].append(credit.name)
        elif doubtful:
            gaps["perhaps_verified"].append(credit.name)
        elif credit.kind == "sif":
            gaps["not_verified"].append(credit.name)
        elif credit.kind in ("alarm", "bpcs"):
            gaps["plain_alarm"].append(credit.name)
        if verified > credit.claimed:
            plain["pfd"] = verified
        return plain | {"uses": list(dict.fromkeys(uses))} if uses else plain

    def _overlap(self, function: str, before: list[str]) -> list[str]:
        """Devices of earlier functions that bear a tag of this one's, yet are others in the study.

        All of a function that is credited twice.
        """
        own = self._devices(function)
        if function in before:
            return own
        alike = set(self.plant.bearers([tag for d in own for tag in self.tags.get(d, ())]))
        return [d for other in before for d in self._devices(other) if d in alike and d not in own]

    def _stands_for(self, function: str, credit: Credit, layer: Json, others: list[str]) -> bool:
        """A tag alone would lose a layer's dependence, its kind's limit and the people it uses."""
        kind, own = self.functions[function]["kind"], set(self._devices(function))
        if layer.get("dependence") not in (None, "zero") or credit.kind not in (kind, "other"):
            return False
        unseen = (name for name in credit.uses if own.isdisjoint(self._named_devices([name])))
        names = [*unseen, *(tag.text for tag in instruments_in(function))]
        shared = any(_same(name, other) for name in names for other in others)
        return not shared and fold_tag(function) not in map(fold_tag, others)
