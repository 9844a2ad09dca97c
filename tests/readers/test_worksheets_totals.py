"""A register's totals are held against their rows."""

import pytest

from sheets import answers, as_csv, errors_of, figures, typed
from support import close

HEADER = "Tag|Target SIL|Name|Role|PFD"
ROWS = ("Z1|2|PT|transmitter|0.001", "||PLC|PLC|0.0006", "||XV|valve|0.004")


@pytest.mark.parametrize(
    ("lines", "row"),
    [
        ([*ROWS, "||Total||0.02"], 5),
        ([*ROWS, "Z1 total||||0.01"], 5),
        ([*ROWS, "||Final element subtotal||0.005"], 5),
        ([*ROWS, "||Subtotal|transmitter|0.003"], 5),
        ([ROWS[0], "||Subtotal||0.003", *ROWS[1:], "||Total||0.0056"], 3),
        ([*ROWS[:2], "||Subtotal||0.0016", ROWS[2], "||Subtotal||0.004", "||Total||0.009"], 7),
    ],
)
def test_a_total_above_its_rows_is_refused(lines, row):
    errors = errors_of(as_csv(typed(HEADER, *lines)))
    assert ["more than its rows" in errors[place] for place in errors] == [True]
    assert list(errors) == [f"/sheet/{row}/E"]


@pytest.mark.parametrize(
    "lines",
    [
        [*ROWS, "||Total||0.006"],
        [*ROWS[:2], "||Subtotal||0.002", ROWS[2], "||Subtotal||0.004", "||Total||0.0056"],
        [
            *ROWS,
            "||Subtotal||0.0056",
            "Z2" + ROWS[0][2:],
            *ROWS[1:],
            "||Subtotal||0.0056",
            "||Total||0.0112",
        ],
    ],
)
def test_a_rounded_total_and_the_sheets_own_pass(lines):
    assert figures(as_csv(typed(HEADER, *lines)))[-1] == close(0.0056)


def test_a_subtotal_of_rates_is_compared_once_they_are_calculated():
    rows = typed(
        f"{HEADER}|Vote|Lambda DU (FIT)|Proof test interval (months)",
        "Z1|2|XV|final element||1oo1|1000|12",
        "||Subtotal|final element|0.02",
    )
    (answer,) = answers(as_csv(rows))
    assert "differs_from_stated" in {finding.code for finding in answer.findings}
