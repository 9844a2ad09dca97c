"""The sil-band method."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import ratio
from hepsil.core.bands import PFH_BOUNDS, SIL_BANDS, band
from hepsil.core.inputs import present
from hepsil.core.method import Method
from hepsil.core.quantities import Rate
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.protection.nesting.any_probability import AnyProbability


@dataclass
class SilBandResult(Result):
    sil: int
    """0 where the figure reaches no band."""
    pfd: float | None
    rrf: float | None
    pfh_per_hour: float | None


class SilBand(Method):
    """The SIL band of a PFD, an RRF or a PFH.

    A lower bound belongs to its band, so a PFD of 0.01, or an RRF of 100, is SIL 1.
    """

    gives = "pfd"
    catalogs = (SIL_BANDS,)
    example: ClassVar[dict[str, Any]] = {"pfd": 0.008}

    method: Literal["sil-band"]
    pfd: AnyProbability | None = None
    rrf: Annotated[float, Field(ge=1, le=1e15)] | None = None
    pfh_per_hour: Rate | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        self.one_of("pfd", "rrf", "pfh_per_hour")
        return self

    def measure(self) -> str:
        return "pfd" if self.pfh_per_hour is None else "pfh_per_hour"

    def evaluate(self, run: Run, at: str) -> SilBandResult:
        if self.pfh_per_hour is not None:
            pfh = run.rate(self.pfh_per_hour, f"{at}/pfh_per_hour")
            return SilBandResult(band(run, at, pfh, PFH_BOUNDS), None, None, pfh)
        if self.rrf is None:
            pfd = run.probability(present(self.pfd), f"{at}/pfd")
        else:
            pfd = 1 / self.rrf
            run.step(at, "PFD", "1 / rrf", {"rrf": self.rrf}, pfd, "")
        return SilBandResult(band(run, at, pfd), pfd, self.rrf or ratio(1, pfd), None)
