"""The structure of <constraints>: blocks, groups, slides and single constraints."""

from __future__ import annotations

from collections.abc import Callable

from arithprop.errors import InputError
from arithprop.formats.io.decoding import shown
from arithprop.formats.xcsp3 import ranges, skeletons
from arithprop.formats.xcsp3.builder import Builder
from arithprop.formats.xcsp3.elements import Element
from arithprop.formats.xcsp3.extension import Extension
from arithprop.formats.xcsp3.functional import Term, names
from arithprop.formats.xcsp3.intension import Intension
from arithprop.formats.xcsp3.lists import Instantiation, Pairwise
from arithprop.formats.xcsp3.scheduling_constraints import Cumulative, NoOverlap
from arithprop.formats.xcsp3.sums import Ordered, Sum
from arithprop.formats.xcsp3.templates import Template

_BATCH = 10_000  # <args> that are split into words at one time
_KINDS: dict[str, Callable[[Builder, Element], Template]] = {
    "intension": Intension.read,
    "extension": Extension,
    "allDifferent": Pairwise,
    "allEqual": Pairwise,
    "instantiation": Instantiation,
    "sum": Sum,
    "ordered": Ordered,
    "noOverlap": NoOverlap,
    "cumulative": Cumulative,
}


def post_all(builder: Builder, container: Element) -> None:
    container.allow()
    for element in container.members():
        with element:
            if element.tag == "intension" and skeletons.post(builder, element):
                continue
            if element.tag == "block":
                post_all(builder, element)
            elif element.tag == "group":
                _group(builder, element)
            elif element.tag == "slide":
                _slide(builder, element)
            elif (template := _template(builder, element)).arity or template.open_ended:
                element.refuse("parameters such as %0 need a <group> or a <slide>")
            else:
                template.post([], element.line)


def _template(builder: Builder, element: Element) -> Template:
    if element.tag not in _KINDS:
        element.refuse(f"<{element.tag}> is not supported here; the constraints that are read are {', '.join(_KINDS)}")
    with element:
        return _KINDS[element.tag](builder, element)


def _arguments(builder: Builder, text: str) -> list[Term]:
    terms = builder.variables.terms(text)
    if "%" in text and any(name[0] == "%" for term in terms for name in names(term)):
        raise InputError("an argument cannot hold a parameter")
    return terms


def _group(builder: Builder, group: Element) -> None:
    group.allow()
    if not group.members():
        group.refuse("a <group> needs a constraint and its <args>")
    template = _template(builder, group.children[0])
    for element in group.children[1:]:
        if element.tag != "args":
            element.refuse(f"expected <args> in a <group>, not <{element.tag}>")
    for start in range(1, len(group.children), _BATCH):
        batch = group.children[start : start + _BATCH]
        if not template.post_together(batch):
            for element in batch:
                with element:
                    template.post(_arguments(builder, element.content()), element.line)


def _slide(builder: Builder, slide: Element) -> None:
    slide.allow("circular")
    circular = slide.attributes.get("circular", "false")
    if circular not in ("true", "false"):
        slide.refuse(f"'circular' is 'true' or 'false', not {shown(circular)}")
    lists = slide.members()[:-1]
    if not lists or any(element.tag != "list" for element in lists):
        slide.refuse("a <slide> needs one or more <list> and then one constraint")
    template = _template(builder, slide.children[-1])
    tracks = []
    for element in lists:
        with element:
            terms = _arguments(builder, element.content("offset", "collect"))
            offset = _positive(element, "offset", 1)
            collect = _positive(element, "collect", max(template.arity, 1) if len(lists) == 1 else 1)
            starts = range(0, len(terms) if circular == "true" else len(terms) - collect + 1, offset)
            ranges.require_short(collect)
            builder.budgets.items.spend(len(starts) * collect)
            tracks.append((terms, starts, collect))
    # The first list sets the number of steps.
    steps = len(tracks[0][1])
    if any(len(starts) < steps for _, starts, _ in tracks):
        slide.refuse("a later <list> of this <slide> runs out before the first one does")
    for step in range(steps):
        window = [terms[(starts[step] + at) % len(terms)] for terms, starts, collect in tracks for at in range(collect)]
        template.post(window, slide.line)


def _positive(element: Element, attribute: str, default: int) -> int:
    value = ranges.integer(element.attributes[attribute].strip()) if attribute in element.attributes else default
    if value < 1:
        element.refuse(f"{attribute!r} must be 1 or more, not {value}")
    return value
