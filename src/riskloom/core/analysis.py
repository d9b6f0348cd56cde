"""The base of every technique."""

import typing
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, ClassVar, Generic, Literal, Protocol, TypeVar

from riskloom.core.blocks import Block, KeyFigure
from riskloom.core.brief import Consequence, Proposal
from riskloom.core.fields import MethodInputs
from riskloom.core.host import Host
from riskloom.core.outputs import Results, Unavailable
from riskloom.core.references import Mention
from riskloom.core.risks import Risk
from riskloom.values.errors import Finding
from riskloom.values.formulas import Path
from riskloom.values.language import _
from riskloom.values.quantity import Number, Value

T = TypeVar("T")
Inputs = TypeVar("Inputs", bound=MethodInputs)


class Spec(Protocol):
    """What an analysis needs from its technique's spec."""

    @property
    def name(self) -> str: ...

    @property
    def meaning(self) -> str: ...

    @property
    def starter(self) -> str: ...

    def find_hook(self, name: str) -> Callable[[Any], Any] | None: ...


class Analysis(Results, Generic[Inputs]):
    """One use of a technique.

    `findings`, `key_figures`, `drivers` and `blocks` call the function of that name in the module that the spec
    names, or else their `shared_` twin, which a base class of several techniques overrides. A technique that is one
    class may override them directly. They see point values only.
    """

    technique: ClassVar[Spec]
    """Set when the spec loads this class."""
    starter: ClassVar[str] = ""
    """The text of `starter.yaml`, for a technique that is one module with no folder."""
    export_formats: ClassVar[tuple[str, ...]] = ()
    chapter: ClassVar[Literal["results", "uncertainty", "treatment"]] = "results"
    """The part of the report that it stands in."""
    references: ClassVar[tuple[str, ...]] = ()
    """Published sources of the technique."""
    models_failure: ClassVar[bool] = False
    """Whether its chances are those of one system, so that two uses of them are not independent. Data is not."""
    models_kind_of_unit: ClassVar[bool] = False
    """Whether two events of one model that take their numbers from it alone are two like units."""
    random: bool = False
    """Its results come from random draws, so a small change of an input is lost in their noise."""
    costly: bool = False
    """It takes long, so it is not computed again to rank its inputs or at each keystroke."""
    vectorised: bool = True
    """Its outputs work on vectors of samples. If not, the study computes it once for each sample."""

    def __init__(self, name: str, inputs: Inputs, study: Host) -> None:
        self.name, self.inputs, self.study = name, inputs.bound(study), study
        self.path, self.position, self._placed = (name,), inputs.position, True
        if not getattr(self, "smooth", True):  # how earlier packages say that they are random or costly
            self.costly = True

    @classmethod
    def inputs_model(cls) -> type[MethodInputs]:
        """The class in the brackets of `Analysis[…]`, or of a base class built on it."""
        bases = [base for ancestor in cls.__mro__ for base in vars(ancestor).get("__orig_bases__", ())]
        given = [argument for base in bases for argument in typing.get_args(base)]
        return next(each for each in given if isinstance(each, type) and issubclass(each, MethodInputs))

    @classmethod
    def starter_files(cls) -> Mapping[str, bytes]:
        """Files that `riskloom new` writes beside the starter, by name."""
        return {}

    def time_or_mission(self, time: Number | None) -> Number:
        """`time` if it is given, else the study's mission time."""
        found = self.study.mission_time if time is None else time
        if found is None:
            raise Unavailable(
                _("{name} has no time; add time: 1 year to it, or mission_time to the study", name=self.name)
            )
        return found

    def failure_source(self, path: Path) -> Path | None:
        """The thing that can fail which the value at `path` describes: by default, the whole of what is analysed."""
        return path[:1]

    def findings(self) -> Iterator[Finding]:
        """What an engineer should look at."""
        yield from self._call_hook("findings", self.shared_findings)

    def readings(self) -> Iterator[str]:
        """For each sheet that it read, a few sentences on how: the header row, the columns, the rows passed over."""
        yield from ()

    def list_mentions(self) -> Iterator[Mention]:
        """The cells of its own tables that name something of the study. A worksheet's rows need no such list."""
        yield from ()

    def key_figures(self) -> Iterator[KeyFigure]:
        """The one to three numbers that stand for this analysis in the summary."""
        yield from self._call_hook("key_figures", self.shared_key_figures)

    def drivers(self) -> Iterator[str]:
        """One or two sentences for the summary, on what drives this analysis's result."""
        yield from self._call_hook("drivers", self.shared_drivers)

    def blocks(self) -> Iterator[Block]:
        """The analysis's section of the report. Its heading, findings, inputs and sources are added for it."""
        yield from self._call_hook("blocks", self.shared_blocks)

    def brief_consequences(self) -> Iterator[Consequence]:
        """For the brief: who is harmed and when, the worst first."""
        yield from self._call_hook("consequences", lambda: iter(()))

    def brief_proposals(self) -> Iterator[Proposal]:
        """For the brief: what to do, the best value first."""
        yield from self._call_hook("proposals", lambda: iter(()))

    def confidential_rows(self) -> Collection[str]:
        """The ids of the rows that are marked so."""
        return ()

    def _call_hook(self, name: str, shared: Callable[[], Iterator[T]]) -> Iterator[T]:
        hook = self.technique.find_hook(name)
        return hook(self) if hook else shared()

    def shared_findings(self) -> Iterator[Finding]:
        yield from ()

    def shared_key_figures(self) -> Iterator[KeyFigure]:
        yield from ()

    def shared_drivers(self) -> Iterator[str]:
        yield from ()

    def shared_blocks(self) -> Iterator[Block]:
        yield from ()

    def risks(self) -> Iterator[Risk]:
        """Entries for the study's risk register."""
        yield from ()

    def criterion_chances(self) -> Mapping[str, float]:
        """The chance that each of the study's criteria holds, if this analysis can tell."""
        return {}

    def criterion_means(self) -> Mapping[str, Value]:
        """For each criterion that fails on its sampled mean, the mean of the side that the study computes."""
        return {}

    def export(self, format_name: str) -> Mapping[str, bytes]:
        """Files by name, in one of `export_formats`."""
        raise NotImplementedError
