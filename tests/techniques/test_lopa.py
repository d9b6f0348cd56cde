from pathlib import Path

import numpy as np
import pytest

from riskloom import RiskloomError

EXAMPLE = Path(__file__).parents[2] / "examples" / "water-works"
ROW = "id: a, frequency: 1 /year, tolerable_frequency: 1e-4 /year"
HAZOP = """h: {method: hazop, rows: [{id: more, node: Tank, parameter: level, guideword: more, cause: Valve sticks,
                                   consequence: Overflow, safeguards: [Level switch, Good luck]}]}"""


def findings(trial):
    """The LOPA's own, without the register's."""
    return [finding.code for finding in trial.assess().outcomes["l"].findings]


def lopa(study, rows, more="", others=""):
    return study(f"""
        parameters: {{x: 1}}
        safeguards: {{switch: {{label: Level switch, pfd: 0.1}}, rounds: Operator's rounds}}
        analyses:
          l: {{method: lopa, rows: [{rows}], {more}}}
          {others}
    """)


@pytest.mark.parametrize("power", range(7))
def test_a_reduction_on_a_boundary_needs_the_lower_sil(study, power):
    layers = ", ".join(f"n{each}: 0.1" for each in range(7 - power))
    trial = lopa(study, f"{{id: a, frequency: x * 0.3 /year, tolerable_frequency: 3e-8 /year, layers: {{{layers}}}}}")
    assert trial("l.rows.a.required_sil") == max(power - 1, 0)
    assert list(trial("l.rows.a.required_sil", x=[1, 1 + 1e-9])) == [max(power - 1, 0), power]
    assert findings(trial) == ([] if power == 0 else ["redesign"] if power > 4 else ["above-tolerable"])


def test_causes_that_are_tolerable_alone_may_not_be_together(study):
    rows = "{consequence: Big fire, frequency: 0.6 /year}, {consequence: big  fire, frequency: 0.7 /year}"
    trial = lopa(study, rows, "tolerable_frequency: 1 /year")
    assert trial('l.consequences["Big fire"].required_risk_reduction') == pytest.approx(1.3)
    assert findings(trial) == ["above-tolerable"]
    assert {risk.rating.acceptability for risk in trial.assess().outcomes["l"].analysis.risks()} == {"intolerable"}


@pytest.mark.parametrize(
    ("fields", "reduction", "finding"),
    [
        ("layers: {switch: , again: {safeguard: switch}}", 1000, "credited-twice"),
        ("layers: [switch], failed_safeguard: switch", 10000, "layer-is-cause"),
        ("layers: [switch], cause: Level switch", 10000, "layer-is-cause"),
        ("layers: [switch], cause: The level switch sticks", 1000, "layer-may-be-cause"),
        ("layers: {BPCS: 0.01}", 100, "too-much-credit"),
        ("layers: {Ivan: {pfd: 0.01, kind: operator}}", 100, "too-much-credit"),
        ("layers: {switch: 0.01}", 100, "better-than-safeguard"),
    ],
)
def test_doubtful_credit(study, fields, reduction, finding):
    trial = lopa(study, f"{{{ROW}, {fields}}}")
    assert trial("l.rows.a.required_risk_reduction") == reduction
    assert findings(trial) == [finding, "above-tolerable"]


def test_required_pfd_leaves_room_for_every_cause_of_the_consequence(study):
    rows = [
        "{id: a, consequence: Fire, frequency: 1 /year, layers: {trip: 0.5, switch: }}",
        "{id: b, consequence: Fire, frequency: 0.3 /year, layers: {trip: 0.5}}",
        "{id: c, consequence: Fire, frequency: x * 0.002 /year}",
    ]
    trial = lopa(study, ", ".join(rows), "tolerable_frequency: 0.01 /year")
    assert trial("l.rows.a.layers.trip.required_pfd", x=[0, 1, 6]) == pytest.approx([0.025, 0.02, 0])


