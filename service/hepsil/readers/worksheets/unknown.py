"""Whether a column that we do not know could bear on the figure, by its header and its cells.

Ignoring is what needs a reason. A number, a No or a shared tag stops the pass unless the header
says plainly that it is about something else.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

from hepsil.readers.worksheets import languages
from hepsil.readers.worksheets.grid import Cell, Dated, Flaw, text_of
from hepsil.readers.worksheets.numbers import looks_numeric, plain_text
from hepsil.readers.worksheets.vocabulary import answer, is_in_force, is_withdrawn


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d])({words})s?(?![^\W\d])")


_PAPERS = "date|cost|price|ref|reference|source|drawing|dwg"
_PROSE = _any_word(
    f"{_PAPERS}|remark|comment|note|description|desc|justification|basis|rationale|assumption|"
    "evidence|dated|document|doc|capex|opex|owner|author|recommendation|action|link|url|title|"
    f"node|p&id|p&i|pid|procedure|{languages.REMARKS}"
)
# One of these in a header is enough.
_ELSEWHERE = _any_word(
    "serial|s/n|rev|revision|version|budget|maker|make|manufacturer|mfr|mfg|vendor|supplier|model|"
    "certificate|cert|responsible|approver|priority|due|deviation|guide ?word|hazop|pha|moc|"
    "(work|purchase) ?order|wo|po|session|meeting|severity|rank|ranking|set ?point|"
    "trip (point|level|setting)|size|pressure|temperature|material|phone|"
    f"(response|safety|stroke|closing) time|i/o|rack|slot|terminal|{languages.PAPERWORK}"
)
# "SAP no" names one thing. "Pumps, no." may count several.
_IDENTIFIER = re.compile(r"\w*[^\Ws] (no|nr|number|id|code)")
# These say nothing beside other words: "Unit" is a place, and "Unit availability" is not.
_PLACES = re.compile(
    r"(\b(no|nr|num|number|id|code|item|row|line|seq|sequence|index|idx|s|sl|sr|sn|pos|sheet|page|"
    r"issue|year|part|unit|area|plant|site|location|building|service|system|section|order|zone|"
    r"consequence|hazard|category|class|risk|parameter|setting|range|fluid|discipline|department|"
    r"equipment|asset|vessel|cabinet|address|tag|scenario|cause|ipl|layer|safeguard|sif|loop|lopa|"
    r"study|project|type|name|by|on|last|install|installation|built|of|approved|checked|reviewed|"
    r"modified|updated|created|installed|weight|kg)\b|\W)+"
)
_COUNTER = re.compile(r"no|nr|num|number")
_QUANTITY = _any_word("qty|quantity|count|(no|nr|number|#) of")
_BEARS = _any_word(
    "pfd(avg)?|pfh|rrf|sil|eil|ail|tmel|target|tolerable|criteri(a|on)|frequency|freq|likelihood|"
    "probability|prob|rate|lambda|λ.?.?|beta|β|coverage|interval|bypass|override|downtime|duration|"
    "availability|credit|credited|factor|multiplier|modifier|mtbf|mttf|hep|dependence|dependency|"
    "shared?|common|uses|vote|voting|(per|/) ?(year|yr)|performed|responder"
)
_OUTCOME = _any_word(
    "achieved|actual (sil|rrf|pfd)|calculated|claimed|verified|result|resulting|(un)?mitigated|"
    "intermediate|residual|gap|margin|total|overall|contribution|u?mel|mef|ratio"
)
_GONE = "deleted?|removed?|obsolete|bypassed|inhibited|overridden|disabled|out of|cancell?ed|"
_GONE += "decommissioned|superseded|excluded?"
# Under the first, any entry takes credit away; under the second, a Yes does.
_SAYS_WHEN_GONE = _any_word(_GONE)
_ADVERSE = _any_word(
    f"{_GONE}|bypass|inhibit|override|ignore|shared?|common|dependent|same|oos|overdue|failed|not|"
    "proposed|future|planned|new|void|inactive|impaired"
)
# Under these, neither answer is about the row's credit.
_INDIFFERENT = _any_word(
    "required|needed|action|recommendation|gap|moc|changed?|follow.?up|guide ?word|deviation"
)
_LETTERED = _any_word("rev|revision|version|issue|area|unit|node|zone|class|category|severity|rank")
_STATUS = re.compile(
    r"((ipl|layer|safeguard|device|sif|row|user|order) )?(status|state|condition)|existing\b.+|"
    + languages.STATUS
)
# The sheet's own verdict, which stands once for each scenario.
_VERDICT = _any_word("acceptable|tolerable|met|verdict|result|outcome|conclusion")
_FOUND_WANTING = re.compile(
    r"(?i)fail(ed)?|nok|not ok|unsat(isfactory)?|inadequate|expired|overdue"
)
_SWITCH = _any_word("enabled|active|armed|on/off|in use")
_COUNTED_IN_WORDS = re.compile(r"(?i)(two|three|four|five|six|seven|eight|nine|ten|x ?\d+)( \w+s)?")
# A word, and so not a symbol such as λ, with a letter that English lacks.
_FOREIGN = re.compile(r"(?![λβμτ])[^\W\d_a-z]")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}\b.*")
_PROBABILITY = re.compile(r"(?<![\w.,])(0[.,]\d|\d([.,]\d+)?e-\d)", re.IGNORECASE)
_MAY_BEAR = "may bear on the figure, and this column is not known."


@dataclass
class Stranger:
    """A column that we do not know."""

    header: str
    also_harmless: str = ""
    """A layout's own pattern."""
    leads: bool = False
    """Whether it stands to the left of all that we know, where rows are numbered."""

    def __post_init__(self) -> None:
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", self.header)
        self.words = words = " ".join(plain_text(spaced).replace(".", " ").split())
        # In prose and on papers a tag may recur and share nothing.
        self.is_prose = bool(_PROSE.search(words))
        self.bears = bool(_BEARS.search(words) or _QUANTITY.search(words))
        self.is_harmless = self._says_its_figures_are_no_input()

    def _says_its_figures_are_no_input(self) -> bool:
        words = self.words
        if self.also_harmless and re.search(self.also_harmless, words):
            return True
        if _OUTCOME.search(words):
            return not re.search("target|tolerable|tmel|interval|coverage|bypass|qty|number", words)
        if re.search(rf"\b({_PAPERS})s?$|^({_PAPERS}) of", words):
            return True
        is_place = _PLACES.fullmatch(words) or _IDENTIFIER.fullmatch(words)
        return bool(self.is_prose or _ELSEWHERE.search(words) or is_place) and not self.bears

    def objection(self, cells: dict[int, Cell], credited: set[int]) -> tuple[int, str] | None:
        """The first row whose cell may matter, and why. `cells` holds those that are filled."""
        harmless, seen = self._is_harmless_with(cells), set()
        for row, cell in cells.items():
            text = text_of(cell)[:2000]
            if (case := (text, type(cell), row in credited)) in seen:
                continue
            seen.add(case)
            if not harmless and isinstance(cell, Flaw) and not isinstance(cell, Dated):
                return row, cell.message
            if not harmless and self._may_be_an_input(cell, text):
                return row, f"'{text[:40]}' {_MAY_BEAR}"
            if row in credited and self._withdraws(cell, text):
                return row, f"'{text[:40]}' may mean that this row should not count as it stands."
        if harmless or any(p.search(self.words) for p in (_ADVERSE, _INDIFFERENT, _VERDICT)):
            return None
        if all(answer(cell) or is_in_force(text_of(cell)) for cell in cells.values()):
            for row in sorted(credited.difference(cells))[:1]:
                return row, "Other rows are marked here and this one is not, so it may not count."
        elif _FOREIGN.search(self.words):
            for row in sorted(credited.intersection(cells))[:1]:
                return row, "This is in a language that is not read, and may take credit away."
        return None

    def _is_harmless_with(self, cells: dict[int, Cell]) -> bool:
        if self.bears or (self.is_harmless and not _COUNTER.fullmatch(self.words)):
            return self.is_harmless
        texts = [text_of(cell) for cell in cells.values()]
        if not all(text.isdecimal() for text in texts):
            return self.is_harmless
        steps = {float(b) - float(a) for a, b in pairwise(texts)}
        if self.is_harmless:  # "Number" may number the rows, or count the pumps.
            return self.leads or texts == ["1"] or min(steps, default=0) > 0
        return len(texts) > 3 and steps == {1}

    def _may_be_an_input(self, cell: Cell, text: str) -> bool:
        if looks_numeric(cell) or _COUNTED_IN_WORDS.fullmatch(text):
            return not (_DATE.fullmatch(text) or (text == "1" and _QUANTITY.search(self.words)))
        if self.is_prose or answer(cell) is not None or is_in_force(text):
            return False
        return self.bears or bool(_PROBABILITY.search(text))

    def _withdraws(self, cell: Cell, text: str) -> bool:
        words, said = self.words, answer(cell)
        if said is not None:
            is_letter = len(text) == 1 and _LETTERED.search(words)
            is_bad = said is bool(_ADVERSE.search(words) and not _STATUS.fullmatch(words))
            return is_bad and not (is_letter or _INDIFFERENT.search(words))
        if _STATUS.fullmatch(words):
            return not is_in_force(text)
        if _FOUND_WANTING.fullmatch(text):
            return not (_VERDICT.search(words) or _INDIFFERENT.search(words))
        if text.lower() == "off":
            return bool(_SWITCH.search(words))
        return is_withdrawn(text) or bool(_SAYS_WHEN_GONE.search(words) and text != "0")
