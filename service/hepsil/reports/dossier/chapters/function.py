"""The pages of one safety function, whether it comes from a `sif` or from a study."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS
from hepsil.core.display import sil_name
from hepsil.core.jsontext import Json
from hepsil.reports.dossier.calculation import Standing
from hepsil.reports.dossier.drawings import charts
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Figures,
    Paragraph,
    Picture,
    Row,
    Styled,
    Text,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import capital, duration, number, percent, raised, term

ROLES = {
    "sensor": "Sensors",
    "logic_solver": "Logic solver",
    "final_element": "Final elements",
    "support": "Support",
}
SHARE = (Column("Share", 7.5, True), Column("", 8))
MOST_WAYS = 6
PATHS = "Every part in series must work; a 2oo3 vote needs two branches."
FIT = "A FIT is one failure in 10⁹ hours."


def limit_of(target: str | None, *, low: bool) -> float | None:
    """The PFD, or outside low demand the PFH, that a target allows.

    >>> limit_of("SIL 2", low=True), limit_of("SIL 2, RRF 200", low=True)
    (0.01, 0.005)
    """
    limits = []
    for kind, text in re.findall(r"(SIL|PFD|PFH|RRF) ([^\s,]+)", target or ""):
        stated = (
            (PFD_BOUNDS if low else PFH_BOUNDS)[int(text) - 1] if kind == "SIL" else float(text)
        )
        limits.append(1 / stated if kind == "RRF" else stated)
    return min(limits, default=None)


def target_in_words(target: str | None) -> str:
    return " ".join(raised(word) if word[-1].isdigit() else word for word in (target or "").split())


def fits(rate: float | None) -> str:
    return number(rate and rate * 1e9, digits=4)


class Measure:
    """A function's PFD, or outside low demand its PFH, and the limit that its target sets."""

    def __init__(self, result: Json, mode: str) -> None:
        self.result, self.low = result, mode == "low_demand"
        self.rated = result.get("kind", "sif") == "sif" or bool(result["target"])
        """Whether a SIL means anything for it."""
        self.name, self.bounds = ("PFD", PFD_BOUNDS) if self.low else ("PFH", PFH_BOUNDS)
        self.value: float = result["pfd" if self.low else "pfh_per_hour"]
        self.hardware: float | None = result.get(
            "pfd_hardware" if self.low else "pfh_hardware_per_hour"
        )
        self.limit = limit_of(result["target"], low=self.low)
        self.target = target_in_words(result["target"])

    def show(self, value: float | None) -> str:
        return number(value, self.limit)

    def parts(self) -> list[Json]:
        """The contributions, the largest first, as shares of the figure that decides."""
        parts: list[Json] = self.result["contributions"]
        if self.low or "kind" not in self.result or not self.value:
            return parts
        # A study shares out the PFD. Errors and tests give what the failures leave of its PFH.
        left = max(self.value - sum(part["pfh_per_hour"] or 0.0 for part in parts), 0.0)
        down = [p["value"] * (p["kind"] in ("human_error", "test")) for p in parts]
        rates = [
            (part["pfh_per_hour"] or 0.0) + (held and left * held / sum(down))
            for part, held in zip(parts, down, strict=True)
        ]
        shared = [
            part | {"value": rate, "share": rate / self.value}
            for part, rate in zip(parts, rates, strict=True)
        ]
        return sorted(shared, key=lambda part: -part["value"])

    def standing(self, outcome: str) -> Standing:
        largest = next(iter(self.parts()), None)
        sil, remark, advice = self.result["sil"], "", ""
        if largest and largest["value"]:
            kind = {"common_cause": "the common cause ", "test": "the test "}.get(
                largest["kind"], ""
            )
            name = f"{kind.removeprefix('the ')}“{largest['name']}”" if kind else largest["name"]
            remark = f"{name}, {percent(largest['share'])}"
            advice = (
                f"Begin with {kind}“{largest['name']}”, which accounts for "
                f"{percent(largest['share'])} of its {self.name}."
            )
        if sil < self.result["sil_by_probability"] and self.limit and self.value < self.limit:
            advice = f"Its {self.name} is low enough: raise its fault tolerance or its capability."
        gauge = charts.gauge(self.value, self.hardware, self.limit, 10 * self.bounds[0], 5)
        achieved = (
            f"{capital(sil_name(sil))}, " * self.rated + f"{self.name} {self.show(self.value)}"
        )
        return Standing(
            outcome,
            self.target,
            achieved,
            remark,
            gauge,
            advice,
            self.value / (self.limit or math.inf),
        )

    def figures(self, *, people: bool) -> Figures:
        """`people` is whether any human error is counted."""
        result, trips = self.result, self.result.get("spurious_trips_per_year")
        if self.low:
            rrf = number(result["rrf"], self.limit and 1 / self.limit) or "unbounded"
            first = ("Average PFD", self.show(self.value), f"risk reduction {rrf}")
        else:
            first = ("PFH", self.show(self.value), "per hour")
        if trips is None:
            spurious = ("not known", "needs safe failure rates")
        else:
            spurious = (
                (f"{number(1 / trips)} years", "on average") if trips else ("never", "as given")
            )
        achieved = capital(sil_name(result["sil"])) * self.rated
        items = [
            (
                "Target",
                self.target or "None set",
                "low demand" if self.low else "high or continuous",
            ),
            (
                "Achieved",
                achieved,
                ("with people counted" if people else "no human error counted")
                if result["sil"] == result["sil_by_probability"]
                else "limited by its design",
            ),
            first,
            (
                "Hardware alone",
                self.show(self.hardware) * people,
                sil_name(result["sil_hardware_only"]) * self.rated,
            ),
            ("Time to a spurious trip", *spurious),
        ][: None if self.rated or trips else -1]
        return Figures([item for item in items if item[1]])

    def over_time(self, curve: Json | None, remark: str = "") -> list[Block]:
        if not curve or not self.low:
            return []
        peak, values = max(curve["pfd"]), curve["pfd"]
        drawing = charts.over_time(
            curve["hours"], values, curve.get("pfd_hardware"), self.value, self.limit
        )
        caption = f"The PFD peaks at {self.show(peak)}."
        caption += " The target is judged on the average." if self.limit else ""
        return section("PFD over time", Picture(drawing, f"{caption} {remark}".strip()))


