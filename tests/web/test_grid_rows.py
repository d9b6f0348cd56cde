"""The grid's requests, on files and on rows in the study."""

import html
import io
import re
import zipfile

import openpyxl
import pytest
import yaml

import riskloom
from riskloom.study.definition import Definition
from riskloom.study.evaluation import Evaluation
from riskloom.study.paths import listed_values
from riskloom.values.errors import Problems
from riskloom.web.grid.detection import row_techniques, vocabulary_for

HEAD = "ID,Item,Failure mode,S,O,D\n"


class Grid:
    """One analysis's grid, as its page uses it."""

    def __init__(self, http, name, table=""):
        self.http, self.query = http, {"name": name, "table": table}
        self.view = http.get("/grid/rows", params=self.query).json()

    def send(self, *rows, removed=()):
        answer = self.http.post("/grid/save", params=self.query, json={"rows": rows, "removed": removed}).json()
        self.view = self.view if "refusal" in answer else answer
        return answer

    def save(self, *rows, removed=()):
        answer = self.send(*rows, removed=removed)
        assert "refusal" not in answer
        return answer

    def results(self, name):
        place = [each["key"] for each in self.view["results"]].index(f"result:{name}")
        return [row["results"][place] and row["results"][place][0] for row in self.view["rows"]]

    @property
    def notes(self):
        return {(note["row"], note["column"]): note["text"] for note in self.view["notes"]}


def row(key=None, after=None, **cells):
    return {"key": key, "after": after, "cells": {f"field:{name}": str(text) for name, text in cells.items()}}


@pytest.fixture
def in_file(tmp_path, client):
    def open_grid(content, name="sheet.csv", method="fmea"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "study.yaml").write_text(f"format: 1\nanalyses:\n  a: {{method: {method}, file: {name}}}\n")
        return Grid(client(tmp_path), "a"), tmp_path / name

    return open_grid


def book(rows, merges=(), more_sheets=()):
    made, file = openpyxl.Workbook(), io.BytesIO()
    for sheet, cells in [(made.active, rows), *((made.create_sheet(name), each) for name, each in more_sheets)]:
        for each in cells:
            sheet.append(each)
    for merge in merges:
        made.active.merge_cells(merge)
    made.save(file)
    return file.getvalue()


@pytest.mark.parametrize("method", row_techniques())
def test_ratings_that_are_not_traced_give_the_same_results(method, tmp_path):
    (tmp_path / "study.yaml").write_text("format: 1\n" + row_techniques()[method].starter, encoding="utf-8")
    found = []
    for is_traced in (True, False):
        definition = Definition(tmp_path)
        definition.traces_ratings, study, problems = is_traced, Evaluation(definition), Problems()
        sheets = [each for each in map(study.analysis, study.analysis_names) if not each.costly]
        found.append([(listed_values(each, problems), list(each.findings())) for each in sheets])
        assert not problems.found
    assert found[0] == found[1]


@pytest.mark.parametrize("method", row_techniques())
def test_every_starter_can_be_edited(method, tmp_path, client):
    path = tmp_path / "study.yaml"
    path.write_text(text := "format: 1\n" + row_techniques()[method].starter, encoding="utf-8")
    before = yaml.load(text, yaml.BaseLoader)
    name = next(name for name, each in before["analyses"].items() if each["method"] == method)
    grid = Grid(client(tmp_path), name)
    rows = grid.view["rows"]
    assert len(rows) == len(before["analyses"][name].get("rows", ()))
    assert not [note for note in grid.view["notes"] if note["isFault"]]
    grid.save(*({"key": each["key"], "cells": each["cells"]} for each in rows))
    assert path.read_text(encoding="utf-8") == text
    if rows:  # typing every row anew gives the same results
        grid.save(*({"cells": each["cells"]} for each in rows), removed=[each["key"] for each in rows])
        groups = {
            f"field:{key}" for key, each in vocabulary_for(row_techniques()[method]).columns.items() if each.column.fill
        }
        for old, new in zip(rows, grid.view["rows"], strict=True):  # a blank grouping cell repeats the one above
            kept = {key: text for key, text in new["cells"].items() if key in old["cells"] or key not in groups}
            assert (kept, new["results"]) == (old["cells"], old["results"])


