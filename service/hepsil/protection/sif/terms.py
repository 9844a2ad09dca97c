"""The terms of a SIF's PFD or PFH, their sum, and each one's share."""

from operator import attrgetter

from msgspec import Struct

from hepsil.core.arithmetic import HOURS_PER_YEAR, Number
from hepsil.core.inputs import present
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2012, OWN
from hepsil.protection.sif.mixed import Mixed
from hepsil.protection.sif.result import Contribution
from hepsil.protection.sif.subsystems import Part

_VALUE = attrgetter("value")
_SOURCE = f"{BRIDGES_2012}, Eq. A"
_WITH_MIXED = f"{_SOURCE}, with hepsil's mixed term"
_PFH = "hardware + mixed_pfh + (human + mixed + process) * demands / 8760"


class Terms(Struct, gc=False):
    figures: list[Number]
    """Of each subsystem, in the mode's measure, like `hardware` and `total`."""
    hardware: Number
    human: Number
    mixed: Number
    mixed_pfh: Number
    process: Number
    scale: Number
    """What turns a probability into the mode's measure."""
    total: Number


def add_up(
    run: Run,
    at: str,
    parts: list[Part],
    errors: list[Number],
    mixed: list[Mixed],
    process: Number,
    demands_per_year: Number | None,
) -> Terms:
    """A PFH at this demand rate, or with none a PFD."""
    if demands_per_year is None:
        label, figures = "Hardware PFD", [present(part.result.pfd) for part in parts]
    else:
        label, figures = "Hardware PFH", [part.pfh(run, demands_per_year) for part in parts]
    hardware, human = sum(figures), run.cap(sum(errors, 0.0), f"{at}/human_errors")
    run.step(at, label, "sum(subsystems)", {"subsystems": figures}, hardware, _SOURCE)
    run.step(at, "Human PFD", "min(1, sum(errors))", {"errors": errors}, human, _SOURCE)
    together = run.cap(sum([term.pfd for term in mixed], 0.0), at)
    inputs = {"hardware": hardware, "human": human, "mixed": together, "process": process}
    if demands_per_year is None:
        total = run.cap(hardware + human + together + process, at)
        run.step(
            at, "PFD", "min(1, hardware + human + mixed + process)", inputs, total, _WITH_MIXED
        )
        return Terms(figures, hardware, human, together, 0.0, process, 1.0, total)
    scale, rise = demands_per_year / HOURS_PER_YEAR, sum([t.pfh_per_hour for t in mixed], 0.0)
    total = hardware + rise + (human + together + process) * scale
    inputs |= {"mixed_pfh": rise, "demands": demands_per_year}
    run.step(at, "PFH", _PFH, inputs, total, OWN)
    return Terms(figures, hardware, human, together, rise + together * scale, process, scale, total)


def ranked(
    terms: Terms, parts: list[Part], others: list[Contribution], mixed: list[Mixed]
) -> list[Contribution]:
    """Every contribution in the mode's measure, the largest first. `others` are PFDs."""
    contributions = [
        Contribution(part.result.name, "hardware", part.at, figure, 0.0)
        for part, figure in zip(parts, terms.figures, strict=True)
    ]
    for other in others:
        other.value *= terms.scale
    contributions += others
    for term in mixed:
        if value := term.pfd * terms.scale + term.pfh_per_hour:
            name = f"{term.part.result.name}: an error, and another channel down"
            contributions.append(Contribution(name, "human", term.part.at, value, 0.0))
    if total := sum(map(_VALUE, contributions)):
        for contribution in contributions:
            contribution.share = contribution.value / total
    return sorted(contributions, key=_VALUE, reverse=True)
