"""Rates, repair times and trends, for each asset and for all together."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import chain

from riskloom.extend import (
    N_,
    Duration,
    Finding,
    Number,
    Position,
    Positive,
    Probability,
    Rate,
    Real,
    Results,
    RiskloomError,
    Timestamp,
    Unavailable,
    _,
    as_number,
    format_value,
    output,
    step,
    written,
)
from riskloom.models.failure_records import ServiceRecord
from riskloom.techniques.failure_log.history import History
from riskloom.techniques.failure_log.inputs import UNIT, Inputs, WorkOrder
from riskloom.techniques.failure_log.orders import Orders, asset_key
from riskloom.values.timestamps import HOUR
from riskloom.worksheets import RowResults, Worksheet
from riskloom.worksheets.sheet import at_most, collector_paused

TREND_LIMIT = 1.96


def laplace_statistic(histories: Sequence[History]) -> float | None:
    """Σ(tᵢ − T/2) / √(Σ T²/12), over the failures of all the units. It is standard normal if no rate changes."""
    variance = sum(len(each.ages) * each.operating_time**2 / 12 for each in histories)
    shift = sum(math.fsum(each.ages) - len(each.ages) * each.operating_time / 2 for each in histories)
    return shift / math.sqrt(variance) if variance else None


class Statistics(Results):
    """Of one unit, or of several pooled."""

    @property
    def histories(self) -> Sequence[History]:
        raise NotImplementedError

    @property
    def tail(self) -> Number:
        """The chance beyond each bound."""
        raise NotImplementedError

    @output("Failures: the corrective orders within the window")
    def failures(self) -> int:
        return sum(len(each.ages) for each in self.histories)

    @output("Operating time: the window, less the repairs of failures")
    def operating_time(self) -> Duration:
        return math.fsum(each.operating_time for each in self.histories)

    def _exposure(self) -> float:
        if not self.operating_time:
            raise Unavailable(_("there is no operating time within the window"))
        return float(self.operating_time)

    @output("Failure rate: failures over operating time", formula="λ = n/T")
    def failure_rate(self) -> Rate:
        return self.failures / self._exposure()

    @output("Lower bound: of the failure rate, at the stated confidence", formula="χ²(α/2; 2n)/2T")
    def failure_rate_lower(self) -> Rate:
        from scipy.special import gammaincinv

        return as_number((gammaincinv(self.failures, self.tail) if self.failures else 0) / self._exposure())

    @output("Upper bound: of the failure rate, at the stated confidence", formula="χ²(1 − α/2; 2n + 2)/2T")
    def failure_rate_upper(self) -> Rate:
        from scipy.special import gammainccinv

        return as_number(gammainccinv(self.failures + 1, self.tail) / self._exposure())

    @output("Repair time: the mean from failure to restoration, of the orders that give both")
    def repair_time(self) -> Duration:
        count = sum(len(each.repairs) for each in self.histories)
        if not count:
            raise Unavailable(_("no failure has a time of restoration"))
        return math.fsum(math.fsum(each.repairs) for each in self.histories) / count

    @output("Unavailability: the share of the window that is spent under repair")
    def unavailability(self) -> Probability:
        if self.failures and not any(each.repairs or each.open for each in self.histories):
            raise Unavailable(_("no failure has a time of restoration"))
        whole = math.fsum((each.end - each.start) / HOUR for each in self.histories)
        return (whole - self.operating_time) / whole

    @output(
        "Laplace statistic: above 1.96 failures are coming faster, below −1.96 slower",
        formula="U = (t̄ − T/2)/(T/√(12n))",
    )
    def laplace(self) -> Real:
        found = laplace_statistic(self.histories)
        if found is None:
            raise Unavailable(_("there is no failure to find a trend in"))
        return found


class AssetResults(Statistics):
    def __init__(self, log: "FailureLog", history: History) -> None:
        super().__init__(log)
        self.log, self.history = log, history

    @property
    def histories(self) -> Sequence[History]:
        return [self.history]

    @property
    def tail(self) -> Number:
        return self.log.tail

    @output("Growth shape: Crow-AMSAA's β; above 1 the unit is getting worse", formula="β = n/Σ ln(T/tᵢ)")
    def growth_shape(self) -> Positive:
        ages, total = self.history.ages, self.history.operating_time
        if not ages or ages[0] == 0 or ages[0] == total:
            raise Unavailable(_("this needs a failure, and none at the very start of the window"))
        return len(ages) / math.fsum(math.log(total / age) for age in ages)

    @output("Last failure: when it happened")
    def last_failure(self) -> Timestamp:
        if not self.history.counted:
            raise Unavailable(_("this unit has not failed"))
        return self.history.counted[-1].failed_at


class OrderResults(RowResults[WorkOrder]):
    """An order has no results of its own."""


class FailureLog(Worksheet[Inputs, OrderResults], Statistics):
    references = (N_("NIST/SEMATECH e-Handbook of Statistical Methods, chapter 8: assessing product reliability."),)

    def caution(self, findings: Finding | Iterable[Finding]) -> None:
        """A repeated number is a repeated order, which has a finding of its own."""
        listed = [findings] if isinstance(findings, Finding) else findings
        super().caution(each for each in listed if each.code != "repeated-id")

    @step
    def orders(self) -> Orders:
        sheet = self.sheet

        def read() -> Orders:
            with collector_paused():
                return Orders(sheet, sheet.bound(self.study), written(self.inputs))

        has_numbers = sheet.has("downtime") and (sheet.slots or not self.inputs.file)
        return read() if has_numbers else self.study.shared((self.name, Orders), read)

    @step
    def window(self) -> tuple[datetime, datetime]:
        given = self.inputs.observed
        window = (given.start, given.end) if given else self.orders.span
        if window is None:
            raise RiskloomError(_("the log has no dates; add observed, with from and to"))
        if window[0] >= window[1]:
            raise RiskloomError(_("the window must end after it begins"), self.inputs.position_of("observed"))
        return window

    @step
    def units(self) -> list[History]:
        orders, served = self.orders, {asset_key(name): each for name, each in self.inputs.assets.items()}
        (start, end), found = self.window, []
        for key, name in orders.names.items():
            service = served.get(key)
            first = max(start, service.start) if service and service.start else start
            last = min(end, service.end) if service and service.end else end
            if first >= last:
                raise RiskloomError(
                    _("{name} is not in service within the window", name=name), service.position if service else None
                )
            found.append(History(name, orders.failures.get(key, ()), first, last))
        if not found:
            raise RiskloomError(_("the log has no asset; add orders, or list units under assets"))
        self.caution(chain(self.reading_findings(found), _trends(found, self.position)))
        return found

    @property
    def histories(self) -> Sequence[History]:
        return self.units

    @property
    def tail(self) -> Number:
        return self.inputs.complement("confidence") / 2

    @output("Assets: the same results for each", keys=UNIT)
    def assets(self) -> Mapping[str, AssetResults]:
        return {each.name: AssetResults(self, each) for each in self.units}

    def reading_findings(self, units: Sequence[History]) -> Iterator[Finding]:
        """What was left out, or taken in a way that the user should check."""
        yield from self.orders.findings
        if self.inputs.observed is None:
            message = _(
                "The window is taken from the log's own dates, {start} to {end}, which overstates the rates if the "
                "records cover more. Give it as observed in a study.",
                start=format_value(self.window[0]),
                end=format_value(self.window[1]),
            )
            yield Finding("window-assumed", message, self.sheet.position)
        for each in units:
            yield from each.findings()
        for failure in chain.from_iterable(each.outside for each in units):
            message = _(
                "The failure of {time} lies outside the window, so it is not counted.",
                time=format_value(failure.failed_at),
            )
            yield Finding("outside-window", message, failure.row.position_of("failed_at"))

    def service_records(self) -> Sequence[ServiceRecord]:
        return [ServiceRecord(each.name, each.ages, each.operating_time) for each in self.units]

    def trend_findings(self) -> Sequence[Finding]:
        return _trends(self.units, self.position)


def _trends(units: Sequence[History], position: Position | None) -> list[Finding]:
    """For each unit, and for all together if only that shows one."""
    statistics = ((each, laplace_statistic([each]) or 0.0) for each in units)
    found = [
        _trend(each.name, value, each.counted[-1].row.position)
        for each, value in statistics
        if abs(value) > TREND_LIMIT
    ]
    if not found and abs(pooled := laplace_statistic(units) or 0.0) > TREND_LIMIT:
        found.append(_trend(_("all assets together"), pooled, position))
    return list(at_most(found))


def _trend(name: str, statistic: float, position: Position | None) -> Finding:
    if statistic > 0:
        message = _(
            "The failures of {name} are coming faster (Laplace {value}), so the mean rate is too low for today."
        )
    else:
        message = _("The failures of {name} are coming more slowly (Laplace {value}), so the mean rate is not today's.")
    advice = _("The times between them are no sample of one life.")
    return Finding("trend", f"{message.format(name=name, value=format_value(statistic, digits=3))} {advice}", position)