def test_rows_in_the_study_keep_their_comments_and_sources(tmp_path, client):
    text = """format: 1
safeguards:
  alarm: {label: Low level alarm}
analyses:
  a:
    method: fmea
    rows:
      # the pump
      - {id: P-09, failure_mode: Leak, severity: {value: 8, source: the 2025 review}, occurrence: 3, detection: 2}
      - {id: old, failure_mode: Wear, severity: 1, occurrence: 1, detection: 1}
      - {id: V-1, failure_mode: Jam, severity: 5, occurrence: 5, detection: 5}  # the valve
"""
    (path := tmp_path / "study.yaml").write_text(text)
    grid = Grid(client(tmp_path), "a")
    offered = {each["key"]: each["choices"] for each in grid.view["columns"]}
    assert offered["field:safeguards"] == [["alarm", "Low level alarm"]]
    assert [value for value, _meaning in offered["field:severity"]] == [str(n) for n in range(1, 11)]
    new = row(after=0, failure_mode="=1+1", severity=2, occurrence=2, detection=2, safeguards="alarm; a daily round")
    answer = grid.save(row(0, severity=9), new, row(2, occurrence=11), removed=[1])
    assert (answer["keys"], grid.results("rpn")) == ([0, 1, 2], ["54", "8", None])
    assert "off the scale" in grid.notes[2, "field:occurrence"]
    saved = path.read_text()
    assert "# the pump" in saved and "detection: 5}  # the valve" in saved
    first, second, _third = yaml.safe_load(saved)["analyses"]["a"]["rows"]
    assert first["severity"] == {"value": 9, "source": "the 2025 review"}
    assert (second["id"], second["failure_mode"]) == ("P-10", "=1+1")
    assert second["safeguards"] == ["alarm", "a daily round"]


def test_a_rating_is_fixed_in_its_own_cell(in_file):
    text = 'Pump FMEA;;;;;\r\n\r\nItem;Failure mode;S;O;D;Note\r\nPump;"Leak\nat seal";3-4;2;5;x\r\nTotal;;;;;\r\n'
    grid, path = in_file(text)
    assert "not one rating" in grid.notes[3, "field:severity"]
    assert [each["isRead"] for each in grid.view["rows"]] == [True, False]
    grid.save(row(3, severity=4))
    assert (grid.results("rpn"), path.read_bytes()) == (["40", None], text.replace("3-4", "4").encode())


def test_rows_keep_their_group_when_the_rows_above_come_and_go(in_file):
    grid, path = in_file(HEAD + "1,Fan,Stops,1,1,1\n2,Pump,Leak,2,2,2\n3,,Wear,3,3,3\n4,,Noise,4,4,4\n")
    assert grid.view["rows"][2]["inherited"] == {"field:item": "Pump"}
    answer = grid.save(row(after=3, item="Valve", failure_mode="Jam"), removed=[2])
    assert path.read_text() == HEAD + "1,Fan,Stops,1,1,1\n3,Pump,Wear,3,3,3\n5,Valve,Jam,,,\n4,Pump,Noise,4,4,4\n"
    assert (answer["keys"], answer["moved"]) == ([3], {"3": 2})


def test_a_row_leaves_its_group_alone_and_a_group_is_renamed_whole(in_file):
    grid, path = in_file(HEAD + "1,Pump,Leak,2,2,2\n2,,Wear,3,3,3\n3,,Noise,4,4,4\n")
    grid.save(row(1, item="Pump 1"))
    grid.save(row(2, item="Fan"))
    assert path.read_text() == HEAD + "1,Pump 1,Leak,2,2,2\n2,Fan,Wear,3,3,3\n3,Pump 1,Noise,4,4,4\n"


def test_a_merged_cell_has_one_value(in_file):
    rows = [["Failure mode", "S", "O", "D"], ["Leak", 9, 1, 1], ["Wear", None, 2, 1], ["Noise", None, 3, 1]]
    grid, path = in_file(book(rows, ["B2:B4"]), "sheet.xlsx")
    grid.save(removed=[1])
    assert grid.results("rpn") == ["18", "27"]
    grid.save(row(2, severity=5))
    assert grid.results("rpn") == ["10", "15"]
    before = path.read_bytes()
    assert "merged" in grid.send(row(after=1, failure_mode="Jam", severity=2))["messages"][0]
    assert "merged" in grid.send(row(1, severity=2), row(2, severity=3))["messages"][0]
    assert path.read_bytes() == before


def test_a_rating_that_a_formula_gives_follows_its_cells(in_file):
    rows = [["No", "Failure mode", "People", "Plant", "S", "O", "D"]]
    rows += [["=ROW()-1", mode, 1, 2, f"=MAX(C{n}:D{n})", 2, 2] for n, mode in ((2, "Leak"), (3, "Wear"))]
    grid, path = in_file(book(rows), "sheet.xlsx")
    grid.save({"key": 1, "cells": {"extra:People": "7"}})
    assert grid.results("rpn") == ["28", None]
    grid.save({"after": 1, "cells": row(failure_mode="Jam", occurrence=1, detection=1)["cells"] | {"extra:Plant": "3"}})
    assert [each["cells"]["field:id"] for each in grid.view["rows"]] == ["1", "2", "3"]
    assert grid.results("rpn")[1] == "3"
    before = path.read_bytes()
    answer = grid.send(row(1, severity=1))
    assert (answer["refusal"], "E2 holds a formula" in answer["messages"][0]) == ("copy", True)
    assert path.read_bytes() == before
    assert openpyxl.load_workbook(io.BytesIO(grid.http.get("/download").content)).active["E2"].value == 1


