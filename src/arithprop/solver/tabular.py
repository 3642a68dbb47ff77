"""Results as tables: in a notebook, and as pandas frames."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from arithprop.extras import require

SHOWN_ROWS = SHOWN_COLUMNS = 30
SHOWN_CHARACTERS = 200  # of one cell


class Table(NamedTuple):
    """The first `keys` columns say what a row is about. The `rows` may be made as they are asked for."""

    caption: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    size: int
    keys: int = 1


class Tabular:
    """A result that can be laid out as a table, which is all that a subclass has to say."""

    __slots__ = ()

    def _table(self) -> Table:
        raise NotImplementedError

    def to_pandas(self) -> Any:
        """The result as a `pandas.DataFrame`, indexed by name.

        A result that has nothing to list, such as one with a conflict, gives the same columns and no row.

        >>> ap.schedule([ap.Task("dig", 2), ap.Task("pour", 1, ["dig"])]).to_pandas()["earliest_start"].to_dict()
        {'dig': 0, 'pour': 2}
        """
        table = self._table()
        pandas, rows = require("pandas", "pandas"), list(table.rows)
        frame = pandas.DataFrame(rows, columns=range(len(table.header)))  # by position, since names may repeat
        # Beside an infinity or a gap, pandas makes floats of integers, which rounds the large ones.
        sizes = frame.select_dtypes("float").abs()
        for at in sizes.columns[((sizes >= 2**53) & (sizes < math.inf)).any()]:
            frame[at] = pandas.Series([row[at] for row in rows], dtype=object)
        if table.keys:
            frame = frame.set_index(list(range(table.keys))).rename_axis(list(table.header[: table.keys]))
        return frame.set_axis(list(table.header[table.keys :]), axis="columns")

    def _repr_html_(self) -> str:
        table = self._table()
        if not table.size and (causes := getattr(self, "conflict", None)):
            rows = ((cause.constraint, cause.line, cause.text) for cause in causes)
            table = Table(table.caption, ("constraint", "line", "conflict"), rows, len(causes))
        lines = [_row("td", cells) for cells in itertools.islice(table.rows, SHOWN_ROWS)]
        body = f"<table><thead>{_row('th', table.header)}</thead><tbody>{''.join(lines)}</tbody></table>"
        rest = f"<p>and {table.size - len(lines):,} more rows</p>" * (table.size > len(lines))
        # The classes keep a notebook from setting a name such as $x$ as mathematics.
        opening = '<div class="tex2jax_ignore mathjax_ignore">'
        return f"{opening}<p>{_text(table.caption)}</p>{body if lines else ''}{rest}</div>"


def _row(tag: str, cells: Sequence[Any]) -> str:
    cells = cells if len(cells) <= SHOWN_COLUMNS else [*cells[:SHOWN_COLUMNS], "..."]
    return f"<tr>{''.join(f'<{tag}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"


def _text(cell: Any) -> str:
    text = "" if cell is None else str(cell)
    text = text if len(text) <= SHOWN_CHARACTERS else f"{text[:SHOWN_CHARACTERS]}..."
    import html

    return html.escape(text.encode(errors="backslashreplace").decode())
