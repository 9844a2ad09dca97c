"""Ten times the rows: of a SIF register, as CSV and as xlsx, and of maintenance records."""

import csv
import json
from datetime import date, timedelta
from functools import partial

import hepsil
from harness import HERE, report, seconds_for
from hepsil.readers.options import Options
from hepsil.readers.reading import read_contents
from hepsil.readers.worksheets.book import open_book
from hepsil.readers.worksheets.records import read_records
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


def export(size: int) -> bytes:
    """Tests of the example plant's switches and radars, on ever later days."""
    tags, rows = ("LT-100", "LT-102", "LS-101A", "LS-101B"), [["Order", "Date", "Tag", "Result"]]
    for number in range(size):
        day = date(1950, 1, 1) + timedelta(number // len(tags))
        rows.append([str(40_000 + 3 * number), f"{day:%d/%m/%Y}", tags[number % len(tags)], "pass"])
    return to_csv(rows)


def review(data: bytes) -> None:
    model = json.loads((HERE.parent / "examples/overfill-plant.json").read_text())
    records = read_records(open_book(data, Options(), "records"), None)
    records.respell(model)
    period = {"start_date": "1950-01-01", "end_date": records.items[-1]["date"]}
    request = {"method": "study-review", "model": model, **period, "records": records.items}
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
    short, long = (seconds_for(partial(review, export(n)), rounds=2) for n in (10_000, 100_000))
    detail = f"{long:.2f} s, {short:.3f} s"
    report("100,000 records / 10,000, from CSV", long / short, "at most 12", detail)
