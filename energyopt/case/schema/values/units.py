"""Typed units such as `21 EUR/MWh`, converted to plain numbers by pint.

In a plain unit, `money` stands for the case's currency and `size` for what a technology's size counts.
Everything after the first slash divides, so `EUR/kW-year` and `W/m2K` mean what an engineer means.
"""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

QUANTITY = re.compile(
    r"\s*([$€£]?)\s*([-+]?(?:\d+(?:_\d+)*(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?)"
    r"\s*((?![\d_,'])[^.:]{0,60}(?:(?<=\bp)\. ?a\.?)?)\Z",
    re.ASCII,
)
"""A currency sign, a number and a unit."""

_FACTOR = re.compile(r"\s*(\d{1,6})?\s*([kKMmT]?[$€£]|°?[^\W\d]+|[%¢°])?(?:\^?(-?[1-3])(?!\d))?[\s*·.-]*")
_QUALIFIER = re.compile(
    r"(?i)(?<=[wjh])[ _-]?(th|el|e|peak|p|ac|dc)\b|(?<![a-z]{3})co2(eq|e)?\b|(?<=/)co2(eq|e)?\b"
)
_SPELLINGS = {
    **{
        word.lower(): word
        for word in ("W", "kW", "MW", "GW", "Wh", "kWh", "MWh", "GWh", "kJ", "MJ", "GJ", "kg")
    },
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), "hour"),
    **dict.fromkeys(("a", "y", "yr", "year", "years"), "common_year"),
    **dict.fromkeys(("mo", "month", "months"), "twelfth_year"),
    **dict.fromkeys(("°c", "c", "degc", "celsius"), "degC"),
    **dict.fromkeys(("°f", "f", "degf", "fahrenheit"), "degF"),
    **{"btu": "Btu", "kbtu": "kBtu", "mmbtu": "megaBtu", "kt": "kilotonne", "%": "percent", "°": "degree"},
    **{"kwa": "kW*common_year", "kwyr": "kW*common_year", "sqm": "m**2", "sqft": "ft**2", "l": "liter"},
    **{"therm": "therm", "therms": "therm", "dth": "decatherm", "twh": "TWh", "gradc": "degC"},
}
_AMBIGUOUS = {
    "ton": "t, short_ton or refrigeration_ton",
    "tons": "t or short_ton",
    "mbtu": "kBtu or mmBTU",
    "pa": "p.a. or /year",
}
"""In any case of letters."""
_AMBIGUOUS_CASES = {"mW": "MW", "mWh": "MWh", "mJ": "MJ", **dict.fromkeys(("mt", "MT", "mT"), "t or Mt")}
_LARGE = ("", "kilo", "mega", "giga", "tera")
_PREFIXES = {
    **dict.fromkeys(("watt", "watt_hour", "volt_ampere", "calorie", "tonne_of_oil_equivalent"), _LARGE),
    "joule": (*_LARGE, "peta"),
    "british_thermal_unit": ("", "kilo", "mega"),
    "therm": ("", "deca"),
    "metric_ton": _LARGE[:4],
    "gram": ("", "milli", "kilo"),
    "meter": ("", "milli", "centi", "kilo"),
    "liter": ("", "hecto", "kilo", "mega"),
    "second": ("", "milli"),
    **dict.fromkeys(("US_therm", "horsepower", "refrigeration_ton", "ton", "long_ton", "pound"), ("",)),
    **dict.fromkeys(("inch", "foot", "yard", "mile", "square_foot", "hectare", "acre"), ("",)),
    **dict.fromkeys(
        ("cubic_foot", "gallon", "knot", "mile_per_hour", "kilometer_per_hour", "meter_per_second"), ("",)
    ),
    **dict.fromkeys(
        ("minute", "hour", "day", "week", "kelvin", "degree_Celsius", "degree_Fahrenheit"), ("",)
    ),
    **dict.fromkeys(("degree", "percent"), ("",)),
}
"""The units of this field by pint's names, each with the prefixes that are in use."""
_MULTIPLES = {"": 1.0, "k": 1e3, "K": 1e3, "T": 1e3, "M": 1e6}
"""Of money. TEUR is German for a thousand euros."""
_A_YEAR = re.compile(r"(?i)\bp\. ?a\b\.?|\bper annum\b")
_SIGNS = {"€": "EUR", "EURO": "EUR", "£": "GBP", "$": "USD"}
_DOLLARS = ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN")
_CENTS = ("ct", "cent", "cents", "¢", "rp", "pence", "öre", "øre")
_USUAL_SIZES = ("kW", "kWh", "m2", "l")


@dataclass(frozen=True)
class Conversion:
    """plain = factor x typed + offset"""

    factor: float = 1.0
    offset: float = 0.0


@dataclass
class UnitScope:
    """What `money` and `size` stand for."""

    currency: str | None = None
    """Where the case states none, it is the first that is typed."""
    size: str | None = None
    size_was_guessed: bool = False


_scope: ContextVar[UnitScope | None] = ContextVar("unit_scope", default=None)


@contextmanager
def unit_scope(**known: Any) -> Iterator[UnitScope]:
    """Set the currency or the size unit for the conversions inside the block."""
    outer = _scope.get()
    scope = replace(outer or UnitScope(), **known)
    token = _scope.set(scope)
    try:
        yield scope
    finally:
        _scope.reset(token)
        if outer and "currency" not in known:
            outer.currency = scope.currency


def to_plain(text: str, *targets: str) -> float:
    """The number that a text matching `QUANTITY` stands for, in the first of the plain units that fits."""
    sign, number, unit = QUANTITY.findall(text)[0]
    found = conversion(sign + unit, *targets) if sign or unit.strip() else Conversion()
    return float(f"{found.factor * float(number) + found.offset:.15g}")  # So 21 EUR/MWh equals 0.021.


