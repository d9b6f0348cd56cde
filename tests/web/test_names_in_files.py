"""A rename, or a row that moves, changes no result where a user's own file holds the name."""

import pytest

import riskloom

from .test_grid_rows import Grid, book, row

PAGE = {"X-Page": "/"}
HACCP = """
analyses:
  plan:
    method: haccp
    rows: [{id: turbidity, step: Filters, hazard: Cysts, ccp: yes, critical_limit: ≤ 1 NTU}]
    log: %s
"""
LOPA = """
safeguards: {alarm: {label: High level alarm}}
analyses: {a: {method: lopa, file: a.csv, tolerable_frequency: 1e-4 /year}}
"""


@pytest.fixture
def opened(tmp_path, client):
    """Writes a study with its files, and gives a tab on it."""

    def open_study(text, files):
        for name, content in {"study.yaml": "format: 1" + text, **files}.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        tab = client(tmp_path)
        tab.get("/")
        return tab

    return open_study


@pytest.fixture
def value(tmp_path):
    return lambda formula: riskloom.load(tmp_path).evaluate(formula)


def edit(tab, action, path, text="", **more):
    return tab.post("/form/edit", json={"action": action, "path": path, "text": text, **more}, headers=PAGE).json()


def send(grid, confirmed=None, **edits):
    return grid.http.post("/grid/save", params=grid.query, json={"confirmed": confirmed, **edits}, headers=PAGE).json()


@pytest.mark.parametrize("header", ["turbidity", "Turbidity (NTU)", "turbidity [NTU]", '"turbidity, NTU"'])
def test_the_header_of_a_log_follows_its_row(opened, value, tmp_path, header):
    log = f"Plant log\ntime,{header}\n2026-01-01 08:00,0.3\n2026-01-01 09:00,1.4\n"
    Grid(opened(HACCP % "log.csv", {"log.csv": log}), "plan").save(row(0, id="clarity"))
    assert (tmp_path / "log.csv").read_text() == log.replace("urbidity", "larity").replace("Tl", "cl").replace(
        "tl", "cl"
    )
    assert value("plan.rows.clarity.breach_count") == 1


def test_a_log_in_the_study_or_a_workbook_follows_too(opened, value):
    rows = [["time", "turbidity (NTU)"], ["2026-01-01 08:00", 0.3], ["2026-01-01 09:00", 1.4]]
    for log in ("log.xlsx", "[{time: 2026-01-01 09:00, extra: {turbidity (NTU): 1.4}}]"):
        Grid(opened(HACCP % log, {"log.xlsx": book(rows)}), "plan").save(row(0, id="clarity"))
        assert value("plan.rows.clarity.breach_count") == 1


def test_a_name_that_a_log_would_take_for_its_own_column_is_refused(opened, tmp_path):
    log = "time,turbidity\n2026-01-01 09:00,1.4\n"
    answer = Grid(opened(HACCP % "log.csv", {"log.csv": log}), "plan").send(row(0, id="date"))
    assert "log.csv" in answer["messages"][0]
    assert (tmp_path / "log.csv").read_text() == log


@pytest.mark.parametrize("header", ["Alarm PFD", "PFD alarm", "layers.alarm.pfd"])
def test_a_layer_that_is_named_in_a_header_follows_its_safeguard(opened, value, tmp_path, header):
    sheet = f"id,cause,frequency,{header}\nA,Valve fails,0.1 /year,0.1\nB,Pump runs on,1 /year,0.01\n"
    assert "refusal" not in edit(opened(LOPA, {"a.csv": sheet}), "rename", ["safeguards", "alarm"], "level_alarm")
    assert (tmp_path / "a.csv").read_text() == sheet.replace("Alarm", "alarm").replace("alarm", "level_alarm")
    assert value("a.rows.B.mitigated_frequency * 1 year") == pytest.approx(0.01)


def test_a_layer_that_is_named_beside_its_number_follows_its_safeguard(opened, tmp_path):
    sheet = "id,cause,frequency,IPL 1,PFD 1\nA,Valve fails,0.1 /year,Alarm,0.1\n"
    assert "refusal" not in edit(opened(LOPA, {"a.csv": sheet}), "rename", ["safeguards", "alarm"], "siren")
    assert (tmp_path / "a.csv").read_text() == sheet.replace("Alarm", "siren")


def test_a_rename_that_would_change_a_number_is_asked_about(opened, tmp_path):
    sheet = "id,cause,frequency,Alarm PFD,Bund PFD,Alarm independent\nA,Valve fails,0.1 /year,0.1,0.01,no\n"
    tab = opened(LOPA, {"a.csv": sheet})
    answer = edit(tab, "rename", ["safeguards", "alarm"], "siren")
    assert answer["refusal"] == "question"
    assert "a: Its numbers change." in [text for text, _link in answer["items"]]
    assert (tmp_path / "a.csv").read_text() == sheet
    assert "refusal" not in edit(tab, "rename", ["safeguards", "alarm"], "siren", confirmed=answer["answer"])


