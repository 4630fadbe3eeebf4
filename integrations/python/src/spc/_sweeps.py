"""Writes the values of a sweep for `--sweep`, and puts the runs back in the order given.

The command takes a set: it sorts the values and drops repeats, which would silently misalign
`zip(values, report)`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ._constants import (
    NAME,
    Expression,
    checked_name,
    items_of,
    number_text,
    option,
    scalar_of,
    symbol_text,
)
from ._values import RATIONAL, Json, read_setting

MOST_RUNS = 10_000


@dataclass(frozen=True)
class Axis:
    """A swept constant. An `Expression` has no `values` that Python knows."""

    name: str
    text: str
    values: tuple[object, ...] = ()

    def arguments(self) -> list[str]:
        return option("--sweep", f"{self.name}={self.text}")


def meaning(text: str) -> object:
    """The same for all ways of writing a value, such as 0.5 and 1/2."""
    return read_setting(text) if RATIONAL.fullmatch(text) or NAME.fullmatch(text) else Decimal(text)


def value_texts(name: str, values: Any) -> list[str]:
    if isinstance(values, (str, bytes, Mapping)) or not isinstance(values, Iterable):
        raise TypeError(f"the sweep of {name} needs a list of values, or an spc.Expression")
    items = items_of(values)
    listed = list(itertools.islice(values if items is None else items, MOST_RUNS + 1))
    if not 1 <= len(listed) <= MOST_RUNS:
        raise ValueError(f"the sweep of {name} needs from 1 to {MOST_RUNS} values")
    texts = []
    for i, value in enumerate(map(scalar_of, listed)):
        where = f"value {i} in the sweep of {name}"
        text = symbol_text(value, where) if isinstance(value, str) else number_text(value, where)
        texts.append(text)
    return texts


def read_axis(name: str, values: object) -> Axis:
    if isinstance(values, Expression):
        return Axis(name, values.text)
    texts: dict[object, str] = {}
    for text in value_texts(name, values):
        if meaning(text) in texts:
            raise ValueError(f"the sweep of {name} has {text:.60} twice")
        texts[meaning(text)] = text
    return Axis(name, f"{{{','.join(texts.values())}}}", tuple(texts))


def read_axes(sweep: Mapping[str, object]) -> list[Axis]:
    return [read_axis(checked_name(name, "sweep"), values) for name, values in sweep.items()]


def in_given_order(files: list[Json], axes: list[Axis]) -> list[Json]:
    """By file, and then as `itertools.product` has them. The rest keep the command's order."""
    paths: dict[object, int] = {}
    ranks = [{value: rank for rank, value in enumerate(axis.values)} for axis in axes]

    def position(file: Json) -> list[int]:
        swept = {name: read_setting(text) for name, text in file.get("sweep", {}).items()}
        keys = [file["path"], *(swept.get(axis.name) for axis in axes)]
        return [known.setdefault(key, len(known)) for known, key in zip([paths, *ranks], keys)]

    return sorted(files, key=position) if axes else files
