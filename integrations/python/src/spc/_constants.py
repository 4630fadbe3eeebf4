"""Writes Python values as the arguments of `-D`.

A table that is too long for an argument goes through a file. numpy and pandas are never imported:
whoever has their objects has done that.
"""

from __future__ import annotations

import numbers
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, Union

from ._values import fraction_text

# Linux takes no argument of 128 KiB, with its final zero.
LONGEST_ARGUMENT = 128 * 1024 - 1
LONGEST_INLINE_TABLE = 16 * 1024
MOST_DIMENSIONS = 32
# A decimal that someone typed is hardly ever this many bits shorter in binary.
BINARY_MARGIN = 8
NAME = re.compile(r"[^\W\d][\w\u0300-\u036f]*['’′]*")
BITS = {"false": "0", "true": "1"}

# The text of a number, or a list of items of one shape.
Table = Union[str, list["Table"]]


@dataclass(frozen=True)
class Expression:
    """Code that is to be passed as it is, such as `Expression("2**61 - 1")`."""

    text: str


def is_a(value: object, module: str, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def checked_name(name: object, role: str) -> str:
    if not isinstance(name, str) or not NAME.fullmatch(name):
        raise ValueError(f"{role}: {name!r} is not a name")
    return str.__str__(name)


def decimal_text(value: Any) -> str | None:
    if isinstance(value, float):
        return float.__repr__(value)
    if is_a(value, "numpy", "floating"):
        # The shortest decimal at its own precision: as a double, float32(0.1) is not 0.1.
        return str(sys.modules["numpy"].format_float_scientific(value, unique=True, trim="-"))
    return str(value) if isinstance(value, Decimal) else None


def is_plainly_binary(value: Any, decimal: Decimal) -> bool:
    """Whether a float is like 2**-40, which is exact although the decimal printed for it is not."""
    numerator = abs(int(value.as_integer_ratio()[0]))
    odd_part = numerator // (numerator & -numerator or 1)
    digits = "".join(map(str, decimal.as_tuple().digits)).rstrip("0")
    return odd_part.bit_length() + BINARY_MARGIN <= int(digits or 0).bit_length()


def number_text(value: Any, where: str) -> str:
    if isinstance(value, bool) or is_a(value, "numpy", "bool_"):
        return "true" if value else "false"
    text = decimal_text(value)
    if text is not None:
        decimal = Decimal(text)
        if not decimal.is_finite():
            raise ValueError(f"{where} is {text}, which is not a finite number")
        if not isinstance(value, Decimal) and is_plainly_binary(value, decimal):
            return fraction_text(*map(int, value.as_integer_ratio()))
        return text
    # numpy counts a length of time among its integers.
    if isinstance(value, numbers.Rational) and not is_a(value, "numpy", "timedelta64"):
        return fraction_text(int(value.numerator), int(value.denominator))
    raise TypeError(f"{where} is not a number: it is the {type(value).__name__} {value!r:.60}")


def items_of(value: Any) -> Iterable[object] | None:
    """The rows or the cells of a table, each of its own type; or None if this is no table."""
    if is_a(value, "pandas", "DataFrame"):
        # By columns, since one array of them all would round large integers to floats.
        return zip(*(column.to_numpy() for _, column in value.items()))
    if is_a(value, "pandas", "Series") or is_a(value, "pandas", "Index"):
        return items_of(value.to_numpy())
    if is_a(value, "numpy", "matrix"):
        return items_of(value.A)
    if is_a(value, "numpy", "ndarray"):
        return iter(value) if value.ndim else None
    is_text = isinstance(value, (str, bytes, bytearray))
    return value if isinstance(value, Sequence) and not is_text else None


def scalar_of(value: Any) -> object:
    return value[()] if is_a(value, "numpy", "ndarray") and not value.ndim else value


def shape_of(table: Table) -> tuple[int, ...]:
    return () if isinstance(table, str) else (len(table), *shape_of(table[0]))


def read_table(value: object, where: str, depth: int = 0) -> Table:
    items = None if isinstance(value, (int, float)) else items_of(value)
    if items is None:
        return number_text(scalar_of(value), where)
    if depth == MOST_DIMENSIONS:
        raise ValueError(f"{where} has more than {MOST_DIMENSIONS} dimensions")
    table = [read_table(item, f"{where}[{i}]", depth + 1) for i, item in enumerate(items)]
    if not table:
        raise ValueError(f"{where} is empty")
    shape = shape_of(table[0])
    for i, item in enumerate(table):
        if shape_of(item) != shape:
            raise ValueError(
                f"{where} is ragged: {where}[{i}] has the shape {shape_of(item)}, "
                f"but {where}[0] has {shape}"
            )
    return table


def inline(table: Table) -> str:
    return table if isinstance(table, str) else f"[{','.join(map(inline, table))}]"


def through_files(table: Table, stem: Path) -> str:
    """Saves each matrix of a table that has two dimensions or more, and names the files."""
    if len(shape_of(table)) > 2:
        parts = (through_files(part, Path(f"{stem}-{i}")) for i, part in enumerate(table))
        return f"[{','.join(parts)}]"
    path = f"{stem}.csv"
    with open(path, "w", encoding="ascii") as file:
        for row in table:
            # Semicolons, since a comma might be taken for part of a number.
            print(";".join(BITS.get(cell, cell) for cell in map(inline, row)), file=file)
    quoted = path.replace("\\", "\\\\").replace('"', '\\"')
    return f'table("{quoted}", header: 0, labels: 0, total_rows: 0, total_columns: 0)'


def symbol_text(value: str, where: str) -> str:
    if not NAME.fullmatch(value):
        raise ValueError(
            f"{where} is the string {value!r:.60}, which is not the name of a symbol; "
            "pass a number, or code as spc.Expression(...)"
        )
    return str.__str__(value)


def fits(argument: str) -> bool:
    return len(argument.encode(errors="surrogateescape")) <= LONGEST_ARGUMENT


def definition(name: str, value: object, stem: Path) -> str:
    if isinstance(value, Expression):
        return f"{name}={value.text}"
    if isinstance(value, str):
        return f"{name}={symbol_text(value, name)}"
    table = read_table(value, name)
    argument = f"{name}={inline(table)}"
    dimensions = len(shape_of(table))
    if dimensions > 1 and len(argument) > LONGEST_INLINE_TABLE:
        argument = min(argument, f"{name}={through_files(table, stem)}", key=len)
    if dimensions == 1 and not fits(argument):
        raise ValueError(
            f"{name} is too long for a table of one dimension; "
            f"pass it as the one row of a matrix, and read it as {name}[0]"
        )
    return argument


def option(flag: str, argument: str) -> list[str]:
    if not fits(argument):
        name = argument.partition("=")[0]
        raise ValueError(f"{name} is longer than the 128 KiB that {flag} can be given")
    return [flag, argument]


def constant_arguments(constants: Mapping[str, object], folder: Path) -> list[str]:
    """The files of large tables go in `folder`."""
    arguments = []
    for i, (name, value) in enumerate(constants.items()):
        text = definition(checked_name(name, "constants"), value, folder / f"table{i}")
        arguments += option("-D", text)
    return arguments
