"""The grid and the import under a person's hands, with slow saves."""

import io
from datetime import datetime

import openpyxl
import pytest
import yaml

import riskloom

BOTH = pytest.mark.parametrize("person", ["chromium", pytest.param("firefox", marks=pytest.mark.slow)], indirect=True)
HEAD = "ID,Item,Failure mode,S,O,D\n"
PAGE = "/analysis?name=a"
TREE = b"""<opsa-mef><define-fault-tree name="t"><define-gate name="top"><and><basic-event name="a"/>
<basic-event name="b"/></and></define-gate></define-fault-tree></opsa-mef>"""
DATA = b"""<opsa-mef><model-data><define-basic-event name="a"><float value="0.5"/></define-basic-event>
<define-basic-event name="b"><exponential><float value="0.01"/><system-mission-time/></exponential></define-basic-event>
</model-data></opsa-mef>"""


@pytest.fixture
def sheet(study, person, tmp_path):
    def open_sheet(content, name="sheet.csv", more=""):
        study(f"analyses:\n  a: {{method: fmea, file: {name}}}\n{more}", {name: content})
        return person(tmp_path, PAGE), tmp_path / name

    return open_sheet


def drop(user, **files):
    given = [{"name": name.replace("_", "."), "mimeType": "", "buffer": content} for name, content in files.items()]
    user.tab.page.set_input_files("#drop input", given)


@BOTH
def test_a_new_hazop_keeps_its_columns_and_carries_a_blank_node_down(person, study, slow_saves):
    trial = study("analyses:\n  a: {method: hazop}\n")
    user = person(trial.path, PAGE)
    headers = user.read(".tabulator-col:not(.result)")
    assert user.read(".grid-faults li, .fault") == []
    slow_saves()
    user.click(user.column("Node"))
    user.type("Tank\t\t\tHigh\tStuck\n")
    user.press("Home")
    user.type("\t\tflow\t\tNone\tClog\n")
    user.compare_with_a_fresh_load()
    assert user.read(".tabulator-col:not(.result)") == headers
    assert yaml.safe_load(trial.path.read_text())["analyses"]["a"]["rows"] == [
        {"node": "Tank", "deviation": "High", "cause": "Stuck"},
        {"node": "Tank", "parameter": "flow", "deviation": "None", "cause": "Clog"},
    ]


@BOTH
def test_rows_that_were_out_of_sight_show_what_was_pasted_and_saved(sheet, slow_saves):
    user, path = sheet(HEAD + "".join(f"F{n},Pump,Leak {n},2,2,2\n" for n in range(200)))
    user.click(user.column("S"))
    user.press("Control+ArrowDown", "Control+ArrowUp")
    slow_saves(0.5)
    user.paste("5\n" * 200)
    user.press("Control+ArrowDown")
    user.wait()
    assert set(user.read(user.column("RPN"))) == {"20", ""}
    user.tab.evaluate("document.querySelector('.tabulator-tableholder').scrollTo(0, 0)")
    user.see(f"document.querySelector('{user.column('ID')}').textContent", "F0")
    assert (set(user.read(user.column("S"))), set(user.read(user.column("RPN")))) == ({"5"}, {"20"})
    user.compare_with_a_fresh_load()
    assert path.read_text().count(",5,2,2") == 200


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Item", "Failure mode", "S", "O", "D", "RPN", "Due"])
    for n, row in enumerate([["Pump", "Leak", 2, 3, 4], [None, "Jam", 5, 5, 5], ["Valve", "Sticks", 1, 2, 3]], 2):
        book.active.append([*row, f"=C{n}*D{n}*E{n}"])
    book.save(content)
    return content.getvalue()


@BOTH
def test_typing_goes_on_after_a_refusal_is_closed_with_the_mouse(sheet):
    user, path = sheet(workbook(), "sheet.xlsx")
    user.click(".tabulator-cell.form-stored")
    user.type("9\n")
    user.see_words("#refusal[open]", "F2 holds a formula")
    user.click("#refusal button", -1)
    user.press("Home")
    user.type("\tWear\n")
    user.click(user.column("S"))
    user.type("7\n")
    user.compare_with_a_fresh_load()
    cells = openpyxl.load_workbook(path).active
    assert [cells[each].value for each in ("B3", "C2", "F2")] == ["Wear", 7, "=C2*D2*E2"]


def test_copied_rows_keep_their_item_and_pass_over_formulas_and_a_typed_date_is_a_date(sheet):
    user, path = sheet(workbook(), "sheet.xlsx")
    user.click(".tabulator-cell.line", 1)
    user.press("Control+c")
    user.click(user.column("Item"), 3)
    user.press("Control+v")
    user.see_words("#notice", "Cells that keep their formulas: 1")
    user.click(user.column("Item"))
    user.paste("Motor\tBurns\t6\t6\t6\t216\t5.1.2027")
    user.click(user.column("S"), 2)
    user.press("Shift+End", "Delete")
    user.compare_with_a_fresh_load()
    assert list(openpyxl.load_workbook(path).active.values)[1:] == [
        ("Motor", "Burns", 6, 6, 6, "=C2*D2*E2", datetime(2027, 1, 5)),
        ("Pump", "Jam", 5, 5, 5, "=C3*D3*E3", None),
        ("Valve", "Sticks", None, None, None, "=C4*D4*E4", None),
        ("Pump", "Jam", 5, 5, 5, "=C5*D5*E5", None),
    ]


