"""Running the cases, and the dated record of it."""

import platform
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version

from hepsil.core.display import figure
from hepsil.core.version import __version__
from hepsil.validation import human_cases, plant_cases, protection_cases

CASES = [*human_cases.CASES, *protection_cases.CASES, *plant_cases.CASES]


@dataclass
class Line:
    source: str
    case: str
    printed: str
    ours: float
    agrees: bool
    reason: str


@dataclass
class ValidationRecord:
    passed: bool
    date: str
    engine_version: str
    installation: dict[str, str]
    lines: list[Line]


def run_validation() -> ValidationRecord:
    lines = []
    for case in CASES:
        ours = case.ours()
        lines.append(
            Line(case.source, case.name, case.printed, ours, case.agrees(ours), case.reason)
        )
    installation = {"system": platform.platform(), "Python": platform.python_version()}
    installation |= {name: version(name) for name in ("numpy", "pydantic", "oxidd")}
    date = datetime.now(UTC).isoformat(timespec="seconds")
    return ValidationRecord(
        all(line.agrees for line in lines), date, __version__, installation, lines
    )


def as_table(lines: list[Line]) -> str:
    rows = [
        f"| {line.source} | {line.case} | {line.printed} | {figure(line.ours, digits=6)} "
        f"| {'pass' if line.agrees else '**FAIL**'} | {line.reason} |\n"
        for line in lines
    ]
    header = "| Source | Case | Printed | hepsil | Check | Why they differ |\n"
    return header + "|---" * 6 + "|\n" + "".join(rows)


def as_markdown(record: ValidationRecord) -> str:
    installation = ", ".join(f"{name} {value}" for name, value in record.installation.items())
    count = sum(line.agrees for line in record.lines)
    return (
        f"# Validation record of hepsil {record.engine_version}\n\n"
        f"- Date: {record.date}\n"
        f"- Installation: {installation}\n"
        f"- Outcome: {'PASSED' if record.passed else 'FAILED'}, {count} of {len(record.lines)}\n\n"
        "A case passes if it agrees to the digits printed or, where a reason is given, with the "
        "figure recomputed from the source's own method. hepsil is not certified, and does not "
        "replace a competent assessor.\n\n" + as_table(record.lines)
    )
