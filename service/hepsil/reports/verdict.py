"""An answer in a sentence."""

import math
import re
from collections.abc import Callable

from hepsil.core.display import figure, label, listed, printable, quoted, show, sil_name
from hepsil.core.jsontext import Json
from hepsil.core.pointers import segments
from hepsil.reports import figures_in_words

_VIOLATION = " A violation stands: see the findings."


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'' if count == 1 else 's'}"


def with_measure(measure: str, shown: str) -> str:
    """
    >>> with_measure("pfd", "0.01"), with_measure("frequency_per_year", "0.01")
    ('PFD 0.01', '0.01 a year')
    """
    forms = {"pfd": "PFD {}", "pfh_per_hour": "PFH {} per hour", "frequency_per_year": "{} a year"}
    return forms[measure].format(shown)


def sif_figure(result: Json, *, hardware: bool = False) -> str:
    """The SIF's PFD or PFH, never rounded onto the other side of its target."""
    low = result["mode"] == "low_demand"
    fields = ("pfd", "pfd_hardware") if low else ("pfh_per_hour", "pfh_hardware_per_hour")
    limit = None
    if found := re.search(r"(PFD|PFH|RRF) (\S+)", result["target"] or ""):
        limit = 1 / float(found[2]) if found[1] == "RRF" else float(found[2])
    return with_measure(fields[0], figure(result[fields[hardware]], limit))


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


def _in_words(field: str) -> str:
    """
    >>> _in_words("pfd_hardware"), _in_words("frequency_per_year")
    ('PFD hardware', 'frequency per year')
    """
    return label(f"the_{field}").removeprefix("The ")


def _uncertainty(result: Json) -> str:
    name, path = _in_words(result["measure"]), segments(result.get("quantity") or "")
    if len(path) == 3:  # Of one function or scenario of a study.
        name += f" of '{path[1]}'"
    elif len(path) > 1:
        name += f" at {result['quantity']}"
    span = f"{figure(result['p05'])} and {figure(result['p95'])}"
    text = f"The {name} has a mean of {figure(result['mean'])}"
    text += f", and nine times in ten lies between {span}"
    if (chance := result["probability_meets_target"]) is not None:
        text += f"; the target is met in {figure(100 * chance)}% of samples"
    return f"{text}."


def _improve(result: Json) -> str:
    name, now = _in_words(result["measure"]), figure(result["value"])
    if result.get("target"):
        name = f"'{result['target']}' stands worst, at a {name} of"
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


def _function(result: Json) -> str:
    """One of a study, which may be an alarm or a relief valve, and claim no SIL."""
    sil, hardware = (sil_name(result[name]) for name in ("sil", "sil_hardware_only"))
    is_sif, text = result["kind"] == "sif", f"has a {sif_figure(result).replace(' ', ' of ', 1)}"
    if is_sif:
        text = f"reaches {sil} ({sif_figure(result)})"
        text += f", against {hardware} on hardware alone" if hardware != sil else ""
        if result["sil"] < result["sil_by_probability"]:
            text += "; architecture or systematic capability sets that limit"
    subject = "The SIF" if is_sif else "The function"
    if result["target"] is None:
        return f"{subject} {text}."
    verb = "meets" if result["meets_target"] else "misses"
    return f"{subject} {verb} its target of {result['target']}: it {text}."


def _study(result: Json) -> str:
    parts = [*result["functions"].items(), *result["scenarios"].items()]
    sizes = (counted(len(result[f"{kind}s"]), kind) for kind in ("function", "scenario"))
    text = f"The study has {' and '.join(sizes)}"
    targets = sum(part["meets_target"] is not None for _, part in parts)
    if missed := [name for name, part in parts if part["meets_target"] is False]:
        return (
            f"{text}, and misses {len(missed)} of {counted(targets, 'target')}: {quoted(missed)}."
        )
    return f"{text}, and {'meets every target' if targets else 'sets no target'}."


