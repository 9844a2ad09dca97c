"""Whether a column that we do not know could bear on the figure, by its header and its cells.

Ignoring is what needs a reason. A number, a No or a shared tag stops the pass unless the header
says plainly that it is about something else.
"""

import re
from itertools import pairwise

from hepsil.readers.worksheets.grid import Cell, Dated, Flaw, text_of
from hepsil.readers.worksheets.numbers import looks_numeric, plain_text
from hepsil.readers.worksheets.vocabulary import answer, is_in_force, is_withdrawn


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d])({words})s?(?![^\W\d])")


_DESCRIBES = _any_word(
    "remark|comment|note|description|desc|justification|basis|rationale|source|reference|ref|"
    "assumption|evidence|date|dated|drawing|dwg|document|doc|cost|price|capex|opex|owner|author|"
    "recommendation|action|link|url|title"
)
_IDENTIFIES = _any_word(
    "no|nr|num|number|id|item|row|line|seq|index|idx|s/n|sn|pos|serial|node|p&id|p&i|pid|sheet|"
    "page|rev|revision|version|issue|year|budget|maker|make|manufacturer|mfr|mfg|vendor|supplier|"
    "model|part|certificate|cert|unit|area|plant|site|location|building|service|system|section|"
    "by|responsible|approver|approved|checked|reviewed|priority|due|deviation|guide ?word|"
    "parameter|hazop|pha|moc|work ?order|wo|order|session|meeting|severity|consequence|hazard|"
    "category|rank|ranking|class|set ?point|setting|trip (point|level)|size|range|pressure|"
    "temperature|material|fluid|discipline|department|equipment|vessel|cabinet|address|phone|"
    "modified|updated|created|(response|safety|stroke|closing) time"
)
_BEARS = _any_word(
    "pfd(avg)?|pfh|rrf|sil|eil|ail|tmel|target|tolerable|frequency|freq|likelihood|probability|"
    "prob|rate|lambda|λ.?.?|beta|β|coverage|interval|bypass|override|downtime|duration|credit|"
    "credited|factor|multiplier|modifier|qty|quantity|count|(no|nr|number|#) of|mtbf|mttf|hep|"
    "dependence|dependency|shared?|common|uses|vote|voting|(per|/) ?(year|yr)|performed|responder"
)
_OUTCOME = _any_word(
    "achieved|actual|calculated|claimed|verified|result|resulting|(un)?mitigated|intermediate|"
    "residual|gap|margin|total|overall|contribution|u?mel|mef|ratio"
)
# Under these, it is a Yes that takes credit away.
_ADVERSE = _any_word(
    "deleted?|removed?|obsolete|bypass(ed)?|inhibit(ed)?|overrid(e|den)|disabled|exclude[d]?|ignore|"
    "shared?|common|dependent|same|out of|oos|overdue|failed|not|proposed|future|planned|new|void|"
    "cancell?ed|inactive|impaired|decommissioned|superseded"
)
# Under these, neither answer is about the row's credit.
_ASKS_FOR_WORK = _any_word("required|needed|action|recommendation|gap|moc|change[d]?|follow.?up")
_STATUS = re.compile(r"((ipl|layer|safeguard|device|sif|row|user|order) )?(status|state|condition)")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}\b.*")


def _words(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", header)
    return " ".join(plain_text(spaced).replace(".", " ").split())


def describes(header: str) -> bool:
    """Whether it holds prose or papers, in which a tag may recur and share nothing."""
    return bool(_DESCRIBES.search(_words(header)) or re.search("(?i)p&?id|node|loop d", header))


def is_harmless(header: str, also: str = "") -> bool:
    """Whether the header says that its figures are no input. `also` is a layout's own pattern."""
    words = _words(header)
    if also and re.search(also, words):
        return True
    if _OUTCOME.search(words):
        return not re.search("target|tolerable|tmel|interval|coverage|bypass|qty|number", words)
    if re.search(r"\b(date|cost|ref|reference|source|drawing|dwg)s?$", words):
        return True
    plain = words in ("#", "№") or _DESCRIBES.search(words) or _IDENTIFIES.search(words)
    return bool(plain) and not _BEARS.search(words)


def objection(
    header: str, cells: dict[int, Cell], credited: set[int], also: str = ""
) -> tuple[int, str] | None:
    """The first row whose cell may matter, and why. `cells` holds those that are filled."""
    words, harmless = _words(header), is_harmless(header, also)
    adverse, indifferent = _ADVERSE.search(words), _ASKS_FOR_WORK.search(words)
    is_status, is_prose = _STATUS.fullmatch(words), _DESCRIBES.search(words)
    bears = _BEARS.search(words) and not is_prose
    if harmless or _counts_rows(words, cells):
        figures = set()
    else:
        figures = {row for row, cell in cells.items() if _is_figure(cell, words)}
    for row, cell in cells.items():
        text, said = text_of(cell)[:200], answer(cell)
        if row in figures:
            return row, f"'{text[:40]}' may bear on the figure, and this column is not known."
        if isinstance(cell, Flaw) and not (harmless or isinstance(cell, Dated)):
            return row, cell.message
        is_word = said is None and not looks_numeric(cell) and not is_in_force(text)
        if is_word and bears and not harmless:
            return row, f"'{text[:40]}' may bear on the figure, and this column is not known."
        if row not in credited or (indifferent and said is not None):
            continue
        is_letter = harmless and len(text) == 1 and text.isalpha()  # Revision N.
        denied = said is bool(adverse) and not is_letter
        if denied or is_withdrawn(text) or (is_status and not said and not is_in_force(text)):
            return row, f"'{text[:40]}' may mean that this row should not count as it stands."
    marked = {row for row, cell in cells.items() if answer(cell) or is_in_force(text_of(cell))}
    if marked and len(marked) == len(cells) and not (harmless or adverse or indifferent):
        for row in sorted(credited - marked)[:1]:
            return row, "Other rows are marked here and this one is not, so it may not count."
    return None


def _is_figure(cell: Cell, words: str) -> bool:
    if not looks_numeric(cell) or _DATE.fullmatch(text := text_of(cell)):
        return False
    return not (text == "1" and re.search("qty|quantity|count|(no|number) of", words))


def _counts_rows(words: str, cells: dict[int, Cell]) -> bool:
    """Whether it runs 1, 2, 3 and on, which a few quantities might do by chance."""
    texts = [text_of(cell) for cell in cells.values()]
    if len(texts) < 4 or _BEARS.search(words) or not all(t.isdecimal() for t in texts):
        return False
    return all(float(b) - float(a) == 1 for a, b in pairwise(texts))