def test_a_safety_function_can_take_its_target_from_the_row_that_credits_it(study):
    function = (
        "f: {method: safety_function, subsystems: {s: {pfd: 0.002}}, target_pfd: l.rows.a.layers.trip.required_pfd}"
    )
    trial = lopa(study, f"{{{ROW}, layers: {{switch: , trip: f.pfd, again: f.pfd * 500}}}}", others=function)
    assert trial("l.rows.a.layers.trip.required_pfd") == pytest.approx(0.001)
    assert not trial("f.meets_target")
    assert (
        "common-source" in lopa(study, f"{{{ROW}, layers: {{trip: f.pfd, again: f.pfd}}}}", others=function).findings()
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (f"{ROW}, layers: [rounds]", "rounds has no pfd"),
        (f"{ROW}, layers: {{bund: {{label: Bund}}}}", "qualitative: true"),
        (f"{ROW}, layers: {{a: {{safeguard: swich}}}}", "did you mean switch"),
        (f"{ROW}, layers: {{bund: 10}}", "from 0 to 1"),
        (f"{ROW}, hazop_row: more", "say which HAZOP"),
        ("id: a, frequency: 1 /year", "has no tolerable_frequency"),
        ("id: a, tolerable_frequency: 1 /year", "has no frequency"),
    ],
)
def test_what_is_missing_is_never_a_credit(study, row, words):
    refusal = lopa(study, f"{{{row}}}").refusal()
    assert words in refusal
    assert "study.yaml:5" in refusal


def test_a_qualitative_lopa_counts_layers(study):
    trial = lopa(study, "{id: a, layers: [rounds, bund]}, {id: b}", "qualitative: true")
    assert (trial("l.rows.a.layer_count"), findings(trial)) == (2, ["no-layer"])
    assert trial.blocks("l")
    with pytest.raises(RiskloomError, match="qualitative"):
        trial("l.rows.a.mitigated_frequency")


def test_a_row_inherits_from_its_hazop_row(study):
    trial = lopa(study, f"{{{ROW}, hazop_row: more, layers: {{good luck: {{independent: false}}}}}}", others=HAZOP)
    assert (trial("l.rows.a.cause"), trial("l.consequences.Overflow.required_risk_reduction")) == ("Valve sticks", 1000)
    assert "Good luck has no pfd" in lopa(study, f"{{{ROW}, hazop_row: h.more}}", others=HAZOP).refusal()
    assert "did you mean more" in lopa(study, f"{{{ROW}, hazop_row: mor}}", others=HAZOP).refusal()


def from_sheet(study, headers, cells):
    sheet = f"ID;Cause;Frequency (/year);{headers};Tolerable frequency (/year)\na;Leak;0,5;{cells};1E-05\n"
    return study("analyses:\n  l: {method: lopa, file: l.csv}", {"l.csv": sheet})


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("IPL 1;PFD 1;IPL 2;PFD 2;IPL 3;PFD 3;Total PFD", "Dike;0,1;Relief;0,001;;;0,0001"),
        ("IPL 1;PFD;IPL 2;PFD", "Dike;0,1;Relief;1E-3"),
        ("IPL;PFD;IPL;PFD", "Dike;0,1;Relief;1E-3"),
        ("IPL 1 description;IPL 2 description;IPL 1 PFD;IPL 2 PFD", "Dike;Relief;0,1;0,001"),
        ("Dike PFD;Relief PFD (%);Alarm PFD;Required PFD;PFD", "0,1;0,1;N/A;0,2;0,0001"),
        ("Probability of ignition;Occupancy;IPL 1", "0,1;0,1;0,01"),
        ("Modifier 1;Modifier 1 probability;Рівень захисту 1;PFD 1", "Night;0,1;Обвалування;0,001"),
        ("Protection layers: dike;IPL relief valve", "0,1;1E-3"),
        ("Layers", '"dike: 0.1; relief: {pfd: 0.001}"'),
    ],
)
def test_layers_in_columns(study, headers, cells):
    assert from_sheet(study, headers, cells)("l.rows.a.required_risk_reduction") == 5


