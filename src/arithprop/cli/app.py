"""The group of commands."""

from __future__ import annotations

import os
from collections.abc import Sequence

import click

from arithprop.cli.commands.compare import compare
from arithprop.cli.commands.generate import generate
from arithprop.cli.commands.paths import paths
from arithprop.cli.commands.propagate import propagate
from arithprop.cli.commands.reproduce import reproduce
from arithprop.cli.commands.schedule import schedule
from arithprop.cli.commands.solve import solve
from arithprop.cli.commands.strategies import strategies
from arithprop.cli.display import showing_progress

_COMPLETE = "_ARITHPROP_COMPLETE"


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="arithprop")
def group() -> None:
    """Propagate, explain and solve networks of arithmetic constraints.

    The exit code is 0 for an answer, 1 when there is no solution, 2 for bad input, and 3 when a limit left
    the question open.
    """


for command in (paths, propagate, schedule, solve, compare, reproduce, generate, strategies):
    group.add_command(command)


def invoke(arguments: Sequence[str]) -> int:
    """Unlike click's own main, this leaves Ctrl-C and a closed pipe to the caller, which has codes for them."""
    if instruction := os.environ.get(_COMPLETE):
        from arithprop.cli.completion import complete

        return complete(group, _COMPLETE, instruction)
    try:
        with group.make_context("arithprop", list(arguments)) as context, showing_progress():
            return group.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return error.exit_code
