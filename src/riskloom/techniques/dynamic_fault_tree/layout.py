"""A dynamic tree's structure, from the study or from a Galileo file, and the faults in it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, cast

from riskloom.engines.dynamic_trees.kernels import MOST_SPARES
from riskloom.extend import Name, Position, Problem, RiskloomError, _, suggestion
from riskloom.models.fault_logic.fault_tree_inputs import checked_vote, repeated
from riskloom.models.fault_logic.tree import Event, Gate, GateKind, Tree
from riskloom.techniques.dynamic_fault_tree.inputs import Inputs
from riskloom.values.cycles import format_cycle, order_by_dependence

_SUGGESTIONS = 20


class Trigger(NamedTuple):
    name: Name
    fails: Sequence[Name]


@dataclass(frozen=True)
class Layout:
    """Every name in it knows its place in the user's file."""

    tree: Tree
    top: Name | None
    triggers: Sequence[Trigger]
    sequences: Sequence[Sequence[Name]]

    def inputs_of(self, gate: str) -> Sequence[Name]:
        return cast("Sequence[Name]", self.tree.gates[gate].inputs)

    def label(self, name: str) -> str:
        return self.tree.label(name) or name

    def position_of(self, name: str) -> Position | None:
        return (self.tree.gates.get(name) or self.tree.events[name]).position

    @cached_property
    def tops(self) -> list[str]:
        """A gate that is only a trigger is no top."""
        triggers = {each.name for each in self.triggers}
        roots = self.tree.roots()
        return [str(self.top)] if self.top else [name for name in roots if name not in triggers] or roots

    @cached_property
    def spare_gates(self) -> list[str]:
        return [name for name, gate in self.tree.gates.items() if gate.kind == "spare"]

    def module_of(self, root: str) -> list[str]:
        """What is woken with an input of a spare gate: all below it, but not the inputs of a further spare gate."""
        gates = self.tree.gates

        def below(name: str) -> Iterable[str]:
            return gates[name].inputs if name in gates and gates[name].kind != "spare" else ()

        return list(order_by_dependence([root], below))

    @cached_property
    def spares_in_service(self) -> list[Name]:
        """Those with a part that a top also uses directly. As in Storm, they never wait."""
        used = {name for top in self.tops for name in self.module_of(top)}
        roots = dict.fromkeys(root for gate in self.spare_gates for root in self.inputs_of(gate)[1:])
        return [root for root in roots if not used.isdisjoint(self.module_of(root))]

    @cached_property
    def waiting(self) -> dict[str, str]:
        """Each event that may wait as a spare, with a spare gate that it is under."""
        return {
            name: gate
            for gate in self.spare_gates
            for name in self.tree.under(self.inputs_of(gate)[1:])
            if name in self.tree.events
        }


def read_layout(inputs: Inputs) -> Layout:
    if file := inputs.galileo:
        gates = {
            name: Gate(cast(GateKind, each.kind), each.inputs, position=name.position, fewest=each.fewest)
            for name, each in file.gates.items()
        }
        events = {name: Event(position=name.position) for name in file.events}
        triggers = [Trigger(each.trigger, each.fails) for each in file.triggers]
        top, sequences = inputs.top or file.top, file.sequences
    else:
        gates = {
            name: Gate(
                each.kind,
                each.names,
                each.label,
                name.position,
                0 if each.at_least is None else checked_vote(each, each.at_least, len(each.names)),
            )
            for name, each in inputs.gates.items()
        }
        events = {name: Event(label=each.label, position=name.position) for name, each in inputs.events.items()}
        triggers = [Trigger(name, each.fails) for name, each in inputs.triggers.items()]
        top, sequences = inputs.top, inputs.sequences
    layout = Layout(
        Tree(cast("Mapping[str, Gate]", gates), cast("Mapping[str, Event]", events)), top, triggers, sequences
    )
    if not gates and top not in events:
        raise RiskloomError(_("a fault tree needs at least one gate"), inputs.position)
    for check in (_name_problems, _circles, _spare_problems):
        if problems := list(check(layout)):
            raise RiskloomError(problems)
    return layout


def _name_problems(layout: Layout) -> Iterator[Problem]:
    gates, events = layout.tree.gates, layout.tree.events
    for name, gate in gates.items():
        if name in events:
            yield Problem(_("{name} is both a gate and an event; rename one", name=name), gate.position)
        if not gate.inputs:
            yield Problem(_("this gate has no inputs; list them, as in or: [a, b]"), gate.position)
        if gate.kind not in ("and", "or"):
            yield from repeated(layout.inputs_of(name))
    lists = [*layout.sequences, *(each.fails for each in layout.triggers)]
    for names in lists:
        yield from repeated(names)
        for name in (name for name in names if name in gates):
            message = _("{name} is a gate, and only events can be in a sequence or fail with a trigger", name=name)
            yield Problem(message, name.position)
    used = [
        *lists,
        *map(layout.inputs_of, gates),
        [each.name for each in layout.triggers],
        [layout.top] if layout.top else [],
    ]
    for count, name in enumerate(name for names in used for name in names if name not in gates and name not in events):
        hint = suggestion(name, [*gates, *events]) if count < _SUGGESTIONS else ""
        if "." in name and not hint:
            hint = _("; to use another analysis's result, define an event with it as its probability or failure_rate")
        yield Problem(_("there is no gate or event {name}", name=name) + hint, name.position)


def _circles(layout: Layout) -> Iterator[Problem]:
    list(layout.tree.under(layout.tree.gates))
    before: dict[Name, list[Name]] = {}
    for names in layout.sequences:
        for earlier, later in pairwise(names):
            before.setdefault(later, []).append(earlier)
    circles: list[list[Name]] = []
    list(order_by_dependence(before, lambda name: before.get(name, ()), circles.append))
    for circle in circles[:1]:
        message = _(
            "the sequences form a circle, so none of these could fail: {names}", names=format_cycle(circle[::-1])
        )
        yield Problem(message, circle[0].position)


def _spare_problems(layout: Layout) -> Iterator[Problem]:
    """These have no agreed meaning, and Storm refuses them too."""
    primaries: dict[str, str] = {}
    owners: dict[str, str] = {}
    for gate in layout.spare_gates:
        primaries.setdefault(layout.inputs_of(gate)[0], gate)
    for gate in layout.spare_gates:
        if len(layout.inputs_of(gate)) > MOST_SPARES:
            yield Problem(
                _("a spare gate takes at most {limit} inputs", limit=MOST_SPARES), layout.tree.gates[gate].position
            )
        for root in layout.inputs_of(gate):
            if primaries.get(root, gate) != gate:
                message = _(
                    "{name} is the primary of {gate}, so no other spare gate can use it",
                    name=root,
                    gate=primaries[root],
                )
                yield Problem(message, root.position)
            elif shared := [name for name in layout.module_of(root) if owners.setdefault(name, root) != root]:
                message = _(
                    "{name} is a part of both {first} and {second}, which spare gates use apart; "
                    "give each an event of its own, and let {name} trigger them",
                    name=shared[-1],
                    first=owners[shared[-1]],
                    second=root,
                )
                yield Problem(message, root.position)
