"""A rename changes no result, and a name that is taken is refused."""

import csv
import json
import shutil
from datetime import datetime
from pathlib import Path

import pytest

from riskloom import Quantity, RiskloomError
from riskloom.core.field_shapes import members, shape_of
from riskloom.core.registry import SECTIONS, built_in
from riskloom.core.technique import load_target
from riskloom.formats.files import Files
from riskloom.formats.yaml_edits import applied, plain
from riskloom.formats.yaml_nodes import as_nodes
from riskloom.formats.yaml_writing import Writer
from riskloom.study.definition import Definition
from riskloom.study.evaluation import Evaluation
from riskloom.study.names import NameIndex, Symbol
from riskloom.study.paths import listed_values
from riskloom.study.renaming import rename_symbol
from riskloom.values.errors import Position, Problems
from riskloom.values.formulas import parse_formula
from riskloom.web.grid.detection import row_techniques

EXAMPLES = Path(__file__).parents[2] / "examples"


def renamed(definition, symbol, new, index=None):
    edits, files, _after = rename_symbol(definition, index or NameIndex(definition), symbol, new)
    tree = as_nodes(applied(definition.tree, edits), Position(str(definition.path), 1))
    return Definition(definition.path, files=Files({**definition.files.contents, **files}), tree=tree)


def numbers_in(value):
    if isinstance(value, dict):
        return [number for inner in value.values() for number in numbers_in(inner)]
    value = value.value if isinstance(value, Quantity) else value
    return [] if isinstance(value, str | datetime) or value is None else [float(value)]


def numbers(definition, *, costly):
    """Sorted within each analysis, since some results are listed by name. Draws follow a parameter's name."""
    assert definition.problems == []
    study, problems, found = Evaluation(definition), Problems(), []
    for analysis in map(study.analysis, study.analysis_names):
        if not analysis.random and (costly or not analysis.costly):
            found += sorted(numbers_in(listed_values(analysis, problems)))
            found.append(sum(len(risk.safeguards) for risk in analysis.risks()))
        for slot in definition.inputs(analysis.name).slots:
            study.number(slot)
    problems.refuse_if_any()
    return found


def check_every_name(path, share=1, *, costly=True):
    definition = Definition(path)
    index, before = NameIndex(definition), numbers(definition, costly=costly)
    assert index.symbols()
    for symbol in index.symbols()[::share]:
        after = numbers(renamed(definition, symbol, "друга_назва", index), costly=costly)
        assert after == pytest.approx(before, rel=1e-9, abs=0), symbol


