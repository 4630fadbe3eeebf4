"""A report as flat rows with the same keys, much as `--format csv` has them.

Numbers are floats, so that they can be plotted. The exact value has a column of its own.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._values import Inexact, Setting, Value

if TYPE_CHECKING:
    from ._report import Diagnostic, Report, Result, View

Row = dict[str, Any]

TEXT_COLUMNS = ("line", "kind", "name", "observer", "verdict", "measure")
BLANK: Row = {
    **dict.fromkeys(TEXT_COLUMNS),
    "value": math.nan,
    "exact": None,
    "lower": math.nan,
    "upper": math.nan,
    "closed_form": None,
}


def nearest_float(number: Fraction | Decimal | float) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def bounds(lower: Fraction | Decimal | float, upper: Fraction | Decimal | float) -> Row:
    """Rounds outwards, so that they are still bounds."""
    low, high = nearest_float(lower), nearest_float(upper)
    return {
        "lower": low if low <= lower else math.nextafter(low, -math.inf),
        "upper": high if high >= upper else math.nextafter(high, math.inf),
    }


def value_columns(value: Value) -> Row:
    if isinstance(value, str):
        return {"exact": value}
    if isinstance(value, Inexact):
        estimate = math.nan if value.estimate is None else float(value)
        limits = bounds(value.lower, value.upper)
        return {"value": estimate, "closed_form": value.closed_form, **limits}
    return {"value": nearest_float(value), "exact": value, **bounds(value, value)}


def figures(view: View) -> Iterator[tuple[str | None, Value]]:
    if view.value is not None:
        yield None, view.value
    if view.distance is not None:
        yield "distance", view.distance
    for measure in view.measures:
        yield measure.name, measure.value
    for epsilon, delta in view.profile.items():
        yield f"delta at epsilon {epsilon}", delta
    if view.run and view.run.final:
        yield from view.run.final.items()


def result_rows(result: Result) -> Iterator[Row]:
    row = {"line": result.place.line, "kind": result.kind, "name": result.name}
    if result.verdict is not None:
        yield {**row, "verdict": result.verdict.value}
    for view in result.views:
        for measure, value in figures(view):
            yield {**row, "observer": view.observer, "measure": measure, **value_columns(value)}


def error_rows(diagnostics: tuple[Diagnostic, ...]) -> Iterator[Row]:
    for error in diagnostics:
        if error.severity == "error":
            row = {"line": error.place.line, "kind": "error", "name": error.message}
            yield {**row, "verdict": "undecided"}


def swept_column(name: str) -> str:
    return f"sweep.{name}" if name == "file" or name in BLANK else name


def swept_cell(value: Setting | None) -> object:
    return nearest_float(value) if isinstance(value, Fraction) else value


def report_rows(report: Report) -> list[Row]:
    axes = dict.fromkeys(name for file in report.files for name in file.sweep)
    rows: list[Row] = []
    for file in report.files:
        swept = {swept_column(name): swept_cell(file.sweep.get(name)) for name in axes}
        parts = [error_rows(file.diagnostics), *map(result_rows, file.results)]
        rows += [{"file": file.path, **swept, **BLANK, **row} for part in parts for row in part]
    # Those that belong to no file come last.
    general = report.diagnostics[sum(len(file.diagnostics) for file in report.files):]
    nowhere = dict.fromkeys(["file", *map(swept_column, axes)])
    return rows + [{**nowhere, **BLANK, **row} for row in error_rows(general)]
