"""Currencies in text, and how large a price can be in each."""

import re

_BY_WORTH = {
    1: "EUR USD CHF GBP CAD AUD NZD SGD BGN BAM JOD KWD BHD OMR AZN € $ £",
    4: "PLN RON ILS MYR BRL AED SAR QAR PEN GEL TND",
    8: "DKK NOK SEK CNY RMB HKD HRK MAD GHS",
    25: "CZK MXN ZAR TWD THB TRY UAH UYU MDL EGP",
    100: "JPY INR RUB PHP ISK RSD KES BDT DZD MKD ¥",
    400: "HUF PKR KZT LKR CRC AMD XOF XAF",
    1500: "KRW CLP ARS NGN IQD",
    4000: "COP UGX TZS MNT",
    20_000: "IDR VND UZS PYG",
}
_TO_THE_DOLLAR = {code: count for count, codes in _BY_WORTH.items() for code in codes.split()}
"""Only the order of magnitude counts. No money is exchanged at these rates."""
_ALSO_WORDS = ("bam", "cop", "gel", "mad", "pen", "php", "ron", "rub", "sek", "try")
_WORDS = re.compile(r"[€$£]|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")

CURRENCY_KEY = r"currency(?:.?code)?|währung|devise|moneda|valuta|waluta"


def currencies_in(text: str, is_name: bool) -> list[str]:
    """The codes and signs in a text. In a name, such as `price_sek` or `PriceDkk`, their case does not matter."""
    words = _WORDS.findall(text)
    codes = (word.upper() if is_name or word.lower() not in _ALSO_WORDS else word for word in words)
    return list(dict.fromkeys(code for code in codes if code in _TO_THE_DOLLAR))


def to_the_dollar(currency: str | None) -> int | None:
    """Roughly how many units of a currency make a dollar, if that is known."""
    return _TO_THE_DOLLAR.get((currency or "").upper())
