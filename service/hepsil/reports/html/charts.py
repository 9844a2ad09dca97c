"""The sheet's charts, in black, white and hatching so that they survive any printer."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, Bounds
from hepsil.core.display import figure, label, printable
from hepsil.core.jsontext import Json

_MOST_BARS = 14
_MOST_CAUSES = 4
_MOST_TREE_STEPS = 5
_FILLS = {
    "hardware": {"facecolor": "white"},
    "human": {"facecolor": "white", "hatch": "//////"},
    "process": {"facecolor": "white", "hatch": "...."},
    "total": {"facecolor": "0.3"},
}
_BEHIND_TEXT = {"facecolor": "white", "edgecolor": "none", "pad": 1}
_SMALLEST = 1e-30


class Chart(NamedTuple):
    title: str
    height: float
    paint: Callable[[Any], None]


def _short(name: str) -> str:
    return printable(name if len(name) <= 38 else f"{name[:36]}…")


def _logarithmic(axes: Any, which: str, values: list[float], *, room: float = 1.0) -> float:
    """Scale an axis in whole decades around the values, and give its lower end."""
    shown = [value for value in values if value > _SMALLEST] or [1.0]
    low = 10.0 ** math.floor(math.log10(min(shown) / 1.5))
    getattr(axes, f"set_{which}scale")("log")
    getattr(axes, f"set_{which}lim")(low, 10.0 ** math.ceil(math.log10(max(shown) * room * 1.01)))
    axis = getattr(axes, f"{which}axis")
    axis.set_major_formatter(FuncFormatter(lambda value, _: figure(value)))
    axis.set_minor_formatter(NullFormatter())
    return low


def _bands(axes: Any, which: str, bounds: Bounds) -> None:
    low, high = getattr(axes, f"get_{which}lim")()
    for bound in (bound for bound in bounds if low <= bound <= high):
        line = axes.axvline if which == "x" else axes.axhline
        line(bound, color="0.45", linewidth=0.6, linestyle=(0, (4, 3)), zorder=0)
    for sil, (upper, lower) in enumerate(pairwise(bounds), 1):
        if low < (middle := math.sqrt(upper * lower)) < high:
            place, align = (
                ((middle, 1.01), "bottom") if which == "x" else ((1.035, middle), "center")
            )
            transform = getattr(axes, f"get_{which}axis_transform")()
            axes.text(*place, f"SIL {sil}", transform=transform, ha="center", va=align)


def _bars(axes: Any, bars: list[tuple[str, float, str]], *marks: float) -> None:
    """Named bars on a logarithmic scale, each with its figure."""
    low = _logarithmic(axes, "x", [value for _, value, _ in bars] + list(marks), room=3)
    for row, (_, value, kind) in enumerate(bars):
        end = max(value, low)
        axes.barh(row, end - low, 0.62, low, edgecolor="black", linewidth=0.7, **_FILLS[kind])
        axes.text(end * 1.12, row, figure(value, *marks), va="center", bbox=_BEHIND_TEXT)
    axes.set_yticks(range(len(bars)), [_short(name) for name, _, _ in bars])
    axes.set_ylim(len(bars) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def _contributions(result: Json, axes: Any) -> None:
    low = result["pfd"] is not None
    total, hardware = ("pfd", "pfd_hardware") if low else ("pfh_per_hour", "pfh_hardware_per_hour")
    parts = [(c["name"], c["value"], c["kind"]) for c in result["contributions"][:_MOST_BARS]]
    sums = [("Total", result[total], "total"), ("Hardware alone", result[hardware], "total")]
    _bars(axes, sums + parts)
    _bands(axes, "x", PFD_BOUNDS if low else PFH_BOUNDS)
    axes.set_xlabel("PFD" if low else "PFH, per hour")
    kinds = dict.fromkeys(kind for _, _, kind in parts)
    handles = [Patch(label=kind, edgecolor="black", **_FILLS[kind]) for kind in kinds]  # type: ignore[arg-type]
    axes.figure.legend(handles=handles, loc="outside lower right", ncols=3)


def _curve(result: Json, axes: Any) -> None:
    curve = result["curve"]
    years, peak = [hours / 8760 for hours in curve["hours"]], max(curve["pfd"])
    hardware = curve.get("pfd_hardware", curve["pfd"])
    _logarithmic(axes, "y", [max(min(hardware), max(hardware) / 30), peak], room=1.5)
    axes.plot(years, curve["pfd"], color="black", linewidth=1.1, label="PFD")
    if hardware != curve["pfd"]:
        axes.plot(years, hardware, color="0.45", linewidth=0.8, label="hardware alone")
    axes.axhline(result["pfd"], color="black", linewidth=1, linestyle=":", label="stated average")
    _bands(axes, "y", PFD_BOUNDS)
    axes.set(xlabel="Years", ylabel="PFD", xlim=(0, years[-1]))
    axes.figure.legend(loc="outside lower right", ncols=3)


def _lopa_bars(result: Json) -> list[tuple[str, float, str]]:
    bars = []
    for cause in sorted(result["causes"], key=lambda cause: -cause["share"])[:_MOST_CAUSES]:
        frequency = cause["initiating_frequency_per_year"]
        bars.append((cause["name"], frequency, "total"))
        for modifier in cause["modifiers"][:_MOST_BARS]:
            frequency *= modifier["probability"]
            bars.append((f"× {modifier['name']}", frequency, "hardware"))
        for layer in cause["layers"][:_MOST_BARS]:
            refused = layer["pfd"] > layer["claimed_pfd"]
            kind = "human" if refused else "hardware"
            bars.append((f"after {layer['name']}", layer["frequency_after_per_year"], kind))
    return [*bars, ("All causes, after all layers", result["frequency_per_year"], "total")]


def _lopa(result: Json, axes: Any) -> None:
    tolerable, bars = result["tolerable_frequency_per_year"], _lopa_bars(result)
    _bars(axes, bars, *filter(None, [tolerable]))
    axes.set_xlabel("Times a year")
    if tolerable:
        axes.axvline(tolerable, color="black", linewidth=1.2, linestyle="--")
        axes.text(tolerable, 1.01, "target", transform=axes.get_xaxis_transform(), ha="center")
    if any(kind == "human" for _, _, kind in bars):
        patch = Patch(
            label="less credit than claimed", facecolor="white", edgecolor="black", hatch="//////"
        )
        axes.figure.legend(handles=[patch], loc="outside lower right")


def _histogram(result: Json, axes: Any) -> None:
    edges, counts = result["histogram"]["edges"], result["histogram"]["counts"]
    _logarithmic(axes, "x", edges)
    axes.xaxis.set_major_locator(LogLocator(numticks=14))
    shares = [100 * count / result["samples"] for count in counts]
    axes.stairs(shares, edges, fill=True, facecolor="0.82", edgecolor="black", linewidth=0.7)
    for name, style in (("p05", ":"), ("p50", "-"), ("p95", "-.")):
        text = f"{int(name[1:])}th percentile, {figure(result[name])}"
        axes.axvline(result[name], color="black", linewidth=1, linestyle=style, label=text)
    if result["sil_measure"] not in (None, "required_sil"):
        _bands(axes, "x", PFH_BOUNDS if result["measure"] == "pfh_per_hour" else PFD_BOUNDS)
    axes.set(xlabel=label(result["measure"]), ylabel="% of samples")
    axes.figure.legend(loc="outside lower center", ncols=3)


def _influences(influences: list[Json], axes: Any) -> None:
    rows, values = range(len(influences)), [i["rank_correlation"] for i in influences]
    axes.bar_label(axes.barh(rows, values, 0.6, color="0.3"), fmt="%.2f", padding=3)
    axes.set_yticks(rows, [_short(influence["name"]) for influence in influences])
    axes.set(xlabel="Rank correlation with the result", ylim=(len(rows) - 0.4, -0.6))
    axes.set_xlim(-1.15 if min(values) < -0.05 else min(0, *values), 1.1)


def _event_tree(paths: list[Json], axes: Any) -> None:
    steps = len(paths[0]["errors"])
    for depth in range(steps):
        span = len(paths) >> depth
        axes.text(depth + 0.5, -0.9, f"Step {depth + 1}", ha="center", fontweight="bold")
        for first in range(0, len(paths), span):
            reached = sum(path["probability"] for path in paths[first : first + span])
            for half, word in enumerate(("right", "error")):
                start = first + half * span // 2
                middle, row = first + (span - 1) / 2, start + (span // 2 - 1) / 2
                axes.plot(
                    [depth, depth, depth + 1], [middle, row, row], color="black", linewidth=0.7
                )
                part = sum(path["probability"] for path in paths[start : start + span // 2])
                chance = figure(part / reached) if reached else "-"
                axes.text(depth + 0.06, row - 0.08, f"{word} {chance}", va="bottom", fontsize=7)
    for row, path in enumerate(paths):
        text = figure(path["probability"]) + ("  fails" if path["fails"] else "")
        axes.text(
            steps + 0.05, row, text, va="center", fontweight="bold" if path["fails"] else None
        )
    axes.set(xlim=(-0.05, steps * 1.22), ylim=(len(paths) - 0.5, -1.3))
    axes.axis("off")


def charts_for(method: str, result: Json) -> Iterator[Chart]:
    if method == "sif":
        height = 1.4 + 0.24 * min(_MOST_BARS, len(result["contributions"]))
        yield Chart(
            "The largest contributions, against the SIL bands",
            height,
            partial(_contributions, result),
        )
    if result.get("curve"):
        yield Chart("The PFD over time, by the time-dependent model", 2.8, partial(_curve, result))
    if method == "lopa":
        height = 0.9 + 0.24 * len(_lopa_bars(result))
        yield Chart("From the largest causes down to the target", height, partial(_lopa, result))
    if method == "uncertainty" and len(result["histogram"]["counts"]) > 1:
        yield Chart("The spread of the result", 2.7, partial(_histogram, result))
        influences = result["influences"][:_MOST_BARS]
        yield Chart(
            "The inputs that matter most",
            0.7 + 0.24 * len(influences),
            partial(_influences, influences),
        )
    if (paths := result.get("paths")) and len(paths) <= 2**_MOST_TREE_STEPS:
        yield Chart("The event tree", 0.6 + 0.24 * len(paths), partial(_event_tree, paths))
