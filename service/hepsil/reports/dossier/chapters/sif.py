"""A `sif`, as the pages of one function."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hepsil.core.display import listed
from hepsil.core.jsontext import Json
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter, origin
from hepsil.reports.dossier.chapters import function
from hepsil.reports.dossier.chapters.function import ROLES, Device, Error, Measure
from hepsil.reports.dossier.chapters.requirements import requirements
from hepsil.reports.dossier.drawings.blocks import Box, Part, Series, Vote, block_diagram
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Paragraph,
    Picture,
    Row,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import duration, every, number, percent


def _hardware(subsystem: Json) -> tuple[Json, str]:
    """Where a subsystem's vote and rates are, and the way there."""
    nested = subsystem.get("pfd")
    inner = isinstance(nested, dict) and nested.get("method") == "subsystem"
    return (subsystem["pfd"], "/pfd") if inner else (subsystem, "")


def _voting(subsystem: Json) -> tuple[int, int]:
    vote = _hardware(subsystem)[0].get("vote") or "1oo1"
    return int(vote[0]), int(vote[3])


def _same(name: str | None, other: str) -> bool:
    return name is not None and name.casefold().split() == other.casefold().split()


def _part(subsystem: Json, marks: list[str]) -> Part:
    hardware, count = _hardware(subsystem)[0], _voting(subsystem)[1]

    def channel(index: int) -> Part:
        own = hardware["channels"][index] if hardware.get("channels") else hardware
        name = own.get("name") or subsystem["name"]
        note = f"channel {index + 1}" if count > 1 else ""
        names = [device.get("name") or name for device in own.get("devices") or [{}]]
        return Series([Box(each, note, marks if not n else ()) for n, each in enumerate(names)])

    return Vote(hardware["vote"], list(map(channel, range(count)))) if count > 1 else channel(0)


def _diagram(request: Json) -> list[Block]:
    errors = {f"H{n}": error for n, error in enumerate(request.get("human_errors") or [], 1)}
    stages: list[tuple[str, Part]] = []
    for role, title in ROLES.items():
        parts = [
            _part(each, [m for m, e in errors.items() if _same(e.get("subsystem"), each["name"])])
            for each in request["subsystems"]
            if each["role"] == role
        ]
        stages += [(title, Series(parts))] if parts else []
    whole = [
        Box(e["name"], "", [m], human=True) for m, e in errors.items() if not e.get("subsystem")
    ]
    stages += [("Whole function", Series(whole))] if whole else []
    caption = function.PATHS
    caption += " H marks a human error, on what it defeats." if errors else ""
    return section("Block diagram", Picture(block_diagram(stages), caption))


def _tests(hardware: Json) -> list[str]:
    if not (interval := hardware.get("proof_test_interval_hours")):
        return []
    coverage = hardware.get("proof_test_coverage")
    tests = [f"proof test {every(interval)}, {percent(1 if coverage is None else coverage)}"]
    if partial := hardware.get("partial_test"):
        tests.append(
            f"partial test {every(partial['interval_hours'])}, {percent(partial['coverage'])}"
        )
    if any(hardware.get("test_offsets_hours") or ()):
        tests.append("staggered")
    if out := hardware.get("test_duration_hours"):
        tests.append(f"out of service for {duration(out)}")
    if mission := hardware.get("mission_time_hours"):
        tests.append(f"renewed after {duration(mission)}")
    return tests


def _rates(calculation: Calculation, node: Json, at: str) -> list[float | None]:
    du, dd, safe, dangerous, coverage = (
        calculation.figure(node.get(field), f"{at}/{field}")
        for field in (
            *(f"lambda_{x}_per_hour" for x in ("du", "dd", "s", "d")),
            "diagnostic_coverage",
        )
    )
    if dangerous is not None and coverage is not None:
        du, dd = dangerous * (1 - coverage), dangerous * coverage
    return [du, dd, safe]


def _members(calculation: Calculation, node: Json, at: str, within: str = "") -> Iterator[Device]:
    """The channels and the devices in series that have rates of their own."""
    for key, kind in (("channels", "channel"), ("devices", "device")):
        for index, member in enumerate(node.get(key) or ()):
            here, name = f"{at}/{key}/{index}", member.get("name") or f"{kind} {index + 1}"
            if member.get("devices"):
                yield from _members(calculation, member, here, f"{name}: ")
            else:
                yield Device(within + name, rates=_rates(calculation, member, here), member=True)


def _devices(
    calculation: Calculation, measure: Measure, shares: dict[str, Json]
) -> Iterator[Device]:
    pairs = zip(calculation.request["subsystems"], calculation.result["subsystems"], strict=True)
    for index, (subsystem, found) in enumerate(pairs):
        at, (hardware, way) = f"/subsystems/{index}", _hardware(subsystem)
        beta = calculation.figure(hardware.get("beta"), f"{at}{way}/beta")
        about = [
            found["role"].replace("_", " "),
            hardware.get("vote"),
            None if beta is None else f"β {percent(beta)}",
        ]
        yield Device(
            found["name"],
            ", ".join(filter(None, about)),
            rates=_rates(calculation, hardware, at + way),
            tests=_tests(hardware)
            or [f"{measure.name} {origin(subsystem.get('pfd')) or 'as stated'}"],
            repair_hours=hardware.get("mttr_hours"),
            figure=number(shares[at]["value"]),
            share=shares[at]["share"],
        )
        yield from _members(calculation, hardware, at + way)


