"""The functions that calculations verify, and which of them a layer names."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.jsontext import Json
from hepsil.core.tags import Tag, tags_in
from hepsil.one_plant.credits import Calculation, Credit, Scenario
from hepsil.one_plant.names import Names, name_key

_NESTED_KINDS = {"sif": "sif", "alarm-layer": "alarm"}
# A name such as "relief valve behind PSHH-205" speaks of the trip, but is not it.
_MECHANICAL = ("relief", "passive")


@dataclass
class Part:
    """A subsystem of a SIF, which another SIF or a cause may name too."""

    name: str
    pfd: float
    redundant: bool

    def is_among(self, tags: Iterable[Tag]) -> bool:
        own = [tag for tag in tags_in(self.name) if tag.is_instrument()]
        return any(tag.matches(other) for other in tags for tag in own)


@dataclass(eq=False)
class Verified:
    name: str
    kind: str
    calculation: Calculation
    pfd: float | None
    """What it may claim. None where only a PFH is verified."""
    pfh_per_hour: float | None = None
    """Outside low demand alone."""
    demands_per_year: float | None = None
    """What a PFH was verified for."""
    parts: list[Part] = field(default_factory=list)

    is_function: bool = False
    """Whether a study verifies it."""

    def claimable(self, demands: float) -> float:
        """A PFH is as good as the PFD that fails as often, at one demand a year or more."""
        if self.pfd is not None:
            return self.pfd
        return min(1.0, (self.pfh_per_hour or 0.0) * HOURS_PER_YEAR / max(demands, 1.0))


def _function(name: str, calculation: Calculation, given: Json, result: Json) -> Verified:
    kind, pfd = given.get("kind", "sif"), result["pfd"]
    if pfd is not None and kind == "sif":
        pfd = max(pfd, 10.0 ** (-1 - result["sil"]))  # Its architecture may limit the SIL.
    verified = Verified(name, kind, calculation, pfd, is_function="kind" in given)
    if given.get("mode", "low_demand") != "low_demand":
        stated = given.get("demands_per_year")
        verified.pfh_per_hour = result["pfh_per_hour"]
        verified.demands_per_year = stated if isinstance(stated, int | float) else None
    for part in result.get("subsystems", ()):
        verified.parts.append(Part(part["name"], part["pfd"] or 0.0, bool(part["fault_tolerance"])))
    return verified


def _verified_by(calculation: Calculation) -> Iterator[Verified]:
    request, result = calculation.request, calculation.result
    method, tag = request["method"], request.get("tag")
    if method == "study":
        for name, given in request.get("functions", {}).items():
            yield _function(name, calculation, given, result["functions"][name])
    elif method == "sif" and tag:
        yield _function(tag, calculation, request, result)
    elif method == "alarm-layer" and tag:
        yield Verified(tag, "alarm", calculation, result["claimable_pfd"])


def _verified_within(scenario: Scenario) -> Iterator[Verified]:
    for credit in (credit for cause in scenario.causes for credit in cause.credits):
        if kind := _NESTED_KINDS.get(credit.nested.get("method", "")):
            name = credit.nested.get("tag") or credit.name
            if credit.nested.get("tag") or tags_in(name):
                yield Verified(name, kind, scenario.calculation, credit.claimed)


class Register:
    """Every verification, by the name that it bears."""

    def __init__(self, calculations: Iterable[Calculation], scenarios: Iterable[Scenario]) -> None:
        self.by_name: dict[str, list[Verified]] = defaultdict(list)
        for found in (*map(_verified_by, calculations), *map(_verified_within, scenarios)):
            for verified in found:
                self.by_name[verified.name].append(verified)
        self._names = Names(self.by_name)

    def named_by(self, credit: Credit) -> tuple[list[Verified], list[Verified]]:
        """What a layer surely names, and else what it only may."""
        names: dict[str, bool] = {}
        for text in filter(None, (credit.name, credit.nested.get("tag"), *credit.uses)):
            for mention in self._names.mentions(text):
                for name in sorted(mention.names):
                    aside = text is credit.name and not name_key(text).startswith(name_key(name))
                    if not (aside and credit.kind in _MECHANICAL):
                        names[name] = mention.sure or names.get(name, False)
        sure = [found for name in names if names[name] for found in self.by_name[name]]
        return sure, [] if sure else [found for name in names for found in self.by_name[name]]
