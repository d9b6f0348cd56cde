"""Event tree analysis: what may follow an initiating event, and how often each end is reached."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from riskloom.core.blocks import KeyFigure
from riskloom.core.common_sources import TracedFactor, caution_of_common_sources
from riskloom.core.kinds import Count, Frequency, MoneyRate
from riskloom.core.name_matching import some_of
from riskloom.core.outputs import Keyed, Unavailable, output, step
from riskloom.core.presentation import figures
from riskloom.core.references import Refers
from riskloom.engines.boolean import Bounds
from riskloom.engines.boolean.results import share
from riskloom.models.fault_logic.branching import Turn
from riskloom.models.fault_logic.end_states import EndState, trees_with_outcome
from riskloom.models.fault_logic.event_logic import BranchNumbers, EventLogic, gate_references
from riskloom.models.fault_logic.event_tree_inputs import Inputs
from riskloom.models.fault_logic.exported_model import ExportedEventTree, ExportedModel
from riskloom.models.fault_logic.following import Stage, stages_before
from riskloom.models.fault_logic.gate_report import bounds_only, tested_together
from riskloom.models.fault_logic.linking import Links
from riskloom.models.fault_logic.logic_analysis import LogicAnalysis
from riskloom.models.fault_logic.sequence_results import OutcomeResults, SequenceResults
from riskloom.models.fault_logic.solution import Solution
from riskloom.models.fault_logic.tree_numbers import require_numbers
from riskloom.values.display import format_value
from riskloom.values.errors import Finding, RiskloomError
from riskloom.values.formulas import Path
from riskloom.values.language import _
from riskloom.values.quantity import Number, as_number

TreeInputs = TypeVar("TreeInputs", bound=Inputs)


class SequenceTree(LogicAnalysis[TreeInputs]):
    """What event trees and cause-consequence diagrams have in common."""

    models_failure = True

    @step
    def paths(self) -> dict[str, dict[str, bool]]:
        return self.study.shared((Inputs, self.name), self.inputs.paths)

    @step
    def stages(self) -> list[Stage]:
        """The trees that lead here, the first one first, and then this one."""
        return self.study.shared((Stage, self.name), lambda: stages_before(self.study, [self.name]))

    @step
    def links(self) -> Links:
        return self.study.shared((Links, self.name), lambda: Links(self, gate_references(self.stages)))

    @step
    def logic(self) -> EventLogic:
        links, settings = self.links, self.links.settings(self)
        key = (EventLogic, self.name, settings)
        return self.study.shared(key, lambda: EventLogic(self, self.stages, links, links.tree(settings)))

    @step
    def numbers(self) -> BranchNumbers:
        return BranchNumbers(self, self.links, self.logic)

    @cached_property
    def _solutions(self) -> dict[frozenset[Turn], Solution]:
        return {}

    def solution_along(self, turns: Sequence[Turn], name: str) -> Solution:
        logic, numbers, key = self.logic, self.numbers, frozenset(turns)
        if key not in self._solutions:
            self._solutions[key] = Solution(self, logic, numbers, logic.path(turns), name)
        return self._solutions[key]

    def solution_of(self, sequence: str) -> Solution:
        return self.solution_along(list(self.paths[sequence].items()), sequence)

    @property
    def _first_inputs(self) -> Any:
        return self.study.analysis(self.stages[0].name).inputs

    def first_frequency(self) -> Number:
        """The factor that turns a solution's `top` into a frequency. After a gate, `top` is one already."""
        require_numbers(self)
        return 1.0 if self.stages[0].gate else as_number(self._first_inputs.frequency)

    @step
    def entry(self) -> Bounds:
        """On the `top` of all that comes before this tree."""
        start, gate = self.solution_along([], self.inputs.follows or self.name), self.stages[0].gate
        if gate and start.initiators and not start.needs_initiator:
            message = _("{name} can occur both with and without an initiator", name=gate)
            raise RiskloomError(message + _("; give each of its causes one"), gate.position)
        return self._top_bounds(start)

    def _top_bounds(self, solution: Solution) -> Bounds:
        return Bounds(solution.top, solution.top, exact=True) if solution.initiators else solution.bounds

    def chance_of(self, solutions: Iterable[Solution]) -> Number:
        """That one of these ends is reached, once this tree is entered. They exclude each other."""
        if not self.inputs.follows:
            return as_number(np.minimum(sum((each.exact.probability for each in solutions), 0.0), 1.0))
        self._require_entry()
        return share(sum((each.top for each in solutions), 0.0), self.solution_along([], self.name).top)

    def bounds_of(self, solutions: Iterable[Solution]) -> Bounds:
        entry = self._require_entry() if self.inputs.follows else Bounds(1.0, 1.0, exact=True)
        lowers, uppers, exacts = zip(*map(self._top_bounds, solutions), strict=True)
        return Bounds(share(sum(lowers), entry.upper), share(sum(uppers), entry.lower), entry.exact and all(exacts))

    def _require_entry(self) -> Bounds:
        if not np.any(self.entry.upper):
            raise Unavailable(_("{name} cannot occur, so nothing after it has a chance", name=self.inputs.follows))
        return self.entry

    def frequency_of(self, solutions: Sequence[Solution]) -> Number:
        frequency, _checked = self.first_frequency(), self.entry
        if not self.inputs.follows:
            frequency = frequency * self.chance_of(solutions)
        else:
            frequency = frequency * sum((each.top for each in solutions), 0.0)
        for solution in solutions:
            self._caution_of_initiator(solution)
        return frequency

    def _caution_of_initiator(self, solution: Solution) -> None:
        """The initiator's frequency multiplies the sequence's chance, so the two must rest on different events."""
        if self.study.is_vectorised or self.stages[0].gate:
            return
        inputs, own = self._first_inputs, (self.stages[0].name, "frequency")
        rests_on = self.study.failure_sources((self, "frequency"), lambda: inputs.frequency)
        if rests_on - {own}:
            initiator = TracedFactor(
                inputs.initiator or _("the initiator"), own, rests_on, inputs.position_of("frequency")
            )
            caution_of_common_sources([initiator, *self.numbers.factors(solution.solver.variables)], self)

    def failure_source(self, path: Path) -> Path | None:
        return path[:3] if path[1] in ("events", "frequency") else None

    def sequences_by_outcome(self) -> dict[str, list[str]]:
        return self.inputs.outcomes()

    @output("Initiator frequency: how often the initiating event occurs")
    def frequency(self) -> Frequency:
        if self.inputs.follows:
            return self.frequency_of([self.solution_along([], self.inputs.follows)])
        return self.first_frequency()

    @output("Sequences: how many paths the tree has")
    def sequence_count(self) -> Count:
        _checked = self.logic
        return len(self.paths)

    @output("Sequences: the results of each path")
    def sequences(self) -> Mapping[str, SequenceResults]:
        return Keyed(self.paths, lambda name: SequenceResults(self, name, [name]))

    @output("Outcomes: the results of all the sequences that name each one")
    def outcomes(self) -> Mapping[str, OutcomeResults]:
        members = self.sequences_by_outcome()
        return Keyed(members, lambda name: OutcomeResults(self, name, members[name]))

    @output(
        "End states: each outcome together with those of the same name in the study's other event trees",
        keys=Refers("outcomes"),
    )
    def end_states(self) -> Mapping[str, EndState]:
        """A full run lists one that several trees share, under the last of them."""
        holders = {name: trees_with_outcome(self, name) for name in self.sequences_by_outcome()}
        listed = [name for name, trees in holders.items() if len(trees) > 1 and list(trees)[-1] == self.name]
        return Keyed(holders, lambda name: EndState(self, name, holders[name]), listed=listed)

    @output("Expected loss: frequency times loss, over the sequences that have a loss", formula="Σ f·C")
    def expected_loss(self) -> MoneyRate:
        return self.expected("loss", list(self.paths))

    @output("Expected fatalities: frequency times deaths, over the sequences that have them", formula="Σ f·N")
    def expected_fatalities(self) -> Frequency:
        return self.expected("fatalities", list(self.paths))

    def having(self, harm: str) -> list[str]:
        """The sequences that give a `loss`, or `fatalities`."""
        return self.study.shared(
            (harm, self.name), lambda: [str(name) for name, each in self.inputs.sequences.items() if each.given(harm)]
        )

    def expected(self, harm: str, names: Sequence[str]) -> Number:
        require_numbers(self)
        if not self.having(harm):
            raise Unavailable(_("no sequence has {key}; add it to those that do harm", key=harm))
        sequences = [self.sequences[name] for name in names]
        return sum((each.frequency * getattr(each, harm) for each in sequences if each.fields.given(harm)), 0.0)

    def shared_findings(self) -> Iterator[Finding]:
        used = {name for path in self.paths.values() for name in path}
        used |= {name for paths in self.inputs.cases().values() for path in paths for name in path}
        for name in self.inputs.events:
            if name not in used:
                yield Finding("unused-event", _("No sequence asks whether {name} happens.", name=name), name.position)
        if bounded := [name for name in self.paths if self.solution_of(name).is_bounded]:
            yield bounds_only(bounded)
        if not self.inputs.qualitative:
            yield from tested_together(map(self.solution_of, self.paths), self.numbers.tested())
        with suppress(Unavailable):
            solutions = {name: self.solution_of(name) for name in self.paths}
            if never := [
                name for name, each in solutions.items() if not self._top_bounds(each).upper and not each.is_possible
            ]:
                message = _("These sequences cannot occur with the given chances: {names}.", names=some_of(never))
                yield Finding("impossible-sequence", message, self.inputs.position_of("sequences"))

    def shared_key_figures(self) -> Iterator[KeyFigure]:
        yield from figures(self, "expected_loss", "expected_fatalities") or figures(self, "frequency", "sequence_count")

    def shared_drivers(self) -> Iterator[str]:
        with suppress(Unavailable):
            if self.expected_loss > 0:
                worst = max(self.sequences.values(), key=lambda each: float(each.expected_loss))
                yield _(
                    "The sequence “{name}” carries {share} % of the expected loss.",
                    name=worst.fields.label or worst.name,
                    share=format_value(100 * worst.expected_loss / self.expected_loss, digits=3),
                )

    def exported_model(self) -> ExportedModel:
        numbers, start = None if self.inputs.qualitative else self.numbers, self.logic.starts.get(self.name)
        return ExportedModel(self.logic, numbers, ExportedEventTree(self.inputs, self._first_inputs, start))
