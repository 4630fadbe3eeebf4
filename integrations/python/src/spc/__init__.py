"""Checks probabilistic programs for leaks, by running the `spc` command that this package holds.

`check` gives a `Report`. In IPython, `%load_ext spc` adds the cell magic `%%spc`.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ._check import SpcWarning, check
from ._command import EXECUTABLE, Error
from ._constants import Expression
from ._evidence import (
    Case,
    Counterexample,
    Cut,
    Deed,
    Ending,
    Exploit,
    Neighbours,
    Observation,
    Place,
    Posterior,
    Run,
    Step,
)
from ._gadgets import Instance, Net, Probe, Probing, Sharing, Uniformity
from ._grounds import Certificate, Charge, ContractUse, Part, Picks, Stats, TableReading
from ._report import Diagnostic, File, Measure, Note, Report, Result, Verdict, View
from ._values import Inexact, State, Value

__all__ = [
    "EXECUTABLE",
    "Case",
    "Certificate",
    "Charge",
    "ContractUse",
    "Counterexample",
    "Cut",
    "Deed",
    "Diagnostic",
    "Ending",
    "Error",
    "Exploit",
    "Expression",
    "File",
    "Inexact",
    "Instance",
    "Measure",
    "Neighbours",
    "Net",
    "Note",
    "Observation",
    "Part",
    "Picks",
    "Place",
    "Posterior",
    "Probe",
    "Probing",
    "Report",
    "Result",
    "Run",
    "Sharing",
    "SpcWarning",
    "State",
    "Stats",
    "Step",
    "TableReading",
    "Uniformity",
    "Value",
    "Verdict",
    "View",
    "check",
]

# The build writes this file, from the C source.
__version__ = Path(__file__).with_name("VERSION").read_text(encoding="ascii").strip()


def load_ipython_extension(shell: Any) -> None:
    """What `%load_ext spc` calls."""
    from ._magic import register

    register(shell)
