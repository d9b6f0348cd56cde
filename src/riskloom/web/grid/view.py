"""What the grid shows: the cells as they are written, the results of each row, and the findings in their places."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from math import isfinite
from typing import Any

from riskloom.core.blocks import Shown
from riskloom.core.field_shapes import shape_of
from riskloom.core.outputs import Results
from riskloom.core.presentation import label_and_meaning
from riskloom.report.cells import unit_size
from riskloom.report.text import fill_of, ink_on, shown_text, unmarked
from riskloom.study.evaluation import Evaluation
from riskloom.study.outline import is_new
from riskloom.values.display import Amount
from riskloom.values.errors import Finding, Problem, Problems, located
from riskloom.values.language import _
from riskloom.web.grid.choices import choices_for, labels_for
from riskloom.web.grid.model import Column, Rows
from riskloom.web.grid.tables import TableOf
from riskloom.web.labelling import in_column_words
from riskloom.web.remarks import Remarks
from riskloom.web.request_context import Visit
from riskloom.worksheets import Worksheet
from riskloom.worksheets.blank import Blank
from riskloom.worksheets.nested import is_list_of_names
from riskloom.worksheets.row_results import computed_outputs


@dataclass
class _Outcome:
    results: dict[str, Sequence[Shown]] = field(default_factory=dict)
    remarks: list[Finding | Problem] = field(default_factory=list)
    blank: Blank = field(default_factory=Blank)


def view(visit: Visit, table: TableOf, rows: Rows) -> dict[str, object]:
    outcome, currency = _outcome(visit, table), visit.definition.header.currency or ""
    products = table.results.products
    results = {name: cells for name, cells in outcome.results.items() if name in products or _adds(name, cells, rows)}
    results = {name: [] for name in products if not outcome.results} | results
    shown = {name: _result_cells(cells, currency) for name, cells in results.items()}
    lines = [
        {
            "key": line.key,
            "cells": line.cells,
            "inherited": line.inherited,
            "results": [cells[line.place] if line.place is not None and cells else None for cells in shown.values()],
            "isRead": line.place is not None,
        }
        for line in rows.lines
    ]
    return {
        "columns": [_column(each, outcome.blank, visit) for each in rows.columns],
        "results": _result_columns(table, results),
        "rows": lines,
        "notes": [] if is_new(visit.definition, table.analysis) else _notes(outcome.remarks, rows, table, visit),
    }


def _adds(name: str, cells: Sequence[Shown], rows: Rows) -> bool:
    """Whether a result fits in a cell, and says more than the column of that name."""
    given = ((line, cells[line.place]) for line in rows.lines if line.place is not None)
    new = next((cell for line, cell in given if cell is not None and cell != line.cells.get(f"field:{name}", "")), None)
    return new is not None and not isinstance(new, Mapping | list | Results)


def _outcome(visit: Visit, table: TableOf) -> _Outcome:
    """As much as can be computed. An analysis that is refused has no results, only its faults."""
    outcome, problems, study = _Outcome(), Problems(), Evaluation(visit.definition)
    problems.found += visit.definition.problems
    analysis: Any = None
    with problems.gathering():
        analysis = study.analysis(table.analysis)
    if isinstance(analysis, Worksheet):
        with problems.gathering(), located(analysis.position):
            outcome.remarks += analysis.findings()
        with problems.gathering():
            names = [name for name, each in computed_outputs(table.results).items() if each.listed]
            outcome.results = {name: [each.cell(name) for each in analysis.results] for name in names}
        with problems.gathering():
            outcome.blank = Blank() if table.part else analysis.blank()
    for slot in visit.definition.inputs(table.analysis).slots:
        with problems.gathering():
            study.number(slot)
    if problems.found:
        outcome.results, outcome.remarks = {}, [*dict.fromkeys(problems.found), *outcome.remarks]
    return outcome


def _column(column: Column, blank: Blank, visit: Visit) -> dict[str, object]:
    declared = column.declared
    label, meaning = label_and_meaning(declared.info.description or "") if declared else ("", "")
    if column.key.startswith("stored:"):
        meaning = _("The result as the file has it. It is checked, and not used.")
    choices = choices_for(declared, blank, visit.definition) if declared else ()
    return {
        "key": column.key,
        "title": column.title,
        "meaning": ": ".join(filter(None, (label, meaning))),
        "form": declared.form if declared else column.key.partition(":")[0],
        "isList": declared is not None and (declared.form == "names" or is_list_of_names(declared)),
        "labels": labels_for(declared) if declared else {},
        "isPresent": column.is_present,
        "choices": [(value if isinstance(value, str) else f"{value:g}", note) for value, note in choices],
    }


def _result_columns(table: TableOf, results: dict[str, Sequence[Shown]]) -> list[dict[str, object]]:
    """The score and the level are pinned, so that they stay in sight while the ratings are typed."""
    outputs = computed_outputs(table.results)
    coloured = [name for name, cells in results.items() if any(map(fill_of, cells))]
    pinned = [*[name for name in table.results.products if name in results][:1], *coloured[:1]] or list(results)[:1]
    described = {name: label_and_meaning(outputs[name].meaning) for name in results}
    return [
        {"key": f"result:{name}", "title": label, "meaning": f"{label}: {meaning}", "isPinned": name in pinned}
        for name, (label, meaning) in described.items()
    ]


def _result_cells(cells: Sequence[Shown], currency: str) -> list[object]:
    """Each as its text, the number to sort it by, and its colours."""
    known: dict[int, object] = {}
    units = Counter(value.unit for value in map(unmarked, cells) if isinstance(value, Amount))
    usual = max(units, key=units.__getitem__, default="")
    for cell in cells:
        if cell is not None and id(cell) not in known:
            fill = fill_of(cell)
            known[id(cell)] = [shown_text(cell, currency), _size(cell, usual), *([fill, ink_on(fill)] if fill else [])]
    return [known.get(id(cell)) for cell in cells]


def _size(cell: Shown, unit: str) -> float | None:
    """An amount is measured in `unit`, so that 30 min comes before 2 h."""
    value = unmarked(cell)
    if isinstance(value, Amount):
        value = value.value if value.unit == unit else value.value * unit_size(value.unit) / unit_size(unit)
    size = value.toordinal() if isinstance(value, date) else value
    return size if isinstance(size, int | float) and isfinite(size) else None


def _notes(remarks: Sequence[Finding | Problem], rows: Rows, table: TableOf, visit: Visit) -> list[dict[str, object]]:
    notes: list[dict[str, object]] = []
    cells, shape, general = {line.key: line.cells for line in rows.lines}, shape_of(table.row), Remarks(visit)
    for remark in remarks:
        spot = rows.spot(remark.position, remark.message) if remark.position else None
        row, column = spot if spot and spot[0] in cells else (None, None)
        is_fault = isinstance(remark, Problem)
        note: dict[str, object] = {"row": row, "column": column, "isFault": is_fault}
        if row is not None:
            note["text"] = in_column_words(shape, visit.plain(remark.message), cells[row].get(column or "", ""))
        elif is_fault:
            placed = general.remark(remark)
            note |= {"text": placed.message, "where": placed.where, "link": placed.link}
        else:
            note["text"] = visit.plain(remark.message)
        notes.append(note)
    return notes
