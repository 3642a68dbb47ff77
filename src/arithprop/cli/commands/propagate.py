"""`arithprop propagate`: domains, or a conflict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import click

from arithprop.cli import destinations, options
from arithprop.cli.output import Report
from arithprop.cli.reading import read
from arithprop.cli.reporting import finish, numbers_of, report_of
from arithprop.formats.io.files import located
from arithprop.model.syntax import declaration
from arithprop.solver.results import Propagation, snapshot_of


@click.command()
@options.file
@click.option("--shave", is_flag=True, help="Also remove smallest and largest values that fail when tried.")
@click.option("--explain", is_flag=True, help="Reduce a conflict until nothing can be dropped from it.")
@options.relax
@options.max_priority
@options.edges
@options.strategy
@options.time_limit
@options.trace
@options.outputs
def propagate(file: str, shave: bool, explain: bool, **given: Any) -> int:
    """The tightest domains that propagation gives, or a conflict."""
    destinations.check(given, file, arith=True)
    network = read(file, given)
    with located(file):
        run = network.shave if shave else network.propagate
        result = run(trace=given["trace"], explain=explain, **options.limits(given))
    return finish(_domains_report(result), network.notes, given, result, network=network)


def _domains_report(result: Propagation) -> Report:
    snapshot, lower, upper = snapshot_of(result), result.lower, result.upper
    if snapshot is None or lower is None or upper is None:
        return report_of(result, dict)

    def each() -> Iterator[tuple[str, Any, Any, list[int] | None]]:
        values = map(snapshot.values, range(len(lower)))
        return zip(result.names, numbers_of(lower), numbers_of(upper), values, strict=True)

    def answer() -> dict[str, Any]:
        return {
            "domains": {
                name: {"min": low, "max": high} | ({"values": values} if values else {})
                for name, low, high, values in each()
            }
        }

    header = ("variable", "min", "max", "values")[: 4 if snapshot.has_values else 3]

    def rows() -> Iterator[Sequence[Any]]:
        return ((*row, values and " ".join(map(str, values)))[: len(header)] for *row, values in each())

    def statements() -> Iterator[str]:
        return (declaration(name, result[var]) for var, name in enumerate(result.names))

    return report_of(result, answer, header, rows, len(lower), statements=statements)
