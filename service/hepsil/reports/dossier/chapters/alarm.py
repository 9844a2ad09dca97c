"""An alarm layer: the time allowed, the chain from sensor to action, and what may be claimed."""

from hepsil.core.display import sil_name
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter, origin
from hepsil.reports.dossier.chapters.function import SHARE, share_of
from hepsil.reports.dossier.drawings import charts
from hepsil.reports.dossier.drawings.blocks import Box, Part, Series, block_diagram
from hepsil.reports.dossier.model import Column, Figures, Picture, Row, section, table
from hepsil.reports.dossier.words import capital, number, term


def account(calculation: Calculation) -> Account:
    request, result = calculation.request, calculation.result
    equipment = [
        (
            item["name"],
            calculation.figure(item["pfd"], f"/equipment/{index}/pfd"),
            origin(item["pfd"]),
        )
        for index, item in enumerate(request.get("equipment") or ())
    ]
    if stages := result["stage_heps"]:
        operator = [(capital(name), hep, "from its success index") for name, hep in stages.items()]
    else:
        basis = origin(request.get("operator_hep")) if result["responds_in_time"] else "too slow"
        operator = [("Operator's response", result["operator_hep"], basis)]
    whole = sum(value or 0 for _, value, _ in operator + equipment) or 1
    rows, chain = [], list[tuple[str, Part]]()
    for title, parts in (("Equipment", equipment), ("Operator", operator)):
        human = title == "Operator"
        for name, value, basis in parts:
            share = share_of((value or 0) / whole, human=human)
            rows.append(Row([name, capital(basis or "as stated"), number(value), *share]))
        if parts:
            chain.append((title, Series([Box(n, number(v), human=human) for n, v, _ in parts])))
    rows.append(Row(["The layer", "", number(result["pfd"]), "", ""], "total"))
    safety, reaction, response = (
        request[f"{name}_time_minutes"]
        for name in ("process_safety", "process_reaction", "operator_response")
    )
    allowed = result["maort_minutes"]
    figures = [
        (
            "May be claimed",
            number(result["claimable_pfd"]),
            f"as a {term(request.get('claim') or 'basic')} alarm",
        ),
        ("Calculated PFD", number(result["pfd"]), sil_name(result["sil"])),
        ("Time allowed", f"{number(allowed, response)} min", "for the operator"),
        (
            "Time taken",
            f"{number(response, allowed)} min",
            "in time" if result["responds_in_time"] else "too slow",
        ),
    ]
    columns = [
        Column("Part", 40),
        Column("Basis", 36),
        Column("PFD", 12, True),
        *SHARE,
    ]
    blocks = [
        Figures(figures),
        *section("Time to respond", Picture(charts.timeline(safety, response, reaction))),
        *section("What must work", Picture(block_diagram(chain)), table(columns, rows)),
    ]
    return Account([Chapter(calculation.name, "Alarm layer", blocks)], limits.ALARM)
