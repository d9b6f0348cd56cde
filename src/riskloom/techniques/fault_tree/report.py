"""Fault tree: its section of the report."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from riskloom.extend import (
    Axis,
    Block,
    Chart,
    Guide,
    Heading,
    Keyed,
    KeyFigure,
    KeyFigures,
    Note,
    Series,
    Shown,
    Table,
    Unavailable,
    _,
    figures,
    time_axis,
)
from riskloom.models.fault_logic import gate_report
from riskloom.models.fault_logic.gate_report import available
from riskloom.models.fault_logic.solution import Solution
from riskloom.models.fault_logic.standby import way_label
from riskloom.models.fault_logic.tree_drawing import tree_pages
from riskloom.models.fault_logic.tree_numbers import TreeNumbers
from riskloom.techniques.fault_tree.analysis import LISTED_GATES, FaultTree
from riskloom.techniques.fault_tree.periodic_tests import OverCycle, TestedGate
from riskloom.values.quantity import HOURS_IN_YEAR

_TIME_POINTS, _FEW_STRETCHES = 41, 12


def key_figures(analysis: FaultTree) -> Iterator[KeyFigure]:
    if len(analysis.tops) == 1:
        yield from gate_report.gate_figures(analysis)
        return
    for name in analysis.tops[:3]:
        gate = analysis.gates[name]
        for each in gate_report.gate_figures(gate)[: 1 + gate.solution.is_bounded]:
            yield KeyFigure(
                f"{each.label}: {analysis.logic.tree.label(name) or name}", each.value, each.meaning, each.expression
            )


def drivers(analysis: FaultTree) -> Iterator[str]:
    yield from gate_report.gate_drivers(analysis.top_results()[0])


def blocks(analysis: FaultTree) -> Iterator[Block]:
    if len(analysis.tops) == 1:
        yield from gate_report.gate_overview(analysis)
    if analysis.inputs.qualitative:
        yield gate_report.qualitative_note()
    yield from _gate_table(analysis)
    yield from tree_pages(analysis.logic.tree, analysis.roots, partial(_caption, analysis))
    for gate in analysis.top_results():
        if gate is not analysis:
            yield Heading(analysis.logic.tree.label(gate.solution.name) or gate.solution.name)
            yield from gate_report.gate_overview(gate)
        yield from gate_report.gate_details(gate)
        with suppress(Unavailable):
            yield from _time_chart(analysis, gate.solution)
        with suppress(Unavailable):
            yield from _cycle_blocks(gate)
    with suppress(Unavailable):
        yield from _common_cause_table(analysis)


def _caption(analysis: FaultTree, name: str) -> str:
    if name in analysis.logic.tree.events or analysis.logic.is_unit(name):
        return analysis.numbers.caption(name)
    is_solved = len(analysis.logic.tree.gates) <= LISTED_GATES or name in analysis.tops
    return gate_report.gate_caption(analysis.solution_of(name)) if is_solved else ""


def _gate_table(analysis: FaultTree) -> Iterator[Block]:
    gates = analysis.gates
    assert isinstance(gates, Keyed)
    if len(gates.listed) < len(gates):
        example = f"{analysis.name}.gates.{next(name for name in gates if name not in gates.listed)}.probability"
        yield Note(
            _(
                "Only the top gates of so large a tree are solved here. Any other can be named, as in {example}.",
                example=example,
            )
        )
    if len(gates.listed) < 2:
        return
    columns: dict[str, list[Shown]] = {
        _("Gate"): list(gates.listed),
        _("Label"): [analysis.logic.tree.label(name) or None for name in gates.listed],
        _("Probability"): [
            _caption(analysis, name) if gates[name].solution.is_bounded else available(gates[name], "probability")
            for name in gates.listed
        ],
        _("Frequency"): [available(gates[name], "frequency") for name in gates.listed],
        _("Cut sets"): [available(gates[name], "cut_set_count") for name in gates.listed],
    }
    yield gate_report.filled_table(_("Gates"), columns)


def _time_chart(analysis: FaultTree, solution: Solution) -> Iterator[Chart]:
    _at_the_end, timed = solution.top, analysis.numbers.timed(solution.solver.variables)
    name = analysis.logic.tree.label(solution.name) or solution.name
    ends = {float(analysis.numbers.time(name)) for name in timed}
    if len(ends) != 1 or not max(ends):
        return
    shares = np.linspace(0, 1, _TIME_POINTS) ** 3  # dense at the start, where a repaired unit settles
    numbers = TreeNumbers(analysis, analysis.links, analysis.logic, shares)
    curve = np.asarray(Solution(analysis, analysis.logic, numbers, solution.function, solution.name).top)
    axis, times = time_axis(max(ends) * shares)
    if solution.initiators:
        title, label = _("Frequency of {name} against time", name=name), _("Events per year")
        curve = curve * HOURS_IN_YEAR
    else:
        title, label = _("Probability of {name} against time", name=name), _("Probability")
    yield Chart(title, axis, Axis(label), [Series("", times, curve)])


def _cycle_blocks(gate: TestedGate) -> Iterator[Block]:
    over, mean = OverCycle(gate.solution), float(gate.mean_probability)
    (schedules,), _owners = over.schedules()
    cycle = over.cycle(schedules)
    yield KeyFigures(figures(gate, "mean_probability", "peak_probability"))
    moments = cycle.moments(np.linspace(0, 1, max(2, 2 * _TIME_POINTS // cycle.stretch_count)))
    curve, times = over.probability(schedules, moments)[:, 0], moments.middles + moments.offsets
    if cycle.stretch_count < _FEW_STRETCHES:  # a second cycle shows the fall at the test
        curve, times = np.tile(curve, 2), np.concatenate([times, times + cycle.length])
    axis, times = time_axis(times)
    name = gate.solution.logic.tree.label(gate.solution.name) or gate.solution.name
    yield Chart(
        _("Probability of {name} between the tests", name=name),
        axis,
        Axis(_("Probability")),
        [Series("", times, curve)],
        [Guide("y", mean, _("Mean"))],
    )


def _common_cause_table(analysis: FaultTree) -> Iterator[Table]:
    rows = [
        (
            way_label(group.label or group.name, group.way),
            ", ".join(analysis.logic.tree.label(each) or each for each in map(group.unit_of, group.members)),
            group.model,
            order,
            analysis.numbers.chance(name)[0],
        )
        for group in analysis.logic.tree.groups
        for order, name in {len(each.members): each.name for each in group.combinations}.items()
        if order > 1
    ]
    if rows:
        columns = [_("Common cause"), _("Members"), _("Model"), _("Failing together"), _("Probability")]
        note = _("The probability is that of one given combination of members. It comes out of their totals.")
        yield Table(_("Common causes"), columns, rows, note)
