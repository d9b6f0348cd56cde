"""A worksheet's rows as they were read, before any formula in them is evaluated."""

import gc
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from riskloom.core.host import Host
from riskloom.core.kinds import Slot
from riskloom.formats.yaml_nodes import Text
from riskloom.values.errors import Finding, Position, Problems, RiskloomError
from riskloom.values.formulas import Formula, parse_formula
from riskloom.values.language import _
from riskloom.worksheets.columns import Declared, columns_of
from riskloom.worksheets.row import Row
from riskloom.worksheets.scores import ScoreScale

MOST_TRACED_ROWS = 2000
"""In a longer sheet, `explain` stops at a row's results. The numbers are the same."""
MOST_FINDINGS = 200
NO_GROUP = "—"
"""In a grouping column: blank, and not the same as above."""
_PLAIN = frozenset((str, Text, int, float, bool))


class SheetColumn(NamedTuple):
    """A column that the user has. `header` is theirs, or empty for a field that is written in the study."""

    role: str
    """`field`, `part` (one category of a rating), `stored` (a result that the sheet holds) or `extra`."""
    name: str
    header: str = ""


@dataclass
class Sheet:
    rows: list[Row] = field(default_factory=list)
    columns: list[SheetColumn] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    slots: list[Slot] = field(default_factory=list)
    """Numbers of a file that are evaluated by the study."""
    with_formulas: Collection[int] = ()
    """The places of the rows that hold any slot."""
    stored: dict[str, dict[int, str]] = field(default_factory=dict)
    """For each result that the file holds too, its text by the row's place."""
    unread: dict[tuple[int, str], str] = field(default_factory=dict)
    """The text of each cell that gave no value, or only a part of one, by the row's place and the field."""
    origin: Callable[[], str] | None = None
    """Says which sheet, header row and columns were taken."""
    technique_doubts: Callable[[], Iterable[Finding]] = tuple
    """Gives the signs that a bare file is meant for another technique."""
    position: Position | None = None
    """That of a file's header."""

    def bound(self, study: Host) -> list[Any]:
        """The rows, with each number evaluated by `study` when it is read."""
        if not self.with_formulas:
            return self.rows
        return [row.bound(study) if place in self.with_formulas else row for place, row in enumerate(self.rows)]

    def has(self, name: str) -> bool:
        """Whether the user has this field as a column."""
        return any(each.role in ("field", "part") and each.name.partition(" ")[0] == name for each in self.columns)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Making many rows would set off sweeps for garbage, which find none and take half of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def at_most(findings: Iterable[Finding]) -> Iterator[Finding]:
    """A long sheet may have one fault in every row. Past the limit, each kind of finding is only counted."""
    counts, first_left = Counter[str](), dict[str, Finding]()
    for finding in findings:
        counts[finding.code] += 1
        if counts[finding.code] <= MOST_FINDINGS:
            yield finding
        else:
            first_left.setdefault(finding.code, finding)
    for code, finding in first_left.items():
        message = _("Further findings of this kind, from here on: {count}", count=counts[code] - MOST_FINDINGS)
        yield Finding(code, message, finding.position)


def unread_finding(name: str, reason: str, position: Position | None) -> Finding:
    message = _("{name} is left without a value: {reason}. Correct the cell", name=name, reason=reason)
    return Finding("unreadable-cell", message, position)


def sheet_in_study(rows: Sequence[Row], row_type: type[Row], study: Host) -> Sheet:
    names = {*study.parameter_names, *study.analysis_names}
    to_bind = {
        place for place, row in enumerate(rows) if not _PLAIN.issuperset(map(type, filter(None, vars(row).values())))
    }
    sheet, problems, columns = Sheet(list(rows), with_formulas=to_bind), Problems(), columns_of(row_type)
    seen: set[str] = set()
    scales = {name: each.kind for name, each in columns.items() if isinstance(each.kind, ScoreScale)}
    for place, row in enumerate(rows):
        vars(row)["id"] = row.id or str(place + 1)
        if row.id in seen:
            problems.add(_("two rows have the id {name}; give each its own", name=row.id), row.position_of("id"))
        seen.add(row.id)
        for name, scale in scales.items():
            if isinstance(text := row._node.get(name), str):
                _settle_rating(sheet, place, name, text, scale, names)
    problems.refuse_if_any()
    given = {key for row in rows for key in row._node} | {"id"}
    own = [name for name, each in columns.items() if (each.info.alias or name) in given and name != "extra"]
    sheet.columns = [column for name in own for column in _columns_for(columns[name], rows)]
    sheet.columns += [SheetColumn("extra", key, key) for key in dict.fromkeys(key for row in rows for key in row.extra)]
    return sheet


def _columns_for(declared: Declared, rows: Sequence[Row]) -> Iterator[SheetColumn]:
    """A mapping of factors has a column for each."""
    if declared.column.rest:
        keys = dict.fromkeys(key for row in rows for key in getattr(row, declared.name))
        yield from (SheetColumn("part", f"{declared.name} {key}", key) for key in keys)
    else:
        yield SheetColumn("field", declared.name)


def _settle_rating(sheet: Sheet, place: int, name: str, text: str, scale: ScoreScale, names: Collection[str]) -> None:
    row = sheet.rows[place]
    slot = vars(row)[name]
    if slot is None:
        sheet.unread[place, name] = text
        try:
            scale.rate(text)
        except RiskloomError as error:
            sheet.findings.append(unread_finding(name, error.problems[0].message, row.position_of(name)))
    elif isinstance(slot, Slot) and (rating := scale.written(text)) is not None and str(rating) != text:
        paths = slot.formula.paths if isinstance(slot.formula, Formula) else ()
        if not any(path[0] in names for path in paths):
            slot.formula = parse_formula(repr(rating), slot.position)
