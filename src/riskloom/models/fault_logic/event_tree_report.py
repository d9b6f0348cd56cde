"""The rows of an event tree's drawing, and its tables."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from riskloom.core.blocks import Axis, Bar, BarChart, Block, Equation, Heading, KeyFigures, Shown, Table
from riskloom.core.kinds import Frequency
from riskloom.core.outputs import Keyed, Unavailable, outputs_of
from riskloom.core.presentation import figures, label_and_meaning, shown
from riskloom.formats.yaml_nodes import Text
from riskloom.models.fault_logic.branching import Leaf, Turn, leaves
from riskloom.models.fault_logic.event_tree_drawing import Fork, Row
from riskloom.models.fault_logic.gate_report import (
    available,
    bounds_text,
    filled_table,
    gate_details,
    qualitative_note,
)
from riskloom.models.fault_logic.sequence_results import EndResults
from riskloom.models.fault_logic.sequence_tree import SequenceTree
from riskloom.values.display import format_value
from riskloom.values.language import _
from riskloom.values.quantity import HOURS_IN_YEAR

_DETAILED_ENDS = 3
_TABULATED = ("probability", "frequency", "delay", "loss", "expected_loss", "fatalities", "expected_fatalities")


def initiator_text(tree: SequenceTree[Any]) -> str:
    name, frequency = tree.inputs.initiator or _entry_label(tree), available(tree, "frequency")
    return name if frequency is None else f"{name}, {format_value(frequency)}"


def _entry_label(tree: SequenceTree[Any]) -> str:
    *earlier, stage = tree.stages
    if stage.gate:
        return tree.logic.tree.label(tree.logic.starts[tree.name]) or str(stage.gate)
    if not earlier:
        return _("Initiating event")
    ends = [earlier[-1].inputs.sequences[Text(name)] for name in stage.sequences]
    return str((ends[0].label or stage.sequences[0]) if len(ends) == 1 else ends[0].outcome)


def drawn_rows(tree: SequenceTree[Any]) -> tuple[list[str], list[Row]]:
    """The titles of the cells, and a row for each branch end. A branch shows its chance given all before it."""
    order = {str(name): index for index, name in enumerate(tree.inputs.events)}
    ends = list(leaves(list(order), tree.paths))
    reached = _chances_of_reaching(tree, ends)

    def fork(turns: tuple[Turn, ...]) -> Fork:
        event, happens = turns[-1]
        before, word = reached.get(turns[:-1]), _("yes") if happens else _("no")
        return Fork(order[event], f"{word} {format_value(reached[turns] / before, digits=3)}" if before else word)

    cells = [_end_cells(tree, end) for end in ends]
    columns = [title for title in cells[0] if any(each[title] is not None for each in cells)]
    rows = [
        Row(
            [fork(end.turns[: depth + 1]) for depth in range(len(end.turns))],
            [format_value(each[title], tree.study.currency) for title in columns],
        )
        for end, each in zip(ends, cells, strict=True)
    ]
    return columns, rows


def _chances_of_reaching(tree: SequenceTree[Any], ends: Sequence[Leaf]) -> Mapping[tuple[Turn, ...], float]:
    reached: dict[tuple[Turn, ...], float] = defaultdict(float)
    try:
        for turns, names in ends:
            chance = float(tree.chance_of([tree.solution_along(turns, names[0])]))
            for depth in range(len(turns) + 1):
                reached[turns[:depth]] += chance
    except Unavailable:
        return {}
    return reached


def _end_cells(tree: SequenceTree[Any], end: Leaf) -> dict[str, Shown]:
    sequence = tree.sequences[end.covered_by[0]]
    frequency: Shown = None
    with suppress(Unavailable):
        lower, upper, exact = tree.bounds_of([tree.solution_along(end.turns, sequence.name)])
        frequency = _range(shown(tree.frequency * lower, Frequency), shown(tree.frequency * upper, Frequency), exact)
    return {
        _("Sequence"): sequence.fields.label or sequence.name,
        _("Outcome"): sequence.fields.outcome or None,
        _("Frequency"): frequency,
        _("Loss"): available(sequence, "loss"),
    }


def _range(lower: Shown, upper: Shown, exact: bool) -> Shown:
    return upper if exact else bounds_text(lower, upper)


def _measures(ends: Sequence[EndResults]) -> dict[str, list[Shown]]:
    declared = outputs_of(type(ends[0]))
    found = {name: [available(end, name) for end in ends] for name in _TABULATED if name in declared}
    for index, end in enumerate(ends):
        if any(end.tree.solution_of(name).is_bounded for name in end.sequences):
            found["probability"][index] = _range(end.probability_lower, end.probability_upper, exact=False)
        for harm in ("loss", "fatalities"):
            if not any(end.tree.inputs.sequences[Text(name)].given(harm) for name in end.sequences):
                found[f"expected_{harm}"][index] = None
    return {label_and_meaning(declared[name].meaning)[0]: cells for name, cells in found.items()}


def sequence_blocks(tree: SequenceTree[Any], diagram: Iterable[Block]) -> Iterator[Block]:
    yield KeyFigures(figures(tree, "frequency", "expected_loss", "expected_fatalities", "sequence_count"))
    if tree.inputs.qualitative:
        yield qualitative_note()
    yield from diagram
    yield from _tables(tree)
    yield from _end_causes(tree)
    yield from _shared_end_states(tree)


def _end_causes(tree: SequenceTree[Any]) -> Iterator[Block]:
    """Of each outcome that needs a failure, and of the last few sequences that have no outcome.

    With no fault tree or earlier tree behind it, a sequence's cut set is its path, which the table has given.
    """
    if not tree.links.references and not tree.inputs.follows:
        return
    ends: dict[EndResults, str] = {each: each.name for each in tree.outcomes.values()}
    ends |= {each: each.fields.label or each.name for each in tree.sequences.values() if not each.fields.outcome}
    harmful = [end for end in ends if _needs_failure(tree, end.sequences)]
    for end in [each for each in harmful if each in tree.outcomes.values() or each in harmful[-_DETAILED_ENDS:]]:
        yield from _titled(_("Causes of “{name}”", name=ends[end]), gate_details(end.causes, ends[end]))


def _needs_failure(tree: SequenceTree[Any], sequences: Iterable[str]) -> bool:
    """Whether some event must happen. The end that is reached when none does has no cut set to show."""
    return all(any(tree.paths[name].values()) for name in sequences)


def _listed_end_states(tree: SequenceTree[Any]) -> Collection[str]:
    assert isinstance(tree.end_states, Keyed)
    return tree.end_states.listed


def _shared_end_states(tree: SequenceTree[Any]) -> Iterator[Block]:
    for state in (tree.end_states[name] for name in _listed_end_states(tree)):
        owners = [each for each in map(tree.study.analysis, state.sequences) if isinstance(each, SequenceTree)]
        if not all(_needs_failure(each, state.sequences[each.name]) for each in owners):
            continue
        rows: list[list[Shown]] = [
            [each.inputs.label or each.name, available(each.outcomes[state.name], "frequency")] for each in owners
        ]
        rows.append([_("All trees"), available(state, "frequency")])
        yield Heading(_("“{name}” in all event trees", name=state.name))
        note = _("An initiating event that reaches this end in two trees counts once in the total.")
        yield Table(_("Frequency of “{name}”", name=state.name), [_("Event tree"), _("Frequency")], rows, note)
        yield from gate_details(state, state.name)


def _titled(title: str, blocks: Iterable[Block]) -> Iterator[Block]:
    if found := list(blocks):
        yield Heading(title)
        yield from found


def _tables(tree: SequenceTree[Any]) -> Iterator[Block]:
    sequences = list(tree.sequences.values())
    columns: dict[str, list[Shown]] = {
        _("Sequence"): [each.fields.label or each.name for each in sequences],
        _("Path"): [each.branches for each in sequences],
        _("Outcome"): [each.fields.outcome or None for each in sequences],
    }
    note, lossless = "", [each.name for each in sequences if not each.fields.given("loss")]
    if lossless and tree.having("loss"):
        note = _("These sequences have no loss, and add nothing to the total: {names}.", names=", ".join(lossless))
    yield filled_table(_("Sequences"), columns | _measures(sequences), note)
    if outcomes := list(tree.outcomes.values()):
        columns = {
            _("Outcome"): [each.name for each in outcomes],
            _("Sequences"): [len(each.sequences) for each in outcomes],
        }
        yield filled_table(_("Outcomes"), columns | _measures(outcomes))
    with suppress(Unavailable):
        bars = [
            Bar(each.fields.label or each.name, float(each.expected_loss) * HOURS_IN_YEAR)
            for each in sequences
            if each.fields.given("loss")
        ]
        if len(bars) > 1:
            axis = Axis(", ".join(filter(None, [_("Expected loss a year"), tree.study.currency])))
            yield BarChart(_("Expected loss by sequence"), axis, sorted(bars, key=lambda bar: -bar.value))
    if not tree.inputs.qualitative:
        meaning = _("A sequence is solved as one Boolean function, so events that its branches share count once")
        yield Equation("f = f₀·P(B₁ ∧ B₂ ∧ …)", meaning)
