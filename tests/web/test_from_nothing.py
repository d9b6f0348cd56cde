"""Analyses that are built from nothing in a browser, then renamed, cut down and undone."""

import math

import pytest
import yaml

import riskloom


class Builder:
    """A person at a new analysis, in a new study."""

    def __init__(self, person, folder, method):
        self.user, self.path, self.name = person(folder, "/"), folder / "study.yaml", method
        self.user.click(f"[data-post='/add/empty'][data-name={method}]")
        self.user.see("location.pathname", "/analysis")
        self.user.wait()
        self.page = self.user.tab.page

    def entry(self, name):
        return self.page.get_by_role("group", name=name, exact=True)

    def type(self, text):
        self.user.type(text + "\n")
        self.user.wait()

    def enter(self, scope, label, text):
        scope.get_by_role("textbox", name=label, exact=True).or_(
            scope.get_by_role("combobox", name=label, exact=True)
        ).first.click()
        self.user.press("Control+a")
        self.type(text)

    def value(self, output):
        return riskloom.load(self.path).evaluate(f"{self.name}.{output}")

    def undo(self, steps):
        for _step in range(steps):
            self.page.get_by_role("button", name="Undo").click()
            self.user.wait()


def test_a_dynamic_tree_with_a_cold_spare(person, tmp_path):
    tree = Builder(person, tmp_path, "dynamic_fault_tree")
    tree.entry("top").get_by_label("Kind").select_option(label="Spare")
    tree.user.wait()
    for name in ("duty", "standby"):
        tree.enter(tree.entry("top"), "A cause, in words or by name", name)
        tree.type("0.001 /h")
    tree.enter(tree.entry("standby"), "Dormancy", "0")
    tree.page.get_by_text("More fields").last.click()
    tree.page.get_by_role("button", name="+ Time").click()
    tree.enter(tree.page, "Time", "1000 h")
    built, erlang = tree.path.read_bytes(), 1 - 2 / math.e
    assert tree.value("probability") == pytest.approx(erlang)
    tree.enter(tree.page, "Name of standby", "reserve")
    assert tree.value("probability") == pytest.approx(erlang)
    tree.page.get_by_label("Remove reserve", exact=True).last.click()
    tree.page.get_by_role("button", name="Remove it anyway").click()
    tree.user.compare_with_a_fresh_load()
    assert tree.value("probability") == pytest.approx(1 - 1 / math.e)
    tree.undo(2)
    assert tree.path.read_bytes() == built


def test_a_safety_function_of_one_channel(person, tmp_path):
    trip = Builder(person, tmp_path, "safety_function")
    trip.enter(trip.page, "New name", "sensor")
    trip.type("1e-6 /h")
    trip.enter(trip.entry("sensor"), "Test interval", "1000 h")
    trip.enter(trip.entry("sensor"), "Repair time", "8 h")
    built = trip.path.read_bytes()
    assert trip.value("pfd") == pytest.approx(1e-6 * (1000 / 2 + 8), rel=1e-3)
    trip.enter(trip.page, "Name of sensor", "level")
    trip.page.get_by_label("Remove level", exact=True).click()
    trip.user.see_words("#results", "Subsystems")
    trip.undo(2)
    trip.user.compare_with_a_fresh_load()
    assert trip.path.read_bytes() == built


def test_a_water_safety_plan(person, tmp_path):
    plan = Builder(person, tmp_path, "water_safety_plan")
    user = plan.user
    user.click(user.column("ID"))
    user.type("H1\tIntake\tCattle in the river\tMicrobial\t4\t5\n")
    user.press("Home")
    plan.type("\t\tFuel spill\tChemical\t1\t4")
    built = plan.path.read_bytes()
    user.see_texts(user.column("Raw score"), "20", "4", "")
    user.click(user.column("ID"))
    user.press("Control+Delete")
    user.see_texts(user.column("Raw score"), "4", "")
    user.compare_with_a_fresh_load()
    (row,) = yaml.safe_load(plan.path.read_text())["analyses"][plan.name]["rows"]
    assert (row["id"], row["step"]) == ("H2", "Intake")
    plan.undo(1)
    assert plan.path.read_bytes() == built


@pytest.mark.parametrize("method", ["failure_log", "asset_threat"])
def test_a_new_worksheet_about_assets_has_their_column(person, tmp_path, method):
    assert "Asset" in Builder(person, tmp_path, method).user.read(".tabulator-col")
