"""Runs the executable. Its streams are unnamed files, so that no pipe can fill and block it."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING

if TYPE_CHECKING:
    from ._report import Report

EXECUTABLE = Path(__file__).absolute().parent / "bin" / "spc"


class Error(Exception):
    """The command met an error, and `report` has what it found; or it gave no report at all."""

    def __init__(self, message: str, report: Report | None = None) -> None:
        super().__init__(message)
        self.report = report


@dataclass(frozen=True)
class Outcome:
    status: int  # negative if a signal ended it
    output: str
    complaints: str


def contents(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace")


class Child:
    """A running command, which ends with `stack` at the latest."""

    def __init__(self, stack: ExitStack, arguments: Sequence[str], source: bytes) -> None:
        given, self.output, self.complaints = (
            stack.enter_context(tempfile.TemporaryFile()) for _ in range(3)
        )
        given.write(source)
        given.seek(0)
        try:
            self.process = subprocess.Popen(
                [EXECUTABLE, *arguments], stdin=given, stdout=self.output, stderr=self.complaints
            )
        except OSError as failure:
            raise Error(f"cannot run {EXECUTABLE}: {failure.strerror}") from failure
        stack.callback(self.stop)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def finish(self) -> Outcome:
        return Outcome(self.process.wait(), contents(self.output), contents(self.complaints))


def run(formats: Sequence[str], arguments: Sequence[str], source: bytes) -> list[Outcome]:
    """Runs the command once for each format, side by side. None outlives an exception."""
    with ExitStack() as stack:
        children = [Child(stack, [f"--format={name}", *arguments], source) for name in formats]
        outcomes = [child.finish() for child in children]
    return outcomes
