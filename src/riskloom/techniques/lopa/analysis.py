"""The scenarios together, summed by consequence."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from riskloom.extend import (
    BAD,
    GOOD,
    Count,
    Finding,
    Frequency,
    Keyed,
    NonNegative,
    Number,
    Probability,
    Rating,
    Refers,
    Results,
    Risk,
    Truth,
    Unavailable,
    _,
    as_number,
    fold,
    format_value,
    output,
    plain_words,
    step,
)
from riskloom.models import sil
from riskloom.models.barriers import first_spellings
from riskloom.models.layer_kinds import LayerDemand
from riskloom.techniques.lopa.credit import Demand, demands, linked_slots
from riskloom.techniques.lopa.inputs import Inputs
from riskloom.techniques.lopa.layouts import passed_over, unplaced_marks
from riskloom.techniques.lopa.scenario import ScenarioResults
from riskloom.values.formulas import Path
from riskloom.worksheets import Worksheet
from riskloom.worksheets.nested import find_part


class ConsequenceResults(Results):
    def __init__(self, owner: Results, scenarios: Sequence[ScenarioResults]) -> None:
        super().__init__(owner)
        self.scenarios, self.label, self.position = scenarios, scenarios[0].consequence, scenarios[0].position

    @output("Mitigated frequency: summed over the rows with this consequence", formula="Σ mitigated")
    def mitigated_frequency(self) -> Frequency:
        return as_number(sum(each.mitigated_frequency for each in self.scenarios))

    @output("Tolerable frequency: the strictest of those rows'")
    def tolerable_frequency(self) -> Frequency:
        return as_number(np.min(np.broadcast_arrays(*(each.tolerable_frequency for each in self.scenarios)), axis=0))

    @output("Required risk reduction: how many times too frequent the harm still is", formula="mitigated / tolerable")
    def required_risk_reduction(self) -> NonNegative:
        return fold(self.mitigated_frequency / self.tolerable_frequency)

    @output("Required SIL: of a further layer that would close the gap", formula="10ⁿ < reduction ≤ 10ⁿ⁺¹")
    def required_sil(self) -> Count:
        return sil.required_sil(self.required_risk_reduction)

    @output("Tolerable: whether it is no more frequent than it may be")
    def tolerable(self) -> Truth:
        return self.required_risk_reduction <= 1

    @output(
        "Required PFD: of each layer, for all these rows together to be tolerable",
        listed=False,
        keys=Refers("/safeguards", "barriers", loose=True),
    )
    def required_pfd(self) -> Mapping[str, Probability]:
        return Keyed((layer.barrier.identity for each in self.scenarios for layer in each.credited), self._required_pfd)

    def _required_pfd(self, identity: str) -> Number:
        """The rows that the layer does not guard take their part of the tolerable frequency first."""
        demands: Number = 0.0
        unguarded: Number = 0.0
        for each in self.scenarios:
            others = [layer.pfd for layer in each.credited if layer.barrier.identity != identity]
            if len(others) < len(each.credited):
                demands = demands + each.unmitigated_frequency * as_number(math.prod(others))
            else:
                unguarded = unguarded + each.mitigated_frequency
        left = np.maximum(self.tolerable_frequency - unguarded, 0)
        return as_number(np.where(left >= demands, 1, left / np.where(demands > 0, demands, 1)))


class Lopa(Worksheet[Inputs, ScenarioResults]):
    models_failure = True

    @cached_property
    def spellings(self) -> dict[str, str]:
        return first_spellings(name for each in self.results for name in each.row.layers)

    def required_pfd_of(self, scenario: ScenarioResults, layer: str) -> Number:
        return self.harm_of[scenario].required_pfd[layer]

    def mark_findings(self) -> list[Finding]:
        def find() -> list[Finding]:
            message = _(
                "The column “{name}” denies credit, but names no layer, so all are still credited. Put the layer's "
                "name in its header, or head it Independent and put it after the layer."
            )
            rows = [
                {title: cell for title, cell in each.row.extra.items() if not find_part(title, type(each.row))}
                for each in self.results
            ]
            headers = unplaced_marks(rows)
            marks = [Finding("mark-not-placed", message.format(name=each), self.sheet.position) for each in headers]
            message = _("The column “{name}” earns no credit. If it is a layer, give its PFD, with PFD in its header.")
            unread = dict.fromkeys(header for cells in rows for header in passed_over(cells))
            position = self.sheet.position
            return [*(Finding("column-not-credited", message.format(name=each), position) for each in unread), *marks]

        return self.study.shared((unplaced_marks, self.name), find)

    @output("Consequences: the sums for each")
    def consequences(self) -> Mapping[str, ConsequenceResults]:
        groups: dict[str, list[ScenarioResults]] = {}
        for each in self.results:
            if each.consequence:
                groups.setdefault(plain_words(each.consequence), []).append(each)
        return {group[0].consequence: ConsequenceResults(self, group) for group in groups.values()}

    @step
    def harm_of(self) -> dict[ScenarioResults, ConsequenceResults]:
        """What each row is judged as a part of. A row that names no consequence stands alone."""
        sums = {row: each for each in self.consequences.values() for row in each.scenarios}
        return {row: sums.get(row) or ConsequenceResults(row, [row]) for row in self.results}

    @property
    def harms(self) -> list[ConsequenceResults | ScenarioResults]:
        return [*self.consequences.values(), *(each for each in self.results if not each.consequence)]

    @output("Largest required risk reduction: over the consequences; at most 1 when all are tolerable")
    def required_risk_reduction(self) -> NonNegative:
        if not self.harms:
            raise Unavailable(_("the worksheet has no rows; add one"))
        return as_number(np.max(np.broadcast_arrays(*(each.required_risk_reduction for each in self.harms)), axis=0))

    @output("Highest required SIL: of a further layer, over the consequences")
    def required_sil(self) -> Count:
        return sil.required_sil(self.required_risk_reduction)

    @cached_property
    def demands(self) -> list[Demand]:
        """At point values."""
        return [] if self.inputs.qualitative else list(demands(self.results))

    def demands_on(self, analysis: str) -> Sequence[LayerDemand]:
        """A layer that is credited with a number of its own must reach that number too."""
        found = []
        for each in (each for each in self.demands if analysis in each.functions):
            limits = [float(use.required_pfd) for use in each.uses]
            limits += [float(use.pfd) for use in each.uses if not linked_slots([use.barrier.factor.written])]
            found.append(LayerDemand(self.inputs.label or self.name, each.rate, min(limits)))
        return found

    def failure_source(self, path: Path) -> Path | None:
        """Each cause and barrier fails on its own."""
        return path

    def risks(self) -> Iterator[Risk]:
        """A row is judged by its consequence's sum, since the tolerable frequency is for all causes together."""
        for each in self.results:
            row, layers = each.row, [layer.barrier.identity for layer in each.layers.values()]
            rating = None if self.inputs.qualitative else _rating(self.harm_of[each])
            safeguards = list(dict.fromkeys([*layers, *row.safeguards]))
            yield Risk(
                row.id,
                each.label,
                rating,
                None,
                each.origin.asset,
                safeguards,
                row.actions,
                row.position,
                refines=each.origin.hazop_row,
            )


def _rating(harm: ConsequenceResults) -> Rating:
    gap = float(harm.required_risk_reduction)
    if harm.tolerable:
        return Rating(_("LOPA"), _("Within the tolerable frequency"), "tolerable", gap, GOOD)
    return Rating(
        _("LOPA"), _("{factor} times too frequent", factor=format_value(gap, digits=3)), "intolerable", gap, BAD
    )
