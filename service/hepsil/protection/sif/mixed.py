"""The mixed term: a vote is defeated by an error on one channel and by something else on another.

Adding the errors to the hardware misses a root valve left shut on one transmitter while a second
has failed, or has been miscalibrated.
"""

import math
from functools import cache
from itertools import repeat
from operator import mul

from msgspec import Struct

from hepsil.core.arithmetic import Number, greatest
from hepsil.core.inputs import present
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.hardware.design import Design
from hepsil.protection.sif.human_errors import Effect
from hepsil.protection.sif.subsystems import Part

_PFD = "max(0, sum(chances * pfds) + lost - counted)"
_PFD_LABEL = "Mixed PFD (chances and pfds by channels defeated, from none; lost is too many)"
_PFH = "max(0, sum(chances * pfhs) / max(sum(chances), 1e-300) - counted)"


class Mixed(Struct, gc=False):
    """Of one subsystem."""

    part: Part
    chances: list[Number]
    """That no channel stands defeated, and then that each set does which the vote survives."""
    designs: list[Design]
    """With each of those sets down. Empty where the figure was given."""
    excess: Number
    """The chance that errors alone defeat the vote, less the sum of their own PFDs."""
    pfd: Number
    pfh_per_hour: Number
    """What the hardware's own PFH rises by. The demands on a defeated vote come on top."""

    def most_uncounted(self, pfd: float) -> float:
        """Where only `pfd` is given: what it would rise by if the channels failed independently."""
        m, n = present(self.part.voting)
        to_fail, most = n - m + 1, 0.0
        channel = (pfd / math.comb(n, to_fail)) ** (1 / to_fail)
        for defeated, chance in enumerate(self.chances):
            left = to_fail - defeated
            most += chance * (min(1.0, math.comb(n - defeated, left) * channel**left) - pfd)
        return most


def _either(first: list[Number], second: list[Number]) -> list[Number]:
    """By set of channels, the chance that two independent errors defeat just those between them."""
    union = list(map(mul, second, repeat(first[0])))
    for members in range(1, len(first)):
        chance = first[members]
        if type(chance) is not float or chance:
            for others, other in enumerate(second):
                union[members | others] = union[members | others] + chance * other
    return union


@cache
def _survived(n: int, to_fail: int, alike: bool) -> tuple[list[tuple[int, ...]], list[int]]:
    """The sets of channels that a vote can lose. Of like channels only the count matters.

    With them comes, for every set, the position of the one that stands for it, or else -1.
    """
    sets = [tuple(i for i in range(n) if members >> i & 1) for members in range(2**n)]
    if alike:
        sets = [tuple(range(len(each))) for each in sets]
    survived = sorted({each for each in sets if len(each) < to_fail}, key=lambda s: (len(s), s))
    return survived, [survived.index(each) if len(each) < to_fail else -1 for each in sets]


def mixed_term(run: Run, part: Part, effects: list[Effect], *, low_demand: bool) -> Mixed:
    """Σ P(a set of channels stands defeated) × PFD(the vote of the rest), less what is counted."""
    (m, n), found = present(part.voting), part.hardware
    run.spend(len(effects) * 4**n / 10)
    sets, counted = effects[0].sets, effects[0].pfd
    for effect in effects[1:]:
        sets, counted = _either(sets, effect.sets), counted + effect.pfd
    alike = found is None or not (found.refined and found.fields.unlike_channels())
    survived, places = _survived(n, n - m + 1, alike)
    chances = [0.0] * (len(survived) + 1)
    for members, place in enumerate(places):
        chances[place] = chances[place] + sets[members]
    lost, whole = chances.pop(), 0.0 if part.result.pfd is None else part.result.pfd

    # All that a given figure says of fewer channels is that they are no better.
    designs, figures, pfds = [], [], [whole] * len(chances)
    if found is not None:
        designs, figures = [found.design], [found.figures]
        for place in range(1, len(survived)):
            designs.append(design := found.without(survived[place]))
            figures.append(left := found.figures_of(run, design))
            pfds[place] = left.pfd
    pfd, pfh = greatest(sum(map(mul, chances, pfds)) + lost - (whole + counted), 0.0), 0.0
    inputs = {"chances": chances, "pfds": pfds, "lost": lost, "counted": whole + counted}
    run.step(part.at, _PFD_LABEL, _PFD, inputs, pfd, OWN)
    if designs and not low_demand:
        pfhs = [present(each.pfh_per_hour) for each in figures]
        pfh = _added_pfh(run, part.at, chances, pfhs, bypassed=designs[0].test_duration > 0)
    return Mixed(part, chances, designs, lost - counted, pfd, pfh)


def _added_pfh(
    run: Run, at: str, chances: list[Number], pfhs: list[Number], *, bypassed: bool
) -> Number:
    """How much faster the vote fails, given that errors have not defeated it."""
    if bypassed:
        # While a test has the rest surely down, a vote that works is whole, and fails at that rate.
        pfhs = [pfhs[0], *(rate + pfhs[0] for rate in pfhs[1:])]
    pfh = greatest(sum(map(mul, chances, pfhs)) / greatest(sum(chances), 1e-300) - pfhs[0], 0.0)
    inputs = {"chances": chances, "pfhs": pfhs, "counted": pfhs[0]}
    run.step(at, "PFH added by defeated channels", _PFH, inputs, pfh, OWN)
    return pfh
