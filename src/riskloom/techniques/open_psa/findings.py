"""What an engineer should look at in a model that runs."""

from collections.abc import Iterator
from contextlib import suppress

from riskloom.extend import Finding, Unavailable, _, format_value
from riskloom.models.fault_logic.gate_report import bounds_only, gate_findings
from riskloom.techniques.open_psa.analysis import OpenPsa
from riskloom.techniques.open_psa.sequences import InitiatorResults

_OVERLAP_TOLERANCE = 1e-6


def findings(analysis: OpenPsa) -> Iterator[Finding]:
    model = analysis.structure.model
    for name in analysis.reported:
        yield from gate_findings(analysis.gates[name], model.gates[name].position)
    for initiator in analysis.initiators.values():
        with suppress(Unavailable):
            yield from _of_sequences(initiator)
    started = {each.tree for each in model.initiators.values()}
    started |= {
        turn.tree for each in analysis.initiators.values() for *_end, route in each.ends for turn in route.turns
    }
    for tree in model.event_trees.values():
        if tree not in started and tree.functional_events:
            message = _("No initiating event leads to the event tree {name}, so it is not solved.", name=tree.name)
            yield Finding("unused-event-tree", message, tree.position)
    if not analysis.reported and not model.initiators:
        yield Finding("nothing-to-solve", _("The model has no top gate and no initiating event to solve."))
    if not analysis.inputs.qualitative:
        yield from analysis.numbers.conversions
    yield from analysis.numbers.cautions.values()


def _of_sequences(results: InitiatorResults) -> Iterator[Finding]:
    name, position, sequences = results.initiator.name, results.position, results.sequences
    if not sequences:
        yield Finding("no-event-tree", _("The initiating event {name} has no event tree.", name=name), position)
    total = sum(sequence.probability_lower for sequence in sequences.values())
    if bounded := [key for key, each in sequences.items() if any(part.solution.is_bounded for part in each.parts)]:
        yield bounds_only(bounded, position)
    if total > max((each.most for each in sequences.values()), default=1.0) * (1 + _OVERLAP_TOLERANCE):
        message = _(
            "The sequences of {name} add up to {total}, so they overlap: some paths do not exclude each other.",
            name=name,
            total=format_value(total, digits=7),
        )
        yield Finding("sequences-overlap", message, position)
