"""Dates in any usual spelling. Day and month are never guessed."""

import re
from datetime import date, timedelta
from functools import lru_cache

from hepsil.readers.worksheets.grid import Cell, Dated, Flaw, text_of
from hepsil.readers.worksheets.mapping import DateOrder
from hepsil.readers.worksheets.numbers import CellError, plain_text

# English, German, Dutch, French, Spanish, Italian and Portuguese, by their first letters.
_MONTHS = (
    "jan|jän|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz|maa|mrt",
    "apr|avr|abr",
    "may|mai|mei|mag",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|déc|dic",
)
_TIME = re.compile(
    r"[ t,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|utc|[-+]\d\d:?\d\d)?$"
)
_NOISE = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b|[年月日년월일]"
)
# The days that a spreadsheet counts, from 1954 to 2119.
_SERIAL_EPOCH, _SERIALS = date(1899, 12, 30), range(20_000, 80_000)
_CENTURY_TURNS = 70


def _parts(cell: Cell) -> list[str]:
    text = _NOISE.sub(" ", _TIME.sub("", plain_text(text_of(cell)[:60])))
    if re.fullmatch(r"\d{8}(t?\d{6}z?)?", text):
        return [text[:4], text[4:6], text[6:8]]
    return re.findall(r"\d+|[^\W\d_]+", text)


def order_of(cells: list[Cell]) -> tuple[DateOrder | None, str | None]:
    """The order that dates such as 25/03/2024 give away, or else why they cannot be trusted."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    orders = {order: text for text in sorted(texts) if (order := _order_shown(text))}
    if len(orders) > 1:
        return None, f"'{orders['day-first']}' and '{orders['month-first']}' are in two orders."
    if not orders:
        return None, None
    ((order, example),) = orders.items()
    if all(_order_shown(text) == "day-first" and len(_parts(text)[2]) < 3 for text in texts):
        return None, f"'{example}' could begin with the day or with the year."
    # A spreadsheet set to the other order converts just the dates that it can, swapping them.
    converted = [cell.moment for cell in cells if isinstance(cell, Dated)]
    if all(m.day <= 12 for m in converted) and any(m.day != m.month for m in converted):
        return (
            None,
            f"'{example}' is text and others are dates, whose day and month may be swapped.",
        )
    return order, None


@lru_cache(maxsize=8192)
def _order_shown(text: str) -> DateOrder | None:
    parts = _parts(text)
    if len(parts) != 3 or not all(part.isdecimal() for part in parts) or len(parts[0]) > 2:
        return None
    first, second = int(parts[0]), int(parts[1])
    return "day-first" if first > 12 >= second else "month-first" if second > 12 >= first else None


class UnknownOrderError(CellError):
    """The day and the month could be swapped."""


def read_date(cell: Cell, order: DateOrder | None) -> date:
    """Raises `CellError`.

    >>> {str(read_date(c, None)) for c in ("2024-03-05 14:00", "5-Mar-24", "March 5th, 2024")}
    {'2024-03-05'}
    """
    if isinstance(cell, Dated):
        return cell.moment.date()
    if isinstance(cell, Flaw):
        raise CellError(cell.message)
    return _from_text(text_of(cell), order)


@lru_cache(maxsize=8192)
def _from_text(text: str, order: DateOrder | None) -> date:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in _SERIALS:
        return _SERIAL_EPOCH + timedelta(int(text[:5]))
    parts = _parts(text)
    named = [n for n, known in enumerate(_MONTHS, 1) for part in parts if re.match(known, part)]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) != 3 or len(named) + len(numbers) != 3 or len(named) > 1:
        raise CellError(f"'{text[:40]}' is not a date. Write it as in 2024-03-25.")
    if len(numbers[0]) == 4 or order == "year-first":
        year, (month, day) = numbers[0], [*named, *map(int, numbers[1:])]
    elif named:
        year, month, day = numbers[1], named[0], int(numbers[0])
    else:
        year, day, month = numbers[2], int(numbers[0]), int(numbers[1])
        if order is None and day != month and max(day, month) <= 12:
            raise UnknownOrderError(f"In '{text[:40]}' the day and the month could be swapped.")
        if (order or _order_shown(text)) == "month-first":
            day, month = month, day
    century = 0 if len(year) != 2 else 2000 if int(year) < _CENTURY_TURNS else 1900
    try:
        if len(year) in (2, 4):
            return date(century + int(year), month, day)
    except (ValueError, OverflowError):
        pass
    raise CellError(f"'{text[:40]}' is no day of the calendar{f', read {order}' if order else ''}.")
