"""What `compare` found: its rows, and their ranks and totals."""

from __future__ import annotations

from typing import Any, NamedTuple

import attrs

from arithprop.experiments import timing
from arithprop.experiments.summary import cases_of, text_of, verdict_of
from arithprop.model.numbers import Number
from arithprop.solver.tabular import Table, Tabular


class _Items(NamedTuple):
    instance: str
    task: str
    strategy: str
    status: str
    propagated: int
    reentrant: int
    deferred: int
    revisions: int
    seconds: float
    nodes: int | None
    objective: Number | None
    answer: str | None
    error: str | None


class Row(_Items):
    """One strategy on one instance, with one `seed` if it searches.

    `seconds` is the median of the timed runs, and `spread` their interquartile range. `answer` is the same for
    rows that agree, and None for one that did not finish. As in `os.stat_result`, the later fields, `spread` and
    `seed`, are read by name only, so that a row unpacks to the same items in every release.
    """

    spread: float = 0.0
    seed: int | None = None

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | {"spread": self.spread, "seed": self.seed}

    def _replace(self, **changes: Any) -> Row:
        later = {name: changes.pop(name, getattr(self, name)) for name in ("spread", "seed")}
        row = super()._replace(**changes)
        vars(row).update(later)
        return row


class Total(NamedTuple):
    """One strategy's rows, summed. `finished` is how many of them have an answer."""

    strategy: str
    finished: int
    propagated: int
    revisions: int
    seconds: float
    rank: int


@attrs.frozen(repr=False)
class Comparison(Tabular):
    """Strategies side by side. Printing it gives the tables.

    Attributes:
        rows: One for each instance, seed and strategy.
        disagreements: A sentence for each instance on which the answers differ.
        notes: Those of the instances' readers, each after its instance's name.
        times: For each row, the seconds of each timed run.
        environment: The processor, the system and the versions, where `compare` was called.
    """

    rows: list[Row]
    disagreements: list[str]
    notes: list[str] = attrs.Factory(list)
    times: list[list[float]] = attrs.Factory(lambda self: [[row.seconds] for row in self.rows], takes_self=True)
    environment: dict[str, Any] = attrs.Factory(dict)

    @property
    def ranks(self) -> list[int | None]:
        """For each row, one more than the number of its rivals that were faster beyond noise; None if unfinished."""
        found: dict[int, int] = {}
        for places in cases_of(self).values():
            finished = [at for at in places if self.rows[at].answer is not None]
            found.update(
                zip(finished, timing.ranks([self.times[at] for at in finished], timing.is_faster), strict=True)
            )
        return [found.get(at) for at in range(len(self.rows))]

    @property
    def totals(self) -> list[Total]:
        """For each strategy, its sums over all instances and seeds, and its rank by them."""
        places: dict[str, list[int]] = {}
        for at, row in enumerate(self.rows):
            places.setdefault(row.strategy, []).append(at)
        finished = {name: sum(self.rows[at].answer is not None for at in own) for name, own in places.items()}

        def beats(one: str, other: str) -> bool:
            if finished[one] != finished[other] or not finished[one]:
                return finished[one] > finished[other]
            return timing.is_faster_in_total(*([self.times[at] for at in places[name]] for name in (one, other)))

        def total(name: str, field: str) -> Any:
            return sum(getattr(self.rows[at], field) for at in places[name])

        return [
            Total(
                name, finished[name], total(name, "propagated"), total(name, "revisions"), total(name, "seconds"), rank
            )
            for name, rank in zip(places, timing.ranks(list(places), beats), strict=True)
        ]

    def to_html(self) -> str:
        """A page that needs no network, with the tables, a performance profile, and counts against time.

        >>> page = ap.compare(ap.generate("grid", 100), ["fifo", "auto"]).to_html()
        """
        from arithprop.experiments.report import report

        return report(self)

    def _table(self) -> Table:
        rows = [(*row._asdict().values(), rank) for row, rank in zip(self.rows, self.ranks, strict=True)]
        return Table(" ".join(verdict_of(self)), (*Row._fields, "spread", "seed", "rank"), rows, len(rows), keys=0)

    def __str__(self) -> str:
        return text_of(self)

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.rows):,} runs, with {len(self.disagreements) or 'no'} disagreements>"


def document_of(comparison: Comparison) -> dict[str, Any]:
    """What JSON holds of it."""
    rows = zip(comparison.rows, comparison.ranks, comparison.times, strict=True)
    return {
        "rows": [row._asdict() | {"rank": rank, "times": times} for row, rank, times in rows],
        "totals": [total._asdict() for total in comparison.totals],
        "disagreements": comparison.disagreements,
        "environment": comparison.environment,
    }
