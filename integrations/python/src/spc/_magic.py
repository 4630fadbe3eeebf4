"""The cell magic `%%spc`. Only IPython loads this module."""

from __future__ import annotations

import argparse
import re
import shlex
from typing import Any, NoReturn

from IPython.core.error import UsageError
from IPython.core.magic import no_var_expand
from IPython.display import display

from ._check import STATUS_ERROR, diagnostics_text, run_check
from ._command import Error
from ._report import Report

VALUED = "--sweep --only --seed --engine --timeout --max-memory --attack --shard --split".split()
FLAGS = "--explain --stats --quiet -q".split()

HELP = """Checks the cell with spc, and shows the report.

    %%spc [-i NAME[=VARIABLE]]... [-o VARIABLE] [OPTION]...

-i sets a constant to the value of a variable of the notebook, and -o stores the report in one.
The options are the command's: -D -j --strict[=all] """ + " ".join(VALUED + FLAGS)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"%%spc: {message}; see %%spc?")


def parse(line: str) -> tuple[list[str], str | None, list[str]]:
    """The values of -i, that of -o, and the options for the command."""
    parser = Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("-o", dest="-o")
    for option in ["-i", "-D", "-j", *VALUED]:
        parser.add_argument(option, dest=option, action="append", default=[])
    for flag in FLAGS:
        parser.add_argument(flag, dest=flag, action="store_true")
    parser.add_argument("--strict", action="append", nargs="?", default=[])
    given = vars(parser.parse_args(shlex.split(line)))
    names = [text.partition("=")[0] for text in given["-i"] + given["-D"]]
    for name in names:
        if names.count(name) > 1:
            parser.error(f"the constant {name!r} is set twice")
    options = [f"{option}={value}" for option in VALUED for value in given[option]]
    options += [word for name in ("-D", "-j") for value in given[name] for word in (name, value)]
    options += [flag for flag in FLAGS if given[flag]]
    options += ["--strict" if how is None else f"--strict={how}" for how in given["strict"]]
    return given["-i"], given["-o"], options


def take_constants(inputs: list[str], variables: dict[str, object]) -> dict[str, object]:
    constants = {}
    for name, _, variable in (text.partition("=") for text in inputs):
        if (variable or name) not in variables:
            raise UsageError(f"%%spc: the notebook has no variable {variable or name!r}")
        constants[name] = variables[variable or name]
    return constants


def check_cell(line: str, cell: str, variables: dict[str, object]) -> None:
    before = dict(variables)
    # Whatever goes wrong, even on this line, an earlier run's report must not pass for this one's.
    for name in re.findall(r"""(?<!\S)-o[\s='"]*(\w+)""", line):
        if isinstance(variables.get(name), Report):
            del variables[name]
    inputs, output, options = parse(line)
    if output is not None and not output.isidentifier():
        raise UsageError(f"%%spc: -o takes the name of a variable, not {output!r}")
    # The comment stands for the cell's first line, so that the lines keep their numbers.
    report = run_check(f"// %%spc\n{cell}", options, take_constants(inputs, before), {}, html=True)
    if output is not None:
        variables[output] = report
    display(report)
    if report.status == STATUS_ERROR:
        raise UsageError(diagnostics_text(report, "error")[0])


def register(shell: Any) -> None:
    def spc(line: str, cell: str) -> None:
        try:
            check_cell(line, cell, shell.user_ns)
        except (Error, TypeError, ValueError) as failure:
            raise UsageError(f"%%spc: {failure}") from None

    spc.__doc__ = HELP
    # IPython would take the set in `--sweep P={1/2,1}` for Python.
    shell.register_magic_function(no_var_expand(spc), "cell")