def test_a_column_of_chances_is_not_passed_over_in_silence(study):
    trial = from_sheet(study, "BPCS;Dike PFD", "0,1;0,00001")
    assert (trial("l.rows.a.required_risk_reduction"), findings(trial)) == (0.5, ["column-not-credited"])


def test_a_consequence_filled_from_above_is_checked_against_the_hazop(study):
    sheet = "HAZOP row,Consequence,Frequency,Tolerable frequency,Good luck PFD\n,Fire,1 /y,2 /y,\nmore,,1 /y,2 /y,1\n"
    trial = study(
        f"safeguards: {{Level switch: {{pfd: 0.1}}}}\nanalyses:\n  l: {{method: lopa, file: l.csv}}\n  {HAZOP}",
        {"l.csv": sheet},
    )
    assert findings(trial) == ["consequence-differs"]


@pytest.mark.parametrize("headers", ["IPL 1;PFD 1;IPL 2;PFD 2", "IPL;PFD;IPL;PFD"])
def test_a_blank_pfd_in_a_sheet_is_refused_at_its_layer(study, headers):
    refusal = from_sheet(study, headers, "Dike;;Relief;0,01").refusal()
    assert "Dike has no pfd" in refusal
    assert "l.csv" in refusal


def test_one_test_interval_moves_the_whole_chain_of_the_example(command):
    chain = [
        "chlorine_trip.pfd",
        "overdose_lopa.rows.overdose.mitigated_frequency * 1 year",
        "overdose_bow_tie.frequency * 1 year",
        "criteria.overdose_is_tolerable",
    ]
    *before, met = command("eval", EXAMPLE, *chain).out.split()
    *after, still_met = command("eval", EXAMPLE, *chain, "--set", "analyser_test_interval=2 years").out.split()
    trip, row, event = np.array(after, float) / np.array(before, float)
    assert (met, still_met) == ("true", "false")
    assert trip > 2
    assert (row, event) == pytest.approx((trip, trip))
    explained = command("explain", EXAMPLE, "criteria.overdose_is_tolerable").out
    assert all(name in explained for name in ("high_residual_trip", "chlorine_trip.pfd", "analyser_test_interval"))


def with_columns(study, headers, *rows):
    lines = [f"ID,Cause,Consequence,Frequency (/year),{headers}", *(f"r{n},x,y,1,{row}" for n, row in enumerate(rows))]
    text = "analyses: {l: {method: lopa, file: l.csv, tolerable_frequency: 1 /year}}"
    return study(text, {"l.csv": "\n".join(lines)})


@pytest.mark.parametrize(
    "header",
    ["Resulting PFD", "Cumulative PFD", "PFD sum", "Mitigated PFD", "Сумарний PFD", "Загальне PFD", "Non-IPL PFD"],
)
def test_a_column_that_is_no_layer_earns_no_credit(study, header):
    trial = with_columns(study, f"Alarm PFD,Non-return valve PFD,{header}", "0.1,0.01,0.001")
    assert trial("l.rows.r0.mitigated_frequency * 1 year") == pytest.approx(0.001)


def test_columns_that_name_their_parts_stand_beside_other_layers(study):
    headers = "layers.alarm.pfd,layers.trip.pfd,layers.trip.independent,Bund PFD,modifiers.night"
    trial = with_columns(study, headers, "0.1,0.2,no,0.01,0.5")
    assert trial("l.rows.r0.mitigated_frequency * 1 year") == pytest.approx(0.1 * 0.01 * 0.5)
    assert trial("l.rows.r0.layers.alarm.pfd") == 0.1
    assert not {"column-not-credited", "mark-not-placed"} & set(findings(trial))


