"""Words in cells that change what a row means: denials, ditto marks, totals and footers."""

import re
from functools import lru_cache

from hepsil.core.inputs import fold
from hepsil.readers.worksheets import languages
from hepsil.readers.worksheets.grid import SUPERSCRIPTS, Cell

DASHES = {"-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}"}
TICKS = {"✓", "✔", "☑", "✅", "√"}
_NOTHING = DASHES | {"n/a", "na", "n.a.", "n.a", "not applicable"}
_YES = TICKS | {"yes", "y", "true", "x", "ja", "oui", "si", "sí", "sim", "tak", "да", "是", "はい"}
_NO = {"no", "n", "false", "nein", "non", "nee", "nej", "nei", "nie", "não", "nao", "нет", "否"}
_NO |= {"いいえ", "falsch", "faux", "✗", "✘", "❌", "☒", "☐"}

_GONE = (
    "deleted?|removed?|cancell?ed|void(ed)?|obsolete|superseded|withdrawn|decommissioned|retired|"
    "demolished|dismantled|abandoned|mothballed|disabled|disconnected|inactive|bypassed|in bypass|"
    "inhibited|overridden|defeated|blinded|gagged|rejected|excluded|invalid|ineffective|impaired|"
    "uncredited|unavailable|inoperable|oos|proposed|planned|future|recommended|"
    "shelved|jumpered|disallowed|to be (installed|added|fitted|removed|deleted)"
)
_DENIED = (
    r"out of (service|order|use)|no longer|no credit\b(?!( is)?( taken| given| claimed)? for)|"
    r"(not|never)( yet| to be| an?| a valid)? (credit(ed|able)|ipl|installed|fitted|independent|"
    r"effective|audit(ed|able)|valid|in (service|use|place)|used|implemented|commissioned|"
    r"counted|claimed|tested|available|working|active)|do not (credit|count|use)|non.?ipl|"
    r"credit (is )?not (taken|given|claimed)(?! for)|does not (count|qualify)|"
    r"can ?not be (credited|claimed|counted)|safeguard only"
)
_SUBJECTS = "is|was|been|now|currently|permanently|ipl|layer|safeguard|credit|row|item|device|"
_SUBJECTS += "psv|prv|valve|alarm|trip|interlock|sif|dike|bund"
# "Deleted by MOC 12" withdraws a layer; "removed for calibration each year" does not.
_WITHDRAWN = re.compile(
    rf"(^|[(\[,;:.-] ?|\d\w? |(?<!old )\b({_SUBJECTS}) )({_GONE})"
    rf"($| ?[^\w ]| \d| (by|in|on|per|under|since|see|after|during|until|at|as|moc|rev|ipl)\b)"
    rf"|\b({_DENIED})\b|{languages.WITHDRAWN}"
)
_NOT_THERE = re.compile(
    r"^(none|nil|tb[acd])$|^(proposed|recommended|future)\b|"
    r"^(required|needed) (sif|sil|pfd|rrf|risk)|"
    r"\b(sif|sil ?\d?|pfd|rrf|ipl)\W+(required|needed)\W*$"
)
_IN_FORCE = re.compile(
    r"(existing|exists?|installed|active|in (service|use|place|operation|progress|review)|ok|live|"
    r"operational|operating|valid|current|credited|as.?built|implemented|commissioned|verified|"
    r"approved|accepted|agreed|final|draft|issued|reviewed|checked|open|closed|done|pass(ed)?|"
    r"complete(d)?|comp|clsd|teco|cnf|released|acceptable|tolerable|met|unchanged|revised|"
    rf"{languages.IN_FORCE})\W*"
)
_DITTO = re.compile(
    r"""-? ?["'`´“”„″〃‘’]{1,3} ?-?|,,|[\^↑]+|//"""  # noqa: RUF001
    r"|ditto|dito|dto|idem|ibid|s\. ?o|same( (scenario|sif|tag|cause))?( as above)?"
    r"|((same )?as|see|per) (above|before|previous|prev)|wie oben|то же|同上"
)
_CONTINUED = r"cont(inued|inuation|'?d|\u2019d|\.?d)?|ctd|forts(etzung)?|suite|продолж\w*|续|続き"
_CONTINUATION = re.compile(
    rf"(?:^|[\s,;:/\u2013\u2014-]+|\s*(?=[(\[]))"
    rf"(?:[(\[]\s*(?:{_CONTINUED})\b[^)\]]*[)\]]|(?:{_CONTINUED})\W*)$"
    r"|^\(?cont(?:inued|'?d|\.)(?: from| of)?\W*\s(?=\S*\d)|^(?:same as|as|see)\s+(?=\S*\d\S*$)"
    rf"|(?<![ \d]m)[{SUPERSCRIPTS}]+$",
    re.IGNORECASE,
)
_PART = re.compile(r"(?i)\s*[(\[]((page |part |sheet )?\d+ ?(of|/) ?|page |sheet )\d+[)\]]$")
_SUMS = r"(sub|grand)?totals?|sum|summe|zwischensumme|gesamt\w*|tota(al|le)|suma|razem|итого|всего"
_SUMS += "|[合小总][计計]"
_PRODUCTS = "overall|combined|product|aggregate|cumulative|result(ing)?|achieved|all|pfdavg|"
_PRODUCTS += "mitigated|intermediate|residual"
_MAY_BE_TOTAL = re.compile(f"{_SUMS}|{_PRODUCTS}", re.IGNORECASE)
_TOTALLED = re.compile(
    r"of|for|all|the|sub|grand|pfd|pfdavg|avg|rrf|risk|reduction|frequenc(y|ies)|likelihood|event|"
    r"(modifier|cm|ipl|layer|safeguard|credit|cause|sensor|element|subsystem|error|factor)s?|per|"
    r"conditional|protection|probability|sif|sil|scenario|logic|solver|final|loop|hardware|human|"
    r"year|yr|node|initiating|function|above|\w*\d\w*"
)
_FOOTER = re.compile(
    r"\W*((prepared|checked|approved|reviewed|verified|issued|printed|signed|compiled|created)"
    r"( (by|on)\b|:|$)|(author|signature|date|rev|revision|version|page|notes?|legend|key|source|"
    r"remarks?|comments?|document|doc no)\b\.?( ?:|$| \d| [a-z]\b)|confidential|©|"
    r"end of (the )?((work)?sheet|report|table|register|list|study))"
)


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _NOTHING


