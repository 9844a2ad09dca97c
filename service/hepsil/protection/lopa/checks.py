"""What an assessor asks of a scenario. These raise findings and change no figure."""

import math
import re
from collections.abc import Container, Iterable, Sequence

from hepsil.core import customary
from hepsil.core.arithmetic import HOURS_PER_YEAR, at_most, below
from hepsil.core.inputs import fold
from hepsil.core.run import Run
from hepsil.core.sources import EMBREY
from hepsil.human.checks import check_joint_hep
from hepsil.protection.lopa.credit import CONTROL_LAYERS, Credit, CreditLimits, LayerResult

_LOOP = re.compile(
    r"\b(bpcs|dcs|loop|controller|control (system|valve)|(flow|level|pressure|temperature) control"
    r"|[flpta]d?i?cv?-?\d+\w?)\b"
)
_RELIEF = re.compile(r"\b(relief|p[sr]v|rupture dis[ck]|bursting dis[ck]|safety valve)")
_BY_PEOPLE = ("alarm", "human", "loto")


def sounds_like_a_loop(name: str) -> bool:
    return _LOOP.search(fold(name)) is not None


def check_loop(run: Run, at: str, frequency: float) -> None:
    usual = customary.LEAST_LOOP_RATE_PER_HOUR
    if frequency and below(frequency, usual.limit * HOURS_PER_YEAR):
        message = f"The control system is taken to fail {frequency:.3g} times a year. {usual}"
        run.find("low_cause_frequency", at, f"{message} Claim less, or check the unit.")


def check_named_cause(run: Run, at: str, name: str, frequency: float) -> None:
    """Of a cause that is not said to be the control system, though its name may give it away."""
    usual = customary.LEAST_CAUSE_PER_YEAR
    if sounds_like_a_loop(name):
        check_loop(run, at, frequency)
    elif frequency and below(frequency, usual.limit):
        message = f"'{name}' is taken to happen {frequency:.3g} times a year. {usual}"
        run.find("low_cause_frequency", at, f"{message} Is this a rate per hour?")


def check_modifiers(run: Run, at: str, probabilities: list[float]) -> None:
    usual, product = customary.LEAST_MODIFIER_PRODUCT, math.prod(probabilities)
    if product and below(product, usual.limit):
        message = (
            f"The modifiers together give a risk reduction of {1 / product:.4g}. {usual} Show "
            "that each holds during the upset, and that none is counted twice."
        )
        run.find("modifiers_stacked", at, message)


def check_tolerable(run: Run, at: str, tolerable: float, *, met: bool) -> None:
    usual = customary.MOST_TOLERABLE_PER_YEAR
    if tolerable > usual.limit:
        absurd = tolerable >= 1
        message = f"{tolerable:g} events a year are taken as tolerable. {usual}"
        if tolerable > 1:
            message += f" If you mean once in {tolerable:g} years, write {1 / tolerable:.3g}."
        run.find("implausible_value", at, message, "violation" if absurd and met else None)


def check_layers(run: Run, at: str, layers: Sequence[Credit]) -> None:
    """A device that is too good for its kind, and people who are counted more than once."""
    floors = {"relief": customary.LEAST_RELIEF_PFD, "passive": customary.LEAST_PASSIVE_PFD}
    people: list[Credit] = []
    for index, credit in enumerate(layers):
        usual = floors.get("relief" if _RELIEF.search(fold(credit.name)) else credit.kind)
        if usual is not None and credit.pfd and below(credit.pfd, usual.limit):
            message = (
                f"'{credit.name}' claims a PFD of {credit.pfd:.3g}. {usual} Show the evidence."
            )
            run.find("low_layer_pfd", f"{at}/{index}/pfd", message)
        if credit.kind not in _BY_PEOPLE or credit.pfd >= 1:
            continue
        # Two layers that each name their own people have shown that they are not the same ones.
        named = credit.people and all(earlier.people for earlier in people)
        if people and not credit.dependence_stated and not (named and len(people) < 2):
            message = (
                f"'{credit.name}' and '{people[-1].name}' both rest on people, and are multiplied "
                f"as if independent. {customary.MOST_OPERATOR_LAYERS} State its dependence, or "
                "name each one's person in uses."
            )
            run.find("operators_counted_twice", f"{at}/{index}", message)
        people.append(credit)
    if len(people) > 1:
        check_joint_hep(run, at, math.prod(credit.pfd for credit in people))


def check_control_system(
    run: Run, at: str, cause: str, layers: Sequence[Credit], limits: CreditLimits, is_cause: bool
) -> None:
    counted = [(f"{at}/{i}", credit) for i, credit in enumerate(layers) if credit.pfd < 1]
    loops = [f"'{credit.name}'" for _, credit in counted if credit.kind == "bpcs"]
    count = len(loops) + is_cause
    if count > 1 and "control_system_layers" not in limits.model_fields_set:
        run.rely_on(CONTROL_LAYERS, at, "limits")
    if loops and count > limits.control_system_layers:
        message = (
            f"'{cause}' counts the control system in {', '.join(loops)}"
            f"{' and as the cause itself' if is_cause else ''}; the limit is "
            f"{limits.control_system_layers} times. Move a layer to an independent system."
        )
        run.find("too_many_control_layers", at, message)
    if not is_cause and not sounds_like_a_loop(cause):
        return
    for here, credit in counted:
        # A plain number does not say whether its alarm outlives the control system.
        shown = credit.dependence_stated or credit.apart_from_bpcs
        if is_cause and credit.kind == "alarm" and not shown:
            message = (
                f"'{credit.name}' is credited against '{cause}', a failure of the control "
                "system. If it runs on that system, list the system in the uses of both; if "
                "not, state its dependence as 'zero'."
            )
            run.find("independence_not_shown", here, message)
    trips = [(here, credit) for here, credit in counted if credit.kind == "sif"]
    for here, credit in trips[1:]:
        message = (
            f"'{credit.name}' is a second SIF against a failure of the control system, after "
            f"'{trips[0][1].name}'. One is customary ({EMBREY}, 4.3; read in the paper). Credit "
            "one, or show that they have separate logic solvers."
        )
        run.find("too_many_sifs", here, message)


def check_demand_rate(run: Run, at: str, name: str, demands: float) -> None:
    if not at_most(demands, 1.0):
        message = (
            f"'{name}' is demanded {demands:.3g} times a year, and a PFD holds only in low demand. "
            "Assess it by its failure rate. A modifier lowers demands only with kind 'enabling'."
        )
        run.find("high_demand_on_layer", at, message)


def check_demands(
    run: Run, causes: Iterable[tuple[str, list[LayerResult]]], but: Container[str] = ()
) -> None:
    """A layer of one name under several causes meets the demands of them all."""
    demands: dict[str, float] = {}
    credited: dict[str, tuple[str, str]] = {}
    for at, layers in causes:
        for index, layer in enumerate(layers):
            key = fold(layer.name)
            demands[key] = demands.get(key, 0.0) + layer.demands_per_year
            if layer.pfd < 1 and layer.name not in but:
                credited.setdefault(key, (f"{at}/layers/{index}", layer.name))
    for key, (here, name) in credited.items():
        check_demand_rate(run, here, name, demands[key])
