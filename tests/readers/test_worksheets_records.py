import json
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hepsil import InvalidInputError
from hepsil.readers.options import Options
from hepsil.readers.worksheets.book import open_book
from hepsil.readers.worksheets.dates import read_date
from hepsil.readers.worksheets.records import read_records
from sheets import as_csv, as_xlsx, mapped, typed
from support import cli, close

HEADER = "Date|Tag|Event|Result|Hours|Remarks"
STUDY = {
    "method": "study",
    "mission_time_hours": 87600,
    "tests": {"yearly": {"interval_hours": 8760}},
    "devices": {"XV-1": {"lambda_du_per_hour": 1e-6, "tests": {"yearly": 1}}},
    "functions": {"PSHH-1": {"kind": "sif", "target": {"sil": 2}, "final_element": "XV-1"}},
}


def records(data, options=None, order=None):
    return read_records(open_book(data, options or Options(), "sheet"), order).items


def refusal(*lines):
    with pytest.raises(InvalidInputError) as caught:
        records(as_csv(typed(HEADER, *lines)))
    return {error.pointer: error.message for error in caught.value.problem.errors}


def test_an_export_becomes_records():
    rows = typed(
        f"WO no.|{HEADER}",
        "4001|25/03/2024|XV-1|Proof test|OK|2|no failure seen",
        "4002|01/04/2024|XV-1|proof test|FAIL",
        "4003|2 May 2024|PSHH-1|Demand|failed",
        "4004|2024-06-01 14:00|XV-1|Bypassed||2 days|bypassed during repair",
        "Printed on 2024-07-01",
    )
    assert records(as_csv(rows)) == [
        {"date": "2024-03-25", "tag": "XV-1", "event": "passed_test"},
        {"date": "2024-04-01", "tag": "XV-1", "event": "failed_test"},
        {"date": "2024-05-02", "tag": "PSHH-1", "event": "failed_on_demand"},
        {"date": "2024-06-01", "tag": "XV-1", "event": "bypass", "hours": 48},
    ]


@pytest.mark.parametrize("remark", ["did not close first time", "test not performed"])
def test_a_pass_that_its_remark_denies_is_refused(remark):
    assert "a pass is recorded" in refusal(f"2024-03-25|XV-1|test|P||{remark}")["/sheet/2/F"]


def test_a_workbooks_own_dates_and_a_mapping():
    data = as_xlsx(
        typed("Datum|Gerät|Befund", "|XV-1|i.O.", "03.04.2024|XV-1|defekt"),
        lambda sheet: sheet.__setitem__("A2", datetime(2024, 1, 2, 8)),  # noqa: DTZ001
    )
    options = mapped(
        columns={"Datum": "Date", "Gerät": "Tag", "Befund": "Result"},
        values={"i.O.": "pass", "defekt": "fail"},
        date_order="day-first",
    )
    assert [(r["date"], r["event"]) for r in records(data, options)] == [
        ("2024-01-02", "passed_test"),
        ("2024-04-03", "failed_test"),
    ]


@given(
    st.dates(date(1975, 1, 1), date(2065, 1, 1)),
    st.sampled_from(
        [
            *((form, None) for form in ("%Y-%m-%d", "%Y/%m/%dT08:30:00Z", "%Y%m%d", "%d-%b-%y")),
            *((form, None) for form in ("%a, %d %B %Y", "%B %d, %Y", "%Y年%m月%d日")),
            *((form, "day-first") for form in ("%d.%m.%Y", "%d/%m/%y 17:05", "%Y-%m-%d")),
            ("%m/%d/%Y 5:05 PM", "month-first"),
            ("%y-%m-%d", "year-first"),
        ]
    ),
)
def test_a_date_in_any_usual_spelling(day, spelling):
    assert read_date(day.strftime(spelling[0]), spelling[1]) == day


@pytest.mark.parametrize(
    ("lines", "place", "words"),
    [
        (["03/04/2024|XV-1|pass", "05/06/2024|XV-1|pass"], "2/A", "--date-order"),
        (["25/04/2024|XV-1|pass", "05/26/2024|XV-1|pass"], "2/A", "two orders"),
        (["24-03-05|XV-1|pass", "23-04-06|XV-1|pass"], "2/A", "with the year"),
        (["2024-02-30|XV-1|pass"], "2/A", "no day of the calendar"),
        (["|XV-1|pass"], "2/A", "Give the date"),
        (["2024-01-01||pass"], "2/B", "Give the tag"),
        (["2024-01-01|XV-1|proof test"], "2/D", "passed or failed"),
        (["2024-01-01|XV-1|passed test|fail"], "2/D", "contradicts"),
        (["2024-01-01|XV-1|pass|||failed at first, freed, retested"], "2/F", "tells of a failure"),
        (["2024-01-01|XV-1|pass|||Cancelled"], "2/F", "should not count"),
    ],
)
def test_a_record_in_doubt_is_refused(lines, place, words):
    ((found, message),) = refusal(*lines).items()
    assert (found, words in message) == (f"/sheet/{place}", True)


@pytest.fixture
def review(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.json").write_text(json.dumps(STUDY))

    def run(*lines, flags=("--start-date", "2021-01-01", "--end-date", "2023-01-01")):
        (tmp_path / "log.csv").write_bytes(as_csv(typed(HEADER, *lines)))
        return cli("review", "study.json", "log.csv", *flags, "--write-study", "new.json")

    return run


def test_a_review_writes_the_study_that_diff_takes(review, tmp_path):
    done = review("2022-01-01|xv1|fail", "2023-01-01|XV-1|fail")
    rate = json.loads((tmp_path / "new.json").read_text())["devices"]["XV-1"]["lambda_du_per_hour"]
    assert (done.exit_code, rate) == (1, close(3 / (1e6 + 17520)))
    assert "'xv1' as 'XV-1'" in done.stderr
    assert cli("diff", "study.json", "new.json").exit_code == 1


def test_a_record_that_does_not_fit_is_named_by_its_row(review):
    unknown = review("2022-01-01|XV-1|pass", "2022-01-01|XV-7|pass")
    assert (unknown.exit_code, "row 3, column B (Tag)" in unknown.stderr) == (2, True)
    shown = review("2019-01-01|XV-1|pass", *["2022-01-01|XV-1|pass"] * 102).stdout
    assert all(words in shown for words in ("row 2: The passed_test", "row 4:", "row 103, row 104"))


def test_the_period_runs_to_today_so_that_stopped_tests_show(review):
    assert "test_overdue" in review("2021-01-01|XV-1|pass", "2022-01-01|XV-1|pass", flags=()).stdout