@pytest.mark.parametrize(("label", "written"), [("Level switch", "Level switch"), ("A; B", "alarm"), ("", "alarm")])
def test_a_row_that_calls_a_safeguard_by_its_label_follows_the_label(opened, value, tmp_path, label, written):
    sheet = "id,cause,frequency,layers\nA,Valve fails,0.1 /year,high level alarm\n"
    tab = opened(LOPA.replace("alarm}}", "alarm, pfd: 0.1}}"), {"a.csv": sheet})
    assert "refusal" not in edit(tab, "set", ["safeguards", "alarm", "label"], label)
    assert (tmp_path / "a.csv").read_text() == sheet.replace("high level alarm", written)
    assert value("a.rows.A.mitigated_frequency * 1 year") == pytest.approx(0.01)
    assert ("label" in (tmp_path / "study.yaml").read_text()) == bool(label)


def test_a_formula_in_a_table_of_transitions_follows_its_parameter(opened, value):
    study = "\nparameters: {wear: 1 /h}\nanalyses: {m: {method: markov, file: m.csv, failed: down}}"
    tab = opened(study, {"m.csv": "from,to,rate\nup,down,2 * wear\ndown,up,6 /h\n"})
    assert "m.csv" in edit(tab, "remove", ["parameters", "wear"])["items"][0][0]
    assert "refusal" not in edit(tab, "rename", ["parameters", "wear"], "ageing")
    assert value("m.steady.down") == pytest.approx(0.25)


def test_a_list_of_junctions_follows_its_zone(opened, value, tmp_path):
    network = """[JUNCTIONS]\n J1 0 1\n J2 0 1\n[RESERVOIRS]\n R 50\n[PIPES]\n P1 R J1 10 200 100\n P2 J1 J2 10 200 100
[OPTIONS]\n Units LPS\n[END]\n"""
    study = """
analyses:
  town:
    method: water_supply
    network: town.inp
    horizon: 2 h
    zones: {low: {population: 100, junctions: zones.csv}, high: {population: 30, junctions: zones.csv}}
    outages: {burst: {lost: [pipe P2]}}
"""
    tab = opened(study, {"town.inp": network, "zones.csv": "junction;zone\nJ1;Low\nJ2;High\n"})
    assert "refusal" not in edit(tab, "rename", ["analyses", "town", "zones", "high"], "hill")
    assert (tmp_path / "zones.csv").read_text() == "junction;zone\nJ1;Low\nJ2;hill\n"
    assert value("town.outages.burst.person_hours / 1 h") == pytest.approx(60)


def test_a_unit_of_a_failure_log_follows_its_asset(opened, value):
    study = """
assets: {p1: {label: Duty pump}}
parameters: {count: log.assets.p1.failures}
analyses:
  log: {method: failure_log, file: log.csv, only: [p1], assets: [p1], observed: {from: 2025-01-01, to: 2026-01-01}}
"""
    log = "asset,failed at\np1,2025-02-13\nP1,2025-06-13\np2,2025-07-13\n"
    assert "refusal" not in edit(opened(study, {"log.csv": log}), "rename", ["assets", "p1"], "duty")
    assert value("count") == 2


@pytest.mark.parametrize("entry", ["10 /L", "{value: 10 /L, source: Survey}", "{concentration: 10 /L}"])
def test_a_renamed_pathogen_keeps_its_reference(opened, value, entry):
    study = "\nanalyses: {q: {method: qmra, volume: 1 L, pathogens: {cryptosporidium: %s}, barriers: {uv: 6}}}"
    tab, path = opened(study % entry, {}), ["analyses", "q", "pathogens", "cryptosporidium"]
    assert "another reference pathogen" in edit(tab, "rename", path, "rotavirus")["messages"][0]
    assert "refusal" not in edit(tab, "rename", path, "oocysts")
    assert value("q.pathogens.oocysts.daily_infection") == pytest.approx(1e-5 * 0.2, rel=1e-4)


BY_PLACE = """
parameters:
  second: a.rows["2"].rpn
analyses:
  a:
    method: fmea
    %s
"""
MODES = [("Pump", "Stops", 2), ("Valve", "Sticks", 3), ("Tank", "Leaks", 5)]
IN_STUDY = "rows:" + "".join(
    f"\n      - {{item: {item}, failure_mode: {mode}, severity: {rating}, occurrence: 2, detection: 2}}"
    for item, mode, rating in MODES
)
CELLS = [["Item", "Failure mode", "S", "O", "D"], *([*mode, 2, 2] for mode in MODES)]
FILES = {"a.csv": "".join(",".join(map(str, each)) + "\n" for each in CELLS), "a.xlsx": book(CELLS)}


