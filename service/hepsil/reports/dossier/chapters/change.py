"""The sheet for management of change: what was edited, and what that moved."""

from hepsil.core.display import sil_name
from hepsil.core.jsontext import Json
from hepsil.core.pointers import segments
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter
from hepsil.reports.dossier.chapters.function import limit_of, target_in_words
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Paragraph,
    Styled,
    Text,
    Tone,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import capital, number, term
from hepsil.reports.verdict import with_measure

_TONES: dict[str, Tone] = {
    "newly_missed": "bad",
    "worse": "caution",
    "better": "good",
    "newly_met": "good",
}


def _standing(standing: Json | None) -> Text:
    if standing is None:
        return "absent"
    target, sil = standing["target"], standing["sil"]
    limit = limit_of(target, low=standing["measure"] == "pfd")
    if sil is None and target:
        limit = float(target.split()[0])
    figure = with_measure(standing["measure"], number(standing["value"], limit))
    against = f"{'meets' if standing['meets_target'] else 'misses'} {target_in_words(target)}"
    return [
        figure if sil is None else f"{capital(sil_name(sil))}, {figure}",
        aside(against if target else "no target"),
    ]


def _edit(calculation: Calculation, edit: Json) -> list[Text]:
    side = "/old" if edit["kind"] == "removed" else "/new"
    field = "".join(segments(edit["pointer"])[-1:])
    old, new = (
        "" if edit[key] is None else calculation.value(edit[key], field) for key in ("old", "new")
    )
    keys = segments(edit["pointer"])
    kind = term(keys[0]).removesuffix("s") if len(keys) > 1 else ""
    return [
        [calculation.place(side + edit["pointer"]).partition(" → ")[2], aside(kind)],
        capital(edit["kind"]),
        old,
        new,
    ]


def account(calculation: Calculation) -> Account:
    result = calculation.result
    moves: list[list[Text]] = [
        [
            [strong(move["name"]), aside(move["kind"])],
            *(_standing(move["old"]), _standing(move["new"])),
            (move["factor"] and f"× {number(move['factor'])}") or "",
            Styled(capital(term(move["effect"])), _TONES.get(move["effect"], "plain")),
        ]
        for move in result["moves"]
    ]
    columns = [Column("Function or scenario", 24), Column("Before", 25), Column("After", 25)]
    columns += [Column("Factor", 10, True), Column("Effect", 16)]
    edits = table(
        [Column("Where", 36), Column("Edit", 12), Column("Before", 26), Column("After", 26)],
        (_edit(calculation, edit) for edit in result["edits"]),
    )
    blocks: list[Block] = section("What moved, the worst first", table(columns, moves))
    blocks = (blocks or [Paragraph("No function or scenario moved.")]) + section(
        "What was edited", edits
    )
    chapter = Chapter("The change", "", blocks, new_page=False)
    return Account([chapter], [limits.CHANGE, limits.OF_THE_STUDY])
