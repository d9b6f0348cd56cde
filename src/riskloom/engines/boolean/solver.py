"""One Boolean function, solved: its probability, importance measures and minimal cut sets."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import takewhile
from typing import Generic

import numpy as np

from riskloom.engines.boolean.bounds import ROUNDING
from riskloom.engines.boolean.budget import Budget
from riskloom.engines.boolean.circuit import BYTES_A_TERM, Circuit
from riskloom.engines.boolean.cut_sets import CutSets
from riskloom.engines.boolean.diagram import Diagram, Piece, assemble
from riskloom.engines.boolean.fussell_vesely import CutSetUnions
from riskloom.engines.boolean.logic import Function, Key, Logic
from riskloom.engines.boolean.results import Bounds, Chances, Importance, share
from riskloom.engines.boolean.simplify import folded
from riskloom.engines.boolean.solutions import Solutions, constants_in
from riskloom.engines.boolean.sweeps import WORKING_VALUES, Inputs, Pairs, sweep
from riskloom.engines.boolean.zbdd import minimal_families
from riskloom.values.chance import Chance
from riskloom.values.language import N_
from riskloom.values.quantity import Array, Number, as_number
from riskloom.values.resources import Resources


class Solver(Generic[Key]):
    """Solves `root`. Nothing is built until it is asked for, and what is built is kept for other values.

    Every exact method raises `OutOfReach` past the memory budget or the time limit of `resources`.
    Events whose p or 1 − p is the single number 0 are folded away before a probability is solved.
    """

    def __init__(self, logic: Logic[Key], root: Function, resources: Resources | None = None) -> None:
        self._logic, self._root = logic, root
        self._resources = resources or Resources()
        self._solutions = Solutions(lambda fixed: folded(logic, root, self._numbers, dict(fixed)), self._resources)

    @cached_property
    def variables(self) -> tuple[Key, ...]:
        """The basic events under the root, in the order of their making. Only their chances are looked up."""
        keys = self._logic.keys
        return tuple(keys[node] for node in self._logic.nodes_under(self._root) if node in keys)

    def probability(self, chances: Chances[Key]) -> Chance:
        """The exact P and 1 − P."""
        pairs = self._pairs(chances)
        return _probability(self._solutions.given(constants_in(pairs)).diagram, pairs)

    def bounds(self, chances: Chances[Key]) -> Bounds:
        """The exact probability twice or, when that is not found within the time limit, rigorous bounds on it."""
        pairs = self._pairs(chances)
        solution = self._solutions.given(constants_in(pairs))
        if solution.is_exact_in_good_time():
            exact = _probability(solution.diagram, pairs).probability
            return Bounds(exact, exact, exact=True)
        return Bounds(*_for_each_sample(pairs, *solution.bounds(pairs)), exact=False)

    def importance(self, chances: Chances[Key]) -> Mapping[Key, Importance]:
        """The measures of each of `variables`, worked out when they are first looked up."""
        return _Measures(self._solutions, self._numbers, self._pairs(chances), self.probability(chances).probability)

    def fussell_vesely(self, key: Key, chances: Chances[Key], *, most_steps: int | None = None) -> Number:
        """The exact chance that the root is true and a minimal cut set holding `key` has failed, over P.

        Each event costs a diagram, which can be far larger than the function's own. A table of many events may give
        `most_steps`, past which this one is out of reach; a million take about a tenth of a second.
        """
        top = self.probability(chances).probability
        budget = Budget(self._resources, N_("Working out Fussell-Vesely importance"))
        union = self._unions.holding(self._numbers[key], budget, most_steps)
        return share(_probability(union, self._pairs(chances)).probability if union else 0.0, top)

    def cut_sets(self) -> CutSets[Key]:
        """The minimal sets of failures that make the root true with everything else working."""
        return self._cut_sets

    def importance_bounds(self, chances: Chances[Key]) -> Mapping[Key, tuple[Importance, Importance]]:
        """For a function that is out of reach: each variable's measures at their least, and at their most.

        Every measure rises with P₁ and falls with P₀, so it is least with the lower P₁ and the upper P₀.
        """
        pairs = self._pairs(chances)
        relaxed = self._solutions.whole.relaxed(pairs)
        budget = Budget(self._resources, N_("Working out importance"))
        sides = [
            (each.conditionals(pairs, budget), _probability(each.diagram, pairs).probability, 1 + rounding)
            for each, rounding in zip(relaxed, (-ROUNDING, ROUNDING), strict=True)
        ]
        found = {}
        for number, (p, q) in enumerate(pairs):
            (least_failed, least_working), (most_failed, most_working) = (
                [as_number(np.minimum(factor * value, 1.0)) for value in given.get(number, (top, top))]
                for given, top, factor in sides
            )
            least, most = (
                Importance(p, p * failed + q * working, failed, working, failed - working)
                for failed, working in ((least_failed, most_working), (most_failed, least_working))
            )
            found[self.variables[number]] = least, most
        return found

    def leading_cut_sets(self, limit: int, chances: Chances[Key]) -> list[tuple[tuple[Key, ...], float]]:
        """For a function that is out of reach: its most probable minimal cut sets, as far as their rank is certain.

        Each of its cut sets holds a minimal cut set of the function above it. So the leading sets of that function
        are its own too, up to the first that does not make it true.
        """
        whole, pairs = self._solutions.whole, self._pairs(chances)
        pieces = whole.relaxed(pairs)[1].pieces
        above = self._cut_sets_of(minimal_families(pieces, Budget(self._resources, N_("Finding the minimal cut sets"))))
        ranked = above.most_probable(limit, {key: float(chances[key][0]) for key in self.variables})
        return list(takewhile(lambda each: whole.is_true({self._numbers[key] for key in each[0]}), ranked))

    @cached_property
    def _cut_sets(self) -> CutSets[Key]:
        return self._cut_sets_of(self._solutions.whole.families)

    def _cut_sets_of(self, families: list[Piece]) -> CutSets[Key]:
        diagram = assemble(families, family=True)
        Budget(self._resources, N_("Finding the minimal cut sets")).check_room_for(BYTES_A_TERM * len(diagram.levels))
        return CutSets(Circuit.of(diagram, len(self.variables)), self.variables)

    @cached_property
    def _unions(self) -> CutSetUnions:
        return CutSetUnions(self._solutions.whole.pieces, self._solutions.whole.families)

    @cached_property
    def _numbers(self) -> dict[Key, int]:
        return {key: number for number, key in enumerate(self.variables)}

    def _pairs(self, chances: Chances[Key]) -> Pairs:
        return [chances[key] for key in self.variables]


class _Measures(Mapping[Key, Importance]):
    """One sweep serves every event, unless there are too many samples to keep the measures of them all."""

    def __init__(self, solutions: Solutions, numbers: Mapping[Key, int], pairs: Pairs, top: Number) -> None:
        self._solutions, self._numbers, self._pairs, self._top = solutions, numbers, pairs, top
        self._constants = constants_in(pairs)
        self._found: dict[int, Array] = {}

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[Key]:
        return iter(self._numbers)

    def __contains__(self, key: object) -> bool:
        return key in self._numbers

    def __getitem__(self, key: Key) -> Importance:
        variable = self._numbers[key]
        if variable not in self._found:
            self._work_out(variable)
        measures = (
            as_number(np.broadcast_to(measure, np.shape(self._top)).copy()) for measure in self._found[variable]
        )
        return Importance(self._pairs[variable][0], self._top, *measures)

    def _work_out(self, variable: int) -> None:
        """A folded event is put back for its own measures: all of them together, if that is cheap."""
        constants = self._constants - {(variable, False), (variable, True)}
        if constants != self._constants and self._solutions.whole.is_modest:
            constants = frozenset()
        solution = self._solutions.given(constants)
        inputs, levels = Inputs(solution.diagram, self._pairs), solution.sensitivity.levels
        wanted = set(range(len(self._pairs))) - {number for number, _ in constants} - self._found.keys()
        if len(wanted) * inputs.size > 2 * WORKING_VALUES:
            self._found.clear()
            wanted = {variable}
        present = sorted(wanted & levels.keys())
        budget = Budget(self._solutions.resources, N_("Working out importance"))
        measures = solution.sensitivity.measures(inputs, [levels[number] for number in present], budget)
        # The function does not depend on a variable that its diagram lacks.
        self._found |= dict.fromkeys(wanted, np.array([self._top, self._top, 0.0 * self._top]))
        self._found |= {number: measures[:, row].reshape(3, *inputs.shape) for row, number in enumerate(present)}


def _probability(diagram: Diagram, pairs: Pairs) -> Chance:
    return Chance(*_for_each_sample(pairs, *sweep(diagram, pairs)))


def _for_each_sample(pairs: Pairs, first: Number, second: Number) -> tuple[Number, Number]:
    """Two probabilities with a value for each sample even if the samples do not matter, and no rounding past one."""
    shape = np.broadcast_shapes(*{value.shape for pair in pairs for value in pair if isinstance(value, np.ndarray)})
    ones = np.ones(shape)
    return as_number(np.minimum(first, ones)), as_number(np.minimum(second, ones))
