"""NumPy as it is before version 2 on Windows, where its default integer has 32 bits.

`scripts/test -p narrow` runs any test so. The methods of arrays cannot be patched: `a.sum()` stays 64 bits wide.
"""

import functools

import numpy as np
import pytest

MAKERS = "arange array asarray ascontiguousarray full where repeat tile append concatenate stack column_stack vstack "
MAKERS += "hstack sort unique cumsum diff clip"


def is_wide(given):
    """Whether an argument asks for 64 bits, by its size, by its type or by being a type."""
    if isinstance(given, list | tuple):
        return any(map(is_wide, given))
    if isinstance(given, int):
        return not -(2**31) <= given < 2**31
    if isinstance(given, np.dtype | str | type):
        return given is not int
    return hasattr(given, "dtype") and not np.can_cast(np.asanyarray(given).dtype, np.int32)


def narrowed(make):
    @functools.wraps(make)
    def call(*arguments, **options):
        made = make(*arguments, **options)
        if type(made) is not np.ndarray or made.dtype != np.int64:
            return made
        # How often to repeat has no say in the type.
        deciding = arguments[:1] if make.__name__ in ("repeat", "tile") else arguments
        if is_wide(options.get("dtype")) or is_wide(deciding[3:] if make.__name__ == "arange" else deciding):
            return made
        narrow = made.astype(np.int32)
        return narrow if make.__name__ == "cumsum" or (narrow == made).all() else made

    return call


def patch(monkeypatch):
    for name in MAKERS.split():
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))


@pytest.fixture(autouse=True)
def _narrow_integers(monkeypatch):
    patch(monkeypatch)
