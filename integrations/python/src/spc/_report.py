"""A report as objects: its files, their results, and each observer's view of a result.

Whatever has a verdict is true only if that is a whole "holds".
"""

from __future__ import annotations

import enum
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from . import _display, _rows
from ._evidence import (
    Counterexample,
    Exploit,
    Neighbours,
    Place,
    Posterior,
    Run,
    read_counterexample,
    read_exploit,
    read_neighbours,
    read_place,
    read_posterior,
    read_run,
)
from ._gadgets import Instance, Probing, Uniformity, read_instance, read_probing, read_uniformity
from ._grounds import (
    Certificate,
    Charge,
    Part,
    Picks,
    Stats,
    TableReading,
    read_certificate,
    read_charge,
    read_part,
    read_picks,
    read_stats,
    read_table_reading,
)
from ._values import (
    FrozenMap,
    Inexact,
    Item,
    Json,
    State,
    Value,
    each,
    optional,
    read_distance,
    read_state,
    read_value,
)


class Verdict(str, enum.Enum):
    """It equals its word, as in `verdict == "fails"`. Only `HOLDS` is true."""

    HOLDS = "holds"
    FAILS = "fails"
    UNDECIDED = "undecided"
    PARTIAL = "partial"  # the part that `split` chose holds

    def __bool__(self) -> bool:
        return self is Verdict.HOLDS

    def __str__(self) -> str:
        return str(self.value)


@dataclass(frozen=True)
class Note:
    """A remark on a diagnostic."""

    place: Place
    end: Place
    message: str


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning. A limit that was reached counts as an error.

    `end` is just past its last character.
    """

    severity: Literal["error", "warning"]
    place: Place
    end: Place
    message: str
    notes: tuple[Note, ...]
    raw: Json = field(repr=False, compare=False)

    def __str__(self) -> str:
        notes = (f"\n  {note.place}: note: {note.message}" for note in self.notes)
        return f"{self.place}: {self.severity}: {self.message}{''.join(notes)}"


@dataclass(frozen=True)
class Measure:
    """A measure's text, such as `bayes(P)`, and its value."""

    name: str
    value: Value


@dataclass(frozen=True)
class View:
    """A result, for one observer. Under `assert not`, its verdict is that of the plain claim."""

    observer: str | None
    verdict: Verdict | None
    reason: str | None
    value: Value | None
    measures: tuple[Measure, ...]
    distance: Fraction | Inexact | None
    hyper: tuple[Posterior, ...]
    profile: Mapping[Decimal, Value]
    run: Run | None
    counterexample: Counterexample | None
    exploit: Exploit | None
    neighbours: tuple[Neighbours, ...]
    probing: tuple[Probing, ...]
    uniformity: tuple[Uniformity, ...]
    power_up: State | None
    instance: str | None
    holds_alone: bool
    picks: tuple[Picks, ...]
    charges: tuple[Charge, ...]
    certificate: Certificate | None
    stats: Stats | None
    raw: Json = field(repr=False, compare=False)

    def measure(self, name: str) -> Value:
        """The value of the one measure with that text."""
        return pick(name, [(measure.name, measure.value) for measure in self.measures], "measure")

    def __bool__(self) -> bool:
        raise TypeError("a view is neither true nor false; test its result, or its .verdict")


@dataclass(frozen=True)
class Result:
    """What came of one directive. `result["A"]` is that observer's view.

    A `show`, `print` or `run` that finished has no verdict, and does not hold.
    """

    kind: Literal["assert", "check", "show", "print", "run"]
    place: Place
    sweep: State
    label: str | None
    text: str
    verdict: Verdict | None
    explanation: str | None
    scope: str | None
    basis: str | None
    inferred: str | None
    averaged_over: tuple[str, ...]
    tables: tuple[TableReading, ...]
    instances: tuple[Instance, ...]
    partial: Part | None
    attack: str | None
    waveforms: str | None
    views: tuple[View, ...]
    raw: Json = field(compare=False)

    @property
    def name(self) -> str:
        """The label, or else the text."""
        return self.label or self.text

    @property
    def holds(self) -> bool:
        return self.verdict is Verdict.HOLDS

    @property
    def fails(self) -> bool:
        return self.verdict is Verdict.FAILS

    @property
    def view(self) -> View:
        """The view, if there is just one."""
        if len(self.views) != 1:
            observers = [view.observer for view in self.views]
            raise ValueError(f"{self.place}: the observers are {observers}; pick one by its name")
        return self.views[0]

    @property
    def value(self) -> Value:
        """What a `print` gave, if it has just one observer."""
        view = self.view
        if view.value is None:
            cause = view.reason or "only a print that finishes has one"
            raise ValueError(f"{self.place}: there is no value: {cause}")
        return view.value

    @property
    def counterexample(self) -> Counterexample | None:
        """That of the first observer who has one."""
        return next((view.counterexample for view in self.views if view.counterexample), None)

    def __getitem__(self, observer: str) -> View:
        return pick(observer, [(view.observer, view) for view in self.views], "observer")

    def __iter__(self) -> Iterator[View]:
        return iter(self.views)

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return _display.result_text(self)


@dataclass(frozen=True)
class File:
    """A file, checked once. In a sweep there is one for each run."""

    path: str
    sweep: State
    results: tuple[Result, ...]
    diagnostics: tuple[Diagnostic, ...]
    holds: bool

    def __getitem__(self, name: str) -> Result:
        return find_result(self.results, name)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True)
