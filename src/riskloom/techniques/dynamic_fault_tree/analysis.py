"""Dynamic fault tree: the probability that a gate has failed by a time, and its mean time to failure."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from riskloom.engines.boolean import OutOfReach
from riskloom.engines.dynamic_trees import Plan, TooLarge
from riskloom.engines.markov import TooStiff
from riskloom.extend import (
    N_,
    Analysis,
    Array,
    Count,
    Duration,
    Finding,
    Keyed,
    Number,
    Probability,
    Refers,
    Results,
    RiskloomError,
    Unavailable,
    _,
    as_number,
    format_value,
    output,
    step,
)
from riskloom.techniques.dynamic_fault_tree.inputs import Inputs
from riskloom.techniques.dynamic_fault_tree.layout import Layout, read_layout
from riskloom.techniques.dynamic_fault_tree.tree_numbers import EventNumbers, Numbered, event_numbers, numbered

_COSTLY_STATES, _COSTLY_EVENTS = 2000, 100


class GateOutputs(Results):
    @property
    def tree(self) -> "DynamicFaultTree":
        raise NotImplementedError

    @property
    def gate(self) -> str:
        raise NotImplementedError

    @step
    def plan(self) -> Plan:
        tree, gate = self.tree, self.gate
        names, elements, _values, _is_sampled = tree.numbered
        top, in_service = names.index(gate), frozenset(map(names.index, tree.layout.spares_in_service))
        try:
            plan = tree.study.shared(
                (Plan, elements, top, in_service), lambda: Plan(elements, top, tree.study.resources, in_service)
            )
        except TooLarge as error:
            name = names[error.gate] if error.gate < len(names) else gate
            message = _(
                "the module {name} is too large: its chain passed {count} states. Its parts share spares, triggers or "
                "events, or their order matters. Share less, or give like units equal numbers",
                name=name,
                count=format_value(error.states),
            )
            raise RiskloomError(message, tree.layout.position_of(name)) from None
        is_large = sum(each.size for each in plan.graphs.values()) > _COSTLY_STATES
        tree.costly = tree.costly or is_large or len(tree.layout.tree.events) > _COSTLY_EVENTS
        return plan

    @step
    def chances(self) -> Array:
        """The least and the greatest, each with its complement."""
        tree, plan = self.tree, self.plan
        time, values = tree.span, tree.numbered.values
        samples = max(values.shape[1], np.size(time))
        with self._within_reach():
            found = plan.chances(np.broadcast_to(values, (len(values), samples)), np.broadcast_to(time, (1, samples)))
        return found[:, :, 0] if tree.numbered.is_sampled or np.ndim(time) else found[:, :, 0, 0]

    @step
    def mean_times(self) -> Array:
        with self._within_reach():
            found = self.plan.mean_time(self.tree.numbered.values)
        return found if self.tree.numbered.is_sampled else found[:, 0]

    @contextmanager
    def _within_reach(self) -> Iterator[None]:
        try:
            yield
        except (TooStiff, OutOfReach) as error:
            raise Unavailable(error.problems) from None

    def _exact(self, bounds: Array, name: str) -> Number:
        if not np.array_equal(*bounds):
            message = _(
                "events fail at the same moment, and their order changes {name}; use {name}_lower and {name}_upper",
                name=name,
            )
            raise Unavailable(message)
        return as_number(bounds[0])

    @output("Probability: the chance that it has failed by the time")
    def probability(self) -> Probability:
        return self._exact(self.chances[:, 0], "probability")

    def complement_of(self, name: str) -> Number | None:
        bound = {"probability": 0, "probability_lower": 0, "probability_upper": 1}.get(name)
        return None if bound is None else as_number(self.chances[bound, 1])

    @output("Lower bound: the probability is at least this, and equal to it when it is exact")
    def probability_lower(self) -> Probability:
        return as_number(self.chances[0, 0])

    @output("Upper bound: the probability is at most this, and equal to it when it is exact")
    def probability_upper(self) -> Probability:
        return as_number(self.chances[1, 0])

    @output("Mean time to failure: infinite if it may never fail", formula="∫ (1 − P(t)) dt")
    def mttf(self) -> Duration:
        return self._exact(self.mean_times, "mttf")

    @output("Least mean time to failure: with the worst order of events that fail at the same moment")
    def mttf_lower(self) -> Duration:
        return as_number(self.mean_times[0])

    @output("Greatest mean time to failure: with the best order of events that fail at the same moment")
    def mttf_upper(self) -> Duration:
        return as_number(self.mean_times[1])

    @output("States: how many the chains of its modules have in all")
    def state_count(self) -> Count:
        return sum(each.size for each in self.plan.graphs.values())


class GateResults(GateOutputs):
    def __init__(self, owner: "DynamicFaultTree", name: str) -> None:
        super().__init__(owner)
        self._tree, self._gate = owner, name

    @property
    def tree(self) -> "DynamicFaultTree":
        return self._tree

    @property
    def gate(self) -> str:
        return self._gate


class DynamicFaultTree(Analysis[Inputs], GateOutputs):
    models_failure = True
    references = (N_("Volk, Junges and Katoen (2018): Fast dynamic fault tree analysis by model checking techniques."),)

    @step
    def layout(self) -> Layout:
        return read_layout(self.inputs)

    @step
    def event_numbers(self) -> Mapping[str, EventNumbers]:
        return event_numbers(self.inputs, self.layout)

    @step
    def numbered(self) -> Numbered:
        self.caution(self.doubts())
        return numbered(self.inputs, self.layout, self.event_numbers)

    @step
    def span(self) -> Number:
        return self.time_or_mission(self.inputs.time)

    def doubts(self) -> Iterator[Finding]:
        """Where the tree may not mean what its author does."""
        layout, events = self.layout, self.event_numbers
        for name, gate in self.inputs.galileo.gates.items() if self.inputs.galileo else ():
            spares = layout.tree.under(gate.inputs[1:]) if gate.dormancy is not None else ()
            if other := [
                each for each in spares if each in events and events[each].dormancy not in (None, gate.dormancy)
            ]:
                message = _(
                    "{gate} is written as a cold or hot spare gate, but {name} has another dorm. Its dorm is used.",
                    gate=name,
                    name=other[0],
                )
                yield Finding("dormancy-differs", message, name.position)
        for name in layout.spares_in_service:
            if any(np.any(events[each].dormancy != 1) for each in layout.tree.under([name]) if each in events):
                message = _(
                    "The spare {name}, or a part of it, is also an input of a gate that is in service. So it is in "
                    "service from the start, and its dormancy is not used.",
                    name=name,
                )
                yield Finding("spare-in-service", message, name.position)

    @property
    def tree(self) -> "DynamicFaultTree":
        return self

    @property
    def gate(self) -> str:
        if len(tops := self.layout.tops) > 1:
            message = _(
                "{name} has several top gates; add top, or name one, such as {name}.gates.{gate}",
                name=self.name,
                gate=tops[0],
            )
            raise Unavailable(message)
        return tops[0]

    @output("Gates: the results of each gate; a full run lists only the top gates", keys=Refers("gates"))
    def gates(self) -> Mapping[str, GateResults]:
        tops = self.layout.tops
        names = [str(name) for name in self.layout.tree.gates]
        return Keyed(names, lambda name: GateResults(self, name), listed=tops if len(tops) > 1 else ())

    def top_results(self) -> list[GateOutputs]:
        return [self] if len(self.layout.tops) == 1 else [self.gates[name] for name in self.layout.tops]
