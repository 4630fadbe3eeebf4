"""Reads the values in a report. Only a number that is known exactly becomes a `Fraction`."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any, Literal, TypeVar, Union

Json = Mapping[str, Any]
Real = Union[int, float, Fraction, Decimal]
Setting = Union[bool, int, Fraction, str]

Key = TypeVar("Key")
Item = TypeVar("Item")

# Python's limit on the digits of an integer cannot be set lower than this.
SAFE_DIGITS = 640
RATIONAL = re.compile(r"-?(0|[1-9][0-9]*)(/[1-9][0-9]*)?")
TRUTHS = {"false": False, "true": True}
INFINITIES = {"infinity": math.inf, "-infinity": -math.inf}
INFINITY = Decimal("Infinity")


class FrozenMap(Mapping[Key, Item]):
    """A mapping that cannot change, and so may be a key itself."""

    def __init__(self, items: Iterable[tuple[Key, Item]] = ()) -> None:
        self._items = dict(items)

    def __getitem__(self, key: Key) -> Item:
        return self._items[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


State = Mapping[str, Setting]


class LongFraction(Fraction):
    """A `Fraction` that can be printed, whatever Python's limit on digits."""

    def __str__(self) -> str:
        return fraction_text(self.numerator, self.denominator)

    def __repr__(self) -> str:
        return f"Fraction({Decimal(self.numerator)}, {Decimal(self.denominator)})"


@dataclass(frozen=True)
class Inexact:
    """A number of which `spc` gives no exact value. It is proved to lie from `lower` to `upper`.

    A comparison is true or false only if those bounds settle it. Otherwise it raises
    `ValueError`. `float` gives the `estimate`, which a mere bound does not have.
    """

    kind: Literal["irrational", "enclosure", "bound"]
    lower: Fraction | Decimal
    upper: Fraction | Decimal
    estimate: Decimal | None = None
    closed_form: str | None = None

    def __float__(self) -> float:
        if self.estimate is None:
            raise ValueError(f"the value is only known to be {self}; use .lower and .upper")
        return float(self.estimate)

    def __lt__(self, other: Real) -> bool:
        other = plain(other)
        return self._settle(self.upper < other, self.lower >= other, other)

    def __le__(self, other: Real) -> bool:
        other = plain(other)
        return self._settle(self.upper <= other, self.lower > other, other)

    def __gt__(self, other: Real) -> bool:
        other = plain(other)
        return self._settle(self.lower > other, self.upper <= other, other)

    def __ge__(self, other: Real) -> bool:
        other = plain(other)
        return self._settle(self.lower >= other, self.upper < other, other)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Inexact):
            # Two numbers with the same bounds need not be the same.
            has_same_form = self.closed_form is not None and self.closed_form == other.closed_form
            is_apart = self.upper < other.lower or self.lower > other.upper
            return self._settle(self is other or has_same_form, is_apart, other)
        if not isinstance(other, (numbers.Real, Decimal)):
            return NotImplemented
        number = plain(other)
        is_outside = self.upper < number or self.lower > number
        # A sum of very many logarithms is not reduced, and has no closed form. It may be rational.
        return self._settle(False, is_outside or self.closed_form is not None, number)

    def __hash__(self) -> int:
        return hash(self.closed_form or (self.lower, self.upper))

    def __bool__(self) -> bool:
        return not self == 0

    def __str__(self) -> str:
        if self.kind == "irrational":
            about = f"about {self.estimate}"
            return f"{self.closed_form}, {about}" if self.closed_form else about
        if self.lower == -INFINITY:
            return f"at most {self.upper}"
        if self.upper == INFINITY:
            return f"at least {self.lower}"
        return f"between {self.lower} and {self.upper}"

    def __repr__(self) -> str:
        return f"<Inexact: {self}>"

    def _settle(self, is_true: bool, is_false: bool, other: Real | Inexact) -> bool:
        if not (is_true or is_false):
            raise ValueError(f"a value that is {self} cannot be told apart from {other}")
        return bool(is_true)


