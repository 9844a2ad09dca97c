"""The functions that calculations verify, and which of them a layer names."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.jsontext import Json
from hepsil.core.tags import tags_in
from hepsil.one_plant.credits import Calculation, Credit, Scenario
from hepsil.one_plant.names import Names, name_key
from hepsil.one_plant.parts import Part, of_function, of_request, of_subsystems, tags_of

_NESTED_KINDS = {"sif": "sif", "alarm-layer": "alarm"}
# A name such as "relief valve behind PSHH-205" speaks of the trip, but is not it.
_MECHANICAL = ("relief", "passive")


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
    find_parts: Callable[[], list[Part]] = list
    is_function: bool = False
    """Whether a study verifies it."""

    @cached_property
    def parts(self) -> list[Part]:
        return self.find_parts()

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
    if verified.is_function:
        verified.find_parts = partial(of_function, calculation.request, calculation.result, name)
    else:
        verified.find_parts = partial(of_subsystems, result)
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
        parts = partial(of_request, request)
        yield Verified(tag, "alarm", calculation, result["claimable_pfd"], find_parts=parts)


def _verified_within(scenario: Scenario) -> Iterator[Verified]:
    for credit in (credit for cause in scenario.causes for credit in cause.credits):
        if kind := _NESTED_KINDS.get(credit.nested.get("method", "")):
            name = credit.nested.get("tag") or credit.name
            if credit.nested.get("tag") or tags_in(name):
                parts = partial(of_request, credit.nested)
                yield Verified(name, kind, scenario.calculation, credit.claimed, find_parts=parts)


class Register:
    """Every verification, by the name that it bears."""

    def __init__(self, calculations: Iterable[Calculation], scenarios: Iterable[Scenario]) -> None:
        self.by_name: dict[str, list[Verified]] = defaultdict(list)
        for found in (*map(_verified_by, calculations), *map(_verified_within, scenarios)):
            for verified in found:
                self.by_name[verified.name].append(verified)
        self._names = Names(self.by_name)

    @cached_property
    def _users(self) -> dict[tuple[str, str, str], dict[str, list[Part]]]:
        users: dict[tuple[str, str, str], dict[str, list[Part]]] = defaultdict(dict)
        for found in (each for same in self.by_name.values() for each in same):
            for part in found.parts if found.kind == "sif" else ():
                for tag in part.tags:
                    users[tag.key].setdefault(found.name, []).append(part)
        return users

    def _by_equipment(self, credit: Credit) -> list[str]:
        """The one SIF that has every instrument that a layer speaks of, if there is just one."""
        tags = [tag for tag in tags_of([credit.name, *credit.uses]) if tag.is_instrument()]
        users = [(tag, self._users.get(tag.key, {})) for tag in tags]
        fewest = min((by_name for _, by_name in users), key=len, default={})
        fitting = (
            name
            for name in fewest
            if all(any(p.is_among([tag]) for p in by_name.get(name, ())) for tag, by_name in users)
        )
        names = list(islice(fitting, 2))
        return names if len(names) == 1 else []

    def named_by(self, credit: Credit) -> tuple[list[Verified], list[Verified]]:
        """What a layer surely names, and else what it only may."""
        names: dict[str, bool] = {}
        for text in filter(None, (credit.name, credit.nested.get("tag"), *credit.uses)):
            for mention in self._names.mentions(text):
                for name in sorted(mention.names):
                    aside = text is credit.name and not name_key(text).startswith(name_key(name))
                    if not (aside and credit.kind in _MECHANICAL):
                        names[name] = mention.sure or names.get(name, False)
        if not names and credit.kind == "sif" and not credit.nested:
            names = dict.fromkeys(self._by_equipment(credit), False)
        sure = [found for name in names if names[name] for found in self.by_name[name]]
        alike = () if sure else (found for name in names for found in self.by_name[name])
        # LAHH-101 and LSHH-101 are as often the alarm and the trip of one loop.
        return sure, [found for found in alike if {found.kind, credit.kind} != {"sif", "alarm"}]