@pytest.mark.parametrize("source", [IN_STUDY, "file: a.csv", "file: a.xlsx"])
@pytest.mark.parametrize("change", ["insert", "delete", "name it", "name another"])
def test_a_row_that_is_known_by_its_place_keeps_its_uses(opened, value, tmp_path, source, change):
    grid = Grid(opened(BY_PLACE % source, FILES), "a")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    first, second = (each["key"] for each in grid.view["rows"][:2])
    edits = {
        "insert": {"rows": [row(after=first, item="Fan", failure_mode="Stops", severity=9)]},
        "delete": {"removed": [first]},
        "name it": {"rows": [row(second, id="V")]},
        "name another": {"rows": [row(first, id="P")]},
    }[change]
    asked = send(grid, **edits)
    assert (asked["refusal"], len(asked["items"])) == ("question", 1)
    assert {path: path.read_bytes() for path in before} == before
    assert "refusal" not in send(grid, asked["answer"], **edits)
    assert value("second") == 3 * 2 * 2
    for _step in range(2):
        grid.http.post("/undo")
    assert {path: path.read_bytes() for path in before} == before


def test_a_row_at_the_end_moves_no_other_and_a_used_one_is_listed_before_it_goes(opened):
    grid = Grid(opened(BY_PLACE % "file: a.csv", FILES), "a")
    assert "refusal" not in send(grid, rows=[row(after=3, item="Fan", failure_mode="Stops")])
    assert send(grid, removed=[2])["messages"] == ["These places use 2"]


def test_rows_of_a_lone_worksheet_follow_each_other(opened, tmp_path):
    sheet = "id,cause,parent\nA,Worn seal,\nB,Grit,A\nC,Dry run,A\n"
    grid = Grid(opened("\nanalyses: {a: {method: fishbone, effect: Leak, file: a.csv}}", {"a.csv": sheet}), "a")
    pasted = [row(key, id=name) | {"spread": ["field:id"]} for key, name in ((1, "X"), (2, "Y"))]
    assert send(grid, rows=pasted)["messages"] == ["These places use A"]
    grid.save(row(1, id="seal"))
    assert (tmp_path / "a.csv").read_text() == sheet.replace("A", "seal")
    grid.http.post("/undo")
    assert (tmp_path / "a.csv").read_text() == sheet
    assert "refusal" not in send(Grid(grid.http, "a"), rows=[row(1, id="seal", cause="Cut seal"), row(2, id="grit")])
    assert (tmp_path / "a.csv").read_text() == "id,cause,parent\nseal,Cut seal,\ngrit,Grit,seal\nC,Dry run,seal\n"


def test_a_lopa_keeps_the_hazop_row_that_it_names_by_number(opened, value):
    study = """
safeguards: {alarm: {pfd: 0.1}, bund: {pfd: 0.01}}
analyses:
  h: {method: hazop, file: h.csv}
  a: {method: lopa, tolerable_frequency: 1e-4 /year, rows: [{id: A, hazop_row: 2, frequency: 1 /year}]}
"""
    sheet = "node,deviation,cause,consequence,safeguards\nTank,Low,Leak,Dry,alarm\nTank,High,Valve,Spill,bund\n"
    Grid(opened(study, {"h.csv": sheet}), "h").save(row(node="Pump", deviation="None", cause="Trip"))
    assert value("a.rows.A.mitigated_frequency * 1 year") == pytest.approx(0.01)


def test_a_rename_that_would_break_another_reader_of_the_file_is_refused(opened, tmp_path):
    plan = HACCP % "log.csv"
    log = "time,turbidity\n2026-01-01 09:00,1.4\n"
    tab = opened(plan + plan.replace("analyses:\n  plan", "  twin"), {"log.csv": log})
    assert "another analysis reads the file" in Grid(tab, "plan").send(row(0, id="clarity"))["messages"][0]
    assert (tmp_path / "log.csv").read_text() == log


def test_a_row_of_a_table_alongside_cannot_be_given_an_id_so_no_row_moves(opened, tmp_path):
    sheet = "Item,Failure mode,S,O,D,,Item,Failure mode,S,O,D\nPump,Stops,2,2,2,,Valve,Sticks,3,2,2\n"
    answer = Grid(opened(BY_PLACE % "file: a.csv", {"a.csv": sheet}), "a").send(removed=[1])
    assert "give the file an id column" in answer["messages"][0]
    assert (tmp_path / "a.csv").read_text() == sheet
