"""`arithprop strategies`: the registered plugins."""

from __future__ import annotations

import click

import arithprop as ap
from arithprop.cli import options
from arithprop.cli.output import Report, emit


@click.command()
@options.as_json
def strategies(as_json: bool) -> int:
    """Every registered plugin, with where it comes from."""
    from arithprop.plugin.registry import registry

    header, rows = ("name", "kind", "origin"), [(part.name, part.kind, part.origin) for part in ap.strategies()]
    document = {"strategies": [dict(zip(header, row, strict=True)) for row in rows], "skipped": registry().problems}
    below = ["A strategy is QUEUE[+DEFERRAL][+INITIALISATION], one of the paper's codes such as _DS, or auto."]
    return emit(Report(0, lambda: document, header, lambda: rows, len(rows), below=below), as_json, None)