@pytest.mark.parametrize("method", built_in())
def test_renaming_any_name_of_a_starter_changes_no_result(command, tmp_path, method):
    command("new", tmp_path, "--method", method)
    check_every_name(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("example", sorted(path.parent.name for path in EXAMPLES.glob("*/study.yaml")))
def test_renaming_any_name_of_an_example_changes_no_result(tmp_path, example):
    check_every_name(shutil.copytree(EXAMPLES / example, tmp_path / example), costly=False)


def undeclared(shape, path, seen):
    if shape.form == "name" and shape.refers is None:
        yield path
    elif shape.item:
        yield from undeclared(shape.item, path, seen)
    elif shape.model and shape.model not in seen:
        for key, member in members(shape.model).items():
            yield from undeclared(member.shape, f"{path}.{key}", {*seen, shape.model})


def test_every_field_that_takes_a_name_declares_what_it_refers_to():
    models = {name: each.load().inputs_model() for name, each in built_in().items()}
    models |= {name: load_target(target) for name, target in SECTIONS.items()}
    assert [path for name, model in models.items() for path in undeclared(shape_of(model), name, set())] == []


LINKED = """
    parameters: {q: 0.1, spare: 0.3}
    safeguards: {alarm: {label: High level alarm, pfd: q}}
    analyses:
      support:
        method: fault_tree
        gates: {lost: {or: [battery, "main bus"]}}
        events: {battery: q, "main bus": 0.2}
      leak:
        method: event_tree
        frequency: 1 /year
        events: {trip: {gate: support.lost}}
        sequences: {safe: [not trip], harm: [trip]}
      chain:
        method: markov
        transitions: {both up: {one up: 2 /h}, one up: {both up: 1 /h, none up: 1 /h}, none up: {one up: 1 /h}}
        failed: none up
      tie:
        method: bow_tie
        top_event: Overflow
        threats: {a: {frequency: 1 /year, barriers: [High level alarm, Bund]}}
        qualitative: true
      sheet: {method: fmea, file: modes.csv}
    criteria:
      rare: support.importance["main bus"].birnbaum + chain.steady["one up"] + safeguards.alarm.pfd < 9
"""
MODES = "id,item,failure mode,severity,occurrence,detection,failure rate,safeguards\n"
MODES += "A,Pump,Stops,5,3,2,spare * 1 /h,Fence; alarm\n"


@pytest.fixture
def linked(study):
    return Definition(study(LINKED, {"modes.csv": MODES}).path)


@pytest.mark.parametrize(
    ("symbol", "new", "formula", "expected"),
    [
        (Symbol(("analyses", "chain", "states"), "one up"), "degraded", "chain.steady.degraded", 2 / 5),
        (Symbol(("analyses", "support", "gates"), "lost"), "no power", "leak.sequences.harm.probability", 0.28),
        (Symbol(("analyses",), "support"), "power", "leak.sequences.harm.probability", 0.28),
        (Symbol(("analyses", "leak", "events"), "trip"), "cut", "leak.sequences.safe.probability", 0.72),
        (Symbol(("analyses", "support", "events"), "main bus"), "bus", "if(criteria.rare, 1, 0)", 1),
        (Symbol(("parameters",), "spare"), "share", "sheet.rows.A.failure_rate * 1 h", 0.3),
    ],
)
def test_a_rename_follows_through_links_formulas_and_files(linked, symbol, new, formula, expected):
    found = Evaluation(renamed(linked, symbol, new)).evaluate(parse_formula(formula))
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


def test_uses_are_listed_with_their_places_and_a_label_is_left_as_it_is(linked):
    alarm = Symbol(("safeguards",), "alarm")
    uses = NameIndex(linked).uses_of(alarm)
    assert {(use.path[:2], use.role) for use in uses} == {
        (("analyses", "tie"), "label"),
        (("analyses", "sheet"), "name"),
        (("criteria", "rare"), "name"),
    }
    assert all(use.position for use in uses)
    edits, files, _after = rename_symbol(linked, NameIndex(linked), alarm, "siren")
    assert not any(edit.path[:2] == ("analyses", "tie") for edit in edits)
    assert list(files.values()) == [MODES.replace("alarm", "siren").encode()]


@pytest.mark.parametrize(
    ("symbol", "new"),
    [
        (Symbol(("analyses", "support", "events"), "battery"), "lost"),
        (Symbol(("parameters",), "q"), "support"),
        (Symbol(("analyses", "chain", "states"), "one up"), "none up"),
        (Symbol(("safeguards",), "alarm"), "bund"),
        (Symbol(("safeguards",), "alarm"), "fence"),
    ],
)
def test_a_name_that_is_taken_or_would_capture_other_words_is_refused(linked, symbol, new):
    with pytest.raises(RiskloomError, match="already in use"):
        rename_symbol(linked, NameIndex(linked), symbol, new)


def test_an_outcome_is_renamed_in_every_tree_so_its_end_state_stays_whole(study):
    tree = "{method: event_tree, frequency: 1 /h, events: {e: 0.25}, sequences: {%s}}"
    first = tree % "a: {path: [e], outcome: dry}, b: [not e]"
    second = tree % "a: {path: [e], outcome: dry}, b: {path: [not e], outcome: wet}"
    text = f"parameters: {{total: two.end_states.dry.frequency}}\nanalyses: {{one: {first}, two: {second}}}"
    definition = Definition(study(text).path)
    index = NameIndex(definition)
    symbol = index.symbol_at(("analyses", "two", "sequences", "a", "outcome"))
    after = Evaluation(renamed(definition, symbol, "empty", index))
    assert after.evaluate(parse_formula("total * 1 h")) == pytest.approx(0.5)
    with pytest.raises(RiskloomError):
        renamed(definition, symbol, "wet", index)


@pytest.mark.parametrize("method", row_techniques())
def test_renaming_any_name_changes_no_result_when_the_rows_are_in_a_file(command, tmp_path, method):
    command("new", tmp_path, "--method", method)
    data = plain(Definition(tmp_path).tree)
    for name, fields in data["analyses"].items():
        if rows := fields.pop("rows", None):
            fields["file"] = f"{name}.csv"
            with (tmp_path / fields["file"]).open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, dict.fromkeys(key for row in rows for key in row))
                writer.writeheader()
                writer.writerows({key: as_cell(value) for key, value in row.items()} for row in rows)
    (tmp_path / "study.yaml").write_text(json.dumps({"format": 1, **data}))
    check_every_name(tmp_path, costly=False)


def as_cell(value):
    if isinstance(value, dict):
        return value.get("value") or Writer().flow(value)
    return "; ".join(map(as_cell, value)) if isinstance(value, list) else value
