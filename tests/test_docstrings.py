"""Every public name has a docstring that names its parameters, every call has an example, and the examples run."""

import doctest
import inspect
import re

import pytest

import arithprop as ap
from arithprop import testing
from arithprop.contract import View

# INF is a number, and hookimpl is pluggy's.
TOP = {name: getattr(ap, name) for name in ap.__all__ if name not in ("INF", "hookimpl")}
TOP |= {"check_strategy": testing.check_strategy, "View": View}
MADE_BY_USERS = ap.Bounds, ap.Cumulative, ap.Enumerated, ap.Network, ap.NoOverlap, ap.Table, ap.Task
# Readers of files give these to a Task.
INTERNAL = {"self", "notes", "setting"}


def ours(kind):
    return [base for base in kind.__mro__ if base.__module__.startswith("arithprop")]


def members(kind):
    return {name: getattr(kind, name) for base in ours(kind) for name in vars(base) if not name.startswith("_")}


CLASSES = {name: each for name, each in TOP.items() if isinstance(each, type)}
METHODS = {
    member.__qualname__: (member, kind)
    for kind in CLASSES.values()
    for member in members(kind).values()
    if callable(member)
}
CALLS = {name: (each, None) for name, each in TOP.items() if name not in CLASSES or each in MADE_BY_USERS} | METHODS
DOCUMENTED = TOP | {name: member for name, (member, _) in METHODS.items()}


def explains(text, name):
    """Whether the name is in backticks, or heads an entry in a list."""
    return bool(re.search(rf"`{name}`|^ *(\w+, )*{name}(, \w+)*: ", text.partition(">>>")[0], re.MULTILINE))


@pytest.mark.parametrize("name", CALLS)
def test_a_call_has_its_parameters_and_an_example(name):
    call, owner = CALLS[name]
    assert call.__doc__
    assert [
        each for each in inspect.signature(call).parameters.keys() - INTERNAL if not explains(call.__doc__, each)
    ] == []
    examples = doctest.DocTestParser().get_examples(call.__doc__ + "\n" + (owner.__doc__ if owner else ""))
    assert any(f"{call.__name__}(" in example.source for example in examples)


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_explains_its_attributes(name):
    kind = CLASSES[name]
    assert kind.__doc__
    text = "\n".join((base.__doc__ or "").partition(">>>")[0] for base in ours(kind))
    bare = [
        member.value if isinstance(member, ap.Status) else each
        for each, member in members(kind).items()
        if isinstance(member, ap.Status) or not member.__doc__
    ]
    assert [each for each in bare if not explains(text, each)] == []


@pytest.mark.parametrize("name", [name for name, each in DOCUMENTED.items() if ">>>" in (each.__doc__ or "")])
def test_an_example_runs(name, instances, tmp_path, monkeypatch):
    (tmp_path / "instances").symlink_to(instances)
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(DOCUMENTED[name].__doc__, {"ap": ap, "__name__": name}, name, None, 0)
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0
