"""Minimal cut sets: counted, ranked and summed without being listed."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Generic

import numpy as np

from riskloom.engines.boolean.circuit import Circuit
from riskloom.engines.boolean.diagram import Diagram
from riskloom.engines.boolean.logic import FALSE, TRUE, Function, Key, Logic
from riskloom.engines.boolean.sweeps import sweep
from riskloom.values.quantity import Number, as_number

# Stands for −ln 0: far above the cost of any set that can occur, yet finite, so that such sets are still listed.
_COST_OF_ZERO = 1e6
_FEW_ENOUGH_TO_LIST = 200
# Once Π (1 − p) is below e to the minus this, the bound rounds to one.
_CERTAIN = 40.0


class CutSets(Generic[Key]):
    """A family of minimal cut sets. Each is a tuple of keys, in the order in which the variables were made."""

    def __init__(self, circuit: Circuit, keys: Sequence[Key]) -> None:
        self._circuit = circuit
        self.keys = keys

    @cached_property
    def count(self) -> int:
        """Exact, of any size. A function that is true with nothing failed has one cut set, the empty one."""
        return self._circuit.count()

    @cached_property
    def count_by_order(self) -> dict[int, int]:
        """Order → count, for the orders that occur, lowest first."""
        return self._circuit.count_by_order(self.count)

    @cached_property
    def single_points(self) -> list[Key]:
        """The events that are cut sets on their own."""
        return [self.keys[variable] for variable in self._circuit.singles()]

    def holding_any(self, keys: Collection[Key]) -> "CutSets[Key]":
        return CutSets(self._circuit.selected(self._numbers_of(keys), 1, None), self.keys)

    def holding_none(self, keys: Collection[Key]) -> "CutSets[Key]":
        return CutSets(self._circuit.selected(self._numbers_of(keys), 0, 0), self.keys)

    def of_orders(self, fewest: int, most: int) -> "CutSets[Key]":
        return CutSets(self._circuit.selected(range(len(self.keys)), fewest, most), self.keys)

    def _numbers_of(self, keys: Collection[Key]) -> set[int]:
        return {number for number, key in enumerate(self.keys) if key in keys}

    def any_failed(self, logic: Logic[Key]) -> Function:
        """The function that is true when all the events of some set have failed."""
        functions = [FALSE, TRUE, *map(logic.variable, self.keys)]
        for first, second, rest in self._circuit.terms:
            functions.append(logic.any_of([logic.all_of([functions[first], functions[second]]), functions[rest]]))
        return functions[self._circuit.root]

    def by_weight(self, weights: Mapping[Key, float]) -> Iterator[tuple[tuple[Key, ...], float]]:
        """Every cut set with the product of its weights, greatest first, as far as the caller reads."""
        values = [float(weights[key]) for key in self.keys]
        for members in self._circuit.cheapest_first(_costs(values)):
            yield self._named(members), math.prod(sorted(values[member] for member in members), start=1.0)

    def shortest(self, limit: int) -> list[tuple[Key, ...]]:
        """Up to `limit` cut sets, lowest order first."""
        found = islice(self._circuit.cheapest_first([1] * len(self.keys)), min(limit, self.count))
        return [self._named(members) for members in sorted(found, key=lambda members: (len(members), members))]

    def most_probable(self, limit: int, weights: Mapping[Key, float]) -> list[tuple[tuple[Key, ...], float]]:
        """Up to `limit` cut sets with the product of their weights, greatest first. A weight may be a frequency."""
        values = [float(weights[key]) for key in self.keys]
        found = islice(self._circuit.cheapest_first(_costs(values)), min(limit, self.count))
        weighed = [(members, math.prod(sorted(values[member] for member in members), start=1.0)) for members in found]
        weighed.sort(key=lambda pair: (-pair[1], len(pair[0]), pair[0]))
        return [(self._named(members), weight) for members, weight in weighed]

    def rare_event_sum(self, weights: Mapping[Key, Number]) -> Number:
        """Σ Π weight. It may exceed one."""
        return self._sum([weights[key] for key in self.keys])

    def min_cut_upper_bound(self, probabilities: Mapping[Key, Number]) -> Number:
        """1 − Π (1 − Π p)."""
        values = [probabilities[key] for key in self.keys]
        if self.count <= _FEW_ENOUGH_TO_LIST:
            hazard: Number = 0.0
            for members in self._circuit.cheapest_first([1] * len(values)):
                hazard = hazard + _hazard(math.prod((values[member] for member in members), start=1.0))
            return as_number(-np.expm1(-hazard))
        hazards, settled = self._hazard_by_series(values, [])
        hazards = np.array(hazards)
        for index in map(tuple, np.argwhere(~np.asarray(settled))):
            hazards[index] = self._hazard_of_likely_sets(
                [float(np.broadcast_to(p, hazards.shape)[index]) for p in values]
            )
        return as_number(-np.expm1(-hazards))

    def _hazard_by_series(self, values: Sequence[Number], left_out: Sequence[float]) -> tuple[Number, object]:
        """−Σ ln(1 − Π p) = Σₖ (1/k) Σ Π pᵏ, where each inner sum is one sweep; and whether the series has settled.

        It does settle when no cut set is likelier than a half, apart from those whose probabilities are `left_out`.
        """
        floor = sum(left_out)
        total: Number = 0.0
        for power in range(1, 60):
            term = (self._sum([p**power for p in values]) - sum(p**power for p in left_out)) / power
            total = total + term
            settled = (term <= 1e-16 * (total + floor)) | (total > _CERTAIN)
            if np.all(settled):
                break
        return total, settled

    def _hazard_of_likely_sets(self, values: list[float]) -> float:
        likely: list[float] = []
        for members in self._circuit.cheapest_first(_costs(values)):
            probability = math.prod(values[member] for member in members)
            if probability <= 0.5 or sum(likely) > _CERTAIN:
                break
            likely.append(probability)
        return float(sum(map(_hazard, likely)) + self._hazard_by_series(values, likely)[0])

    def _sum(self, values: Sequence[Number]) -> Number:
        with np.errstate(over="ignore", invalid="ignore"):
            return sweep(self._diagram, [(value, 0.0) for value in values]).probability

    @cached_property
    def _diagram(self) -> Diagram:
        return self._circuit.as_diagram()

    def _named(self, members: list[int]) -> tuple[Key, ...]:
        return tuple(self.keys[member] for member in members)


def _costs(weights: Sequence[float]) -> list[float]:
    return [-math.log(weight) if weight > 0 else _COST_OF_ZERO for weight in weights]


def _hazard(probability: Number) -> Number:
    with np.errstate(divide="ignore"):
        return -np.log1p(-probability)