def share_of(share: float | None, *, human: bool = False) -> list[Text]:
    """The cells under `SHARE`."""
    if share is None:
        return ["", ""]
    return [percent(share), charts.share_bar(round(share, 3), human=human)]


@dataclass
class Device:
    """A line of the device table. Rates are per hour."""

    name: str
    about: str = ""
    source: str = ""
    rates: Sequence[float | None] = (None, None, None)
    tests: Sequence[str] = ()
    repair_hours: float | None = None
    figure: str = ""
    share: float | None = None
    member: bool = False
    """Of the subsystem in the line above."""

    def cells(self) -> list[Text]:
        name: Text = f"· {self.name}" if self.member else [strong(self.name), aside(self.about)]
        repair = self.repair_hours is not None and f"restored in {duration(self.repair_hours)}"
        tests = ["; ".join(self.tests), aside(repair or "")]
        return [
            name,
            self.source,
            *map(fits, self.rates),
            tests,
            self.figure,
            *share_of(self.share),
        ]


def devices(lines: Iterable[Device], figure: str) -> list[Block]:
    rates = [Column(["λ", Styled(s, "sub"), ", FIT"], 9, True) for s in ("DU", "DD", "S")]
    columns = [
        Column("Device", 19),
        Column("Source of data", 19),
        *rates,
        Column("Tests and their coverage", 33),
    ]
    columns += [Column(figure, 10, True), *SHARE]
    return section("Devices", table(columns, (line.cells() for line in lines)))


class Error(NamedTuple):
    mark: str
    name: str
    defeats: str
    hep: Text
    terms: Sequence[str]
    """Dependence, detection and the like."""
    share: float | None


def human_errors(errors: Iterable[Error]) -> list[Block]:
    columns = [Column("Key", 5), Column("Error", 19), Column("Defeats", 21)]
    columns += [Column("HEP", 14, True), Column("Conditions", 28), *SHARE]
    rows: list[list[Text]] = [
        [
            *(Styled(e.mark, "caution"), strong(e.name), e.defeats, e.hep),
            capital("; ".join(e.terms)),
            *share_of(e.share, human=True),
        ]
        for e in errors
    ]
    return section("Human errors", table(columns, rows))


def ways_to_fail(ways: Sequence[tuple[str, float, bool]], total: float, name: str) -> list[Block]:
    """Each way in words, its figure, and whether a person has a part in it."""
    ranked = sorted((way for way in ways if way[1]), key=lambda way: -way[1])[:MOST_WAYS]
    columns = [Column("Way to fail", 73.5), Column(name, 11, True), *SHARE]
    rows: list[list[Text]] = [
        [
            words,
            number(value),
            *share_of(min(value / total, 1), human=human),
        ]
        for words, value, human in ranked
        if total
    ]
    return section("The likeliest ways to fail", table(columns, rows))


def architecture(result: Json, route: str | None, parts: Iterable[tuple[str, Json]]) -> list[Block]:
    """Each part by name, with its fault tolerance, capability and the like."""
    columns = [Column("Part", 34), Column("Fault tolerance", 14, True), Column("Type", 8, True)]
    columns += [Column("Safe failure fraction", 17, True), Column("SIL allowed", 12, True)]
    columns += [Column("Systematic capability", 18, True)]
    rows, where = [], ""
    for name, part in parts:
        tolerance, sil, sff = (
            part.get(key)
            for key in ("fault_tolerance", "sil_by_architecture", "safe_failure_fraction")
        )
        capability = part.get("systematic_capability")
        where = where if capability else ", where it is stated,"
        cells = [
            "not stated" if tolerance is None else str(tolerance),
            part.get("element_type") or "",
            "" if sff is None or route != "route_1h" else f"{number(100 * sff, 60, 90, 99)}%",
            "" if sil is None else sil_name(sil),
            f"SC {capability}" if capability else "not stated",
        ]
        rows.append(Row([name, *cells]))
    by_route, by_capability = result["sil_by_architecture"], result["sil_by_capability"]
    limits = [
        f"The figure alone gives {sil_name(result['sil_by_probability'])}.",
        "No route was stated, so the architecture was not checked."
        if by_route is None
        else f"Under {term(route or '')} the architecture allows {sil_name(by_route)}.",
        ""
        if by_capability is None
        else f"Systematic capability{where} allows {sil_name(by_capability)}.",
    ]
    said = Paragraph(" ".join(filter(None, limits)), leads=bool(rows))
    return section("Architecture", said, *([table(columns, rows)] if rows else []))