def test_a_column_is_added_when_it_is_first_filled(in_file):
    grid, path = in_file(HEAD + "1,Pump,Leak,2,2,2\n")
    grid.save({"key": 1, "cells": {"field:safeguards": "Alarm", "extra:Drawing": "P-104"}})
    assert path.read_text() == "ID,Item,Failure mode,S,O,D,Safeguards,Drawing\n1,Pump,Leak,2,2,2,Alarm,P-104\n"
    assert "another name" in grid.send({"key": 1, "cells": {"extra:Cause": "Age"}})["messages"][0]


def test_each_section_has_its_own_columns(in_file):
    grid, path = in_file("Failure mode,S,O,D\nLeak,1,2,3\n\nFailure mode,D,O,S\nJam,4,5,6\n")
    grid.save(row(1, severity=9), row(4, severity=9), row(after=4, failure_mode="Wear", severity=7))
    assert path.read_text() == "Failure mode,S,O,D\nLeak,9,2,3\n\nFailure mode,D,O,S\nJam,4,5,9\nWear,,,7\n"


def test_a_blank_workbook_is_filled_in(in_file):
    grid, path = in_file(row_techniques()["fmea"].load().starter_files()["fmea.xlsx"], "sheet.xlsx")
    assert grid.view["rows"] == []
    grid.save(row(failure_mode="Leak", severity=2, occurrence=3, detection=4))
    grid.save(row(after=1, failure_mode="Wear", severity=5, occurrence=5, detection=5))
    assert grid.results("rpn") == ["24", "125"]
    header, *rows = openpyxl.load_workbook(path, data_only=True).active.values
    assert [each[header.index("RPN")] for each in rows[:2]] == [24, 125]


def test_a_sheet_that_is_refused_can_be_put_right(in_file):
    grid, _path = in_file("Age (h),Failed\n100,yes\nsoon,yes\n300,yes\n", method="life_data")
    assert [(note["row"], note["column"]) for note in grid.view["notes"] if note["isFault"]] == [(2, "field:time")]
    grid.save(row(2, time=200))
    assert not [note for note in grid.view["notes"] if note["isFault"]]


def test_a_file_that_changed_on_disk_is_not_overwritten(in_file):
    grid, path = in_file(HEAD + "1,Pump,Leak,2,2,2\n")
    path.write_text(theirs := HEAD + "0,Fan,Stops,1,1,1\n1,Pump,Leak,2,2,2\n")
    assert (grid.send(row(1, severity=9))["refusal"], path.read_text()) == ("conflict", theirs)


@pytest.mark.parametrize(
    "edit", [row(0, severity=1), row(9, severity=1), row(1, colour=1), {"key": "x"}, row(1, failure_mode="x" * 40_000)]
)
def test_an_edit_that_fits_no_cell_is_refused(in_file, edit):
    grid, path = in_file(text := HEAD + "1,Pump,Leak,2,2,2\n")
    assert (grid.send(edit)["refusal"], path.read_text()) == ("refused", text)


