"""The command behind scripts/peers."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import click

from benchmarks.peers import (
    ace,
    choco,
    dense,
    losses,
    projects,
    queries,
    report,
    roads,
    scale,
    shapes,
    shaving,
    startup,
    tables,
    trials,
    updates,
)
from benchmarks.peers.bench import Bench, MissingError
from benchmarks.peers.racing import MismatchError, Row

CASES: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "loaded": dense.loaded,
    "arrays": dense.from_arrays,
    "igraph": dense.from_igraph,
    "choco": choco.propagation,
    "roads": roads.several_sources,
    "shifted": roads.shifted_lengths,
    "road-lengths": shapes.roads,
    "road-queries": queries.on_roads,
    "shapes": shapes.generated,
    "small": shapes.small,
    "queries": queries.generated,
    "shaving": shaving.celar,
    "plugin": dense.python_plugin,
    "reading": dense.reading,
    "csv": tables.clean_csv,
    "memory": scale.memory,
    "scale": scale.ten_times,
    "startup": startup.tiny_file,
    "threads": roads.two_threads,
    "trial": trials.one_constraint,
    "updates": updates.one_road,
    "plan": updates.growing_plan,
    "ace": ace.rlfap,
    "proofs": projects.proofs,
    "gaps": projects.large,
    "losses": losses.everything,
}


@click.command()
@click.option("--only", metavar="NAME,...", help=f"Some of: {', '.join(CASES)}.")
@click.option(
    "--data",
    metavar="FOLDER",
    envvar="ARITHPROP_DATA",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="Holds dimacs/, celar/, xcsp3/rlfap/ and projects.tsv. The default is ARITHPROP_DATA.",
)
@click.option("--quick", is_flag=True, help="Small instances and one round: a check that it all runs.")
@click.option("--markdown", is_flag=True, help="Print Markdown, as in docs/benchmarks.md.")
def main(only: str | None, data: Path | None, quick: bool, markdown: bool) -> None:
    """Measure arithprop beside other tools. The exit code is 1 if two answers differ."""
    names = list(CASES) if only is None else list(dict.fromkeys(name.strip() for name in only.split(",")))
    if unknown := [name for name in names if name not in CASES]:
        raise click.BadParameter(f"there is no {unknown[0]!r}; there are {', '.join(CASES)}", param_hint="--only")
    rows: list[Row] = []
    skipped, errors = [], []
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(data, quick, Path(scratch))
        for at, name in enumerate(names, 1):
            click.echo(f"[{at}/{len(names)}] {name}", err=True)
            try:
                rows.extend(CASES[name](bench))
            except MissingError as cause:
                skipped.append(f"Skipped {name}: {cause}.")
            except MismatchError as cause:
                errors.append(f"Error in {name}: {cause}.")
    click.echo(report.page(rows, skipped + errors, quick=quick, markdown=markdown))
    sys.exit(1 if errors else 0)


if __name__ == "__main__":
    main(prog_name="scripts/peers")
