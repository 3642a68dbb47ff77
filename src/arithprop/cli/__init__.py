"""The `arithprop` command: arguments and rendering only."""

from __future__ import annotations

import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from arithprop.errors import ArithpropError

BAD_INPUT = 2
INTERRUPTED = 130  # the shell's codes for SIGINT and SIGPIPE
PIPE_CLOSED = 141


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    # Nothing here multiplies matrices, and starting the threads for that is a good part of a short run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Imports make many objects and no garbage. Collecting among them, and again on the way out, would be wasted.
    gc.set_threshold(20_000)
    code = run(sys.argv[1:] if arguments is None else arguments)
    gc.freeze()
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit code."""
    try:
        from arithprop.cli.app import invoke

        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
            code = invoke(arguments)
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except ArithpropError as error:
        message = str(error)
    except MemoryError:
        message = "there is not enough memory for this job"
    except OSError as error:
        _discard_output()
        message = f"{error.filename or 'the output'}: {error.strerror or error}"
    print(f"error: {message}", file=sys.stderr)
    return BAD_INPUT


def _discard_output() -> None:
    """Or Python would fail again, noisily, when it flushes on the way out."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
