"""What every kind of constraint shares: it is read once, and then posted for each list of arguments."""

from __future__ import annotations

from collections.abc import Iterable

from arithprop.errors import InputError
from arithprop.formats.xcsp3 import ranges
from arithprop.formats.xcsp3.builder import Builder
from arithprop.formats.xcsp3.elements import Element
from arithprop.formats.xcsp3.functional import REST, Term, names, substitute


class Template:
    """A constraint outside any group or slide is a template that gets no arguments."""

    def __init__(self, builder: Builder, terms: Iterable[Term]) -> None:
        found = dict.fromkeys(name for term in terms for name in ([term] if isinstance(term, str) else names(term)))
        self.builder = builder
        self.named = [name for name in found if name[0] != "%"]
        self.places = {name: int(name[1:]) for name in found if name[0] == "%" and name != REST}
        self.arity = max(self.places.values(), default=-1) + 1
        self.open_ended = REST in found

    def post(self, arguments: list[Term], line: int) -> None:
        raise NotImplementedError

    def post_together(self, arguments: list[Element]) -> bool:
        """Post for all of these <args> at once, if there is a quicker way than one by one, and say whether."""
        return False

    def require_fit(self, arguments: list[Term]) -> None:
        if len(arguments) < self.arity or (len(arguments) > self.arity and not self.open_ended):
            wanted = f"{self.arity}{' or more' * self.open_ended}"
            raise InputError(f"the constraint's parameters call for {wanted} arguments, and it gets {len(arguments)}")

    def bound(self, terms: list[Term], arguments: list[Term]) -> list[Term]:
        """`terms` with the arguments in place of the parameters."""
        self.require_fit(arguments)
        if not self.arity and not self.open_ended:
            return terms
        meanings = {name: name for name in self.named} | {name: arguments[at] for name, at in self.places.items()}
        rest = tuple(arguments[self.arity :])
        found: list[Term] = []
        for term in terms:
            found += rest if term == REST else [substitute(term, meanings, rest)]
            ranges.require_short(len(found))
        self.builder.budgets.items.spend(len(found))
        return found


def too_many(kind: str, scope: list[str], cause: str = "at most two are") -> InputError:
    some = ", ".join(scope[:3]) + ", ..." * (len(scope) > 3)
    return InputError(f"<{kind}> on {len(scope)} variables ({some}) is not supported: {cause}")