def _errors(calculation: Calculation, shares: dict[str, Json]) -> Iterator[Error]:
    request = calculation.request
    baseline = calculation.figure(request.get("baseline_hep"), "/baseline_hep")
    for index, error in enumerate(request.get("human_errors") or ()):
        at, own = f"/human_errors/{index}", error.get("hep")
        hep = baseline if own is None else calculation.figure(own, f"{at}/hep")
        shown = [number(hep), aside("the baseline" if own is None else origin(own))]
        terms = []
        if (channels := error.get("channels") or 1) > 1:
            terms.append(f"on {error['errors_to_defeat']} of {channels} channels")
        if level := error.get("dependence"):
            terms.append(
                f"{level} dependence" if isinstance(level, str) else f"dependence {origin(level)}"
            )
        if error.get("comparison_checking"):
            unseen = calculation.figure(error.get("comparison_failure"), f"{at}/comparison_failure")
            terms.append(
                f"comparison misses {percent(unseen)}" if unseen else "channels are compared"
            )
        missed = calculation.figure(error.get("detection_failure"), f"{at}/detection_failure")
        if missed is not None and missed < 1:
            terms.append(f"a check misses {percent(missed)}")
        elif not error.get("comparison_checking"):
            terms.append("no check")
        defeats = error.get("subsystem") or "the whole function"
        yield Error(f"H{index + 1}", error["name"], defeats, shown, terms, shares[at]["share"])


def _ways(calculation: Calculation, measure: Measure) -> Iterator[tuple[str, float, bool]]:
    request = calculation.request
    for part in calculation.result["contributions"]:
        name, value, index = part["name"], part["value"], part["pointer"].rpartition("/")[2]
        if part["kind"] == "process":
            yield "The process defeats it, as by plugging", value, False
        elif part["pointer"].startswith("/human_errors/"):
            where = request["human_errors"][int(index)].get("subsystem")
            yield f"{where or 'The whole function'}: {name}", value, True
        elif part["kind"] != "hardware":
            where = request["subsystems"][int(index)]["name"]
            yield f"{where}: errors hold some channels down, and others fail", value, True
        else:
            needed, count = _voting(request["subsystems"][int(index)])
            common = calculation.result["subsystems"][int(index)]["common_cause_share"]
            failing = (
                f"{count - needed + 1} of {count} channels fail"
                if count > 1
                else "a dangerous failure"
            )
            if tested_out := _hardware(request["subsystems"][int(index)])[0].get(
                "test_duration_hours"
            ):
                failing += ", or time out of service for its test"
            if not common or tested_out or not measure.low:
                yield f"{name}: {failing}", value, False
                continue
            yield f"{name}: all channels fail from a common cause", value * common, False
            yield f"{name}: {failing}, each by itself", value * (1 - common), False


def joint_test_plan(calculations: Sequence[Calculation]) -> list[Block]:
    """Of several separate SIFs: what is due at each interval."""
    sifs = [each for each in calculations if each.method == "sif" and each.result]
    due: dict[tuple[float, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for each in sifs if len(sifs) > 1 else ():
        for subsystem in each.request["subsystems"]:
            hardware = _hardware(subsystem)[0]
            for kind, hours in (
                ("Proof test", hardware.get("proof_test_interval_hours")),
                ("Partial test", (hardware.get("partial_test") or {}).get("interval_hours")),
            ):
                if hours:
                    due[hours, kind][each.name].append(subsystem["name"])
    rows: list[Row] = []
    for (hours, kind), functions in sorted(due.items()):
        rows.append(Row([f"{kind} {every(hours)}"], "group"))
        rows += [Row([strong(tag), "; ".join(names)]) for tag, names in functions.items()]
    return section("Test plan", table([Column("Function", 26), Column("What is tested", 74)], rows))


def account(calculation: Calculation) -> Account:
    request, result = calculation.request, calculation.result
    measure = Measure(result, result["mode"])
    # The mixed term is a human one that points at its subsystem, and is not that subsystem's own.
    shares = {
        part["pointer"]: part
        for part in result["contributions"]
        if part["kind"] == "hardware" or part["pointer"].startswith("/human_errors/")
    }
    models = {part["model"] for part in result["subsystems"]} - {None}
    curve = result["curve"]
    if models and measure.low and not curve:
        curve = (calculation.run(calculation.model | {"curve": True}) or {}).get("curve")
    remark = ""
    if models - {"time_dependent"}:
        remark = (
            "The curve is the time-dependent model's; the average is the simplified equations'."
        )
    pairs = list(zip(request["subsystems"], result["subsystems"], strict=True))
    tested = [
        f"{s['name']} {every(i)}"
        for s, _ in pairs
        if (i := _hardware(s)[0].get("proof_test_interval_hours"))
    ]
    blocks = [
        measure.figures(people=bool(request.get("human_errors"))),
        *_diagram(request),
        *function.devices(_devices(calculation, measure, shares), measure.name),
        *([Paragraph(function.FIT, small=True)] if models else []),
        *function.human_errors(_errors(calculation, shares)),
        *measure.over_time(curve, remark),
        *function.ways_to_fail(list(_ways(calculation, measure)), measure.value, measure.name),
        *function.architecture(
            result,
            request.get("architecture_route"),
            ((s["name"], s | found) for s, found in pairs),
        ),
        *requirements({}, measure, result["mode"], listed(tested, None)),
    ]
    standing = measure.standing(calculation.answer["outcome"])
    chapter = Chapter(calculation.name, "Safety instrumented function", blocks, standing)
    return Account([chapter], limits.of_sif(request, result))