class Report:
    """What came of `check`. `report["name"]` is the result with that label or text.

    It `holds`, and is true, only if something was asserted or checked, all of that holds in full,
    and nothing was left unfinished. `status` is the command's exit status.
    """

    files: tuple[File, ...]
    results: tuple[Result, ...]
    diagnostics: tuple[Diagnostic, ...]
    holds: bool
    status: int
    html: str | None = field(compare=False)
    raw: Json = field(compare=False)

    @property
    def fails(self) -> bool:
        """Whether a claim was refuted. `not report` is also true of an undecided one."""
        return any(result.fails for result in self.results)

    def rows(self) -> list[dict[str, Any]]:
        """A row for each verdict, value and error, for `pandas.DataFrame`."""
        return _rows.report_rows(self)

    def __getitem__(self, key: str | int) -> Result:
        return find_result(self.results, key) if isinstance(key, str) else self.results[key]

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return _display.report_text(self)

    def _repr_html_(self) -> str | None:
        return _display.framed(self.html, repr(self)) if self.html else None


def pick(name: str, named: Sequence[tuple[str | None, Item]], noun: str) -> Item:
    found = [item for key, item in named if key == name]
    if not found:
        names = list(dict.fromkeys(key for key, _ in named))
        raise KeyError(f"no {noun} is named {name!r}; there are {names}")
    if len(found) > 1:
        raise KeyError(f"{len(found)} {noun}s are named {name!r}; loop over them")
    return found[0]


def find_result(results: Sequence[Result], name: str) -> Result:
    named = [(name if name == result.text else result.name, result) for result in results]
    return pick(name, named, "result")


def read_stretch(raw: Json) -> tuple[Place, Place]:
    return read_place(raw), Place(raw["path"], raw["end_line"], raw["end_column"])


def read_diagnostic(raw: Json) -> Diagnostic:
    notes = tuple(Note(*read_stretch(note), note["message"]) for note in raw["notes"])
    return Diagnostic(raw["severity"], *read_stretch(raw), raw["message"], notes, raw)


def read_verdict(raw: Json, is_partial: bool) -> Verdict | None:
    verdict = optional(Verdict, raw, "verdict")
    return Verdict.PARTIAL if verdict is Verdict.HOLDS and is_partial else verdict


def read_measure(raw: Json) -> Measure:
    # As a string, this would be true.
    is_partial = raw["value"] == "true in this part"
    return Measure(raw["measure"], Verdict.PARTIAL if is_partial else read_value(raw))


def read_view(raw: Json, is_partial: bool) -> View:
    profile = ((Decimal(point["epsilon"]), read_value(point)) for point in raw.get("profile", ()))
    return View(
        observer=raw["observer"],
        verdict=read_verdict(raw, is_partial),
        reason=raw.get("reason"),
        value=read_value(raw) if "value" in raw else None,
        measures=each(read_measure, raw, "measures"),
        distance=optional(read_distance, raw, "distance"),
        hyper=each(read_posterior, raw, "hyper"),
        profile=FrozenMap(profile),
        run=optional(read_run, raw, "run"),
        counterexample=optional(read_counterexample, raw, "counterexample"),
        exploit=optional(read_exploit, raw, "exploit"),
        neighbours=each(read_neighbours, raw, "neighbours"),
        probing=each(read_probing, raw, "probing"),
        uniformity=each(read_uniformity, raw, "uniformity"),
        power_up=optional(read_state, raw, "power_up"),
        instance=raw.get("instance"),
        holds_alone=raw.get("holds_alone", False),
        picks=each(read_picks, raw, "picks"),
        charges=each(read_charge, raw, "charges"),
        certificate=optional(read_certificate, raw, "certificate"),
        stats=optional(read_stats, raw, "stats"),
        raw=raw,
    )


def read_result(raw: Json, path: str, sweep: State) -> Result:
    splits_probes = "partial" in raw and raw["partial"]["probes"]
    return Result(
        kind=raw["kind"],
        place=Place(path, raw["line"], raw["column"]),
        sweep=sweep,
        label=raw.get("label"),
        text=raw["text"],
        verdict=read_verdict(raw, "partial" in raw),
        explanation=raw.get("explanation"),
        scope=raw.get("scope"),
        basis=raw.get("basis"),
        inferred=raw.get("inferred"),
        averaged_over=each(str, raw, "averaged_over"),
        tables=each(read_table_reading, raw, "tables"),
        instances=each(read_instance, raw, "instances"),
        partial=optional(read_part, raw, "partial"),
        attack=raw.get("attack"),
        waveforms=raw.get("waveforms"),
        views=tuple(read_view(view, splits_probes) for view in raw["views"]),
        raw=raw,
    )


def has_error(diagnostics: Sequence[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


def all_hold(results: Sequence[Result], diagnostics: Sequence[Diagnostic]) -> bool:
    verdicts = {result.verdict for result in results} - {None}
    return verdicts == {Verdict.HOLDS} and not has_error(diagnostics)


def read_file(raw: Json, may_hold: bool) -> File:
    sweep = read_state(raw.get("sweep", {}))
    results = tuple(read_result(result, raw["path"], sweep) for result in raw["results"])
    diagnostics = each(read_diagnostic, raw, "diagnostics")
    holds = may_hold and all_hold(results, diagnostics)
    return File(raw["path"], sweep, results, diagnostics, holds)


def read_report(raw: Json, status: int, is_split: bool = False, html: str | None = None) -> Report:
    """A split may leave an obligation out whole, which the JSON does not show; hence `is_split`."""
    general = each(read_diagnostic, raw, "diagnostics")
    # Files may have been checked before a misspelt constant came to light.
    may_hold = not is_split and not has_error(general)
    files = tuple(read_file(file, may_hold) for file in raw["files"])
    results = tuple(result for file in files for result in file.results)
    diagnostics = tuple(diagnostic for file in files for diagnostic in file.diagnostics)
    diagnostics += general
    holds = status == 0 and may_hold and all_hold(results, diagnostics)
    return Report(files, results, diagnostics, holds, status, html, raw)