def _study_diff(result: Json) -> str:
    if not result["edits"]:
        text = "The studies are the same."
    else:
        moves, edits = result["moves"], counted(len(result["edits"]), "edit")
        worse = sum(move["effect"] in ("newly_missed", "worse") for move in moves)
        text = f"With {edits}, no function or scenario moved."
        if moves:
            text = f"With {edits}, {len(moves)} of the functions and scenarios moved, "
            text += f"{worse or 'none'} for the worse."
        newly = result["newly_missed"]
        text += f" Newly missed: {quoted(newly)}." if newly else " No target is newly missed."
    still = result["still_missed"]
    return f"{text} Missed before and still: {quoted(still)}." if still else text


def _challenge(result: Json) -> str:
    doubts, of = result["doubts"], f" of '{result['target']}'" if result["target"] else ""
    if not result["meets_target"]:
        return f"The target{of} is missed as things stand."
    subject = "Every target" if of else "The target"
    if lost := sum(not doubt["meets_target"] for doubt in doubts):
        under = f"{lost} of {len(doubts)} doubts" if doubts[1:] else "the one doubt that applies"
        text = f"{subject} is met as stated, but {'one is ' if of else ''}lost under {under}."
    elif len(doubts) == 1:
        text = f"{subject} holds under the one doubt that applies."
    elif doubts:
        text = f"{subject} holds under each of {len(doubts)} doubts"
        if together := result["all_doubts"]:
            text += f", {'and' if together['meets_target'] else 'but not'} under all at once"
        text += "."
    else:
        text = f"{subject} is met, and none of the customary doubts applies."
    for least in [margin for margin in result["margins"] if margin["factor"]][:1]:
        text += f" The least margin is a factor of {figure(least['factor'])}, on {least['name']}."
    return text


def whole_hours(hours: float) -> str:
    """Never rounded up.

    >>> whole_hours(47.99), whole_hours(0.57)
    ('47', '0.5')
    """
    return f"{math.floor(hours) if hours >= 10 else math.floor(10 * hours) / 10:g}"


def _impairment(result: Json) -> str:
    parts = [*result["functions"].values(), *result["scenarios"].values()]
    hours, name = result["allowed_hours_per_year"], result["limited_by"]
    if hours == 0:
        return f"The risk budget allows no hours: '{name}' has none to spare even without this."
    if not any(p["touched"] and p["allowed_hours_per_year"] is not None for p in parts):
        return "No target of the study depends on this, so it cannot say how long this may last."
    if name is None:
        return "Every target is still met while this lasts."
    return f"The risk budget allows {whole_hours(hours)} hours a year, limited by '{name}'."


def missed_by(target: Json) -> str:
    """What a review's target is missed by, where its own figure would meet it."""
    return listed(cause for cause in ("bypasses", "demands") if target.get(f"by_{cause}"))


def _newly_missed(target: Json) -> str:
    by = missed_by(target)
    return f"'{target['name']}'" + (f" (once the recorded {by} are counted)" if by else "")


def _study_review(result: Json) -> str:
    text = f"With the records of {figure(result['years'], digits=2)} years, the study "
    text += {True: "meets every target.", False: "misses a target.", None: "sets no target."}[
        result["meets_target"]
    ]
    if newly := result["newly_missed"]:
        text += f" Newly missed: {listed(map(_newly_missed, newly), 8)}."
    return f"{text} Overdue: {counted(len(late), 'test')}." if (late := result["overdue"]) else text


_SENTENCES: dict[str, Callable[[Json], str]] = {
    "sif": _sif,
    "lopa": _lopa,
    "alarm-layer": _alarm_layer,
    "uncertainty": _uncertainty,
    "improve": _improve,
    "challenge": _challenge,
    "study": _study,
    "study-diff": _study_diff,
    "impairment": _impairment,
    "study-review": _study_review,
    **figures_in_words.SENTENCES,
}


def verdict(envelope: Json) -> str:
    text = _SENTENCES[envelope["method"]](envelope["result"])
    if envelope["outcome"] == "violation":
        text += _VIOLATION
    return printable(text)


def part_verdict(section: str, result: Json, outcome: str) -> str:
    """Of one of a study's `functions` or `scenarios`."""
    text = _function(result) if section == "functions" else _lopa(result)
    return text + _VIOLATION if outcome == "violation" else text