def test_a_total_under_any_header_is_pointed_out(study):
    headers = "Alarm PFD,Bund PFD,System PFD"
    assert "total-credited" in findings(with_columns(study, headers, "0.1,0.01,0.001", "0.1,,0.1"))
    assert "total-credited" not in findings(with_columns(study, headers, "0.1,0.01,0.001", "0.1,,0.01"))


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("IPL 1,PFD 1,Independent?,IPL 2,PFD 2,Independent?", "alarm,0.1,Yes,round,0.2,No"),
        ("IPL 1,IPL 1 independent,PFD 1,IPL 2,PFD 2", "round,No,0.2,alarm,0.1"),
        ("Alarm PFD,Round PFD,Alarm credited,Round credited", "0.1,0.2,так,ні"),
        ("IPL,Independent?,PFD,IPL,Independent?,PFD", "round,N,0.2,alarm,Y,0.1"),
        ("Alarm PFD,Round PFD,Independent of the cause", "0.1,0.2,no"),
        ("Alarm PFD,Round PFD,Is it independent Y/N", "0.1,0.2,N"),
        ("Alarm PFD,Round PFD,Credit taken", "0.1,0.2,no"),
        ("Alarm PFD,Round PFD,Незалежний від причини", "0.1,0.2,ні"),
        ("Alarm PFD,Round PFD,IPL?", "0.1,0.2,no"),
        ("Alarm PFD,Independent,Round PFD,Independent", "0.1,1,0.2,0"),
        ("Operator round PFD,Alarm PFD,Round independent", "0.2,0.1,no"),
        ("IPL 1,PFD 1,IPL 2,PFD 2,Round credited", "round,0.2,alarm,0.1,no"),
        ("Alarm PFD,Round PFD,Round credited", "0.1,,no"),
        ("IPL 1,PFD 1,IPL 2,PFD 2,IPL 2 independent", "alarm 2,0.1,,,no"),
        ("IPL,PFD,IPL,PFD", "alarm,0.1,No,"),
    ],
)
def test_a_sheet_can_say_that_a_layer_is_not_independent(study, headers, cells):
    assert with_columns(study, headers, cells)("l.rows.r0.mitigated_frequency * 1 year") == pytest.approx(0.1)


def test_a_denial_of_credit_that_names_no_layer_is_not_passed_over_in_silence(study, command):
    trial = with_columns(study, "Alarm PFD,Independence confirmed by audit", "0.1,no")
    assert trial.findings().count("mark-not-placed") == 1
    assert "[mark-not-placed]" in command("eval", trial.path, "l.required_sil").err
    assert "mark-not-placed" not in with_columns(study, "Alarm PFD,Alarm independent", "0.1,no").findings()


def test_a_layer_spelt_twice_counts_once(study):
    trial = lopa(study, f"{{{ROW}, layers: {{Gas alarm: {{value: 0.1, source: book}}, gas_alarm: 0.1}}}}")
    assert trial("l.rows.a.mitigated_frequency * 1 year") == pytest.approx(0.1)


@pytest.mark.parametrize("modifiers", ["0.05", "[0.5, 0.1]"])
def test_modifiers_need_no_names(study, modifiers):
    trial = lopa(study, f"{{{ROW}, modifiers: {modifiers}}}")
    assert trial("l.rows.a.mitigated_frequency * 1 year") == pytest.approx(0.05)
    assert with_columns(study, "Modifiers", "0.05")("l.rows.r0.mitigated_frequency * 1 year") == pytest.approx(0.05)


def test_a_safeguard_that_the_hazop_row_lists_twice_keeps_its_one_credit(study):
    trial = study("""
        safeguards: {bund: {pfd: 0.01}}
        analyses:
          h:
            method: hazop
            rows: [{id: more, node: tank, parameter: level, guideword: more, cause: c, safeguards: [bund, bund]}]
          l: {method: lopa, rows: [{id: a, hazop_row: more, frequency: 1 /year, tolerable_frequency: 1 /year}]}
    """)
    assert trial("l.rows.a.mitigated_frequency * 1 year") == pytest.approx(0.01)
