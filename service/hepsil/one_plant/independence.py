"""A worksheet does not show what its layers are made of, and what verifies them does."""

import math
from itertools import combinations
from typing import NamedTuple

from hepsil.core.arithmetic import below
from hepsil.core.display import figure, quoted
from hepsil.core.run import Run
from hepsil.one_plant.credits import Cause, Credit
from hepsil.one_plant.names import name_key
from hepsil.one_plant.parts import Part, of_layer, tags_of
from hepsil.one_plant.verified import Verified

_AS_A_STUDY = "State the plant as a study to see what credit is left."


class Counted(NamedTuple):
    """A layer that earns credit."""

    credit: Credit
    verified: list[Verified]
    """What surely verifies it, the worst first."""
    pfd: float
    """The worse of its credit and its verification."""

    def parts(self) -> list[Part]:
        return of_layer(self.credit, (part for each in self.verified for part in each.parts))

    def least_pfd(self) -> float:
        """A claim may be more modest than the layer is."""
        return min(self.pfd, self.verified[0].pfd or 1.0) if self.verified else self.pfd


def check_independence(run: Run, cause: Cause, counted: list[Counted]) -> float:
    """Gives the factor by which small shared parts raise the cause's frequency."""
    if not any(layer.verified and not layer.credit.is_function for layer in counted) and all(
        each.calculation.run is run for layer in counted for each in layer.verified
    ):
        return 1.0  # The calculation has seen all that there is to see.
    made_of = [(layer, layer.parts()) for layer in counted]
    for layer, parts in made_of:
        if layer.verified and not layer.credit.nested:
            _check_cause(run, cause, layer, parts)
    worst: dict[str, float] = {}
    for (first, one), (second, other) in combinations(made_of, 2):
        if first.credit.is_function and second.credit.is_function:
            continue
        if _credited_twice(run, first, second) or (first.credit.nested and second.credit.nested):
            continue
        if first.verified or second.verified:
            factor, at = _check_pair(run, first, one, second, other), second.credit.at
            worst[at] = max(factor, worst.get(at, 1.0))
    return math.prod(worst.values())


def _check_cause(run: Run, cause: Cause, layer: Counted, parts: list[Part]) -> None:
    request, credit = cause.request, layer.credit
    failed = tags_of([*(request.get("uses") or ()), *(request.get("fails") or ())])
    named = [tag for tag in tags_of([request["name"]]) if tag.is_instrument()]
    if credit.is_function:  # Its own study has counted the devices that it gives it.
        own = [p for each in layer.verified if each.calculation.run is run for p in each.parts]
        parts = [part for part in parts if not any(map(part.is_also, own))]
    of_whom = f"of '{layer.verified[0].name}'"
    for part in parts:
        if part.beta is not None:
            left = part.beta + (1 - part.beta) * layer.verified[0].claimable(0.0)
            if part.is_among([*failed, *named]) and below(layer.pfd, left):
                message = (
                    f"The cause '{request['name']}' shares the common cause '{part.name}' with "
                    f"'{layer.verified[0].name}', which may then fail with {figure(left)}. Claim "
                    "no more, or state the scenario in the study."
                )
                run.find("not_independent", credit.at, message, "warning")
        elif part.is_among(failed):
            harm = "weakens" if part.redundant else "defeats"
            message = (
                f"The cause '{request['name']}' uses '{part.name}' {of_whom}, and so {harm} that "
                f"layer. {_AS_A_STUDY}"
            )
            run.find("not_independent", credit.at, message, "warning" if part.redundant else None)
        elif part.is_among(named):
            message = (
                f"Going by its name, the cause '{request['name']}' uses '{part.name}' {of_whom}, "
                "which is credited in full. If it does, list that tag in the cause's uses."
            )
            run.find("independence_not_shown", credit.at, message)


def _credited_twice(run: Run, first: Counted, second: Counted) -> bool:
    if not (first.verified and second.verified):
        return False
    name = first.verified[0].name
    if twice := name_key(name) == name_key(second.verified[0].name):
        both = quoted([first.credit.name, second.credit.name])
        message = f"{both} are both '{name}', which is credited twice. Remove one."
        run.find("not_independent", second.credit.at, message)
    return twice


def _check_pair(
    run: Run, first: Counted, one: list[Part], second: Counted, other: list[Part]
) -> float:
    sides = [
        [p for p in own if any(map(p.is_also, rest))] for own, rest in ((one, other), (other, one))
    ]
    if not sides[0]:
        return 1.0
    at, pair = second.credit.at, (first, second)
    share = (
        f"{quoted(layer.credit.name for layer in pair)} share {quoted(p.name for p in sides[0])}"
    )
    # As in `lopa`: where a layer only lists an instrument, nothing shows how little it rests on it.
    listed = any(not layer.verified and not layer.credit.nested for layer in pair)
    known = [side for side in sides if all(part.pfd is not None for part in side)]
    if listed or not known:
        mild = any(all(part.redundant for part in side) for side in sides)
        message = f"{share}, yet both are credited in full. {_AS_A_STUDY}"
        run.find("not_independent", at, message, "warning" if mild else None)
        return 1.0
    pfds = [layer.least_pfd() for layer in pair]
    shared = min(*(sum(part.pfd or 0.0 for part in side) for side in known), *pfds)
    product = first.credit.credited * second.credit.credited
    if below(product, shared):
        message = (
            f"{share}: that fails with {figure(shared)}, and multiplied they claim "
            f"{figure(product, shared)}. State the plant as a study, which counts a shared device "
            "once."
        )
        run.find("not_independent", at, message)
    together = shared + (pfds[0] - shared) * (pfds[1] - shared) / (1 - shared)
    return max(1.0, together / (first.pfd * second.pfd or 1.0))
