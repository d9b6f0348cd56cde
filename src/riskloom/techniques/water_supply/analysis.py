"""Who loses water, from when and for how long, when parts of a supply or its power are lost."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, TypeAlias

import numpy as np

from riskloom.engines.supply import outage as engine
from riskloom.engines.supply.history import Totals
from riskloom.engines.supply.network import SolverError
from riskloom.engines.supply.scenario import Scenario
from riskloom.extend import (
    N_,
    Analysis,
    Finding,
    Frequency,
    Host,
    Keyed,
    Kind,
    Mention,
    Number,
    Problems,
    Rating,
    Refers,
    Risk,
    RiskloomError,
    Unavailable,
    Word,
    _,
    fold,
    format_value,
    output,
    shown,
    step,
    structure,
    written,
)
from riskloom.models.distinct_samples import Cases, split_samples
from riskloom.models.supply.results import OutageResults
from riskloom.models.supply.system import Element, Layout, Supply, explain_failure
from riskloom.techniques.water_supply.each_lost import sweep
from riskloom.techniques.water_supply.inputs import Inputs, Lost, Outage, PowerSupply
from riskloom.techniques.water_supply.junction_sheet import read_zones
from riskloom.techniques.water_supply.network_doubts import list_doubts
from riskloom.techniques.water_supply.network_layout import build_conditions, lay_out_network
from riskloom.techniques.water_supply.zone_layout import build_town, lay_out_zones
from riskloom.values.dimensions import PLAIN

HoursAYear: TypeAlias = Annotated[Number, Kind(PLAIN, N_("500 h/year"), 0, unit="h/year")]
Case: TypeAlias = tuple[Scenario, tuple[engine.Loss, ...]]


@structure
def lay_out(inputs: Inputs) -> Layout:
    """Either model with its power supplies. Every name that the fields use is checked here."""
    plant, problems = lay_out_network(inputs) if inputs.network else lay_out_zones(inputs)[0], Problems()
    elements = dict(plant.elements)
    for number, (name, supply) in enumerate(inputs.power.items()):
        if name in elements:
            problems.add(_("{name} names two things in this supply; rename one", name=name), name.position)
        elements[name] = Element(str(name), "power", number, supply.label or str(name))
        if not supply.feeds:
            problems.add(_("feeds is empty; name what stops without this power"), supply.position_of("feeds"))
        for fed in supply.feeds:
            with problems.gathering():
                plant.find(fed)
    layout = replace(plant, elements=elements)
    for outage in inputs.outages.values():
        for lost in outage.lost:
            with problems.gathering():
                if layout.find(lost.name)[0].kind != "power" and lost.generator_fails:
                    problems.add(
                        _("{name} is not a power supply; remove generator_fails", name=lost.name), lost.name.position
                    )
    problems.refuse_if_any()
    return layout


class _OfSupply(OutageResults):
    def __init__(self, analysis: "WaterSupply") -> None:
        super().__init__(analysis)
        self.analysis = analysis

    @property
    def supply(self) -> Supply:
        return self.analysis.supply

    def list_losses(self) -> tuple[engine.Loss, ...]:
        return ()

    def find_cases(self) -> Cases[Case]:
        case = self.supply.scenario, self.list_losses()
        return split_samples(case) if self.study.is_vectorised else Cases([case])


class Baseline(_OfSupply):
    @property
    def title(self) -> str:
        return _("Nothing lost")

    def refuse(self, error: SolverError) -> Exception:
        """A network that fails on an ordinary day is at fault itself."""
        message = _("with nothing lost, {reason}", reason=explain_failure(error))
        return RiskloomError(message, self.analysis.inputs.position_of("network"))


class GivenOutage(_OfSupply):
    def __init__(self, analysis: "WaterSupply", name: str, outage: Outage) -> None:
        super().__init__(analysis)
        self.name, self.outage, self.position = name, outage, getattr(name, "position", None)

    @property
    def title(self) -> str:
        return self.outage.label or str(self.name)

    def list_losses(self) -> tuple[engine.Loss, ...]:
        return tuple(loss for lost in self.outage.lost for loss in self._lose(lost))

    def _lose(self, lost: Lost) -> Iterator[engine.Loss]:
        if lost.until is not None:
            message = _("until is before from; both are times since the start of the outage")
            self.require(fold(lost.until) >= fold(lost.start), message, lost.position_of("until"))
        for element in self.supply.layout.find(lost.name):
            yield element.lose(lost.start, math.inf if lost.until is None else lost.until, lost.generator_fails)

    def find_doubts(self, totals: Cases[Totals]) -> Iterator[Finding]:
        """An outage with no end is meant to last to the horizon. One with an end must be followed until it is over."""
        yield from super().find_doubts(totals)
        horizon, losses = self.supply.scenario.horizon, self.list_losses()
        is_cut_short = any(
            np.any((each.end > horizon) & np.isfinite(each.end) | (each.start >= horizon)) for each in losses
        )
        has_ended = all(np.all(each.end < horizon) for each in losses)
        is_still_dry = has_ended and any(math.isinf(each.recovered_at) for each in totals.distinct)
        if is_cut_short or (is_still_dry and np.all(np.isfinite(self.analysis.baseline.recovered_at))):
            message = _(
                "“{outage}” is not over at the horizon, and what comes later is not counted. Lengthen the horizon.",
                outage=self.title,
            )
            yield Finding("horizon-too-short", message, self.position)

    @output("Frequency: how often it happens")
    def frequency(self) -> Frequency:
        if self.outage.frequency is None:
            raise Unavailable(_("the outage {name} has no frequency; add one", name=self.name))
        return self.outage.frequency

    @output("Expected person-hours: those without water in an average year", formula="frequency·person-hours")
    def expected_person_hours(self) -> HoursAYear:
        expected = self.frequency * self.person_hours
        slots: list[Any] = [
            time for lost in map(written, self.outage.lost) for time in (lost.start, lost.until) if time
        ]
        if names := sorted({name for slot in slots for name in self.study.taken_at_mean(slot)}):
            message = _(
                "The expected person-hours of “{outage}” are those at the mean of {names}. Long outages do far more "
                "harm than short ones, so this is likely to be too low. Use the mean of a monte_carlo analysis.",
                outage=self.title,
                names=", ".join(names),
            )
            self.caution(Finding("length-at-mean", message, self.position))
        return expected


class OneLost(_OfSupply):
    def __init__(self, analysis: "WaterSupply", element: Element) -> None:
        super().__init__(analysis)
        self.element, self.position = element, analysis.inputs.position_of("each_lost") or analysis.position

    @property
    def title(self) -> str:
        return _("{name} is lost", name=self.element.label)

    @property
    def lists_parts(self) -> bool:
        return False

    def list_losses(self) -> tuple[engine.Loss, ...]:
        return (self.element.lose(0.0, self.analysis.time_each_is_lost),)

    def find_all_totals(self) -> Cases[Totals]:
        """From the sweep of all the elements, if that has been made."""
        if not self.analysis.has_swept:
            return super().find_all_totals()

        def pick(found: dict[str, Totals | SolverError]) -> Totals:
            if isinstance(totals := found[self.element.name], SolverError):
                raise self.refuse(totals)
            return totals

        return self.analysis.swept.map(pick)


class WaterSupply(Analysis[Inputs]):
    references = (N_("Open Water Analytics: EPANET 2.3, which solves the network model."),)

    def __init__(self, name: str, inputs: Inputs, study: Host) -> None:
        super().__init__(name, inputs, study)
        self.costly, self.has_swept = inputs.network is not None, False

    def describe_supply(self) -> Supply:
        return self.supply

    @step
    def supply(self) -> Supply:
        inputs, layout = self.inputs, lay_out(self.inputs)
        system = build_conditions(inputs, self) if layout.file else build_town(inputs, self)
        supplies = tuple(_build_power(each, layout) for each in inputs.power.values())
        dry_below: Any = inputs.dry_below
        scenario = Scenario(system, layout.file.solver_text if layout.file else "", supplies, dry_below)
        self.caution(() if self.study.is_vectorised else list_doubts(inputs, layout))
        return Supply(layout, scenario, inputs.ration)

    @output("Baseline: the results with nothing lost")
    def baseline(self) -> Baseline:
        return Baseline(self)

    @output("Outages: the results for each")
    def outages(self) -> Mapping[str, GivenOutage]:
        return {name: GivenOutage(self, name, outage) for name, outage in self.inputs.outages.items()}

    @output(
        "Expected person-hours: those without water in an average year, from the outages that have a frequency",
        formula="Σ frequency·person-hours",
    )
    def expected_person_hours(self) -> HoursAYear:
        rated = [each for each in self.outages.values() if each.outage.given("frequency")]
        if not rated:
            raise Unavailable(_("no outage has a frequency; add one"))
        if others := [each.title for each in self.outages.values() if each not in rated]:
            message = _(
                "The expected person-hours leave out outages that have no frequency: {names}.", names=", ".join(others)
            )
            self.caution(Finding("outage-without-frequency", message, self.inputs.position_of("outages")))
        return sum((each.expected_person_hours for each in rated), 0.0)

    @step
    def time_each_is_lost(self) -> Number:
        length = self.inputs.each_lost.length if self.inputs.each_lost else None
        return math.inf if length is None else length

    @step
    def lost_in_turn(self) -> dict[str, Element]:
        if (each_lost := self.inputs.each_lost) is None:
            raise Unavailable(_("nothing is lost in turn; add each_lost"))
        layout = lay_out(self.inputs)
        chosen = {name: each for name, each in layout.elements.items() if each.kind in each_lost.kinds}
        if each_lost.widest and (network := layout.network):
            pipes = sorted(layout.of_kind("pipe"), key=lambda each: -network.diameters[each.number])
            for pipe in pipes[each_lost.widest :]:
                chosen.pop(pipe.name, None)
        if not chosen:
            raise RiskloomError(
                _("the supply has no element of these kinds; choose others"), each_lost.position_of("kinds")
            )
        return chosen

    @step
    def swept(self) -> Cases[dict[str, Totals | SolverError]]:
        losses = tuple(each.lose(0.0, self.time_each_is_lost) for each in self.lost_in_turn.values())
        found = split_samples((self.supply.scenario, losses)).map(
            lambda case: dict(zip(self.lost_in_turn, sweep(self.study, self.name, *case), strict=True))
        )
        self.has_swept = True
        return found

    @output("Most critical: the element whose loss costs the most person-hours")
    def most_critical(self) -> Word:
        def find_worst(found: dict[str, Totals | SolverError]) -> str:
            solved = {name: fold(each.person_hours) for name, each in found.items() if isinstance(each, Totals)}
            if failed := [(name, each) for name, each in found.items() if isinstance(each, SolverError)]:
                message = _(
                    "Elements with no result, which the ranking leaves out: {count}. The first is {name}: {reason}.",
                    count=len(failed),
                    name=failed[0][0],
                    reason=explain_failure(failed[0][1]),
                )
                self.caution(Finding("not-solved", message, self.inputs.position_of("each_lost")))
                if not solved:
                    raise Unavailable(explain_failure(failed[0][1]))
            return max(solved, key=solved.__getitem__)

        worst: Word = self.swept.read(find_worst)
        return worst

    def list_mentions(self) -> Iterator[Mention]:
        lists = {name: zone.junctions for name, zone in self.inputs.zones.items() if zone.junctions}
        sheets = {(each.file.path, each.sheet): (name, each.file) for name, each in lists.items() if each.file}
        for (_path, sheet), (name, file) in sheets.items():
            for zone in read_zones(file, sheet):
                yield Mention(zone, ("zones", name, "junctions"), Refers("zones", loose=True))

    @output("Each lost: the results with each element lost in turn", keys=Refers("sources", "tanks", "links", "power"))
    def each_lost(self) -> Mapping[str, OneLost]:
        return Keyed(self.lost_in_turn, lambda name: OneLost(self, self.lost_in_turn[name]))

    def risks(self) -> Iterator[Risk]:
        for name, each in self.outages.items():
            if each.outage.frequency is not None:
                rating, given = None, each.outage
                if not each.find_failure():
                    level = format_value(shown(each.expected_person_hours, HoursAYear), digits=3)
                    rating = Rating(_("Person-hours without water"), level, None, float(each.expected_person_hours))
                yield Risk(
                    str(name),
                    each.title,
                    rating,
                    None,
                    given.asset or "",
                    given.safeguards,
                    given.actions,
                    each.position,
                )


def _build_power(supply: PowerSupply, layout: Layout) -> engine.PowerSupply:
    feeds = tuple(dict.fromkeys(element.number for name in supply.feeds for element in layout.find(name)))
    if (generator := supply.generator) is None:
        return engine.PowerSupply(feeds, None)
    is_enough = True if generator.rating is None or supply.load is None else fold(generator.rating) >= fold(supply.load)
    deliveries = tuple((each.at, each.volume) for each in generator.deliveries)
    numbers = generator.start, generator.fuel, generator.consumption, deliveries, is_enough
    return engine.PowerSupply(feeds, engine.Generator._make(numbers))
