"""What the tests share. tests/cli/python.slow runs them on an installed wheel."""

from __future__ import annotations

import os
import tempfile
import unittest
import warnings
from pathlib import Path
from typing import Any
from unittest import mock

import spc

ROOT = Path(__file__).resolve().parents[3]

HOLDS = "hid h: bool; assert skip = { hid pad: bool; reveal h xor pad };"
FAILS = "hid h: bool; assert skip [= { reveal h };"
UNDECIDED = "hid h: bool; assert skip [= { while h do skip od };"
BROKEN = "hid h: bool; assert skip [= { reveal k };"

# A claim that holds, and then one that no machine finishes.
ENDLESS = HOLDS + """
proc Slow {
  hid i, j: 0..999999 := 0;
  while i < 999999 do i := i + 1; j := 0; while j < 999999 do j := j + 1 od od
}
assert skip ~ Slow;
"""


class Case(unittest.TestCase):
    """Works in an empty folder, and fails if a temporary file is left or a warning unexpected."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        # Its name must survive being written into a table("…").
        self.temporary = Path(folder.name, 'te"m\\p ü')
        self.temporary.mkdir()
        patch = mock.patch("tempfile.tempdir", str(self.temporary))
        patch.start()
        self.addCleanup(patch.stop)
        filters = warnings.catch_warnings()
        filters.__enter__()
        self.addCleanup(filters.__exit__, None, None, None)
        warnings.simplefilter("error", spc.SpcWarning)

    def tearDown(self) -> None:
        self.assertEqual(list(self.temporary.iterdir()), [])

    def assert_same(self, value: object, wanted: object) -> None:
        self.assertEqual((type(value), value), (type(wanted), wanted))


def printed(expression: str, **constants: object) -> Any:
    declarations = "".join(f"const {name} = 0;" for name in constants)
    source = f"type Colour = {{red, green}}; {declarations} hid h: 0..2; print {expression};"
    return spc.check(source, constants=constants)[0].value


def report_of(source: Any, **options: Any) -> spc.Report:
    """The report, whatever errors and warnings it has."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", spc.SpcWarning)
        try:
            return spc.check(source, **options)
        except spc.Error as error:
            if error.report is None:
                raise
            return error.report