def test_work_on_an_ods_file_goes_on_in_a_copy(in_file, tmp_path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    rows = (f"<table:table-row>{''.join(map(cell, each))}</table:table-row>" for each in (["Mode", *"SOD"], "x234"))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        space = 'xmlns:{0}="urn:oasis:names:tc:opendocument:xmlns:{0}:1.0"'.format
        spaces = " ".join(map(space, ["office", "table", "text"]))
        table = f'<table:table table:name="One">{"".join(rows)}</table:table>'
        archive.writestr("content.xml", f"<office:document {spaces}>{table}</office:document>")
    grid, path = in_file(file.getvalue(), "sheet.ods")
    assert (grid.view["isEditable"], grid.send(row(1, severity=9))["refusal"]) == (False, "copy")
    grid.http.post("/grid/copy", params=grid.query, json={})
    grid.save(row(1, severity=9))
    assert (riskloom.load(tmp_path).evaluate("a.max_rpn"), path.read_bytes()) == (108, file.getvalue())


def test_a_long_list_in_the_study_changes_only_where_it_is_edited_and_keeps_its_findings_in_place(study, client):
    rows = [
        f"      - {{id: r{n}, failure_mode: Leak, severity: 2, occurrence: 2, detection: 2}}\n" for n in range(1100)
    ]
    trial = study("analyses:\n  a:\n    method: fmea\n    rows:\n" + "".join(rows) + "criteria: {low: a.max_rpn < 9}\n")
    written, grid = trial.path.read_text(), Grid(client(trial.path), "a")
    grid.save(row(700, severity=80))
    grid.save(removed=[5])
    grid.save(row(after=600, failure_mode="Jam", severity=3, occurrence=3, detection=3))
    new = "      - {id: r1100, failure_mode: Jam, severity: 3, occurrence: 3, detection: 3}\n"
    expected = written.replace(rows[700], rows[700].replace("2", "80", 1)).replace(rows[5], "")
    assert trial.path.read_text() == expected.replace(rows[601], rows[601] + new)
    assert "80 is off the scale" in grid.notes[700, "field:severity"]
    assert grid.results("rpn")[600:603] == ["8", "27", "8"]


def test_a_bare_worksheet_is_edited(tmp_path, client):
    (path := tmp_path / "sheet.csv").write_text(HEAD + "1,Pump,Leak,2,2,2\n")
    Grid(client(path), "sheet").save(row(1, severity=9))
    assert path.read_text() == HEAD + "1,Pump,Leak,9,2,2\n"


@pytest.fixture
def importer(tmp_path, client):
    def start(content, name):
        (tmp_path / name).write_bytes(content)
        (tmp_path / "study.yaml").write_text("format: 1\ntitle: Import\n")
        return client(tmp_path)

    return start


def chosen(page):
    """What the import page's form would send."""
    selects = re.findall(r'(?s)<select[^>]*name="([^"]+)"[^>]*>(.*?)</select>', page.text)
    found = ((name, re.search(r'value="([^"]*)" selected', options)) for name, options in selects)
    return {name: html.unescape(value[1]) if value else "" for name, value in found}


def test_import_takes_the_corrections(importer, tmp_path):
    rows = [["Works"], ["Failure mode", "Severity", "Badness", "O", "D", "Effect"], ["Leak", 1, 9, 2, 2, "Ask Ann"]]
    http = importer(book([["Cover"]], more_sheets=[("Rev B", rows)]), "their book.xlsx")
    answers = chosen(http.get("/grid/import", params={"file": "their book.xlsx"}))
    assert [answers[key] for key in ("method", "sheet", "header", "column-1")] == ["fmea", "Rev B", "1", "severity"]
    answers |= {"file": "their book.xlsx", "column-1": "", "column-2": "severity", "column-5": ""}
    assert http.post("/grid/import", json=answers).json()["page"] == "/analysis?name=their_book"
    study = riskloom.load(tmp_path)
    assert study.evaluate("their_book.max_rpn") == 36
    assert study.evaluate('their_book.rows["1"].extra["Effect"]') == "Ask Ann"

    answers = chosen(http.get("/grid/import", params={"name": "their_book"}))
    assert answers["column-2"] == "severity"
    http.post("/grid/import", json=answers | {"name": "their_book", "column-1": "severity", "column-2": ""})
    assert riskloom.load(tmp_path).evaluate("their_book.max_rpn") == 4


def test_import_of_headers_that_nothing_knows(importer, tmp_path):
    http = importer(b"Werk Nord;Blatt 1\nWas;Bedeutung;Auftreten;Entdeckung\nLeck;3;4;5\n", "de.csv")
    assert chosen(http.get("/grid/import", params={"file": "de.csv"}))["method"] == ""
    answers = {"file": "de.csv", "method": "fmea", "header": "1"}
    assert "Choose a column" in http.post("/grid/import", json=answers).json()["messages"][0]
    answers |= {f"column-{n}": name for n, name in enumerate(["failure_mode", "severity", "occurrence", "detection"])}
    http.post("/grid/import", json=answers)
    assert riskloom.load(tmp_path).evaluate("de.max_rpn") == 60


@pytest.mark.parametrize(
    ("name", "message"), [("bad.xlsx", "corrupt"), ("no.csv", "does not exist"), ("../x.csv", "outside")]
)
def test_import_says_why_a_file_cannot_be_read(importer, name, message):
    assert message in importer(b"PK\x03\x04 torn", "bad.xlsx").get("/grid/import", params={"file": name}).text


def test_results_in_different_units_are_sorted_by_their_size(client, study):
    rows = [
        {"id": f"p{n}", "process": f"P{n}", "max_outage": "9 h", "recovery_target": time}
        for n, time in enumerate(["30 min", "2 h", "3 h"])
    ]
    trial = study(yaml.safe_dump({"analyses": {"b": {"method": "business_impact", "rows": rows}}}))
    view = Grid(client(trial.path), "b").view
    place = [each["key"] for each in view["results"]].index("result:earliest_recovery")
    shown = [each["results"][place][:2] for each in view["rows"]]
    assert shown == [["30\u00a0min", pytest.approx(0.5)], ["2\u00a0h", 2], ["3\u00a0h", 3]]
