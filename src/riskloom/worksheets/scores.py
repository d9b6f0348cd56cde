"""Ratings on a numbered scale. One that is blank or off the scale is `None`, never zero."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from pydantic_core import core_schema

from riskloom.core.kinds import Kind, read_slot
from riskloom.values.dimensions import PLAIN
from riskloom.values.display import format_value
from riskloom.values.errors import Problems, RiskloomError
from riskloom.values.language import _
from riskloom.values.literals import parse_literal
from riskloom.values.quantity import Number, Quantity
from riskloom.worksheets.words import plain, says_nothing

_NUMBER = r"[-−+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
_LABEL = r"[^\W\d_]{2}.*"
_BARE = re.compile(_NUMBER)
_LABELLED = re.compile(
    rf"({_NUMBER})(?:\s*[-–—:=(]\s*|[.)]?\s+)({_LABEL})|[^\W\d_]\D*(?:\(|[-–—:=]\s)\s*({_NUMBER})\)?", re.S
)
_SECOND_RATING = re.compile(
    r"(?i)(?:to|or|and|of|out of|до|або|чи|із)\s*\d|[^\d(<>≤≥]*[/→]\s*\d+\s*$"
    r"|[^\d(<>≤≥]*(?:[/→\n]|\b(?:or|to|або|чи)\s)\s*\d+(?:(?:\s+[-–—]\s|\s*[:=(])\s*[^\W\d]|\s*$"
    r"|\s+(?:very |дуже )?(?:low|med|high|низьк|середн|висок))"
)
_COUNT_OR_DATE = re.compile(
    rf"(?i){_NUMBER}\s+(?:in \d|per\s|times?\b|раз(?:и|ів)?\b|на\s|з \d|thousand|million|тис\b|млн)"
    r"|\d\d?[-. ](?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру)"
    r"\.?(?:[-. ]\d+)?$"
)
_LEVEL_WORD = re.compile(
    "(?:low|med|medium|high|rare|(?:un)?likely|possible|certain|(?:im)?probable|remote|occasional|frequent|negligible"
    "|minor|moderate|major|severe|serious|catastrophic|critical|marginal|(?:in)?significant|extreme)$"
    "|низьк|середн|висок|рідк|можлив|(?:мало)?[ій]мовірн|напевн|част|(?:не)?значн|помірн|катастроф|критичн|серйозн|мал"
    "|постійн|безперервн|регулярн|періодичн|що(?:дн|денн|тижн|місяц|річн)|іноді|інколи|очікуван|(?:не)?вірогідн"
    "|неможлив|нехарактерн|(?:continuous|constant|daily|weekly|monthly|yearly|unusual|catastrophe|disaster)$"
)
_DEGREES = ("very", "almost", "highly", "extremely", "дуже", "майже")


def written_score(text: str) -> int | float | None:
    """The number in `8`, `0,5`, `8 - major` or `Major (8)`. A range such as `3-4` or `3 or 4` is no number."""
    if len(text) < 4 and text.isascii() and text.isdigit():
        return int(text)
    text = text.strip()
    if not _BARE.fullmatch(text):
        labelled = _LABELLED.fullmatch(text)
        if not labelled or _SECOND_RATING.match(labelled[2] or "") or _is_measure(text):
            return None
        text = labelled[1] or labelled[3]
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        return None
    value = float(text.replace(",", ".").replace("−", "-"))
    return int(value) if value.is_integer() else value


def _is_measure(text: str) -> bool:
    """`2 per year` and `1 in 100` are not the steps 2 and 1, nor is the `4-Mar` that a spreadsheet makes of `3-4`."""
    if _COUNT_OR_DATE.match(text):
        return True
    try:
        return isinstance(parse_literal(text), Quantity)
    except RiskloomError:
        return False


def names_level(text: str) -> bool:
    """Whether a cell is a level in words, alone or before its reason: `Very low`, `High, as there is no spare`."""
    *grades, last = plain(re.split(r"[,;.:(\n]|\s[-–—]\s", text[:60], maxsplit=1)[0]).split() or [""]
    return bool(_LEVEL_WORD.match(last)) and all(word in _DEGREES for word in grades)


def looks_like_rating(text: str) -> bool:
    """Whether a cell could be a level of some scale, as opposed to a description."""
    if len(text) <= 3 or text[0].isdigit() or re.match(r"[^\W\d]\d?\s*[-–—(]", text):
        return True
    words = plain(text).split()
    is_short = len(words) <= 3 and any(map(_LEVEL_WORD.match, words))
    return is_short or written_score(text) is not None or names_level(text)


@dataclass(frozen=True)
class ScoreScale(Kind):
    """Annotates a rating: `Annotated[Score, ScoreScale.between(1, 10)]`."""

    anchors: Sequence[tuple[float, str]] = ()
    """Values with their meaning, marked for translation. They fill the drop-down lists of a blank workbook."""

    @classmethod
    def between(cls, low: float, high: float, anchors: Sequence[tuple[float, str]] = ()) -> "ScoreScale":
        return cls(PLAIN, "3", low, high, anchors=tuple(anchors))

    def written(self, text: str) -> int | float | None:
        """The number that a cell gives, on the scale or off it."""
        return written_score(text)

    def rate(self, text: str) -> int | float | None:
        """The rating that a cell holds, `None` if it holds none, or a refusal if it holds something else."""
        value = self.written(text)
        if value is None and says_nothing(text):
            return None
        if value is None:
            raise RiskloomError(_("{text} is not one rating", text=text[:80]))
        if not self.minimum <= value <= self.maximum:
            low, high = format_value(self.minimum), format_value(self.maximum)
            raise RiskloomError(_("{text} is off the scale of {low} to {high}", text=text[:80], low=low, high=high))
        return value

    def accept(self, *arguments: Any) -> Any:
        value = super().accept(*arguments)
        return int(value) if isinstance(value, float) and value.is_integer() else value

    def _read(self, node: object, info: core_schema.ValidationInfo) -> Any:
        if not isinstance(node, str) or not (written_score(node) is not None or says_nothing(node)):
            return super()._read(node, info)
        try:
            if (rating := self.rate(node)) is None:
                return None
        except RiskloomError:
            return None  # the sheet reports it as a finding
        if _BARE.fullmatch(node.strip()):
            assert info.context is not None
            return super()._read(node, info) if info.context.traces_ratings else rating
        # `8 - major` is a rating and `8 - margin` may be a formula. The sheet settles which, once names are known.
        return read_slot(node, self, info.field_name or "value", Problems())


Score: TypeAlias = Number | None
