"""Measure again the tables and the plot of docs/paper.md: python scripts/refresh_paper.py [CELAR_FOLDER]

Without a folder, the tables on CELAR's instances stay as they are.
"""

import platform
import sys
from pathlib import Path

import igraph

import arithprop as ap
from arithprop.experiments.environment import environment
from arithprop.experiments.exhibits import Exhibit, Figure
from arithprop.experiments.measuring import Meter
from arithprop.experiments.reproducing import FULL, reproduce, table_b
from arithprop.formats.io.writing import atomic_output
from arithprop.network import model_of

PAGE = Path(__file__).parent.parent / "docs" / "paper.md"
LATER = [
    ("D", 2000, False, "paths"),
    ("D", 2000, True, "paths"),
    ("grid", 10_000, False, "paths"),
    ("grid", 10_000, True, "paths"),
    ("grid-ssquare-s", 10_000, False, "paths"),
    ("acyc-neg", 500, False, "paths"),
    ("grid-nhard", 1000, False, "paths"),
    ("rlfap", 2000, False, "propagate"),
    ("rlfap", 1000, False, "shave"),
]


def machine() -> str:
    here = environment()
    return (
        f"Measured on {here['processor']} with {here['cores']} cores, under "
        f"{platform.system()}, Python {platform.python_version()} and igraph {igraph.__version__}. "
        f"Each time is the median of {FULL.repeats} runs on one thread."
    )


def later_orders(meter: Meter) -> Exhibit:
    """Counts alone, which are the same on any machine."""
    queues = ("fifo", "min-domain", "small-label-first", "pallottino", "weighted-degree", "goldberg-radzik")
    figures = []
    for family, nodes, shift, task in LATER:
        name = f"{family}{', shifted' * shift}, {nodes:,}: {task}"
        model = model_of(ap.generate(family, nodes, shift=shift))
        outcomes = meter.measure(name, model, task, [f"{queue}+separated" for queue in queues], timed=False)
        for queue, outcome in zip(queues, outcomes.values(), strict=True):
            figures.append(Figure(name, queue, outcome.stats.propagated if outcome.answer else None))
    return Exhibit("Variables propagated, with separated initialisation", "instance, nodes: task", figures)


def main(celar: str | None = None) -> None:
    meter = Meter(FULL.repeats)
    real = table_b(meter, FULL, celar, 0) if celar else {}
    report, later = reproduce(), later_orders(meter)
    if wrong := meter.disagreements + report.disagreements:
        sys.exit("\n".join(["The answers differ, so the page was left alone:", *wrong]))
    tables = report.tables | {"later": later} | {f"celar-{name}": table for name, table in real.items()}
    page = PAGE.read_text("utf-8")
    for name, text in [("machine", machine()), *((name, table.markdown()) for name, table in tables.items())]:
        start, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        page = f"{page[: page.index(start)]}{start}\n{text}\n{page[page.index(end) :]}"
    ap.plot(report, PAGE.parent / "images" / "paper.png")
    with atomic_output(PAGE) as file:
        file.write(page.encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
