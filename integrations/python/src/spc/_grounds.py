"""What a verdict rests on, and how it was reached. The names are those of the JSON."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ._evidence import Place, read_place
from ._values import FrozenMap, Json, each, optional, read_fraction


@dataclass(frozen=True)
class Certificate:
    """A simulator: the lines of a `recipe`, or a matrix whose `entries` are by (row, column)."""

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    entries: Mapping[tuple[int, int], Fraction]
    recipe: tuple[str, ...]


def read_certificate(raw: Json) -> Certificate:
    entries = FrozenMap(
        ((entry["row"], entry["column"]), read_fraction(entry["value"])) for entry in raw["entries"]
    )
    return Certificate(
        each(str, raw, "rows"), each(str, raw, "columns"), entries, each(str, raw, "recipe")
    )


@dataclass(frozen=True)
class Charge:
    """What a bound was charged for a test that may pass by luck."""

    place: Place
    chance: Fraction
    averaged: bool
    called_at: Place | None


def read_charge(raw: Json) -> Charge:
    return Charge(
        read_place(raw),
        read_fraction(raw["chance"]),
        raw.get("averaged", False),
        optional(read_place, raw, "called_at"),
    )


@dataclass(frozen=True)
class Picks:
    """What a cheat may pick in one `program`, which the JSON calls `in`."""

    program: Literal["specification", "implementation", "program"]
    names: tuple[str, ...]
    reveals: bool


def read_picks(raw: Json) -> Picks:
    return Picks(raw["in"], each(str, raw, "names"), raw["reveals"])


@dataclass(frozen=True)
class TableReading:
    """How a data file was read: the size of the table, and how much was skipped before it."""

    path: str
    rows: int
    columns: int
    header: int
    labels: int
    words: tuple[str, ...]


def read_table_reading(raw: Json) -> TableReading:
    words = each(str, raw, "words")
    return TableReading(
        raw["path"], raw["rows"], raw["columns"], raw["header"], raw["labels"], words
    )


@dataclass(frozen=True)
class Part:
    """The part of an obligation that `split` chose."""

    part: int
    of: int
    observers_left_out: int
    probes: bool


def read_part(raw: Json) -> Part:
    return Part(raw["part"], raw["of"], raw["observers_left_out"], raw["probes"])


@dataclass(frozen=True)
class ContractUse:
    """A proc whose contract stood in for its body."""

    proc: str
    calls: int
    shapes: int


def read_contract_use(raw: Json) -> ContractUse:
    return ContractUse(raw["proc"], raw["calls"], raw["shapes"])


@dataclass(frozen=True)
class Stats:
    """What `stats=True` adds. The names of tactics and rules may change."""

    engine: str
    routes: str
    seconds: float
    tactics: Mapping[str, int]
    rules: Mapping[str, int]
    spot_checks: int
    contracts: tuple[ContractUse, ...]


def read_stats(raw: Json) -> Stats:
    return Stats(
        engine=raw["engine"],
        routes=raw["routes"],
        seconds=raw["seconds"],
        tactics=FrozenMap(raw["tactics"].items()),
        rules=FrozenMap(raw["rules"].items()),
        spot_checks=raw["spot_checks"],
        contracts=each(read_contract_use, raw, "contracts"),
    )
