"""A dynamic fault tree as numbered elements, and what each element's future depends on."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from riskloom.values.cycles import order_by_dependence

NONE = -1


class Kind(IntEnum):
    EVENT = 0
    VOTE = 1
    """Also `and` and `or`."""
    PRIORITY_AND = 2
    PRIORITY_OR = 3
    SPARE = 4
    DEPENDENCY = 5
    """It fails one event when its one input fails. With no input, it does so at the start."""


class Element(NamedTuple):
    """Its numbers are rows of a table, so that one structure serves every sample."""

    kind: Kind
    inputs: tuple[int, ...] = ()
    fewest: int = 0
    links: tuple[int, ...] = ()
    """Of an event: the dependencies that fail it, and the events that must fail before it."""
    value: int = NONE
    """The row of an event's rate, or of a dependency's chance. With none, one never fails and the other is certain."""
    dormant_value: int = NONE
    waits_for: int = NONE
    """Of a dormant event or spare gate: the input of a spare gate whose use wakes it."""


def spare_module(elements: Sequence[Element], root: int) -> Iterator[int]:
    """What is woken with `root`: all below it, but not the inputs of a further spare gate."""

    def below(index: int) -> Iterable[int]:
        return () if elements[index].kind == Kind.SPARE else elements[index].inputs

    return order_by_dependence([root], below)


def claimants(elements: Sequence[Element]) -> Mapping[int, list[int]]:
    """The spare gates that may use each element."""
    found = defaultdict[int, list[int]](list)
    for index, element in enumerate(elements):
        for each in element.inputs if element.kind == Kind.SPARE else ():
            found[each].append(index)
    return found


def inputs_first(elements: Sequence[Element], starts: Iterable[int]) -> list[int]:
    return list(order_by_dependence(starts, lambda index: elements[index].inputs))


def with_dormancy(elements: Sequence[Element], in_service: Container[int]) -> list[Element]:
    """Sets `waits_for`. A primary is in use from the start if its gate is, and so is what is `in_service`."""
    found = list(elements)
    for index in reversed(inputs_first(elements, range(len(elements)))):
        gate = found[index]
        for root in gate.inputs[gate.waits_for == NONE :] if gate.kind == Kind.SPARE else ():
            for member in () if root in in_service else spare_module(elements, root):
                each = found[member]
                if each.kind == Kind.SPARE or (each.kind == Kind.EVENT and each.value != each.dormant_value):
                    found[member] = each._replace(waits_for=root)
    return [each._replace(dormant_value=each.value) if each.waits_for == NONE else each for each in found]


def needs_of(elements: Sequence[Element]) -> list[tuple[int, ...]]:
    """For each element, those that act on it directly. Gates that share a spare each need the next, in a ring."""
    users = claimants(elements)
    needs = [[*each.inputs, *each.links, *users.get(each.waits_for, [])[:1]] for each in elements]
    for gates in (each for each in users.values() if len(each) > 1):
        for gate, rival in zip(gates, [*gates[1:], gates[0]], strict=True):
            needs[gate].append(rival)
    return list(map(tuple, needs))


def gathered(needs: Sequence[Sequence[int]], own: Sequence[int]) -> list[int]:
    """For each element, the union of the bit sets `own` over itself and all that acts on it, at any remove."""
    order = list(order_by_dependence(range(len(needs)), needs.__getitem__))
    found, before = list(own), None
    while found != before:
        before = list(found)
        for index in order:
            for each in needs[index]:
                found[index] |= found[each]
    return found


def cones_of(needs: Sequence[Sequence[int]]) -> list[int]:
    """For each element, itself and all that acts on it, as a bit set."""
    return gathered(needs, [1 << index for index in range(len(needs))])


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def renumbered(elements: Sequence[Element], order: Sequence[int]) -> list[Element]:
    """The elements in `order`, which holds all that they need."""
    place = {index: new for new, index in enumerate(order)} | {NONE: NONE}
    return [
        each._replace(
            inputs=tuple(map(place.__getitem__, each.inputs)),
            links=tuple(map(place.__getitem__, each.links)),
            waits_for=place[each.waits_for],
        )
        for each in map(elements.__getitem__, order)
    ]


def grouped_by_overlap(items: Iterable[int], bits: Mapping[int, int] | Sequence[int]) -> list[list[int]]:
    """Two items are in one group if a chain of overlapping bit sets joins them."""
    groups: list[tuple[int, list[int]]] = []
    seen = 0
    for item in items:
        own, joined = bits[item], [item]
        if own & seen:
            touched, groups = [each for each in groups if each[0] & own], [each for each in groups if not each[0] & own]
            joined = [*(member for _bits, group in touched for member in group), item]
            for other, _group in touched:
                own |= other
        groups.append((own, joined))
        seen |= own
    return [group for _bits, group in groups]
