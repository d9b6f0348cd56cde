"""Through the workbench's own routes: a rename changes no result, and undo restores every byte."""

import random
import re
import shutil
from datetime import date
from pathlib import Path

import pytest

from riskloom import Quantity
from riskloom.core.registry import built_in
from riskloom.study.definition import Definition
from riskloom.study.evaluation import Evaluation
from riskloom.study.names import NameIndex
from riskloom.study.outline import subject_at
from riskloom.study.paths import listed_values
from riskloom.study.sources import NAMED_SECTIONS
from riskloom.study.starters import starter_study
from riskloom.values.errors import Problems

EXAMPLES = Path(__file__).parents[2] / "examples"
SLOW = pytest.mark.slow
TEXTS = ["0.25", "3 h", "", "Насос: #1", "a, b", "two\nlines", "=1+1", "0,5", "25.12.2026", "top"]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def flattened(value):
    if isinstance(value, dict):
        return [number for inner in value.values() for number in flattened(inner)]
    value = value.value if isinstance(value, Quantity) else value
    value = value.toordinal() if isinstance(value, date) else value
    return [] if isinstance(value, str) or value is None else [float(value)]


def numbers(folder):
    """Sorted within each analysis, since some results are listed by name. Draws follow a parameter's name."""
    definition = Definition(folder)
    study, problems, found = Evaluation(definition), Problems(), []
    for analysis in map(study.analysis, study.analysis_names):
        if not (analysis.random or analysis.costly):
            found += sorted(flattened(listed_values(analysis, problems)))
        for slot in definition.inputs(analysis.name).slots:
            study.number(slot)
    assert definition.problems + problems.found == []
    return found + [float(study.number(slot)) for slot in definition.criteria.values()]


def write_starter(folder, *methods):
    for name, content in starter_study(methods).items():
        (folder / name).write_bytes(content)


def rename_each_name(tab, folder):
    written, before = contents(folder), numbers(folder)
    keys = {
        use.symbol: use.path for use in NameIndex(Definition(folder)).uses if use.role == "definition" and use.is_key
    }
    assert keys
    tab.get("/")
    for symbol, path in keys.items():
        answer = tab.post("/form/edit", json={"action": "rename", "path": path, "text": "друга_назва"}).json()
        assert "refusal" not in answer, symbol
        assert contents(folder) != written
        assert numbers(folder) == pytest.approx(before, rel=1e-9), symbol
        tab.post("/undo")
        assert contents(folder) == written


@pytest.mark.parametrize(
    "method",
    [each if each in ("markov", "event_tree", "lopa") else pytest.param(each, marks=SLOW) for each in built_in()],
)
def test_renaming_each_name_of_a_starter_changes_no_result(client, tmp_path, method):
    write_starter(tmp_path, method)
    rename_each_name(client(tmp_path), tmp_path)


@SLOW
@pytest.mark.parametrize("example", sorted(path.parent.name for path in EXAMPLES.glob("*/study.yaml")))
def test_renaming_each_name_of_an_example_changes_no_result(client, tmp_path, example):
    folder = shutil.copytree(EXAMPLES / example, tmp_path / example)
    rename_each_name(client(folder), folder)


def edit_a_form(tab, definition, chance):
    section = chance.choice([each for each in (*NAMED_SECTIONS, *["analyses"] * 5) if definition.entries(each)])
    entry = subject_at(definition, (section, str(chance.choice(list(definition.entries(section))))))
    subject = chance.choice([each for each in entry.walk() if each.path[-1] != "method"])
    is_text = isinstance(subject.opened()[1], str)
    action = chance.choice(["set", "set", "remove", "up"] if is_text else ["add", "rename", "remove", "down", "kind"])
    text = chance.choice(["and", "at_least", "lognormal", "value"] if action == "kind" else TEXTS)
    return action, tab.post("/form/edit", json={"action": action, "path": subject.path, "text": text})


def edit_a_grid(tab, definition, chance):
    names = [name for name, node in definition.entries("analyses").items() if "rows" in node or "file" in node]
    query = {"name": chance.choice(names or [""])}
    view = tab.get("/grid/rows", params=query).json()
    if not view.get("rows"):
        return edit_a_form(tab, definition, chance)
    key, cells = chance.choice(view["rows"])["key"], {chance.choice(view["columns"])["key"]: chance.choice(TEXTS)}
    edits = [{"rows": [{"key": key, "cells": cells}]}, {"rows": [{"after": key, "cells": cells}]}, {"removed": [key]}]
    edit = chance.choice(edits)
    return "remove" if "removed" in edit else "set", tab.post("/grid/save", params=query, json=edit)


def comments(state):
    texts = (content for path, content in state.items() if path.suffix == ".yaml")
    return sorted(found.strip() for text in texts for found in re.findall(rb"(?:^| )# .*", text, re.MULTILINE))


@pytest.mark.parametrize("seed", [0, *(pytest.param(each, marks=SLOW) for each in range(1, 30))])
def test_undoing_random_edits_restores_every_file_byte_for_byte(client, tmp_path, seed):
    chance, folder = random.Random(seed), tmp_path / "study"
    if seed % 2:
        folder.mkdir()
        write_starter(folder, *chance.sample(sorted(built_in()), 6))
    else:
        shutil.copytree(EXAMPLES / "water-works", folder)
    tab, states = client(folder), [contents(folder)]
    tab.get("/")
    for _edit in range(40):
        action, answer = chance.choice([edit_a_form, edit_a_form, edit_a_grid])(tab, Definition(folder), chance)
        assert answer.status_code == 200
        if (state := contents(folder)) != states[-1]:
            assert "refusal" not in answer.json()
            assert action == "remove" or comments(state) == comments(states[-1])
            states.append(state)
    assert len(states) > 15
    for step, expected in (("/undo", states[-2::-1]), ("/redo", states[1:])):
        for state in expected:
            tab.post(step)
            assert contents(folder) == state
