"""Failure log: its fields."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from riskloom.extend import (
    NOTHING,
    Duration,
    Fields,
    Kind,
    Name,
    Number,
    OneOrMany,
    Refers,
    Timestamp,
    also_spelt,
    field,
)
from riskloom.models.barriers import NAMES_WILL_DO
from riskloom.values.dimensions import PLAIN
from riskloom.values.timestamps import readings_of
from riskloom.worksheets import ROWS, Column, Row, WorksheetInputs

_ID = (
    "work order | work order no | work order number | work order id | wo | wo no | wo # | wo number | wonum | order"
    " | order no | order number | job | job no | ticket | notification | no | # | № | наряд | номер наряду | № наряду"
    " | заявка | номер заявки | № заявки | замовлення | номер"
)
_ASSET = (
    "equipment | equipment id | equipment no | equipment number | asset id | asset no | asset number | assetnum | tag"
    " | tag no | machine | unit | item | functional location | asset name | component | обладнання | устаткування"
    " | агрегат | позиція | одиниця обладнання | обєкт | актив"
)
_KIND = (
    "work type | worktype | order type | work order type | wo type | maintenance type | type of work | job type | type"
    " | activity type | category | вид робіт | тип робіт | вид ремонту | тип ремонту | тип наряду | вид | тип"
)
_FAILED = (
    "failure date | failure date time | failure date and time | date of failure | date failed | failed | failed on"
    " | faildate | malfunction start | malfunction start date | breakdown start | breakdown date | downtime start"
    " | down at | down from | reported | reported at | reported on | reported date | date reported | report date"
    " | raised"
    " | date raised | opened | opened at | date opened | created | created on | date created | start | start date"
    " | started | actual start | date | дата відмови | дата і час відмови | дата та час відмови | початок простою"
    " | дата зупинки | зареєстровано | дата реєстрації | дата заявки | відкрито | початок | дата початку | дата"
)
_RESTORED = (
    "restored | restored on | date restored | back in service | return to service | returned to service | repaired"
    " | repaired at | date repaired | repair date | malfunction end | malfunction end date | breakdown end"
    " | downtime end | up at | completed | completed at | completed on | completed date | date completed"
    " | completion date | actual finish | actfinish | finished | finish | finish date | end | end date | closed"
    " | closed at | closed on | date closed | close date | відновлено | дата відновлення | дата і час відновлення"
    " | дата та час відновлення | кінець простою | дата пуску | виконано | дата виконання | завершено | дата завершення"
    " | закінчення | дата закінчення | закрито | дата закриття"
)
_FAILED_TIME = (
    "failure time | time of failure | time failed | malfunction start time | time reported | reported time | start time"
    " | time | час відмови | час зупинки | час початку | час"
)
_RESTORED_TIME = (
    "restored time | time restored | malfunction end time | time completed | completed time | completion time"
    " | finish time | end time | час відновлення | час пуску | час закінчення | час завершення"
)

UNIT = Refers("/assets", loose=True)


class WorkOrder(Row):
    signature = ("asset", "failed_at|failed_time", "restored_at|restored_time|kind|downtime")
    order = ("asset",)

    id: Annotated[str, Column(_ID)] = field("Order: its number", "", refers=Refers(creates=lambda site: site.path[:-2]))
    asset: Annotated[str, Column(_ASSET)] = field("Asset: the unit that the work was on", "", refers=UNIT)
    kind: Annotated[str, Column(_KIND)] = field("Kind of work: only corrective work counts as a failure", "")
    failed_at: Annotated[str, Column(_FAILED)] = field("Failed at: the date and time, as 2026-12-25 08:00", "")
    failed_time: Annotated[str, Column(_FAILED_TIME)] = field("Failed, time of day: if it has a column of its own", "")
    restored_at: Annotated[str, Column(_RESTORED)] = field("Restored at: when it was back in service", "")
    restored_time: Annotated[str, Column(_RESTORED_TIME)] = field(
        "Restored, time of day: if it has a column of its own", ""
    )
    downtime: Annotated[
        Duration | None,
        Column("down time | outage | repair time | time to repair | простій | час простою", lenient=True),
    ] = field("Downtime: how long it was out of service, where restored_at is not given", None)
    status: Annotated[str, Column("order status | wo status | state | статус | стан")] = field(
        "Status: a cancelled order is not counted", ""
    )
    description: Annotated[
        str,
        Column("short text | summary | problem | work done | failure mode | fault | опис | опис робіт | несправність"),
    ] = field("Description: what happens", "")

    @classmethod
    def suits_bare_file(cls, cells: Mapping[str, Sequence[str]], other_headers: Sequence[str]) -> bool:
        if {"id", "asset", "kind", "failed_at", "restored_at"} <= cells.keys():
            return True
        return any(any(readings_of(each)[:2]) for name in ("failed_at", "failed_time") for each in cells.get(name, ()))


class Window(Fields):
    start: Timestamp = field("From: when the records begin", alias="from")
    end: Timestamp = field("To: when they end; a date alone is the midnight that starts it", alias="to")


class Service(Fields):
    start: Timestamp | None = field("From: when it entered service, if within the window", None, alias="from")
    end: Timestamp | None = field("To: when it left service, if within the window", None, alias="to")


class Inputs(WorksheetInputs):
    rows: Sequence[WorkOrder] | None = ROWS
    observed: Window | None = field("Observed: the window that the records cover; by default that of their dates", None)
    assets: Annotated[Mapping[Name, Service], NAMES_WILL_DO] = field(
        "Assets: units that have no order, so that their time counts, or that served only part of the window",
        {},
        refers=UNIT,
    )
    only: OneOrMany[Name] = field("Only: the assets to take, if the log has others too", [], refers=UNIT)
    kinds: Mapping[
        Name, Annotated[Literal["corrective", "other"], also_spelt(corrective="failure", other="preventive | planned")]
    ] = field("Kinds: for each of your own codes, corrective or other", {}, refers=NOTHING)
    date_order: Literal["day_first", "month_first"] | None = field(
        "Date order: for dates such as 01/02/2026, if the log does not settle it", None
    )
    confidence: Annotated[Number, Kind(PLAIN, "90 %", 0, 0.999999, exclusive=True)] = field(
        "Confidence: of the two-sided bounds", "90 %"
    )
