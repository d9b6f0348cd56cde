"""What a field's names refer to. Completion, renaming and "used by" read this, and never search text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from riskloom.formats.yaml_edits import Place
from riskloom.formats.yaml_nodes import Text


class Site(NamedTuple):
    """Where a name is written."""

    path: Place
    """From the study's root, such as `("analyses", "tree", "gates", "top", "or", 0)`."""
    read: Callable[[Place], Any]
    """The long form of any part of the study, or the empty text if it is not written."""
    analyses: Callable[[type], list[str]]
    """The names of the analyses whose class meets a protocol."""

    @property
    def entry(self) -> Place:
        """The analysis, or other entry of a section, that the name is written in."""
        return self.path[:2]


Target: TypeAlias = str | Callable[[Site], Place | None]


@dataclass(frozen=True, init=False)
class Refers:
    """Says where a field's names are defined: `field("Top: …", refers=Refers("gates"))`.

    Each target is a namespace, and the first one that has the name wins. `events` stands for the keys of that field
    in the same analysis, and `/safeguards` for a section of the study. In `nodes.{3}.states`, `{3}` is that step of
    the name's own path. A function of a `Site` may give any other place.

    The keys of a mapping that declares nothing are definitions, in a namespace that is the mapping itself.
    """

    targets: tuple[Target, ...]
    creates: Target | None
    """The namespace in which a name that no target has is defined, just by being written."""
    loose: bool
    """Case, spaces and hyphens are ignored, and a label may stand for its name."""
    linked: tuple[str, ...]
    """Namespaces of another analysis, whose names are written as `ANALYSIS.NAME`."""
    prefixes: tuple[str, ...]
    """Words that may stand before the name, such as `not`."""
    separator: str
    """It joins several names into one, as in `wait/flooded`. The path of each then ends with its place, from 0."""
    or_formula: bool
    """What is not a name is a formula."""
    shared: bool
    """A name that it creates in several analyses is one name, and is renamed in them all."""
    with_unit: bool
    """A unit may follow the name, in brackets or after a comma, as in a column's header."""

    def __init__(
        self,
        *targets: Target,
        creates: Target | None = None,
        loose: bool = False,
        linked: tuple[str, ...] = (),
        prefixes: tuple[str, ...] = (),
        separator: str = "",
        or_formula: bool = False,
        shared: bool = False,
        with_unit: bool = False,
    ) -> None:
        vars(self).update(targets=targets, creates=creates, loose=loose, linked=linked, with_unit=with_unit)
        vars(self).update(prefixes=prefixes, separator=separator, or_formula=or_formula, shared=shared)

    def namespaces(self, site: Site) -> Iterator[Place]:
        """The targets, then the namespace that it creates."""
        for target in (*self.targets, *filter(None, [self.creates])):
            if place := namespace_of(target, site):
                yield place


def namespace_of(target: Target, site: Site) -> Place | None:
    if not isinstance(target, str):
        return target(site)
    steps = [site.path[int(step[1:-1])] if step[0] == "{" else step for step in target.lstrip("/").split(".")]
    return tuple(steps) if target[0] == "/" else (*site.entry, *steps)


class Mention(NamedTuple):
    """A cell of a table that a technique reads itself, which names something of the study."""

    text: Text
    """All of the cell, with its position."""
    field: Place
    """The field that gives the file, from the analysis."""
    refers: Refers | None = None
    """Without it, the text is a formula."""


@dataclass(frozen=True)
class Levels:
    """For nested mappings: what the keys of each refer to, from the outermost, and then what the values do."""

    each: tuple[Refers | None, ...]


Declaration: TypeAlias = Refers | tuple[Refers | None, ...]


def levels_of(declaration: Declaration) -> Levels:
    return Levels(declaration if isinstance(declaration, tuple) else (declaration,))


NOTHING = Refers()
"""For words and codes that name nothing in the study."""
ANALYSIS = Refers("/analyses")
PARAMETER = Refers("/parameters")
ASSET = Refers("/assets")
TREATMENT = Refers("/treatments")
SCALE = Refers("/scales")
SAFEGUARD = Refers("/safeguards", loose=True)
ACTION = Refers("/actions", loose=True)
BARRIER = Refers("/safeguards", creates="barriers", loose=True)
"""One of the study's safeguards, or a barrier that the analysis knows by this name alone."""