# A float is always infinite. A string is a symbol, or a word of a table.
Value = Union[Fraction, Inexact, float, bool, str]


def optional(read: Callable[[Any], Item], raw: Json, key: str) -> Item | None:
    return read(raw[key]) if key in raw else None


def each(read: Callable[[Any], Item], raw: Json, key: str) -> tuple[Item, ...]:
    return tuple(map(read, raw.get(key, ())))


def plain(number: Any) -> Real:
    """Python's own number for one of numpy's, which a `Decimal` cannot be compared with."""
    value: Real = number.item() if hasattr(number, "item") else number
    return value


def fraction_text(numerator: int, denominator: int) -> str:
    # Decimal has no limit on digits.
    return str(Decimal(numerator)) + (f"/{Decimal(denominator)}" if denominator != 1 else "")


def read_integer(digits: str) -> int:
    if len(digits) <= SAFE_DIGITS:
        return int(digits)
    if digits.startswith("-"):
        return -read_integer(digits[1:])
    half = len(digits) // 2
    scale: int = 10**half
    return read_integer(digits[:-half]) * scale + read_integer(digits[-half:])


def read_fraction(text: str) -> Fraction:
    numerator, _, denominator = text.partition("/")
    kind = Fraction if len(text) <= SAFE_DIGITS else LongFraction
    return kind(read_integer(numerator), read_integer(denominator or "1"))


def read_setting(text: str) -> Setting:
    if not RATIONAL.fullmatch(text):
        return TRUTHS.get(text, text)
    return read_fraction(text) if "/" in text or len(text) > SAFE_DIGITS else int(text)


def read_state(raw: Json) -> State:
    return FrozenMap((name, read_setting(text)) for name, text in raw.items())


def at_least(limit: Fraction | Decimal) -> Inexact:
    return Inexact("bound", limit, INFINITY)


def at_most(limit: Fraction | Decimal) -> Inexact:
    return Inexact("bound", -INFINITY, limit)


def rounded_bounds(decimal: Decimal) -> tuple[Decimal, Decimal]:
    """Where a number lies of which `spc` gave 15 digits, after working it out to 30 places."""
    down, up = (
        Context(prec=20, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
        for rounding in (ROUND_FLOOR, ROUND_CEILING)
    )
    error = up.add(up.scaleb(1, decimal.adjusted() - 14), Decimal("1e-30"))
    return down.subtract(decimal, error), up.add(decimal, error)


def read_inexact(raw: Json) -> Inexact:
    text = raw["value"]
    if "lower" in raw:
        lower, upper = Decimal(raw["lower"]), Decimal(raw["upper"])
        if lower.is_infinite() or upper.is_infinite():
            return Inexact("enclosure", lower, upper)
        # The bounds may have more digits than `decimal`, which then lies outside them.
        return Inexact("enclosure", lower, upper, min(max(lower, Decimal(raw["decimal"])), upper))
    if "bound" in raw:
        limit = read_fraction(text)
        return at_most(limit) if raw["bound"] == "upper" else at_least(limit)
    estimate = Decimal(raw["decimal"])
    return Inexact("irrational", *rounded_bounds(estimate), estimate, raw.get("closed_form"))


def read_value(raw: Json) -> Value:
    """Reads `value`, with the fields beside it that say what kind of value it is."""
    text: str = raw["value"]
    if raw.get("exact") is False:
        return read_inexact(raw)
    if RATIONAL.fullmatch(text):
        return read_fraction(text)
    if text in INFINITIES:
        return INFINITIES[text]
    return TRUTHS.get(text, text)


def read_distance(raw: Json) -> Fraction | Inexact:
    """A distance lies from 0 to 1, so that "at most 0" is exact."""
    figure = read_fraction(raw["value"])
    lower = Fraction(0) if raw["bound"] == "upper" else figure
    upper = Fraction(1) if raw["bound"] == "lower" else figure
    return figure if lower == upper else Inexact("bound", lower, upper)
