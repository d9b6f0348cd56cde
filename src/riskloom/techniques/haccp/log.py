"""The log of readings: each control point's history, its breaches, and drift toward a limit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from datetime import datetime, timedelta
from functools import cached_property
from itertools import groupby
from typing import Annotated, NamedTuple

import numpy as np

from riskloom.extend import Array, Finding, Name, Names, Position, Problems, Refers, RiskloomError, _, field, suggestion
from riskloom.formats.yaml_nodes import Text
from riskloom.techniques.haccp.limits import Limits, Measure, read_measure
from riskloom.worksheets import ROWS, Column, Row, RowSource
from riskloom.worksheets.dates import Dates
from riskloom.worksheets.header_units import split_unit
from riskloom.worksheets.sheet import Sheet, unread_finding
from riskloom.worksheets.words import NARROW, says_nothing

_MOMENT = re.compile(r"([^:]+?)(?:[T ,]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?:Z|\s?([AaPp])[Mm])?)?")
FEWEST_FOR_TREND, _SIGNIFICANCE = 5, 0.05


class Entry(Row):
    signature = ("time|date",)
    has_data_in_other_columns = True

    point: Annotated[str, Column("ccp | control point | critical control point | step | tag | ккт | етап")] = field(
        "Point: the plan's row, by its id or its step", "", refers=Refers("rows", loose=True)
    )
    date: Annotated[str, Column("day | дата", fill=True)] = field("Date: the day, if the time does not give it", "")
    time: Annotated[str, Column("timestamp | date time | date and time | when | час | дата і час | дата та час")] = (
        field("Time: when it was read, as 2026-12-25 08:00", "")
    )
    value: Annotated[str, Column("reading | result | measured | measurement | показ | показник | результат")] = field(
        "Value: the reading; a bare number is in the limit's unit", ""
    )
    unit: Annotated[str, Column("units | uom | одиниці | од вим")] = field("Unit: that of a bare number", "")
    extra: Mapping[Name, str] = field(
        "Extra: columns of your own, by header", {}, refers=Refers("rows", loose=True, with_unit=True)
    )


class Log(RowSource):
    rows: Sequence[Entry] | None = ROWS

    @classmethod
    def expand(cls, node: object) -> object:
        return {"file": node} if isinstance(node, str) else {"rows": node} if isinstance(node, list) else node


class Reading(NamedTuple):
    time: datetime
    value: float
    breach: bool
    row: Entry


class Drift(NamedTuple):
    """A straight line through the last readings that heads for a limit. Times are hours from the first reading."""

    start: float
    end: float
    start_value: float
    limit: float
    time_to_limit: float


@dataclass
class History:
    limits: Limits
    readings: list[Reading] = dataclass_field(default_factory=list)

    @cached_property
    def hours(self) -> Array:
        return np.array([(each.time - self.readings[0].time) / timedelta(hours=1) for each in self.readings])

    @cached_property
    def excursions(self) -> list[list[Reading]]:
        """Each unbroken run of breaches."""
        return [list(run) for breach, run in groupby(self.readings, lambda each: each.breach) if breach]

    def worst(self, run: Sequence[Reading]) -> float:
        low, high = self.limits.lower, self.limits.upper
        beyond = [
            (0 if low is None else max(low - r.value, 0)) + (0 if high is None else max(r.value - high, 0)) for r in run
        ]
        return run[int(np.argmax(beyond))].value

    def drift(self, window: int) -> Drift | None:
        """The least-squares line through the last readings, if Student's t finds its slope significant."""
        hours, values = self.hours[-window:], np.array([each.value for each in self.readings[-window:]])
        if len(values) < FEWEST_FOR_TREND or not np.ptp(hours) or not np.ptp(values) or self.readings[-1].breach:
            return None
        from scipy.special import stdtrit

        across, freedom = hours - hours.mean(), len(values) - 2
        slope = float(across @ (values - values.mean()) / (across @ across))
        line = values.mean() + slope * across
        error = np.sqrt(np.sum((values - line) ** 2) / freedom / (across @ across))
        limit = self.limits.upper if slope > 0 else self.limits.lower
        if limit is None or abs(slope) <= stdtrit(freedom, 1 - _SIGNIFICANCE / 2) * error:
            return None
        return Drift(hours[0], hours[-1], line[0], limit, max(float((limit - line[-1]) / slope), 0.0))


def _moment_text(row: Entry) -> str:
    # A workbook gives a date its midnight.
    day = re.sub(r"[T ]00:00(:00)?$", "", row.date) if row.time else row.date
    clock = row.time
    if hours := re.fullmatch(r"(\d\d?(?:\.\d+)?) h", clock):  # a time of day, as a workbook gives it
        clock = str(timedelta(seconds=round(float(hours[1]) * 3600)))
    return clock if len(clock) >= 8 and not clock[:3].count(":") else f"{day} {clock}".strip()


