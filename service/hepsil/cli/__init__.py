"""The `hepsil` command. Each command imports what it needs only when it runs."""

import click

from hepsil.cli.admin import key, migrate, serve
from hepsil.cli.audit import audit
from hepsil.cli.calc import calc
from hepsil.cli.check import check
from hepsil.cli.console import Commands
from hepsil.cli.convert import convert
from hepsil.cli.template import template
from hepsil.cli.validate import validate
from hepsil.core.version import __version__

main = Commands(
    "hepsil",
    commands=[serve, calc, check, convert, template, validate, audit, migrate, key],
    help="SIL verification, LOPA and human error probabilities, with the people included.",
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
click.version_option(__version__, prog_name="hepsil")(main)
