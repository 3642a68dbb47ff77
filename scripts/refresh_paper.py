"""Measure again the tables and the plot of docs/paper.md: python scripts/refresh_paper.py [CELAR_FOLDER]

Without a folder, the tables on CELAR's instances stay as they are.
"""

import platform
import sys
from pathlib import Path

import igraph

import arithprop as ap
from arithprop.experiments.environment import environment
from arithprop.experiments.measuring import Meter
from arithprop.experiments.reproducing import FULL, reproduce, table_b
from arithprop.formats.io.writing import atomic_output

PAGE = Path(__file__).parent.parent / "docs" / "paper.md"


def machine() -> str:
    here = environment()
    return (
        f"Measured on {here['processor']} with {here['cores']} cores, under "
        f"{platform.system()}, Python {platform.python_version()} and igraph {igraph.__version__}. "
        f"Each time is the median of {FULL.repeats} runs on one thread."
    )


def main(celar: str | None = None) -> None:
    meter = Meter(FULL.repeats)
    real = table_b(meter, FULL, celar, 0) if celar else {}
    report = reproduce()
    if wrong := meter.disagreements + report.disagreements:
        sys.exit("\n".join(["The answers differ, so the page was left alone:", *wrong]))
    tables = report.tables | {f"celar-{name}": table for name, table in real.items()}
    page = PAGE.read_text("utf-8")
    for name, text in [("machine", machine()), *((name, table.markdown()) for name, table in tables.items())]:
        start, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        page = f"{page[: page.index(start)]}{start}\n{text}\n{page[page.index(end) :]}"
    ap.plot(report, PAGE.parent / "images" / "paper.png")
    with atomic_output(PAGE) as file:
        file.write(page.encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
