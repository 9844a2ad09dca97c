"""`hepsil bypass`: may I bypass this, and for how long?"""

import math
import sys

import click

from hepsil.cli.console import FAILED, protect, say
from hepsil.cli.reading import Reader, reading_options
from hepsil.cli.studies import Answering, answering_options, labels_of, read_study
from hepsil.core.arithmetic import HOURS_PER_YEAR, at_most
from hepsil.core.display import quoted
from hepsil.core.inputs import fold_tag


@click.command()
@click.argument("study")
@click.argument("tags", nargs=-1, metavar="TAG...")
@click.option("--trip", multiple=True, metavar="TAG", help="A device that is put to trip.")
@click.option(
    "--hours",
    type=click.FloatRange(0, HOURS_PER_YEAR),
    help="The hours wanted, with those already used this year. Exit 1 if the budget is less.",
)
@answering_options
@reading_options
def bypass(
    study: str,
    tags: tuple[str, ...],
    trip: tuple[str, ...],
    hours: float | None,
    answering: Answering,
    read: Reader,
) -> None:
    """Show what bypassing these devices or functions of STUDY does, and the hours it may last.

    Exit 1 if the risk budget allows no hours, or fewer than --hours, if the study cannot say, or
    if it has a violation; 2 for input that is refused. Exit 0 is a budget, not a permit.
    """
    if not tags and not trip:
        raise click.UsageError("Give the tags that are bypassed, or --trip TAG.")
    if hours is not None and math.isnan(hours):
        raise click.BadParameter("Give a number.", param_hint="--hours")
    protect(answering.output, study)
    notes: list[str] = []
    model = read_study(read, study, notes)
    known = {fold_tag(tag): tag for part in ("devices", "functions") for tag in model.get(part, ())}
    request = {"method": "impairment", **labels_of(model), "model": model}
    for field, given in (("bypassed", tags), ("tripped", trip)):
        request[field] = list(dict.fromkeys(known.get(fold_tag(tag), tag) for tag in given))
    if hours is not None:  # So that the sheet and the audit record hold the question too.
        request["notes"] = f"{hours:g} hours are asked for, with those already used this year."
    answer = answering.ask(request, notes)
    answering.write(request, answer, notes)
    result = answer["result"]
    # Of a tag that no target depends on, the study can say nothing.
    unknown = [t for t in request["bypassed"] if t not in result["allowed_hours_alone_per_year"]]
    parts = (*result["functions"].values(), *result["scenarios"].values())
    touched = any(p["touched"] and p["allowed_hours_per_year"] is not None for p in parts)
    allowed = result["allowed_hours_per_year"]
    within = touched and not unknown and allowed > 0 and at_most(hours or 0.0, allowed)
    if touched and unknown:
        say(f"These hours leave out {quoted(unknown)}, on which no target of the study depends.")
    elif touched and hours is not None:
        asked = "The hour asked for is" if hours == 1 else f"The {hours:g} hours asked for are"
        say(f"{asked} {'within' if within else 'NOT within'} the budget.")
    unsound = any(finding["severity"] == "violation" for finding in answer["findings"])
    sys.exit(FAILED if unsound or not within else 0)
