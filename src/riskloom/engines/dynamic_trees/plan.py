"""A whole dynamic fault tree: its modules, and the static logic that joins them."""

import math
from collections.abc import Callable, Container, Mapping, Sequence
from functools import cached_property

import numpy as np

from riskloom.engines.boolean import Function, Logic, Solver
from riskloom.engines.dynamic_trees.absorption import Absorption
from riskloom.engines.dynamic_trees.elements import NONE, Element, Kind, with_dormancy
from riskloom.engines.dynamic_trees.exploration import TooLarge, explore
from riskloom.engines.dynamic_trees.modules import Module, Split
from riskloom.engines.dynamic_trees.state_graph import StateGraph
from riskloom.values.cycles import order_by_dependence
from riskloom.values.quantity import Array
from riskloom.values.resources import Resources

_SAME = 1e-10
"""Bounds that differ by less than this share are one number."""
_WORKING_VALUES = 2**21
_FIRST_SPACING, _HALVINGS = 0.4, 6


class Plan:
    """It depends on no number. A table of `values` has the elements' rows, and a column for each sample.

    Each result comes as the least and the greatest that the order of simultaneous failures allows.
    """

    def __init__(
        self, tree: Sequence[Element], top: int, resources: Resources, in_service: Container[int] = ()
    ) -> None:
        """`in_service` are spares that never wait."""
        self._split, self._top, self._resources = Split(with_dormancy(tree, in_service), top), top, resources
        self.modules: Mapping[int, Module] = self._split.modules
        self.graphs: dict[int, StateGraph] = {}
        """Of each module that is more than one event with a rate."""
        shapes: dict[object, StateGraph] = {}
        memory = resources.memory_budget
        for key, module in self.modules.items():
            if len(module.elements) > 1:
                if (shape := (module.elements, module.top)) not in shapes:
                    try:
                        shapes[shape] = explore(module.elements, module.top, memory)
                    except TooLarge as error:
                        raise TooLarge(error.states, module.gate) from None
                    memory -= 20 * len(shapes[shape].targets)
                self.graphs[key] = shapes[shape]
        self.has_choices = any(each.has_choices for each in shapes.values())
        self._largest = max((len(each.targets) + each.size for each in shapes.values()), default=1)

    @cached_property
    def _solver(self) -> Solver[int]:
        logic, gates, built = Logic[int](), self._split.gates, dict[int, Function]()
        for index in order_by_dependence([self._top], lambda at: gates[at].inputs if at in gates else ()):
            gate = gates.get(index)
            built[index] = (
                logic.at_least(gate.fewest, map(built.__getitem__, gate.inputs)) if gate else logic.variable(index)
            )
        return Solver(logic, built[self._top], self._resources)

    def _joined(self, chances: Mapping[int, Array]) -> Array:
        """Each has the chance of failure and its complement as its first axis."""
        if self._top in chances:
            return chances[self._top]
        shape = next(iter(chances.values())).shape
        pairs = {key: (each[0].ravel(), each[1].ravel()) for key, each in chances.items()}
        return np.array(
            [np.broadcast_to(each, math.prod(shape[1:])) for each in self._solver.probability(pairs)]
        ).reshape(shape)

    def _absorption(self, key: int, values: Array, *, worst: bool) -> Absorption:
        return Absorption(self.graphs[key], values[list(self.modules[key].rows)], self._resources, worst=worst)

    def _rate(self, key: int, values: Array) -> Array:
        module = self.modules[key]
        return values[module.rows[0]] if module.elements[0].value != NONE else np.zeros(values.shape[1])

    def of_modules(self, values: Array, times: Array, *, worst: bool = True, close: bool = False) -> dict[int, Array]:
        """The chances of each module. `close` narrows a bound, at one time."""
        found, alike = {}, dict[object, Array]()
        for key, module in self.modules.items():
            if key not in self.graphs:
                exposure = -self._rate(key, values) * times
                found[key] = np.array([-np.expm1(exposure), np.exp(exposure)])
                continue
            if (same := (id(self.graphs[key]), module.rows)) not in alike:
                absorption = self._absorption(key, values, worst=worst)
                is_refined = close and self.graphs[key].has_choices
                alike[same] = absorption.close_bound(times[0])[:, None] if is_refined else absorption.chances(times)
            found[key] = alike[same]
        return found

    def chances(self, values: Array, times: Array) -> Array:
        """The axes are: least and greatest; failure and its complement; the rows of `times`; the samples."""

        def bounds(part: slice, *, close: bool = False) -> Array:
            ways = (False, True) if self.has_choices else (True,)
            found = [
                self._joined(self.of_modules(values[:, part], times[:, part], worst=each, close=close)) for each in ways
            ]
            if len(found) == 1 or _are_same(*found):
                return np.array([found[-1]] * 2)
            return np.array(found) if close or len(times) > 1 else bounds(part, close=True)

        return self._in_parts(bounds, values.shape[1], len(times))

    def mean_time(self, values: Array) -> Array:
        """The axes are: least and greatest; the samples."""

        def bounds(part: slice) -> Array:
            found = [self._mean_time(values[:, part], worst=each) for each in (True, False)[: 1 + self.has_choices]]
            return np.array([found[0], found[0] if _are_same(found[0], found[-1]) else found[-1]])

        return self._in_parts(bounds, values.shape[1], 1 if self._top in self.modules else 300)

    def _in_parts(self, solve: Callable[[slice], Array], samples: int, points: int) -> Array:
        width = max(1, _WORKING_VALUES // (self._largest + points * len(self.modules)))
        return np.concatenate([solve(slice(first, first + width)) for first in range(0, samples, width)], axis=-1)

    def _mean_time(self, values: Array, *, worst: bool) -> Array:
        means, ends = {}, []
        for key in self.modules:
            if key in self.graphs:
                absorption = self._absorption(key, values, worst=worst)
                means[key] = absorption.mean_time
                ends.append(absorption.settled_at)
            else:
                with np.errstate(divide="ignore"):
                    means[key] = 1 / self._rate(key, values)
                ends.append(np.where(np.isinf(means[key]), 0, 60 * means[key]))
        if self._top in means:
            return means[self._top]
        may_last = (
            self._joined({key: np.array([np.isfinite(each), np.isinf(each)], float) for key, each in means.items()})[1]
            > 0
        )
        found, end = np.full(len(may_last), np.inf), np.max(ends, axis=0)
        found[~may_last] = 0.0
        if (left := ~may_last & (end > 0)).any():
            found[left] = self._area_under_survival(values[:, left], end[left], worst=worst)
        return found

    def _area_under_survival(self, values: Array, end: Array, *, worst: bool) -> Array:
        """The trapezoid rule, whose error falls exponentially once time is t = t₀·exp(u − exp(−u))."""
        events = (
            each.rows[one.value]
            for each in self.modules.values()
            for one in each.elements
            if one.kind == Kind.EVENT and one.value != NONE
        )
        shortest = 0.1 / values[list(events)].sum(axis=0)
        first, spacing = -3.6, _FIRST_SPACING
        count = math.ceil((math.log(float((end / shortest).max())) + 0.1 - first) / spacing)

        def heights(places: Array) -> Array:
            times = shortest * np.exp(places - np.exp(-places))[:, None]
            survival = self._joined(self.of_modules(values, times, worst=worst))[1]
            return np.array((np.where(times <= end, survival, 0) * times * (1 + np.exp(-places))[:, None]).sum(axis=0))

        area = spacing * heights(first + spacing * np.arange(count + 1))
        for _halving in range(_HALVINGS):
            before, area = area, (area + spacing * heights(first + spacing * (np.arange(count) + 0.5))) / 2
            spacing, count = spacing / 2, 2 * count
            if np.allclose(before, area, rtol=1e-7, atol=0):
                break
        return area


def _are_same(first: Array, second: Array) -> bool:
    return np.allclose(first, second, rtol=_SAME, atol=0)