def answer(cell: Cell) -> bool | None:
    """Yes or no, where a cell says just that, perhaps with its reason."""
    return _answer(cell) if isinstance(cell, str) else cell if isinstance(cell, bool) else None


@lru_cache(maxsize=4096)
def _answer(text: str) -> bool | None:
    word = re.split(r" ?[,;:(*!]| [-\u2013] |\.$", fold(text))[0]
    return True if word in _YES else False if word in _NO else None


@lru_cache(maxsize=4096)
def is_withdrawn(text: str) -> bool:
    return bool(_WITHDRAWN.search(fold(text)))


def names_no_credit(name: str) -> bool:
    """Whether a layer's own name says that it is gone, or is only asked for."""
    return is_withdrawn(name) or bool(_NOT_THERE.search(fold(name)))


def mentions_withdrawal(text: str) -> bool:
    words = rf"\b({_GONE}|{_DENIED}|recommendations?)\b|{languages.WITHDRAWN}"
    return bool(re.search(words, fold(text)))


def is_in_force(text: str) -> bool:
    return bool(_IN_FORCE.fullmatch(fold(text)))


def is_ditto(text: str) -> bool:
    return len(text) < 24 and _is_ditto(text)


@lru_cache(maxsize=4096)
def _is_ditto(text: str) -> bool:
    if text in ("do", "do.", "Do.", "-do-", "id."):  # DO and ID are a digital output and a fan.
        return True
    return bool(_DITTO.fullmatch(text.casefold().strip("()[]- ").removesuffix(".")))


@lru_cache(maxsize=4096)
def without_continuation(text: str, *, parts: bool = False) -> str:
    """The name that a cell carries on with. Empty if it only says that it does.

    `parts` also drops "(2 of 3)", which joins the halves of a tag but tells two causes apart.

    >>> [without_continuation(t) for t in ("S1 (cont'd)", "S1 - continued", "see S1", "(cont.)")]
    ['S1', 'S1', 'S1', '']
    """
    name = _CONTINUATION.sub("", text[:1000]).strip()
    return _PART.sub("", name) if parts else name


def is_total(text: str, tag: str, *, products: bool) -> bool:
    """Whether a cell labels a sum, or with `products` any result. `tag` may be part of it.

    >>> [is_total(t, "S1", products=False) for t in ("Total for S1", "Total loss of power")]
    [True, False]
    """
    if not _MAY_BE_TOTAL.search(text):
        return False
    is_a_result = products or re.search("(?i)frequency|likelihood", text)
    labels = f"{_SUMS}|{_PRODUCTS}" if is_a_result else _SUMS
    words = re.findall(r"[^\W_]+(?:-\d\w*)?", fold(text).replace(fold(tag), " ") if tag else text)
    rest = [word for word in map(str.casefold, words) if not re.fullmatch(labels, word)]
    return len(rest) < len(words) and all(_TOTALLED.fullmatch(w.replace("-", "")) for w in rest)


def is_footer(text: str) -> bool:
    return bool(_FOOTER.match(text.casefold()))
