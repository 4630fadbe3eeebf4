"""`check`: from Python's arguments to the command's, and from how it ended to a report."""

from __future__ import annotations

import json
import os
import re
import signal
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Literal, Union

from ._command import Error, Outcome, run
from ._constants import constant_arguments
from ._display import printable
from ._report import Report, read_report
from ._sweeps import in_given_order, read_axes

FilePath = Union[str, "os.PathLike[str]"]
Engine = Literal["auto", "explicit", "symbolic", "algebraic", "noise"]

STATUS_ERROR = 2
STATUSES = range(4)
COMPLAINT_SHOWN = 2000


class SpcWarning(UserWarning):
    """A warning, most often that a claim may not mean what it seems to; or a limit was met."""


def check(
    source: FilePath | Iterable[FilePath],
    *,
    constants: Mapping[str, object] | None = None,
    sweep: Mapping[str, object] | None = None,
    only: str | Iterable[str] = (),
    engine: Engine | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    strict: bool | Literal["all"] = False,
    explain: bool = False,
    stats: bool = False,
    attack: FilePath | None = None,
    shard: tuple[int, int] | None = None,
    split: tuple[int, int] | None = None,
    html: bool = False,
) -> Report:
    """Checks a program, and gives a report that is true only if its claims hold.

    source     The program as a string; or a `Path`, or a list of paths, of files and folders.
    constants  For `-D`: a number, a table, the name of a symbol or an `Expression` for each name.
               A float is the decimal that Python prints for it, so 0.1 is 1/10; but one that
               is much shorter in binary, such as 2**-40, is taken exactly.
    sweep      For `--sweep`: the values, or an `Expression`, for each name. Runs keep that order.
    html       Also runs the command for its HTML page, which a notebook then shows.

    The rest are the command's options; `shard` and `split` are pairs (K, N).
    An error in the program raises `Error`, and each warning or limit met is an `SpcWarning`.
    """
    valued = {
        "--engine=": engine,
        "--timeout=": None if timeout is None else seconds_text(timeout),
        "--max-memory=": max_memory,
        "--seed=": seed,
        "--strict=": strict if isinstance(strict, str) else None,
        "--attack=": None if attack is None else os.fspath(attack),
        "--shard=": None if shard is None else "/".join(map(str, shard)),
        "--split=": None if split is None else "/".join(map(str, split)),
    }
    flags = {"--strict": strict, "--explain": explain, "--stats": stats}
    # Each value is attached to its option, so that none can pass for another option.
    options = [f"{option}{value}" for option, value in valued.items() if value is not None]
    options += [flag for flag, is_set in flags.items() if is_set]
    options += [f"--only={pattern}" for pattern in ([only] if isinstance(only, str) else only)]
    options += [] if jobs is None else ["-j", str(jobs)]
    report = run_check(source, options, named(constants, "constants"), named(sweep, "sweep"), html)
    for text in diagnostics_text(report, "warning"):
        warnings.warn(text, SpcWarning, stacklevel=2)
    if report.status == STATUS_ERROR:
        raise Error("\n".join(diagnostics_text(report, "error")), report)
    # A file that meets a limit has no results, so a loop over them would find nothing wrong.
    for text in diagnostics_text(report, "error"):
        warnings.warn(text, SpcWarning, stacklevel=2)
    return report


def named(values: object, role: str) -> Mapping[str, object]:
    if values is not None and not isinstance(values, Mapping):
        raise TypeError(f"{role} takes a dict of names, not a {type(values).__name__}")
    return values or {}


def diagnostics_text(report: Report, severity: str) -> list[str]:
    """Each one once, though a sweep repeats them."""
    texts = (printable(str(item)) for item in report.diagnostics if item.severity == severity)
    return list(dict.fromkeys(texts))


def seconds_text(seconds: float) -> str:
    """The command takes no exponent."""
    return format(Decimal(repr(float(seconds))), "f")


def inputs_of(source: FilePath | Iterable[FilePath]) -> tuple[list[str], bytes]:
    """The command's paths, and its standard input."""
    if isinstance(source, str):
        if re.fullmatch(r"[^\n;]*\.sp", source):
            raise ValueError(f"a string is a program; for a file, pass [{source!r}] or a Path")
        return ["-"], source.encode()
    paths = [os.fspath(path) for path in ([source] if isinstance(source, os.PathLike) else source)]
    return ["./-" if path == "-" else path for path in paths], b""


def no_report(outcome: Outcome) -> Error:
    ending = f"exited with status {outcome.status}"
    if outcome.status < 0:
        ending = f"was ended by signal {-outcome.status} ({signal.strsignal(-outcome.status)})"
    last_words = printable(outcome.complaints[-COMPLAINT_SHOWN:])
    return Error(f"spc {ending}, and gave no whole report\n{last_words}".strip())


def splits(options: list[str]) -> bool:
    return any(option.startswith("--split=") and option != "--split=1/1" for option in options)


def run_check(
    source: FilePath | Iterable[FilePath],
    options: list[str],
    constants: Mapping[str, object],
    sweep: Mapping[str, object],
    html: bool,
) -> Report:
    paths, text = inputs_of(source)
    axes = read_axes(sweep)
    with tempfile.TemporaryDirectory(prefix="spc-") as folder:
        arguments = [*options, *constant_arguments(constants, Path(folder))]
        arguments += [*(word for axis in axes for word in axis.arguments()), "--", *paths]
        outcome, *pages = run(["json", "html"] if html else ["json"], arguments, text)
    if outcome.status not in STATUSES:
        raise no_report(outcome)
    try:
        raw = json.loads(outcome.output)
    except ValueError:
        raise no_report(outcome) from None
    raw["files"] = in_given_order(raw["files"], axes)
    # Near a time limit the two runs may end differently, and the page must not tell another story.
    page = pages[0].output if pages and pages[0].status == outcome.status else None
    return read_report(raw, outcome.status, splits(options), page)
