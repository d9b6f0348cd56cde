"""What the report says of one gate."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from riskloom.core.blocks import Axis, Bar, BarChart, Block, KeyFigure, KeyFigures, Note, Shown, Table
from riskloom.core.kinds import Frequency, Probability
from riskloom.core.name_matching import some_of
from riskloom.core.outputs import Results, Unavailable, outputs_of
from riskloom.core.presentation import figures, label_and_meaning, shown
from riskloom.core.study_entries import Asset
from riskloom.models.fault_logic.gate_results import CauseOutputs, EventImportance, GateOutputs
from riskloom.models.fault_logic.joint_importance import JointImportance
from riskloom.models.fault_logic.solution import LEADING_EVENTS, Solution, WeighedSet, within_reach
from riskloom.values.display import format_value
from riskloom.values.errors import Finding, Position
from riskloom.values.language import _, ngettext
from riskloom.values.quantity import Quantity

_CHART_EVENTS = 15


def available(results: Results, name: str) -> Shown:
    """An output as a table shows it, or `None` if these inputs do not give it."""
    found = figures(results, name)
    return found[0].value if found else None


def filled_table(title: str, columns: Mapping[str, Sequence[Shown]], note: str = "", ids: Sequence[str] = ()) -> Table:
    """A table of those columns that have anything in them."""
    filled = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
    return Table(title, list(filled), list(zip(*filled.values(), strict=True)), note, id_columns=ids)


def bounds_text(lower: Shown, upper: Shown) -> str:
    return _("bounds {lower} to {upper}", lower=format_value(lower), upper=format_value(upper))


def bounds_only(names: Sequence[str], position: Position | None = None) -> Finding:
    message = _(
        "The exact probability of {name} is out of reach, so only bounds are given. "
        "Allow more time or memory to narrow them.",
        name=some_of(names),
    )
    return Finding("bounds-only", message, position)


def qualitative_note() -> Note:
    return Note(_("This analysis is qualitative: it shows the structure, and says nothing of likelihood."))


def tested_together(solutions: Iterable[Solution], tested: Collection[str]) -> Iterator[Finding]:
    """The mean of a product is above the product of the means, where hidden failures build up in step."""
    for solution in solutions if len(tested) > 1 else ():
        if sum(name in tested for name in solution.solver.variables) < 2:
            continue
        with suppress(Unavailable):
            for events, _weight in solution.leading_cut_sets:
                if len(together := [name for name in events if name in tested]) > 1:
                    message = _(
                        "The mean unavailabilities of {names} are multiplied. If they are tested at the same time, the "
                        "true mean is higher: by a third for two, and twice for three. A gate's mean_probability "
                        "takes the times of the tests into account.",
                        names="; ".join(_described(solution, name) for name in together),
                    )
                    yield Finding("tested-events-multiplied", message, solution.position)
                    return


def gate_figures(gate: GateOutputs) -> list[KeyFigure]:
    """For the summary: the probability, or its bounds, or the frequency; and the number of cut sets."""
    if gate.solution.is_bounded:
        return figures(gate, "probability_lower", "probability_upper", "cut_set_count")
    measure = figures(gate, "probability") or figures(gate, "frequency")
    return measure + figures(gate, "cut_set_count", *([] if measure else ["single_point_count"]))


def gate_caption(solution: Solution) -> str:
    """The number to write on a gate in a drawing."""
    try:
        if solution.initiators:
            return format_value(shown(solution.frequency, Frequency), digits=3)
        lower, upper, exact = solution.bounds
    except Unavailable:
        return ""
    return format_value(upper, digits=3) if exact else bounds_text(lower, upper)


def gate_findings(gate: CauseOutputs, position: Position | None = None) -> Iterator[Finding]:
    solution = gate.solution
    if solution.is_bounded:
        yield bounds_only([solution.name], position)
    if not solution.solver.variables:
        if solution.solver.probability({}).probability:
            yield Finding("constant-gate", _("{name} is true whatever fails.", name=solution.name), position)
        else:
            yield Finding("constant-gate", _("{name} is false whatever fails.", name=solution.name), position)
        return
    try:
        with within_reach():
            points = solution.cut_sets.single_points
    except Unavailable as error:
        reason = error.problems[0].message
        if solution.cut_sets_within_bounds:
            message = _("Only the leading cut sets of {name} are given: {reason}.", name=solution.name, reason=reason)
        else:
            message = _("The cut sets of {name} are not given: {reason}.", name=solution.name, reason=reason)
        yield Finding("no-cut-sets", message, position)
        return
    if not solution.cut_sets.count:
        yield Finding("constant-gate", _("{name} is false whatever fails.", name=solution.name), position)
    if points:
        message = ngettext(
            "“{name}” has {count} single point of failure: {events}.",
            "“{name}” has {count} single points of failure: {events}.",
            len(points),
            name=_described(solution, solution.name),
            events=some_of([_described(solution, name) for name in points]),
        )
        yield Finding("single-point-of-failure", message, position)


def gate_drivers(gate: CauseOutputs) -> Iterator[str]:
    solution = gate.solution
    with suppress(Unavailable):
        for name in solution.ranked_events[:1]:
            share = gate.importance[name].criticality
            if share > 0:
                yield _(
                    "The event that matters most is “{event}”: without it, “{gate}” would be {share} % less likely.",
                    event=solution.logic.label(name) or name,
                    gate=solution.logic.tree.label(solution.name) or solution.name,
                    share=format_value(100 * share, digits=3),
                )


def gate_overview(gate: GateOutputs) -> Iterator[Block]:
    """The key figures, with a caution if they are bounds."""
    bounded = gate.solution.is_bounded
    measures = ["probability_lower", "probability_upper"] if bounded else ["probability", "frequency"]
    yield KeyFigures(figures(gate, *measures, "cut_set_count", "single_point_count"))
    if bounded:
        text = _("These are rigorous bounds and not the exact probability, which lies between them.")
        yield Note(text, "caution")
    elif figures(gate, "frequency") and not gate.solution.initiators:
        solution = gate.solution
        if fixed := [name for name in solution.chances if solution.numbers.frequency(name) is None]:
            yield Note(
                _(
                    "The frequency treats events with a fixed probability as conditions, which never start the "
                    "failure themselves: {names}.",
                    names=some_of([_described(solution, name) for name in fixed]),
                )
            )


def gate_details(gate: CauseOutputs, title: str = "") -> Iterator[Block]:
    """Cut sets and importance, as far as the numbers and the engine give them."""
    title = title or gate.solution.logic.tree.label(gate.solution.name) or gate.solution.name
    try:
        with within_reach():
            yield from _cut_sets(gate, title)
    except Unavailable:
        if leading := gate.solution.cut_sets_within_bounds:
            note = _("These are the most probable cut sets. The others are out of reach, and so is their count.")
            yield _cut_set_table(gate, title, leading, [note])
    try:
        yield from _importance(gate, title)
    except Unavailable:
        with suppress(Unavailable):
            yield from _importance_bounds(gate, title)
    with suppress(Unavailable):
        assets = gate.study.section(Asset)
        labels = {name: assets[name].label or name for name in gate.asset_importance}
        heading = _("Importance of assets to {name}", name=title)
        yield from _joint_importance(heading, _("Asset"), labels, gate.asset_importance, least=2)
    with suppress(Unavailable):
        labels = {group.name: group.label or group.name for group in gate.solution.logic.tree.groups}
        heading = _("Importance of common causes to {name}", name=title)
        yield from _joint_importance(heading, _("Common cause"), labels, gate.common_cause_importance, least=1)


def _joint_importance(
    title: str, heading: str, labels: Mapping[str, str], parts: Mapping[str, JointImportance], least: int
) -> Iterator[Table]:
    if len(parts) >= least:
        ranked = sorted(parts, key=lambda name: -float(parts[name].criticality))[:LEADING_EVENTS]
        measures = [outputs_of(JointImportance)[name] for name in ("criticality", "raw", "rrw")]
        rows = [[labels[name], *(available(parts[name], each.name) for each in measures)] for name in ranked]
        yield Table(title, [heading, *(label_and_meaning(each.meaning)[0] for each in measures)], rows)


def _cut_sets(gate: CauseOutputs, title: str) -> Iterator[Block]:
    solution = gate.solution
    leading, count = solution.leading_cut_sets, solution.cut_sets.count
    if not leading:
        return
    notes = (
        [_("The first {shown} of {count}.", shown=len(leading), count=format_value(count))]
        if count > len(leading)
        else []
    )
    yield _cut_set_table(gate, title, leading, notes)
    if count > len(leading):
        orders = list(solution.cut_sets.count_by_order.items())
        yield Table(_("Minimal cut sets by order"), [_("Order"), _("Cut sets")], orders)
    if isinstance(gate, GateOutputs) and (compared := figures(gate, "rare_event_bound", "min_cut_upper_bound")):
        yield Table(
            _("Approximations from the cut sets"),
            [_("Result"), _("Value")],
            [(each.label, each.value) for each in figures(gate, "probability") + compared],
            _("Many programs report one of these upper bounds in place of the exact probability."),
        )


def _cut_set_table(gate: CauseOutputs, title: str, leading: Sequence[WeighedSet], notes: list[str]) -> Table:
    solution = gate.solution
    described = [" · ".join(_described(solution, name) for name in events) for events, _weight in leading]
    named = [" · ".join(events) for events, _weight in leading]
    factor = None if leading[0][1] is None else gate.frequency_factor()
    kind = Probability if factor is None else Frequency
    weights = [shown(weight and weight * (1.0 if factor is None else factor), kind) for _events, weight in leading]
    columns: dict[str, Sequence[Shown]] = {
        _("Rank"): range(1, len(leading) + 1),
        _("Events"): [text or _("nothing has to fail") for text in described],
        _("Names"): named if named != described else [],
        _("Order"): [len(events) for events, _weight in leading],
        _("Probability") if factor is None else _("Frequency"): weights,
    }
    if solution.negated:
        notes.append(_("The tree has negations: each set causes the gate when everything else works."))
    return filled_table(_("Minimal cut sets of {name}", name=title), columns, " ".join(notes), [_("Names")])


def _importance_bounds(gate: CauseOutputs, title: str) -> Iterator[Table]:
    solution = gate.solution
    if not solution.is_bounded or not solution.bounds.lower:
        return
    parts = gate.importance_bounds
    ranked = sorted(parts, key=lambda name: -float(parts[name].criticality_lower + parts[name].criticality_upper))
    measures = [outputs_of(EventImportance)[name] for name in ("birnbaum", "criticality", "raw")]

    def cell(name: str, measure: str) -> str:
        return bounds_text(*(available(parts[name], f"{measure}_{side}") for side in ("lower", "upper")))

    titles = _distinct_titles(solution, ranked[:LEADING_EVENTS])
    rows = [[text, *(cell(name, each.name) for each in measures)] for name, text in titles.items()]
    note = _("The first {shown} of {count}.", shown=len(rows), count=format_value(len(ranked)))
    columns = [_("Event"), *(label_and_meaning(each.meaning)[0] for each in measures)]
    yield Table(_("Importance of events to {name}", name=title), columns, rows, note if len(ranked) > len(rows) else "")


def _described(solution: Solution, name: str) -> str:
    return solution.logic.label(name) or name


def _distinct_titles(solution: Solution, names: Sequence[str]) -> dict[str, str]:
    """Events that share a label are told apart by their names."""
    labels = {name: _described(solution, name) for name in names}
    uses = Counter(labels.values())
    return {name: f"{label} ({name})" if uses[label] > 1 else label for name, label in labels.items()}


def _importance(gate: CauseOutputs, title: str) -> Iterator[Block]:
    solution = gate.solution
    ranked = solution.ranked_events
    if not ranked or not solution.top:
        return
    titles = _distinct_titles(solution, ranked[:LEADING_EVENTS])
    yield BarChart(
        _("The events that matter most to {name}", name=title),
        Axis(_("Criticality")),
        [Bar(titles[name], float(gate.importance[name].criticality)) for name in ranked[:_CHART_EVENTS]],
    )
    measures = ["birnbaum", "criticality", *(["fussell_vesely"] if solution.quick_fussell_vesely else [])]
    measures += ["diagnosis", "raw", "rrw"]
    declared = [outputs_of(EventImportance)[name] for name in measures]
    rows = []
    for name in ranked[:LEADING_EVENTS]:
        own = solution.weights[name]
        values = [available(gate.importance[name], measure) for measure in measures]
        cells = [shown(each.value, Frequency) if isinstance(each, Quantity) else each for each in values]
        rows.append([titles[name], shown(own, Frequency) if name in solution.initiators else own, *cells])
    notes = [f"{label_and_meaning(each.meaning)[0]} = {each.formula}." for each in declared if each.formula]
    if solution.initiators:
        notes.append(_("Here P is the frequency of the gate."))
    if not solution.quick_fussell_vesely:
        notes.append(_("The Fussell-Vesely measure is costly for this tree; a formula can name it for any one event."))
    if len(ranked) > len(rows):
        notes.append(_("The first {shown} of {count}.", shown=len(rows), count=format_value(len(ranked))))
    columns = [_("Event"), "p", *(label_and_meaning(each.meaning)[0] for each in declared)]
    yield Table(_("Importance of events to {name}", name=title), columns, rows, " ".join(notes))
