"""An answer in a sentence."""

import re
from collections.abc import Callable, Iterable

from hepsil.core.display import figure, label, printable, show, sil_name
from hepsil.core.jsontext import Json
from hepsil.methods import METHODS

_VIOLATION = " A violation stands: see the findings."


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 5) -> str:
    """
    >>> listed(["a", "b", "a"]), listed("abcde", most=2)
    ('a, b', 'a, b and 3 more')
    """
    unique = list(dict.fromkeys(names))
    more = f" and {len(unique) - most} more" if len(unique) > most else ""
    return ", ".join(unique[:most]) + more


def sif_figure(result: Json, *, hardware: bool = False) -> str:
    """The SIF's PFD or PFH, never rounded onto the other side of its target."""
    low = result["pfd"] is not None
    fields = ("pfd", "pfd_hardware") if low else ("pfh_per_hour", "pfh_hardware_per_hour")
    limit = None
    if found := re.search(r"(PFD|PFH|RRF) (\S+)", result["target"] or ""):
        limit = 1 / float(found[2]) if found[1] == "RRF" else float(found[2])
    shown = figure(result[fields[hardware]], limit)
    return f"PFD {shown}" if low else f"PFH {shown} per hour"


def _sif(result: Json) -> str:
    reached = f"{sil_name(result['sil'])} ({sif_figure(result)})"
    if any(part["kind"] == "human" for part in result["contributions"]):
        hardware = f"{sil_name(result['sil_hardware_only'])} ({sif_figure(result, hardware=True)})"
        text = f"reaches {reached} with people counted, against {hardware} on hardware alone"
    else:
        text = f"reaches {reached}, with no human error counted"
    if result["sil"] < result["sil_by_probability"]:
        text += "; architecture or systematic capability sets that limit"
    if result["target"] is None:
        return f"The SIF {text}."
    verb = "meets" if result["meets_target"] else "misses"
    return f"The SIF {verb} its target of {result['target']}: it {text}."


def _lopa(result: Json) -> str:
    tolerable, claimed = (
        result["tolerable_frequency_per_year"],
        result["frequency_as_claimed_per_year"],
    )
    frequency = figure(result["frequency_per_year"], tolerable)
    text = f"occurs {frequency} times a year"
    if figure(claimed, tolerable) != frequency:
        text += f" ({figure(claimed, tolerable)} with every credit as claimed)"
    if tolerable is None:
        return f"The scenario {text}."
    target = f"its target of {figure(tolerable, digits=12)} a year"
    if result["meets_target"]:
        return f"The scenario meets {target}: it {text}."
    sil = f" (SIL {result['required_sil']})" if result["required_sil"] else ""
    sil = " (beyond SIL 4)" if result["required_rrf"] > 1e5 * (1 + 1e-12) else sil
    gap = f"a further risk reduction of {figure(result['required_rrf'])}{sil}"
    return f"The scenario misses {target}: it {text}, and needs {gap}."


def _alarm_layer(result: Json) -> str:
    claim = f"{figure(result['claimable_pfd'])} ({sil_name(result['claimable_sil'])})"
    own = (
        f"{figure(result['pfd'])}, of which the operator's part is {figure(result['operator_hep'])}"
    )
    return f"The alarm layer may claim a PFD of {claim}; it calculates to {own}."


def _uncertainty(result: Json) -> str:
    name, span = label(result["measure"]), f"{figure(result['p05'])} and {figure(result['p95'])}"
    text = (
        f"{name} has a mean of {figure(result['mean'])}, and nine times in ten lies between {span}"
    )
    if (chance := result["probability_meets_target"]) is not None:
        text += f"; the target is met in {figure(100 * chance)}% of samples"
    return f"{text}."


def _improve(result: Json) -> str:
    name, now = label(result["measure"]), figure(result["value"])
    if result["meets_target"]:
        return f"The target is met as things stand ({name} {now})."
    if (best := result["best"]) is None:
        nearest = figure(result["nearest_miss"]["value"])
        return f"No set of options found meets the target ({name} {now}, at best {nearest})."
    kind = "cheapest set" if result["proven"] else "cheapest set found"
    return (
        f"The target is missed ({name} {now}). The {kind} that meets it, at a cost of "
        f"{show(best['cost'], 12)}, gives {figure(best['value'])}: {'; '.join(best['options'])}."
    )


_SENTENCES: dict[str, Callable[[Json], str]] = {
    "sif": _sif,
    "lopa": _lopa,
    "alarm-layer": _alarm_layer,
    "uncertainty": _uncertainty,
    "improve": _improve,
}


def verdict(envelope: Json) -> str:
    """A method with no sentence of its own leads with the first figures of its result."""
    method, result = envelope["method"], envelope["result"]
    if method in _SENTENCES:
        text = _SENTENCES[method](result)
    else:
        names = [name for name, value in result.items() if isinstance(value, str | int | float)]
        gives = METHODS[method].gives if method in METHODS else None
        first = sorted(names, key=lambda name: name != gives)[:3]
        text = "; ".join(f"{label(name)}: {show(result[name])}" for name in first) + "."
    if envelope["outcome"] == "violation":
        text += _VIOLATION
    return printable(text)


def part_verdict(section: str, result: Json, outcome: str) -> str:
    """Of one of a study's `functions` or `scenarios`."""
    text = _sif(result) if section == "functions" else _lopa(result)
    return text + _VIOLATION if outcome == "violation" else text