def test_a_semicolon_file_keeps_its_commas_its_dates_sort_by_time_and_a_rating_shows_its_meaning(sheet):
    text = "ID;Failure mode;S;O;D;Due\n1.1;Leak;2;2;2;25.12.2026\n1.2;Jam;3;3;3;03.01.2027\n1.3;Wear;4;4;4;26.11.2026\n"
    user, path = sheet(text)
    user.click(user.column("O"))
    user.type("2,5\n")
    user.click(user.column("S"), 1)
    assert user.read("#grid-detail p")[0].startswith("S 3 — ")
    user.compare_with_a_fresh_load()
    assert path.read_text() == text.replace(";2;2;2", ";2;2,5;2")
    user.click(".tabulator-col.form-date .tabulator-col-title")
    user.see_texts(user.column("ID"), "1.3", "1.1", "1.2", "")


def test_a_row_s_uses_follow_its_id_and_are_listed_before_it_is_deleted(sheet, tmp_path):
    user, path = sheet(HEAD + "F1,Pump,Leak,2,3,4\nF2,Pump,Jam,1,1,1\n", more="criteria: {low: a.rows.F1.rpn < 30}\n")
    user.click(user.column("ID"))
    user.type("seal\n")
    user.press("ArrowUp", "Control+Delete")
    user.see_texts("#question[open] li", "Criteria › low")
    user.click("#question button", -1)
    user.compare_with_a_fresh_load()
    assert "a.rows.seal.rpn" in (tmp_path / "study.yaml").read_text()
    assert path.read_text() == HEAD + "seal,Pump,Leak,2,3,4\nF2,Pump,Jam,1,1,1\n"


def test_an_entry_is_refused_when_its_row_has_moved_on_disk_and_accepted_when_another_has_changed(sheet):
    user, path = sheet(HEAD + "F1,Pump,Leak,2,2,2\nF2,Pump,Jam,3,3,3\n")
    user.click(user.column("S"))
    user.type("9")
    path.write_text(moved := HEAD + "F2,Pump,Jam,3,3,3\nF1,Pump,Leak,2,2,2\n")
    user.type("\n")
    user.see_texts("#refusal[open] .unsaved", "9")
    user.click("#refusal button", -1)
    user.see_texts(user.column("ID"), "F2", "F1", "")
    user.click(user.column("S"))
    user.type("8")
    path.write_text(moved.replace("Leak", "Drip"))
    user.type("\n")
    user.compare_with_a_fresh_load()
    assert path.read_text() == HEAD + "F2,Pump,Jam,8,3,3\nF1,Pump,Drip,2,2,2\n"


def test_the_layers_of_a_lopa_are_picked_from_the_safeguards(person, study):
    trial = study("""
        safeguards: {alarm: {label: Level alarm, pfd: 0.1}, bund: {label: The bund, pfd: 0.01}}
        analyses:
          a:
            method: lopa
            rows:
              - {id: s, cause: Overfill, consequence: Spill, frequency: 1 /year, tolerable_frequency: 1e-4 /year}
        """)
    user = person(trial.path, PAGE)
    user.click(user.column("Layers"))
    for place in (0, 1):
        user.press("Alt+ArrowDown")
        user.click("#grid-choices li", place)
    user.compare_with_a_fresh_load()
    assert "layers: [alarm, bund]" in trial.path.read_text()
    assert trial("a.rows.s.mitigated_frequency * 1 year") == pytest.approx(1e-3)


def test_the_import_keeps_the_chosen_header_row_and_counts_the_rows_of_the_corrected_columns(person, tmp_path):
    rows = [f"{'Leak' if n < 6 else ''},{n + 1},1,1\n" for n in range(8)]
    text = (
        "Pump study,,,\nPrepared by,Failure mode,Severity,Occurrence\n,,,\nFailure mode,Wie schwer,Wie oft,Wie spät\n"
    )
    user = person(tmp_path)
    drop(user, de_csv=(text + "".join(rows)).encode())
    choices = {"method": "fmea", "header": "3", "column-1": "severity", "column-2": "occurrence"}
    for name, choice in (choices | {"column-3": "detection"}).items():
        user.choose(f"#import [name={name}]", choice)
        user.see(f"location.search.includes('{name}={choice}')")
    user.see_texts(".import-ready", "Rows: 8")
    assert user.tab.evaluate("document.querySelector('[name=header]').value") == "3"
    user.click("#import .primary")
    user.see_words("[data-role=count]", "Rows: 8")
    assert riskloom.load(tmp_path).evaluate("de.max_rpn") == 8


def test_dropped_files_are_all_read_and_follow_the_mission_time_and_a_refused_one_leaves_nothing(person, tmp_path):
    user = person(tmp_path)
    drop(user, tree_xml=TREE[:-9])
    user.see_words("#refusal[open]", "tree.xml:2")
    user.click("#refusal button", -1)
    assert list(tmp_path.iterdir()) == []
    drop(user, tree_xml=TREE, data_xml=DATA)
    user.see("location.search", "?name=tree")
    user.go("/section")
    user.replace(("path", "mission_time", "value"), "100 h\n")
    user.wait()
    found = riskloom.load(tmp_path).evaluate('tree.gates["top"].probability')
    assert found == pytest.approx(0.31606028)  # 0.5 (1 − e⁻¹)


@BOTH
def test_rows_that_are_known_by_place_get_ids_before_they_move(sheet, slow_saves):
    rows = "Item,Failure mode,S,O,D\nPump,Leak,2,2,2\nValve,Sticks,3,3,3\nTank,Cracks,4,4,4\n"
    user, path = sheet(rows, more='parameters:\n  valve: a.rows["2"].rpn\n')
    slow_saves(0.5)
    user.click(user.column("Item"))
    user.press("Control+Delete")
    user.see_words("#question", "by its number")
    user.click("#question [value=yes]")
    user.wait()
    user.see_texts(user.column("ID"), "2", "3", "")
    user.click(user.column("S"))
    user.type("5\n")
    user.compare_with_a_fresh_load()
    assert riskloom.load(path.parent).evaluate("valve") == 5 * 3 * 3