def _moment(text: str, dates: Dates) -> datetime:
    if found := _MOMENT.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in found.group(2, 3, 4))
        is_valid = (hours, minutes, seconds) <= ((12, 59, 59) if found[5] else (24, 0, 0)) and max(
            minutes, seconds
        ) < 60
        if found[5]:
            hours = hours % 12 + 12 * (found[5] in "Pp")
        if is_valid and (day := dates.read(found[1])):
            with suppress(OverflowError):
                return datetime(day.year, day.month, day.day) + timedelta(hours=hours, minutes=minutes, seconds=seconds)
    raise RiskloomError(_("{text} is not a time; write it as 2026-12-25 08:00", text=text or "—"))


def _without_unit(header: str) -> tuple[str, str]:
    return split_unit(header.translate(NARROW).strip())


def header_unit_of(sheet: Sheet, name: str) -> str:
    """What stands in brackets, or after a comma, in a field's header."""
    return next((_without_unit(each.header)[1] for each in sheet.columns if each[:2] == ("field", name)), "")


def _judged(text: str, unit: str, limits: Limits) -> tuple[float, bool]:
    """A reading and whether it breaches. `<0.05`, below what the meter sees, counts as 0.05 where that settles it."""
    measure = read_measure(text.lstrip("<> "))
    value = Measure(measure.number, measure.unit or unit).in_unit(limits.unit)
    if text[0] not in "<>":
        return value, limits.breached_by(value)
    way = -np.inf if text[0] == "<" else np.inf
    nearest = limits.breached_by(float(np.nextafter(value, way)))
    passed = limits.lower if way < 0 else limits.upper
    if nearest != limits.breached_by(way) or (nearest and passed is not None and (value - passed) * way < 0):
        raise RiskloomError(_("{text} could be inside the limits or outside them", text=text))
    return value, nearest


class Logbook:
    """A log has a row for each reading, or a row for each time and a column for each point."""

    def __init__(self, sheet: Sheet, points: Names, limits: Mapping[str, Limits | None]) -> None:
        self._sheet, self._points, self._limits = sheet, points, limits
        moments = (_MOMENT.fullmatch(_moment_text(row)) for row in sheet.rows if isinstance(row, Entry))
        self._dates = Dates(found[1] for found in moments if found)
        self._value_unit = header_unit_of(sheet, "value")
        titles = {each.name: _without_unit(each.name) for each in sheet.columns if each.role == "extra"}
        self._wide = {title: (name, unit) for title, (name, unit) in titles.items() if points.find(name)}
        self.histories: dict[str, History] = {}
        self.findings: list[Finding] = list(sheet.findings)
        self._left_out: dict[str, Position | None] = {}
        problems = Problems()
        for row in sheet.rows:
            assert isinstance(row, Entry)
            with problems.gathering(row.position_of("time" if row.time else "date")):
                self._read(row)
            if len(problems.found) >= 20:
                break
        if not sheet.has("value"):
            numeric = (title for row in sheet.rows[:100] for title, text in row.extra.items() if text[:1].isdigit())
            self._left_out |= {title: sheet.position for title in numeric if title not in self._wide}
        problems.refuse_if_any()
        for history in self.histories.values():
            history.readings.sort(key=lambda each: each.time)
        for name, position in self._left_out.items():
            message = _(
                "The readings of “{name}” are not checked: no row of that name has a limit in numbers", name=name
            )
            hint = "" if points.find(name) else suggestion(name, [key for key, each in limits.items() if each])
            self.findings.append(Finding("readings-not-checked", message + hint, position))

    def origin(self) -> str:
        """For a file, which columns were taken."""
        if self._sheet.origin is None:
            return ""
        taken = _("The log of readings. {origin}", origin=self._sheet.origin())
        points = _("Of those, read as points: {names}.", names=", ".join(self._wide))
        return f"{taken} {points}" if self._wide else taken

    def _cells(self, row: Entry) -> Iterator[tuple[str, str, str]]:
        """The point, the text and the unit of each reading."""
        yield row.point, row.value, row.unit or self._value_unit
        for title, (name, unit) in self._wide.items():
            yield name, row.extra.get(Text(title), ""), unit

    def _read(self, row: Entry) -> None:
        for name, text, unit in (cell for cell in self._cells(row) if not says_nothing(cell[1])):
            limited = [] if name else [key for key, each in self._limits.items() if each]
            point = limited[0] if len(limited) == 1 else self._points.find(name)
            if point is None or (limits := self._limits[point]) is None:
                self._left_out.setdefault(name or "—", row.position)
                continue
            time = _moment(_moment_text(row), self._dates)
            try:
                reading = Reading(time, *_judged(text.translate(NARROW).strip(), unit, limits), row)
            except RiskloomError as error:
                self.findings.append(unread_finding(point, error.problems[0].message, row.position_of("value")))
            else:
                self.histories.setdefault(point, History(limits)).readings.append(reading)
