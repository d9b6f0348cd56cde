"""The unit and the multiplier that a header gives to the bare numbers below it."""

import re
from decimal import Decimal
from typing import NamedTuple

from riskloom.formats.yaml_nodes import Text
from riskloom.values.errors import RiskloomError, located
from riskloom.values.language import _
from riskloom.values.literals import parse_literal
from riskloom.values.units import is_plant_unit, match_unit
from riskloom.worksheets.words import NARROW

BARE_NUMBER = re.compile(r"[-−+]?[\d.,][\d\s.,]*(?:[eE][-−+]?\d+|\s*[×xх·]\s*10[-^−⁻\d⁰¹²³⁴⁵⁶⁷⁸⁹]+)?")
_ENDINGS = re.compile(
    r"[(\[]([^()\[\]]+)[)\]]|(?:,|\n|\sin\s)\s*([^,\n()\[\]]+)$|[\s_]((?:per|на|1\s*/|/)[^()\[\]]+|%)$"
)
_LAST_WORD = re.compile(
    r"[\s_](h|hrs?|hours|days|weeks|months|years|yrs?|min|minutes|FIT|FPMH|год|діб|днів|років)$", re.I
)
_TIME_ALONE = {"hours": "h", "hrs": "h", "години": "h", "годин": "h"}
_CURRENCIES = r"(?i:uah|usd|eur|gbp|pln|грн\.?|гривень|дол\.?|євро)"
_MONEY = re.compile(rf"(?i)[$€£₴]|(?<![^\W\dkKM]){_CURRENCIES}(?!\w)")
_SHORT_MULTIPLIERS = {"k": "k", "t": "k", "т": "k", "m": "M", "mm": "M", "mn": "M", "mio": "M", "b": "bn"}
_SCALED_MONEY = re.compile(
    rf"(?<![^\W_])(?<!/)(?:((?i:mio|mm|mn|[km])|т|[TB](?=\S))\.?\s?(?:[$€£₴]|{_CURRENCIES})"
    rf"|(?:[$€£₴]|{_CURRENCIES})\s?((?i:mio|mm|mn|[km])|(?<=\S)B)\.?)(?![^\W_])"
)
"""`k€`, `$M`, `USD mn`: letters that are a multiplier only because a currency stands beside them."""
_LOOSE_PERCENT = re.compile(r"^%\s|[(\[]\s*(?:%\s[^()\[\]]*|0\s*%?\s*[-–—]\s*100\s*%\s*)[)\]]")
_CURRENCY_CODE = re.compile(r"^(?!FIT)[A-Z]{3}(?=\s*(?:/|$))")
_COUNTED = re.compile(
    r"(?i)^(?:failures?|events?|times?|demands?|occurrences?|відмов[аи]?|подій|раз(?:ів|и)?)\s*(?=/|per|на)"
)
_STEPS = re.compile(r"(?i)\b[01]\s*(?:[-–—…]|\.\.+|to|до)\s*\d|rating|score|rank|\bбал|\((?:[SOD]|[LC])\)")
_TO_ASCII = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–", "0123456789---")
_POWER = re.compile(
    r"(?i:(?P<per>/|per\s|на\s))?\s*(?:[×x*·х]\s*)?(?:10\s*\^\s*(?P<caret>[-−–]?\d\d?)"
    r"|10(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2})"
    r"|(?<![\w.])1?[eE](?P<e>[-−+]?\d\d?)|(?<![\d.,–-])10(?P<dash>[-−]\d)(?![\d.])"
    r"|(?<![\d–-])1?(?P<zeros>(?:[ ,'’]?000)+)s?(?![\d–-])"
    r"|(?<![^\W\d])(?P<word>(?i:thousands?|millions?|billions?|mln|bn|т[иы]с(?:яч)?|млн|млрд|мільйон(?:ів)?)"
    r"|[kKM])(?![^\W\d])\.?)"
)
_EXPONENTS = {"th": 3, "k": 3, "ти": 3, "ты": 3, "mi": 6, "ml": 6, "m": 6, "мл": 6, "мі": 6, "bi": 9, "bn": 9}
_SHORT_FORMS = {"fpmh": "per 10^6 h", "pa": "/year", "p.a.": "/year", "annual": "/year"}


class HeaderUnit(NamedTuple):
    title: str
    """The header without them."""
    unit: str = ""
    exponent: int = 0
    """Bare numbers are to be multiplied by ten to this power."""
    doubtful: bool = False
    """The header speaks of thousands or the like in a way that can be read two ways."""

    def apply(self, number: str) -> str:
        """A bare number as a literal, with the multiplier and the unit."""
        if self.doubtful:
            message = _(
                "the multiplier in the header is unclear; write the numbers in full, or the unit as in (per 10^6 h)"
                " or (thousand UAH)"
            )
            raise RiskloomError(message)
        if self.exponent:
            number = f"{Decimal(repr(parse_literal(number))).scaleb(self.exponent):e}"
        return f"{number} {self.unit}".strip()


