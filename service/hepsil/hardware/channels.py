"""The failure rates of a channel: its own, or those of several devices in series."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number
from hepsil.core.customary import LEAST_CHANNEL_RATE_PER_HOUR as LEAST_CHANNEL
from hepsil.core.inputs import Fraction, Input, Name, present
from hepsil.core.quantities import Rate
from hepsil.core.run import Run
from hepsil.hardware import checks
from hepsil.hardware.design import Rates

RATE_FIELDS = ("lambda_du_per_hour", "lambda_dd_per_hour", "lambda_s_per_hour")
_SPLIT_FIELDS = ("lambda_d_per_hour", "lambda_d_per_hour", "lambda_s_per_hour")


class FailureRates(Input):
    lambda_du_per_hour: Rate | None = None
    """Dangerous failures that only a test reveals."""
    lambda_dd_per_hour: Rate | None = None
    """Dangerous failures that diagnostics reveal; none if omitted."""
    lambda_d_per_hour: Rate | None = None
    """All dangerous failures, in place of the two before. It needs `diagnostic_coverage`."""
    diagnostic_coverage: Fraction | None = None
    """The share of `lambda_d_per_hour` that diagnostics reveal."""
    lambda_s_per_hour: Rate | None = None
    """Safe failures. The spurious trip rate needs them."""

    def check_rates(self, *alternatives: str) -> None:
        given = self.one_of("lambda_du_per_hour", "lambda_d_per_hour", *alternatives)
        if given == "lambda_d_per_hour":
            self.need("diagnostic_coverage", "the share that diagnostics reveal; 0 if none")
            self.forbid(["lambda_dd_per_hour"], "diagnostic_coverage gives it")
        elif given in alternatives:
            fields = (*RATE_FIELDS, "diagnostic_coverage")
            self.forbid(fields, f"each of the {given} has its own rates")
        elif self.diagnostic_coverage is not None:
            self.forbid(["diagnostic_coverage"], "it splits lambda_d_per_hour, which is not given")

    def _split(self, run: Run, at: str) -> tuple[Number, Number]:
        whole = run.rate(present(self.lambda_d_per_hour), f"{at}/lambda_d_per_hour")
        coverage, here = present(self.diagnostic_coverage), f"{at}/diagnostic_coverage"
        du, dd = whole * run.rate(1 - coverage, here), whole * coverage
        inputs = {"dangerous": whole, "coverage": coverage}
        run.step(here, "Undetected rate", "dangerous * (1 - coverage)", inputs, du, "")
        run.step(here, "Detected rate", "dangerous * coverage", inputs, dd, "")
        return du, dd

    def own_rates(self, run: Run, at: str, role: str | None, name: str | None) -> Rates:
        undetected, detected = self.lambda_du_per_hour, self.lambda_dd_per_hour
        safe, fields = self.lambda_s_per_hour, RATE_FIELDS
        if undetected is None:
            (du, dd), fields = self._split(run, at), _SPLIT_FIELDS
        else:
            du = run.rate(undetected, f"{at}/lambda_du_per_hour")
            dd = run.rate(detected, f"{at}/lambda_dd_per_hour") if detected else 0.0
            if detected is None:
                run.omitted(at, {"lambda_dd_per_hour": 0.0})
                message = (
                    "No detected failures are counted. Their repair time would add to the PFD."
                )
                run.find("default_assumed", f"{at}/lambda_dd_per_hour", message)
        rates = Rates(du, dd, run.rate(safe, f"{at}/lambda_s_per_hour") if safe else 0.0)
        if run.point:
            highest = max(rates)
            if du < checks.LEAST_LIKELY_RATE_PER_HOUR or highest > checks.UNUSUAL_RATE_PER_HOUR:
                checks.check_high_rate(run, f"{at}/{fields[rates.index(highest)]}", highest)
                checks.check_low_rate(run, f"{at}/{fields[0]}", du)
            if dd > du and name and role in (None, "final_element"):
                field = "diagnostic_coverage" if undetected is None else "lambda_dd_per_hour"
                checks.check_diagnostics(run, f"{at}/{field}", name, du, dd)
        return rates

    def undetected_field(self) -> str:
        return "lambda_du_per_hour" if self.lambda_d_per_hour is None else "lambda_d_per_hour"


class Device(FailureRates):
    """One of a channel's devices in series, such as a solenoid."""

    name: Name | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        self.check_rates()
        return self


class Series(FailureRates):
    devices: Annotated[list[Device], Field(min_length=1, max_length=50)] | None = None
    """Devices in series, in place of the rates. Their rates add."""

    def states_safe_rate(self) -> bool:
        if self.devices is None:
            return self.lambda_s_per_hour is not None
        return all(device.lambda_s_per_hour is not None for device in self.devices)

    def series_rates(
        self, run: Run, at: str, role: str | None, name: str | None
    ) -> tuple[Rates, list[Rates]]:
        """The channel's rates, and those of each of its devices."""
        devices = self.devices
        if devices is None:
            rates = self.own_rates(run, at, role, name)
            if run.point and rates.du < checks.LEAST_RATES.get(role, LEAST_CHANNEL).limit:
                here = f"{at}/{self.undetected_field()}"
                checks.check_field_rate(run, here, role, rates.du, name)
            return rates, [rates]
        here = f"{at}/devices"
        parts = [
            d.own_rates(run, f"{here}/{index}", role, d.name) for index, d in enumerate(devices)
        ]
        columns = [list(column) for column in zip(*parts, strict=True)]
        rates = Rates(*map(sum, columns))
        for field, column, total in zip(RATE_FIELDS, columns, rates, strict=True):
            run.step(here, f"{field} in series", "sum(rates)", {"rates": column}, total, "")
        if not checks.check_field_rate(run, here, role, rates.du, name):
            for index, device in enumerate(devices):
                place = f"{here}/{index}/{device.undetected_field()}"
                checks.check_device_rate(run, place, device.name, parts[index].du)
        return rates, parts


class Channel(Series):
    """One of a subsystem's diverse channels."""

    name: Name | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        self.check_rates("devices")
        return self
