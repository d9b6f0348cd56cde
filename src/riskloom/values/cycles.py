"""Puts things that depend on each other in order, and finds the cycles that prevent it."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T", bound=Hashable)
_MOST_SHOWN = 30


def order_by_dependence(
    starts: Iterable[T], inputs_of: Callable[[T], Iterable[T]], on_cycle: Callable[[list[T]], object] | None = None
) -> Iterator[T]:
    """`starts` and all that they depend on, each once and after its inputs. A chain of any length is followed.

    `on_cycle` gets the members of each cycle, where each depends on the next and the last on the first. If it does
    not raise, the search goes on without the link that closes the cycle.
    """
    done: set[T] = set()
    for start in starts:
        trail = {} if start in done else {start: iter(inputs_of(start))}
        while trail:
            for needed in trail[next(reversed(trail))]:
                if needed in trail:
                    if on_cycle:
                        members = list(trail)
                        on_cycle(members[members.index(needed) :])
                elif needed not in done:
                    trail[needed] = iter(inputs_of(needed))
                    break
            else:
                finished = trail.popitem()[0]
                done.add(finished)
                yield finished


def format_cycle(names: Sequence[str]) -> str:
    """As `a → b → a`, without the middle of a long one."""
    shown = names if len(names) <= _MOST_SHOWN else [*names[: _MOST_SHOWN // 2], "…", *names[-_MOST_SHOWN // 2 :]]
    return " → ".join([*shown, *names[:1]])
