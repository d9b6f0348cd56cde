"""Whether a rename changes a result all the same. A worksheet may also read a name as words.

A LOPA, for one, guesses a layer's kind from its name, and a log of work orders takes `P1` and `P-1` for one unit.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress

from riskloom.study.definition import Definition
from riskloom.study.evaluation import Evaluation
from riskloom.study.names import NameIndex, Symbol
from riskloom.study.paths import listed_values
from riskloom.values.errors import Problems, RiskloomError
from riskloom.values.language import _
from riskloom.values.quantity import Quantity
from riskloom.worksheets import Worksheet


def list_effects(before: Definition, after: Definition, index: NameIndex, symbol: Symbol) -> Iterator[tuple[str, str]]:
    """Each worksheet that writes the name and would change, with a sentence on how."""
    if symbol.namespace in (("analyses",), ("parameters",)):
        return  # only formulas name these
    old, new = Evaluation(before), Evaluation(after)
    users = (use.path[1] for use in index.uses if use.symbol == symbol and use.path[0] == "analyses")
    for name in map(str, dict.fromkeys(users)):
        with suppress(RiskloomError):  # it has no results as it is
            if isinstance(sheet := old.analysis(name), Worksheet) and not (sheet.costly or sheet.random):
                yield from ((name, effect) for effect in _compare(name, old, new))


def _compare(name: str, old: Evaluation, new: Evaluation) -> Iterator[str]:
    numbers, findings = _compute(old, name)
    try:
        new_numbers, new_findings = _compute(new, name)
    except RiskloomError as error:
        yield error.problems[0].message
        return
    if len(numbers) != len(new_numbers) or not all(map(math.isclose, numbers, new_numbers)):
        yield _("Its numbers change.")
    codes, new_codes = (Counter(code for code, _message in each) for each in (findings, new_findings))
    yield from (_("A finding goes: {text}", text=dict(findings)[code]) for code in codes - new_codes)
    yield from (_("A finding appears: {text}", text=dict(new_findings)[code]) for code in new_codes - codes)


def _compute(study: Evaluation, name: str) -> tuple[list[float], list[tuple[str, str]]]:
    """The numbers are sorted, since some results are listed by name."""
    analysis, problems = study.analysis(name), Problems()
    values = listed_values(analysis, problems)
    problems.refuse_if_any()
    return sorted(_list_numbers(values)), [(each.code, each.message) for each in analysis.findings()]


def _list_numbers(value: object) -> Iterator[float]:
    if isinstance(value, Mapping):
        for inner in value.values():
            yield from _list_numbers(inner)
    elif isinstance(number := value.value if isinstance(value, Quantity) else value, int | float):
        yield from () if math.isnan(number) else (number,)
