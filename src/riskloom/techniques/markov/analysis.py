"""The outputs of a Markov analysis."""

from collections.abc import Iterator, Mapping

import numpy as np

from riskloom.engines.markov import Chain, Mask, TooStiff, Transient
from riskloom.extend import (
    Analysis,
    AnyValue,
    Array,
    Count,
    Host,
    Keyed,
    Mention,
    NonNegative,
    Number,
    Probability,
    Problems,
    Results,
    Unavailable,
    _,
    as_number,
    fold,
    output,
    step,
)
from riskloom.formats.yaml_nodes import Text
from riskloom.techniques.markov.generated import GeneratedStates
from riskloom.techniques.markov.inputs import STATE, Inputs
from riskloom.techniques.markov.listed import ListedStates
from riskloom.techniques.markov.states import LISTED_STATES, States
from riskloom.values.dimensions import PLAIN, TIME, Dimension
from riskloom.values.formulas import Formula
from riskloom.values.quantity import quantity


class Markov(Analysis[Inputs]):
    models_failure = True
    export_formats = ("prism",)

    def __init__(self, name: str, inputs: Inputs, study: Host) -> None:
        super().__init__(name, inputs, study)
        self.states: States = (GeneratedStates if inputs.components else ListedStates)(self, self.inputs)

    @step
    def chain(self) -> Chain:
        problems = Problems()
        with problems.gathering():
            rates = self.states.rates()
        with problems.gathering():
            initial = self.states.initial
        problems.refuse_if_any()
        self.caution(self.states.slips())
        # A large chain takes too long to solve again for each of its inputs.
        self.costly = self.states.size > LISTED_STATES
        chain = Chain(self.states.transitions(), rates, initial, self.inputs.is_discrete, self.study.resources)
        self.caution(() if self.study.is_vectorised else self.states.unreached(chain))
        return chain

    @step
    def span(self) -> Number:
        """The time of the results that have one; in a discrete chain, the number of steps."""
        if not self.inputs.is_discrete:
            return self.time_or_mission(self.inputs.time)
        if self.inputs.steps is not None:
            return self.inputs.steps
        if self.inputs.step_time is None:
            raise Unavailable(_("{name} has no steps; add steps: 12 to it, or a step_time", name=self.name))
        return np.floor(fold(self.time_or_mission(self.inputs.time) / self.inputs.step_time))

    @property
    def clock(self) -> tuple[Number, Dimension]:
        """What one unit of the chain's own time stands for: an hour, a step of a known length, or just a step."""
        if not self.inputs.is_discrete:
            return 1.0, TIME
        return (1.0, PLAIN) if self.inputs.step_time is None else (self.inputs.step_time, TIME)

    @step
    def long_run(self) -> Array:
        self.caution(self.states.never_repaired())
        return self.chain.steady

    @step
    def transient(self) -> Transient:
        return self._follow(self.chain)

    @step
    def until_failure(self) -> Transient:
        """The transient when no failure of the system is made good."""
        failed = self.states.failed
        return self._follow(self.chain.absorbing(failed))

    def _follow(self, chain: Chain) -> Transient:
        try:
            return chain.transient(self.span)
        except TooStiff as error:
            raise Unavailable(error.problems) from None

    @output("States: how many the chain has")
    def state_count(self) -> Count:
        return self.chain.size

    @output("Steady state: the share of the time in each state, in the long run", formula="πQ = 0", keys=STATE)
    def steady(self) -> Keyed[Probability]:
        return self._by_state(np.minimum(self.long_run, 1))

    @output("At the time: the probability of each state", formula="p(t) = p(0) · exp(Qt)", keys=STATE)
    def at_time(self) -> Keyed[Probability]:
        return self._by_state(np.minimum(self.transient.probabilities, 1))

    def _by_state(self, values: Array) -> Keyed[Number]:
        states = self.states
        return Keyed(
            states.some_names(),
            lambda name: as_number(values[states.find(name)]),
            listed=None if states.size <= LISTED_STATES else (),
            accepts=lambda name: states.find(name) is not None,
            complement=lambda name: as_number(values[np.arange(states.size) != states.find(name)].sum(axis=0)),
        )

    @output("Availability: the probability that the system works at the time", formula="Σ p(t) over working states")
    def availability(self) -> Probability:
        return share(~self.states.failed, self.transient.probabilities)

    @output("Unavailability: the probability that it is down at the time", formula="Σ p(t) over failed states")
    def unavailability(self) -> Probability:
        return share(self.states.failed, self.transient.probabilities)

    @output("Steady availability: the share of the time that it works", formula="Σ π over working states")
    def steady_availability(self) -> Probability:
        return share(~self.states.failed, self.long_run)

    @output("Steady unavailability: the share of the time that it is down", formula="Σ π over failed states")
    def steady_unavailability(self) -> Probability:
        return share(self.states.failed, self.long_run)

    @output("Mean availability: the share of the time that it works, from the start up to the time")
    def mean_availability(self) -> Probability:
        return share(~self.states.failed, self._time_spent)

    @output("Mean unavailability: the share of the time that it is down, from the start up to the time")
    def mean_unavailability(self) -> Probability:
        return share(self.states.failed, self._time_spent)

    @property
    def _time_spent(self) -> Array:
        """Over no time at all, a mean is the value at the start."""
        return np.where(np.asarray(self.span) > 0, self.transient.time_spent, self.transient.probabilities)

    @output("Reliability: the probability of no system failure up to the time")
    def reliability(self) -> Probability:
        return share(~self.states.failed, self.until_failure.probabilities)

    @output("Unreliability: the probability of at least one system failure up to the time")
    def unreliability(self) -> Probability:
        return share(self.states.failed, self.until_failure.probabilities)

    @output("Mean time to failure: from the start to the first system failure")
    def mttf(self) -> AnyValue:
        failed, (tick, dimension) = self.states.failed, self.clock
        return quantity(self.chain.mean_time_to(failed) * tick, dimension)

    @step
    def failures_a_tick(self) -> Number:
        failed = self.states.failed
        return self.chain.frequency_of_entering(failed)

    @output(
        "Failure frequency: how often the system fails, in the long run",
        formula="Σ πᵢ qᵢⱼ from working to failed states",
    )
    def failure_frequency(self) -> AnyValue:
        tick, dimension = self.clock
        return quantity(self.failures_a_tick / tick, dimension.power(-1))

    @output(
        "Mean down time: how long one system failure lasts, in the long run",
        formula="steady_unavailability / failure_frequency",
    )
    def mean_down_time(self) -> AnyValue:
        if not np.all(self.failures_a_tick > 0):
            raise Unavailable(_("in the long run this system does not go on failing and recovering"))
        tick, dimension = self.clock
        return quantity(self.steady_unavailability / self.failures_a_tick * tick, dimension)

    @output("Expected reward: its mean at the time", formula="Σ pᵢ(t) rᵢ")
    def expected_reward(self) -> AnyValue:
        rewards, dimension = self.states.rewards
        return quantity(weighted(rewards, self.transient.probabilities), dimension)

    @output("Steady reward: its mean in the long run", formula="Σ πᵢ rᵢ")
    def steady_reward(self) -> AnyValue:
        rewards, dimension = self.states.rewards
        return quantity(weighted(rewards, self.long_run), dimension)

    @output(
        "Accumulated reward: its total from the start up to the time",
        formula="Σ rᵢ ∫ pᵢ(u) du",
    )
    def accumulated_reward(self) -> AnyValue:
        rewards, dimension = self.states.rewards
        total = weighted(rewards, self.transient.time_spent)
        if not self.inputs.is_discrete:
            return quantity(total, dimension.times(TIME))
        tick, of_tick = self.clock if dimension.time < 0 else (1.0, PLAIN)
        return quantity(total * tick, dimension.times(of_tick))

    @output("Components: the long-run results of each")
    def components(self) -> dict[str, "ComponentResults"]:
        if not isinstance(self.states, GeneratedStates):
            raise Unavailable(_("the states of {name} are not generated from components", name=self.name))
        return {name: ComponentResults(self, self.states, number) for number, name in enumerate(self.states.components)}

    def readings(self) -> Iterator[str]:
        if self.inputs.file:
            from riskloom.techniques.markov.table import read_transitions

            yield read_transitions(self.inputs).description

    def list_mentions(self) -> Iterator[Mention]:
        if self.inputs.file:
            from riskloom.techniques.markov.table import read_transitions

            for value in read_transitions(self.inputs).values:
                if isinstance(value, Formula) and value.paths:
                    yield Mention(Text(value.text, value.position), ("file",))

    def export(self, format_name: str) -> Mapping[str, bytes]:
        from riskloom.techniques.markov.export import prism_files

        return prism_files(self.name, self.inputs, self.chain, self.states)


class ComponentResults(Results):
    def __init__(self, analysis: Markov, states: GeneratedStates, number: int) -> None:
        super().__init__(analysis)
        self.analysis, self.states, self.number = analysis, states, number

    @output("Mean failed: how many of its units are failed on average, waiting for a crew included")
    def mean_failed(self) -> NonNegative:
        return weighted(self.states.system.failed_units(self.number).astype(float), self.analysis.long_run)

    @output("Steady unavailability: the share of the time that none of its units works")
    def steady_unavailability(self) -> Probability:
        system = self.states.system
        return share(system.failed_units(self.number) == system.components[self.number].total, self.analysis.long_run)


def share(states: Mask, weights: Array) -> Number:
    """The part of `weights` that lies in `states`. Both parts are summed, so that neither is 1 minus the other."""
    inside = weights[states].sum(axis=0)
    return as_number(inside / (inside + weights[~states].sum(axis=0)))


def weighted(values: Array, weights: Array) -> Number:
    """The sum over the states of value × weight, where either may have samples."""
    return as_number((values.T * weights.T).sum(axis=-1))
