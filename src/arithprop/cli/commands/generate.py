"""`arithprop generate`: a seeded instance."""

from __future__ import annotations

import json

import click

import arithprop as ap
from arithprop.cli import destinations, options
from arithprop.cli.output import note


@click.command()
@click.argument("family")
@click.option("--nodes", type=int, default=2000, show_default=True, metavar="N", help="Nodes, or variables.")
@options.seed
@click.option("--shift", is_flag=True, help="Shift the lengths by a random potential, which makes some negative.")
@click.option("--format", metavar="NAME", help="The format to write, if the file's name does not tell.")
@options.output_file("The file to write: .gr or .arith, compressed or not.", required=True)
@options.as_json
def generate(family: str, nodes: int, seed: int, shift: bool, format: str | None, output: str, as_json: bool) -> int:
    """Write an instance of FAMILY.

    The paper's families are D, SD, DN, SDN and rlfap, and there is a plain grid. Those that are hard for some queues
    are acyc-pos, acyc-neg, acyc-p2n, grid-ssquare-s, grid-phard, grid-nhard and rand-4.
    """
    if output in destinations.STANDARD_OUTPUT:
        if format is None or as_json:
            raise click.UsageError("To write the instance to standard output, give --format, and not --json.")
        output = "/dev/stdout"
    network = ap.generate(family, nodes, seed=seed, shift=shift)
    ap.write(network, output, format=format)
    variables, constraints = len(network.names), network.constraint_count
    if as_json:
        click.echo(json.dumps({"file": output, "variables": variables, "constraints": constraints}))
    else:
        note(f"{output}: {variables:,} variables and {constraints:,} constraints")
    return 0
