"""Every sort of change and query, many times over, must keep no memory."""

import ctypes
import gc
import sys

import pytest

import arithprop as ap


class Heap(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in ("a", "b", "c", "d", "mapped", "e", "f", "used", "g", "h")]


def allocated():
    """Bytes, counting the kernels' own allocations, which tracemalloc does not see."""
    measure = ctypes.CDLL(None).mallinfo2
    measure.restype = Heap
    heap = measure()
    return heap.mapped + heap.used + 64 * sys.getallocatedblocks()


pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not hasattr(ctypes.CDLL(None), "mallinfo2"), reason="it reads glibc's counts"
)


def network(kind):
    """A chain, which the constraint number 0 doubles."""
    net = ap.Network()
    domain = {"enumerated": ap.Enumerated(range(60)), "free": None}.get(kind, ap.Bounds(0, 10**9))
    v = [net.variable(f"v{at}", domain) for at in range(40)]
    net.add(v[0] != v[5] if kind == "unequal" else v[0] <= v[5])
    net.add([v[at + 1] - v[at] >= (0.25 if kind == "real" else 0) for at in range(39)])
    return net, v


def tried(change):
    def step(net, v, i):
        with net.trial():
            change(net, v, i)
            net.propagate()

    return step


def asked(change):
    return lambda net, v, i: (change(net, v, i), net.propagate())


def table(v, i):
    return ap.Table(v[0], v[1], [(1, 1), (2, 3 + i % 50)])


def shift(net, v, i):
    net.replace(0, v[5 + i % 7] - v[i % 3] >= i % 9)


def rise(net, v, i):
    net.tighten(v[0], ap.Bounds(i, None))


def fail(net, v, i):
    net.replace(0, v[5] - v[0] <= (-1 if i % 2 else 10))


CHANGES = {
    "table in a trial": ("enumerated", tried(lambda net, v, i: net.add(table(v, i)))),
    "new constant in a trial": ("enumerated", tried(lambda net, v, i: net.add(v[0] + v[9] != i))),
    "variable in a trial": (
        "enumerated",
        tried(lambda net, v, i: net.add(abs(net.variable("z", ap.Enumerated(range(i, i + 30))) - v[3]) > 1)),
    ),
    "replace in a trial": ("bounds", tried(shift)),
    "remove in a trial": ("free", tried(lambda net, v, i: net.remove(i % 40))),
    "tighten": ("bounds", asked(rise)),
    "tighten beside !=": ("unequal", asked(rise)),
    "tighten unasked": ("bounds", rise),
    "replace": ("bounds", asked(shift)),
    "replace reals": ("real", asked(shift)),
    "replace among free variables": ("free", asked(shift)),
    "replace unasked": ("bounds", shift),
    "replace tables": ("enumerated", lambda net, v, i: net.replace(0, table(v, i) if i % 3 else v[0] <= v[1])),
    "replace compounds": ("bounds", lambda net, v, i: net.replace(0, (v[0] <= i) | (v[1] <= i))),
    "in and out of a conflict": ("bounds", asked(fail)),
    "add and remove": ("bounds", asked(lambda net, v, i: (i and net.remove(39 + i), net.add(v[9] - v[0] >= i % 9)))),
}
QUERIES = {
    "afresh": ("enumerated", lambda net, v, i: net.propagate(fresh=True, trace=True)),
    "explain": ("bounds", lambda net, v, i: (fail(net, v, i), net.propagate(explain=True))),
    "paths": ("bounds", lambda net, v, i: (asked(shift)(net, v, i), ap.shortest_paths(net, 39))),
    "implied": ("bounds", lambda net, v, i: net.implied(v[9] - v[i % 9])),
    "shave": ("enumerated", lambda net, v, i: net.shave()),
    "solve": ("enumerated", lambda net, v, i: net.solve()),
    "count": ("enumerated", lambda net, v, i: net.count(time_limit=0)),
    "solutions": ("enumerated", lambda net, v, i: next(net.solutions())),
    "graph": ("bounds", lambda net, v, i: (asked(shift)(net, v, i), net.graph)),
}


@pytest.mark.parametrize("name", [*CHANGES, *QUERIES])
def test_memory_stays_flat(name):
    """What is freed in batches rises and falls, so the peak of a second run is set against that of the first."""
    (kind, step), steps = (CHANGES | QUERIES)[name], 1100 if name in CHANGES else 40
    net, v = network(kind)
    first, peaks = ap.shortest_paths(net, 39) if name == "paths" else net.propagate(), []
    gc.collect()
    gc.freeze()
    try:
        for run in range(2):
            peaks.append(0)
            for i in range(run * steps, (run + 1) * steps):
                step(net, v, i)
                if i % 10 == 9:
                    gc.collect()
                    peaks[-1] = max(peaks[-1], allocated())
    finally:
        gc.unfreeze()
    assert peaks[1] - peaks[0] < (80_000 if name in CHANGES else 10_000)
    assert first.status == "consistent"
