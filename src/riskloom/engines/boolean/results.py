"""What the Boolean engine takes and gives: chances, bounds and importance measures."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from riskloom.engines.boolean.logic import Key
from riskloom.values.errors import RiskloomError
from riskloom.values.quantity import Number, as_number

Chances: TypeAlias = Mapping[Key, tuple[Number, Number]]
"""For each basic event, (p, 1 − p). Both are given, so that whichever is tiny keeps its digits.

Either may be an array of samples; arrays broadcast against each other.
"""


class Bounds(NamedTuple):
    """Rigorous limits on a probability. They are equal when it is `exact`."""

    lower: Number
    upper: Number
    exact: bool


class OutOfReach(RiskloomError):
    """An exact answer needs more memory or time than is allowed. The message says which."""


@dataclass(frozen=True)
class Importance:
    """How one basic event bears on the top. A ratio of zero to zero is NaN, for the caller to refuse."""

    probability: Number
    """p, of the event."""
    top: Number
    """P."""
    top_if_failed: Number
    """P₁."""
    top_if_working: Number
    """P₀."""
    birnbaum: Number
    """P₁ − P₀, taken from the diagram and not from the two totals."""

    @property
    def criticality(self) -> Number:
        """p (P₁ − P₀) / P. It is negative for an event whose failure makes the top less likely."""
        return as_number(np.minimum(self.probability * ratio(self.birnbaum, self.top), 1.0))

    @property
    def diagnosis(self) -> Number:
        """p P₁ / P."""
        return as_number(np.minimum(self.probability * self.raw, 1.0))

    @property
    def raw(self) -> Number:
        """Risk achievement worth, P₁ / P."""
        return ratio(self.top_if_failed, self.top)

    @property
    def rrw(self) -> Number:
        """Risk reduction worth, P / P₀: infinite when the top cannot occur without the event."""
        return ratio(self.top, self.top_if_working)


def ratio(numerator: Number, denominator: Number) -> Number:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return as_number(np.divide(numerator, denominator))


def share(part: Number, whole: Number) -> Number:
    """A ratio that only rounding could take past one."""
    return as_number(np.minimum(ratio(part, whole), 1.0))
