"""What kind of layer some words describe."""

import re

from hepsil.core.inputs import fold
from hepsil.readers.worksheets.columns import choices

KINDS = choices(
    bpcs="control loop,control system,dcs,control",
    alarm="alarm response,operator response,operator",
    human="procedure,procedural,administrative",
    loto="lockout,lock out tag out",
    sif="sis,esd",  # Not "trip" or "interlock", which may run on the control system.
    relief="psv,prv,relief valve,rupture disc,rupture disk",
    passive="dike,dyke,bund",
    other="mechanical",
)
# The most limited kind first, so that "operator opens the relief valve" is held to an alarm's.
_WORDS = {
    "alarm": r"alarms?|operators?|annunciator|[aflpt]d?i?a[hl]{1,2}",
    "bpcs": r"bpcs|dcs|pcs|control (loop|system|valve)|controller|(level|flow|pressure|"
    r"temperature) (control|loop)|[aflpt]d?(i?c|cv)(?=[- ]?\d)",
    "loto": r"loto|lock.?out|car.?seal(ed)?|locked (open|closed)",
    "sif": r"sif|sis|esd|hipps|sil ?[1-4]|safety (instrumented|plc)|emergency shut.?down",
    "human": r"procedures?|procedural|checklist|permit|administrative|rounds?",
    "relief": r"p[sr]v|pvrv|[st]?rv|pse|relief|safety valve|(rupture|bursting) dis[ck]|vent",
    "passive": r"d[iy]kes?|bund(s|ed|ing)?|berm|blast wall|fireproofing|(flame|detonation) "
    r"arrest[eo]r|orifice|overflow (line|pipe)|containment",
    "other": r"(check|non.?return|excess flow) valves?|nrv|mechanical stop|deluge|sprinklers?",
}
LIMITED = ("alarm", "bpcs", "loto")
_CONTROL_FAILURE = re.compile(
    rf"(?<![a-z])({_WORDS['bpcs']}|loop|[aflpt]d?[tv](?=[- ]?\d)|transmitter)(?![a-z])"
)


def kind_in(text: str) -> str | None:
    """None where the words leave it open, as "trip" and "interlock" do.

    >>> [kind_in(t) for t in ("PSV-101", "LAH-7 and response", "DCS trip", "non-SIS trip")]
    ['relief', 'alarm', 'bpcs', None]
    """
    words = re.sub(r"\b(non|not an?|not|no)[- ](sif|sis|esd|sil ?\d?)\b", "", fold(text))
    found = (k for k, known in _WORDS.items() if re.search(rf"(?<![a-z])({known})(?![a-z])", words))
    kind = next(found, None)
    # A trip on a vent or a relief line is still a trip.
    return None if kind not in (*LIMITED, "sif") and re.search("trip|interlock", words) else kind


def is_control_failure(cause: str) -> bool:
    return bool(_CONTROL_FAILURE.search(fold(cause)))