def conversion(unit: str, *targets: str) -> Conversion:
    """From a typed unit to the first plain unit of its dimension. Raises ValueError if there is none."""
    if unit.strip() == targets[0]:
        return Conversion()
    scope = _scope.get() or UnitScope()
    sizes = [scope.size] if scope.size else list(_USUAL_SIZES)
    is_guess = scope.size is None and "size" in targets[0]
    if is_guess:
        scope.size_was_guessed = True
        sizes += [_counted(word) for word in re.findall(r"[^\W\d]\w*", unit)]
    for size, target in ((size, target) for size in sizes for target in targets):
        try:
            found, currency = _convert(unit, target, size, scope.currency)
        except ValueError:
            if is_guess:
                continue
            raise
        if found is not None:
            scope.currency = currency
            return found
    if is_guess:
        return Conversion()
    if targets == ("",) and re.fullmatch(r"\s*%\s*/\s*(a|yr|year)\s*", _A_YEAR.sub("/a", unit)):
        return Conversion(0.01)  # A yearly rate is a plain fraction.
    raise ValueError(f"{unit.strip()} does not convert to {spelled(targets[0]) or 'a plain number'}")


def spelled(plain: str) -> str:
    """A plain unit with the currency and the size unit filled in."""
    scope = _scope.get() or UnitScope()
    return plain.replace("money", scope.currency or "currency").replace("size", scope.size or "size")


@lru_cache(maxsize=4096)
def _convert(unit: str, target: str, size: str, currency: str | None) -> tuple[Conversion | None, str | None]:
    typed, currency = _quantity(unit, size, currency)
    plain, _ = _quantity(target.replace("size", size), size, currency)
    if typed.dimensionality != plain.dimensionality:
        return None, currency
    make = _registry().Quantity
    zero, far = (make(x * typed.magnitude, typed.units).m_as(plain.units) for x in (0, 2**20))
    return Conversion((far - zero) / 2**20, round(zero, 14)), currency


def _quantity(unit: str, size: str, currency: str | None) -> tuple[Any, str | None]:
    scale, terms = 1.0, []
    for number, word, power in _factors(unit):
        scale *= number**power
        if word:
            worth, name, currency = _word(word, size, currency)
            scale *= worth**power
            terms.append(f"({name})**{power}")
    return _registry().Quantity(scale, _registry().parse_units("*".join(terms))), currency


def _factors(unit: str) -> Iterator[tuple[float, str, int]]:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).replace("**", "^").replace("−", "-")  # noqa: RUF001
    text = re.sub(r"\A([$€£])\s*([kKMm])\b", r"\2\1", _A_YEAR.sub("/year", text))
    text = re.sub(r"\A\s*[cp](?=\s*/\s*(?i:[kmg]?wh|therm))", "ct", text)
    text = _QUALIFIER.sub("", re.sub(r"[()\[\]]", " ", re.sub(r"\bper\b", "/", text)))
    for index, part in enumerate(re.sub(r"(?i)(°|\bdeg) (?=[cf]\b)", r"\1", text).split("/")):
        position = 0
        while position < len(part):
            found = _FACTOR.match(part, position)
            if not found or found.end() == position or float(found[1] or 1) == 0 or len(unit) > 100:
                raise ValueError(f"{unit.strip()} cannot be read as a unit")
            position, sign = found.end(), -1 if index else 1
            yield float(found[1] or 1), "", sign
            yield 1.0, found[2] or "", sign * int(found[3] or 1)


def _word(word: str, size: str, currency: str | None) -> tuple[float, str, str | None]:
    """A word's worth in a unit that pint knows, and the currency once this word is seen."""
    lower = word.lower()
    if re.fullmatch(r"m([$€£]|[A-Z]{3})", word) and lower not in (*_AMBIGUOUS, *_SPELLINGS):
        raise ValueError(f"{word} is ambiguous: write k{word[1:]} or M{word[1:]}")
    if better := _AMBIGUOUS.get(lower) or _AMBIGUOUS_CASES.get(word):
        raise ValueError(f"{word} is ambiguous: write {better}")
    if lower in _SPELLINGS:
        return 1.0, _SPELLINGS[lower], currency
    if lower in _CENTS or word == "money":
        return (1.0 if word == "money" else 0.01), "money", currency
    for worth, code in ((worth, word.removeprefix(prefix)) for prefix, worth in _MULTIPLES.items()):
        if currency and (
            currency_code(code) == currency_code(currency) or (code == "$" and currency in _DOLLARS)
        ):
            return worth, "money", currency
        if re.fullmatch("[A-Z]{3}", currency_code(code)) and (code.isupper() or code.upper() in _SIGNS):
            if currency:
                raise ValueError(f"{code} is not the case's currency, {currency}, and is not exchanged")
            return worth, "money", currency_code(code)
    if _counted(word) == _counted(size) and not _is_physical(_counted(word)):
        return 1.0, "item", currency
    if not _is_physical(word):
        raise ValueError(f"{word} is not a known unit of this field")
    return 1.0, word, currency


def currency_code(word: str) -> str:
    """The three letters of a currency that is typed as a sign or in lower case."""
    return _SIGNS.get(word.upper(), word.upper())


def _counted(word: str) -> str:
    return word.removesuffix("s") or word


def _is_physical(word: str) -> bool:
    """Pint knows thousands more, such as a pico-year, which here can only be slips."""
    readings = _registry().parse_unit_name(word)
    return any(prefix in _PREFIXES.get(name, ()) for prefix, name, _ in readings[:1])


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    for definition in ("money = [money]", "item = [item]", "twelfth_year = common_year / 12"):
        registry.define(definition)
    return registry
