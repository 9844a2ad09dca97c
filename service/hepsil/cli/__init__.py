"""The `hepsil` command. A command's module is imported only when that command is called."""

import atexit
import gc
from collections import UserDict
from importlib import import_module
from typing import Any

import click

from hepsil.core.version import __version__

# Each command, the module that holds a function of that name, and its line in `hepsil --help`.
COMMANDS = {
    "audit": ("audit", "Read, replay, verify and export the audit trail."),
    "bypass": ("bypass", "Show what a bypass does, and the hours a year that it may last."),
    "calc": ("calc", "Run the calculations in a file, with no server."),
    "check": ("check", "Check files against their targets."),
    "convert": ("convert", "Turn a file into another format."),
    "diff": ("diff", "List what changed between two studies, and what that moved."),
    "key": ("admin", "Make, list and revoke API keys."),
    "map": ("mapping", "Write a first mapping for a firm's own sheet."),
    "migrate": ("admin", "Create or upgrade the audit store's schema."),
    "review": ("review", "Hold a study against the plant's own records."),
    "serve": ("admin", "Run the HTTP service."),
    "template": ("template", "Write an empty workbook to fill in."),
    "validate": ("validate", "Rerun the validation cases, and print a dated record."),
}


class _OnDemand(UserDict[str, Any]):
    def __getitem__(self, name: str) -> Any:
        module, _ = self.data[name]
        return getattr(import_module(f"{__name__}.{module}"), name.replace("-", "_"))


class _Commands(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, COMMANDS[name][1]) for name in self.list_commands(ctx)])

    def invoke(self, ctx: click.Context) -> Any:
        # Most objects made on the way up live to the end, so looking for garbage among them, then
        # and again on exit, only costs time.
        gc.set_threshold(500_000)
        atexit.register(gc.freeze)
        from hepsil.cli.console import reporting_errors

        with reporting_errors():
            return super().invoke(ctx)


main = _Commands(
    "hepsil",
    _OnDemand(COMMANDS),
    help="SIL verification, LOPA and human error probabilities, with the people included.",
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
click.version_option(__version__, prog_name="hepsil")(main)
