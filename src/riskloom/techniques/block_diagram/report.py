"""Block diagram: its section of the report."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial

import numpy as np

from riskloom.extend import (
    Axis,
    Block,
    Chart,
    Edge,
    Graph,
    KeyFigure,
    KeyFigures,
    Node,
    Unavailable,
    _,
    equations,
    figures,
    format_value,
    time_axis,
)
from riskloom.extend import Series as Curve
from riskloom.models.fault_logic import gate_report
from riskloom.models.fault_logic.block_drawing import Parallel, Part, Series, Unit, block_drawing
from riskloom.models.fault_logic.block_inputs import Arrangement
from riskloom.techniques.block_diagram.analysis import BlockDiagram, exact

_TIME_POINTS = 41
_WITH_REPAIR = ("reliability_with_repair", "mttf_with_repair", "availability", "steady_availability")


def key_figures(analysis: BlockDiagram) -> Iterator[KeyFigure]:
    found = figures(analysis, "steady_availability") or figures(analysis, "reliability", "mttf")
    yield from found or figures(analysis, "unreliability_lower", "unreliability_upper", "cut_set_count")


def drivers(analysis: BlockDiagram) -> Iterator[str]:
    with suppress(Unavailable):
        for name in analysis.outage.ranked_events[:1]:
            yield _(
                "The block that matters most is “{block}”: it accounts for {share} % of the unavailability.",
                block=analysis.block(name).label or name,
                share=format_value(100 * analysis.importance[name].criticality, digits=3),
            )


def blocks(analysis: BlockDiagram) -> Iterator[Block]:
    names = ["reliability", "mttf", *(_WITH_REPAIR if analysis.repaired() else [])]
    if analysis.failure.is_bounded:
        names += ["unreliability_lower", "unreliability_upper"]
    yield KeyFigures(figures(analysis, *names, "cut_set_count", "single_point_count"))
    if analysis.inputs.qualitative:
        yield gate_report.qualitative_note()
    note = "" if analysis.inputs.qualitative else _("The number on a block is its chance of working at the time.")
    yield (
        _network(analysis, note)
        if analysis.inputs.links
        else block_drawing(_("Block diagram"), _system(analysis), note)
    )
    with suppress(Unavailable):
        yield from _time_chart(analysis)
    yield from gate_report.gate_details(analysis)
    yield from equations(analysis, "mttf")


def _unit(analysis: BlockDiagram, name: str) -> Unit:
    caption = ""
    with suppress(Unavailable):
        caption = format_value(analysis.outage.numbers.chance(name)[1])
    return Unit(name, analysis.block(name).label or name, caption)


def _system(analysis: BlockDiagram) -> Part:
    unit = cache(partial(_unit, analysis))

    def drawn(part: Arrangement) -> Part:
        if part.block:
            return unit(part.block)
        parts = [drawn(each) for each in part.parts]
        return Series(parts) if part.series else Parallel(parts, part.at_least)

    if analysis.inputs.structure:
        return drawn(analysis.inputs.structure)
    return Parallel([Series([unit(name) for name in path]) for path in analysis.inputs.paths])


def _network(analysis: BlockDiagram, note: str) -> Graph:
    inputs = analysis.inputs

    def text(name: str) -> str:
        unit = _unit(analysis, name)
        return f"{unit.label}\n{unit.caption}".strip()

    nodes = [
        Node(name, text(name), "box")
        if name in inputs.blocks
        else Node(name, name, "ellipse", bold=name in (inputs.source, inputs.target))
        for name in dict.fromkeys(end for link in inputs.links for end in (link.from_, link.to))
    ]
    edges = [
        Edge(link.from_, link.to, text(link.block) if link.block else "", arrow=not link.two_way)
        for link in inputs.links
    ]
    if any(link.two_way for link in inputs.links):
        note = " ".join([note, _("A line with no arrow conducts both ways.")]).strip()
    return Graph(_("Block diagram"), nodes, edges, note=note)


def _time_chart(analysis: BlockDiagram) -> Iterator[Chart]:
    if not any(analysis.block(name).life() for name in analysis.outage.solver.variables) or not analysis.time():
        return
    hours = analysis.time() * np.linspace(0, 1, _TIME_POINTS) ** 2
    axis, times = time_axis(hours)
    curves = {_("Reliability"): analysis.failure_by(lambda: hours)}
    if analysis.repaired():
        curves[_("Availability")] = analysis.down_at(lambda: hours)
    series = [Curve(label, times, np.asarray(exact(each).complement)) for label, each in curves.items()]
    yield Chart(_("The system against time"), axis, Axis(_("Probability")), series)
