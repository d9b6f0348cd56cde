"""Splits a tree into a static top and the independent modules below it."""

from collections.abc import Sequence
from typing import NamedTuple

from riskloom.engines.dynamic_trees.elements import (
    NONE,
    Element,
    Kind,
    cones_of,
    gathered,
    grouped_by_overlap,
    inputs_first,
    members,
    needs_of,
    renumbered,
)
from riskloom.values.cycles import order_by_dependence


class Module(NamedTuple):
    elements: tuple[Element, ...]
    """Numbered afresh, inputs first, with rows of its own. Modules of one shape are equal in this and in `top`."""
    top: int
    rows: tuple[int, ...]
    """The tree's row for each of its own."""
    gate: int
    """The element of the tree that it is, or that it is a part of."""
    events: tuple[int, ...]


def with_static_triggers(tree: Sequence[Element]) -> list[Element]:
    """Where order does not matter, an event with a trigger is the `or` of the two. That needs no chain."""
    elements, cones = list(tree), cones_of(needs_of(tree))
    ordered = 0
    for index, each in enumerate(tree):
        is_in_sequence = any(tree[link].kind == Kind.EVENT for link in each.links)
        if is_in_sequence or each.kind in (Kind.PRIORITY_AND, Kind.PRIORITY_OR, Kind.SPARE):
            ordered |= cones[index]

    def add(element: Element) -> int:
        elements.append(element)
        return len(elements) - 1

    def cause(dependency: Element) -> int:
        if dependency.value == NONE:
            return dependency.inputs[0]
        draw = add(Element(Kind.EVENT, links=(add(dependency._replace(inputs=())),)))
        return add(Element(Kind.VOTE, (dependency.inputs[0], draw), 2))

    for index, each in enumerate(tree):
        if each.links and not ordered >> index & 1:
            moved = [link for link in each.links if tree[link].inputs and not cones[link] >> index & 1]
            if moved:
                own = add(each._replace(links=tuple(link for link in each.links if link not in moved)))
                elements[index] = Element(Kind.VOTE, (own, *dict.fromkeys(cause(tree[link]) for link in moved)), 1)
    return elements


class Split:
    """`gates` is the static top, by element. Its inputs that are not in it are the keys of `modules`."""

    def __init__(self, tree: Sequence[Element], top: int) -> None:
        self._elements = with_static_triggers(tree)
        self._needs = needs_of(self._elements)
        self._cones = cones_of(self._needs)
        users = [0] * len(self._needs)
        for index in members(self._cones[top]):
            for each in self._needs[index]:
                users[each] |= 1 << index
        self._users_of_cone = gathered(self._needs, users)
        self._given = len(tree)
        self.gates: dict[int, Element] = {}
        self.modules: dict[int, Module] = {}
        waiting = [top]
        while waiting:
            index = waiting.pop()
            if index not in self.gates and index not in self.modules:
                waiting += self._split(index)

    def _split(self, index: int) -> list[int]:
        """Places an element that is independent of the rest, and gives those below it that are too."""
        gate = self._elements[index]
        groups = grouped_by_overlap(dict.fromkeys(gate.inputs), self._cones) if gate.kind == Kind.VOTE else []
        static = [self._static_part(group) for group in groups]
        is_associative = gate.fewest in (1, len(gate.inputs))
        if not any(static) or not (all(static) or is_associative):
            self.modules[index] = self._module(index, index)
            return []
        inputs: list[int] = []
        found: list[int] = []
        for group, part in zip(groups, static, strict=True):
            if part:
                self.gates |= {each: self._elements[each] for each in part[0]}
                inputs += group
                found += part[1]
            else:
                self._elements.append(Element(Kind.VOTE, tuple(group), 1 if gate.fewest == 1 else len(group)))
                self._needs.append(tuple(group))
                inputs.append(len(self._elements) - 1)
                self.modules[inputs[-1]] = self._module(inputs[-1], index)
        fewest = 1 if gate.fewest == 1 else len(inputs)
        self.gates[index] = gate if all(static) else Element(Kind.VOTE, tuple(inputs), fewest)
        return found

    def _static_part(self, starts: Sequence[int]) -> tuple[list[int], list[int]] | None:
        """The static gates from `starts` down, and what they lead to, if those things are independent."""

        def is_opened(index: int) -> bool:
            outside = ~self._cones[index]
            each = self._elements[index]
            return each.kind == Kind.VOTE and any(self._users_of_cone[below] & outside for below in each.inputs)

        gates, ends, seen, covered = [], [], set(starts), 0
        waiting = list(starts)
        while waiting:
            if is_opened(index := waiting.pop()):
                gates.append(index)
                waiting += (fresh := set(self._elements[index].inputs) - seen)
                seen |= fresh
            elif covered & self._cones[index]:
                return None
            else:
                ends.append(index)
                covered |= self._cones[index]
        return gates, ends

    def _module(self, top: int, gate: int) -> Module:
        cone = order_by_dependence([top], self._needs.__getitem__)
        order = inputs_first(self._elements, cone)
        own = renumbered(self._elements, order)
        rows = tuple(dict.fromkeys(row for each in own for row in (each.value, each.dormant_value) if row != NONE))
        place = {row: new for new, row in enumerate(rows)} | {NONE: NONE}
        elements = tuple(
            each._replace(value=place[each.value], dormant_value=place[each.dormant_value]) for each in own
        )
        events = tuple(each for each in order if each < self._given and self._elements[each].kind == Kind.EVENT)
        return Module(elements, order.index(top), rows, gate, events)
