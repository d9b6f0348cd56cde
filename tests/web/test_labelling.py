"""Beside a form, a message names fields and choices as the form does."""

import pytest

from riskloom.study.definition import Definition
from riskloom.web.labelling import in_form_words


@pytest.mark.parametrize(
    ("method", "message", "shown"),
    [
        (
            "bow_tie",
            "add it, or mark the analysis qualitative: true",
            "add it, or mark the analysis “Qualitative” = “yes”",
        ),
        ("markov", "write steps: 12 in place of time, or", "write “Steps” = 12 in place of “Time”, or"),
        ("markov", "from_state goes with file; remove it", "“From-state” goes with “File”; remove it"),
        ("markov", "add failed: [a, b]", "add “Failed states” = a, b"),
        ("markov", "write steps: time", "write “Steps” = time"),
        ("markov", "it takes time to repair", "it takes time to repair"),
        ("safety_function", "not in the mode high_demand; give", "not in the mode “high demand”; give"),
        ("safety_function", "not stated: systematic_capability (level)", "not stated: “Systematic capability” (level)"),
    ],
)
def test_keys_and_their_values_are_shown_in_the_words_of_the_form(tmp_path, method, message, shown):
    (tmp_path / "study.yaml").write_text(f"format: 1\nanalyses: {{x: {{method: {method}}}}}")
    assert in_form_words(Definition(tmp_path), ("analyses", "x"), message)[0] == shown