def header_unit(header: str) -> HeaderUnit:
    header = header.translate(NARROW)
    if header.strip().lower() in _TIME_ALONE:
        return HeaderUnit(header, _TIME_ALONE[header.strip().lower()])
    endings = [*reversed(list(_ENDINGS.finditer(header))), _LAST_WORD.search(header)]
    if money := _SCALED_MONEY.search(header):
        endings.insert(0, re.compile(r"[\s_,]*(.+)", re.S).match(header, len(header[: money.start()].rstrip(" _,"))))
    for found in endings:
        if found and (unit := unit_in(next(filter(None, found.groups())).replace("_", " "))):
            title = " ".join((header[: found.start()] + " " + header[found.end() :]).split())
            return unit._replace(title=title, doubtful=unit.doubtful or _has_multiplier(title))
    if _LOOSE_PERCENT.search(header):
        return HeaderUnit(_LOOSE_PERCENT.sub("", header).strip(), "%", doubtful=_has_multiplier(header))
    return HeaderUnit(header, doubtful=_has_multiplier(header))


def heads_measures(header: str) -> bool:
    """Whether the numbers under a header are amounts of something, and so are not steps of a scale."""
    found = header_unit(header)
    is_unit = found.unit == "%" or len(found.unit) > 1  # one letter is more likely the rating's symbol
    return not _STEPS.search(header) and bool(is_unit or found.exponent or _MONEY.search(header))


def heads_money(header: str) -> bool:
    return bool(_MONEY.search(header))


def with_header_unit(cell: Text, header: str) -> Text:
    with located(cell.position):
        return Text(header_unit(header).apply(cell), cell.position) if BARE_NUMBER.fullmatch(cell) else cell


def unit_in(text: str) -> HeaderUnit | None:
    """`text` if it is nothing but a unit, a currency or a multiplier: `/year`, `тис. грн`, `per 10^6 h`."""
    text = _SHORT_FORMS.get(text.strip().lower(), text.strip())
    text = re.sub(r"\b(?:H|HR|YR|DAY|MIN|ГОД|РІК)\b", lambda word: word[0].lower(), text)  # in a header of capitals
    if re.fullmatch(r"[A-Za-zА-Яа-я]", text) and text not in ("h", "y", "р"):
        return None  # more likely the column's symbol
    text = _SCALED_MONEY.sub(lambda found: f"{_SHORT_MULTIPLIERS[(found[1] or found[2]).lower()]} ", text)
    rest = _COUNTED.sub("", _CURRENCY_CODE.sub("", _MONEY.sub(" ", text))).strip()
    exponent, doubtful = 0, False
    if power := _POWER.search(rest):
        exponent = _exponent(power) * (-1 if power["per"] else 1)
        # In many tables "λ × 10⁶" heads the rate times a million; in others, the number of millions.
        doubtful = exponent > 0 and not power["word"] and not power["zeros"]
        rest = f"{rest[: power.start()]} {'/' if power['per'] else ''}{rest[power.end() :].strip(' ,·')}".strip(" ,·")
    if not rest:
        return HeaderUnit("", "", exponent, doubtful) if text else None
    matched = match_unit(rest, 0)  # a refusal would look for a like unit, which is slow
    if not matched or rest[matched[1] :].strip():
        return None
    return None if any(map(is_plant_unit, matched[0].words)) else HeaderUnit("", rest, exponent, doubtful)


def without_money(text: str) -> str:
    """Money is a plain number, so a currency's sign says nothing."""
    return _MONEY.sub("", text).strip() if re.match(r"[-−$€£₴\s]*\d", text) else text


def _has_multiplier(text: str) -> bool:
    powers = _POWER.finditer(text)
    return bool(_SCALED_MONEY.search(text)) or any(found["word"] not in ("k", "K", "M") for found in powers)


def _exponent(power: re.Match[str]) -> int:
    if word := (power["word"] or "").lower():
        return 9 if word == "млрд" else _EXPONENTS[word[:2]]
    if power["zeros"]:
        return power["zeros"].count("0")
    return int((power["caret"] or power["raised"] or power["e"] or power["dash"]).translate(_TO_ASCII))


def split_unit(header: str) -> tuple[str, str]:
    """The name and the unit, known or not, of `turbidity (NTU)` or `turbidity, NTU`. The unit may be blank."""
    found = re.fullmatch(r"(.*?)\s*(?:[(\[]([^()\[\]]+)[)\]]|,\s*(\S+))", header)
    return (found[1], found[2] or found[3]) if found else (header, "")
