"""Checking a SIF register of 10,000 rows against one of 1,000, as CSV and as xlsx."""

import csv
from functools import partial

import hepsil
from harness import HERE, report, seconds_for
from hepsil.readers.reading import read_contents
from hepsil.reports.spreadsheets import to_csv, to_xlsx


def register(size: int) -> list[list[str]]:
    """The example's rows under ever new tags, with rates that differ so that no cache helps."""
    header, *rows = csv.reader((HERE.parent / "examples/sif-register.csv").read_text().splitlines())
    rate, copies = header.index("Lambda DU (FIT)"), []
    for number in range(size // len(rows)):
        for tag, *cells in rows:
            copies.append([f"{tag}-{number}", *cells])
            copies[-1][rate] += f".{number:05}" if copies[-1][rate] else ""
    return [header, *copies]


def check(data: bytes) -> None:
    for request in read_contents(data).calculations:
        hepsil.calculate(request, trace=False)


if __name__ == "__main__":
    for name, save in (("CSV", to_csv), ("xlsx", partial(to_xlsx, "register"))):
        short, long = (
            seconds_for(partial(check, save(register(n))), rounds=3) for n in (1000, 10_000)
        )
        report(
            f"10,000 rows / 1,000, {name}",
            long / short,
            "at most 12",
            f"{long:.2f} s, {short:.3f} s",
        )
