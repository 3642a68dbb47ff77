"""The objectives that search can optimise."""

from __future__ import annotations

from arithprop.formats.io.decoding import shown
from arithprop.formats.xcsp3 import functional
from arithprop.formats.xcsp3.elements import Element
from arithprop.formats.xcsp3.variables import Variables
from arithprop.model.model import Objective

_SUPPORTED = "only one variable, minimize 'maximum', maximize 'minimum' and minimize 'nValues' are"
_OVER_LISTS = {("minimize", "maximum"), ("maximize", "minimum"), ("minimize", "nValues")}


def read_objective(variables: Variables, objectives: Element) -> Objective:
    if len(objectives.members()) != 1:
        objectives.refuse(f"<objectives> with {len(objectives.children)} objectives is not supported: it takes one")
    objectives.allow("combination")  # with one objective there is nothing to combine
    (goal,) = objectives.children
    if goal.tag not in ("minimize", "maximize"):
        goal.refuse(f"<{goal.tag}> is not supported inside <objectives>")
    goal.allow("type")
    kind, maximize = goal.attributes.get("type", "expression"), goal.tag == "maximize"
    with goal:
        if kind == "expression":
            term = functional.parse(goal.content("type"), variables.leaf)
            terms = list(term[1:]) if isinstance(term, tuple) and term[0] == ("min" if maximize else "max") else [term]
            if not all(isinstance(term, str) for term in terms):
                goal.refuse(f"<{goal.tag}> of the expression {shown(goal.text.strip())} is not supported: {_SUPPORTED}")
        elif (goal.tag, kind) in _OVER_LISTS:
            terms = variables.terms(goal.parts("list")["list"].content())
        else:
            goal.refuse(f"<{goal.tag}> of type {shown(kind)} is not supported: {_SUPPORTED}")
        if not (scope := variables.require(terms, f"<{goal.tag}>")):
            goal.refuse(f"<{goal.tag}> has no variables")
    return Objective("distinct" if kind == "nValues" else "max", tuple(scope), maximize)
