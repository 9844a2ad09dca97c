"""What a SIF must achieve."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number, at_most, below
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, Bounds, sil_of
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Input, Sil, present


class Target(Input):
    """A SIL, a figure, or both. A figure also implies its band."""

    sil: Sil | None = None
    pfd: Annotated[float, Field(ge=1e-15, le=1)] | None = None
    rrf: Annotated[float, Field(ge=1, le=1e15)] | None = None
    pfh_per_hour: Annotated[float, Field(ge=1e-15, le=1e-2)] | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        limit = self.limit()
        if limit is None:
            self.need("sil", "or pfd, rrf or pfh_per_hour")
            return self
        field = self.one_of("pfd", "rrf", "pfh_per_hour")
        if self.sil is not None:
            # Either end of the band will do: "SIL 2, RRF 100" is common usage.
            lower, upper = self._bounds()[self.sil], self._bounds()[self.sil - 1]
            if below(limit, lower) or not at_most(limit, upper):
                raise RuleError(field, f"It lies outside SIL {self.sil}. Mend one, or give one.")
        return self

    def _bounds(self) -> Bounds:
        return PFD_BOUNDS if self.pfh_per_hour is None else PFH_BOUNDS

    def limit(self) -> float | None:
        """The highest PFD or PFH allowed, where a figure is given."""
        return self.pfd or self.pfh_per_hour or (1 / self.rrf if self.rrf else None)

    def required_sil(self) -> int:
        limit = self.limit()
        return max(self.sil or 0, 0 if limit is None else sil_of(limit, self._bounds()))

    def is_met(self, figure: Number, sil: int) -> bool:
        limit = self.limit()
        if limit is None:
            return sil >= present(self.sil)
        return (sil >= self.required_sil()) & at_most(figure, limit)

    def __str__(self) -> str:
        sil, limit = [f"SIL {self.sil}"] if self.sil else [], self.limit()
        if limit is None:
            return sil[0]
        name = "RRF" if self.rrf else "PFD" if self.pfd else "PFH"
        return ", ".join([*sil, f"{name} {self.rrf or limit:.12g}"])
