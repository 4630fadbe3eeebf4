"""The project's own files, through the package and through the command: nothing may differ."""

from __future__ import annotations

import dataclasses
import json
import math
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import spc
from support import ROOT, Case, report_of

# Keys that no attribute is named after. They repeat another, or tell what kind of number it is.
ABSORBED = {
    "version", "decimal", "specification_decimal", "implementation_decimal",
    "exact", "bound", "bounds", "lower", "upper", "closed_form",
}
RENAMED = {
    "in": "program", "line": "place", "column": "place", "path": "place",
    "end_line": "end", "end_column": "end", "measure": "name",
}

# These give the fields that no file of the project does.
RARE = [
    """import std.masking; const Dom = netlist("dom.json"); hid a[2], b[2], c[2]: bool;
    proc Gate { hid u: Dom; u(a: a, b: b, r: 0); u(a: 0, b: 0, r: 0);
                hid kept[2]: bool := u.z[0..1]; c := kept }
    check sni(Gate) for robust(1);
    check prob({ hid u: Dom; u(a: 0, b: 0, r: 0); c[0] := u.z[0] }, c[0]) = 0;
    check uniform_shares({ for i in 0..1 do c[i] := a[i] and (b[0] xor b[1]) od });""",
    """hid a[3], c[3]: 0..1; hid x: bool; check ni({ c[0] := sum(a) mod 2 }) for probes(1);
    run { for i in 1..31000 do x := not x od };
    show { reveal x (+ 3/4) not x }, { x := not x };""",
    """hid v[2]: bool; proc One { v[1] := not v[1] }
    proc Sum { vis t: int := 0; for i in 0..1 do hid z: int := laplace(1/2); t := t + v[i] + z od }
    proc Again { for k in 1..3 do hid z: int := gaussian(1/4); reveal v[1] + z od;
                 hid z: int := gaussian(1/3); reveal v[1] + z }
    check epsilon(Sum, One) < 1/2; check renyi(Again, One, 2) < 1;""",
    """const Q = 2**61 - 1; agent Eve; vis ok: bool; vis x: 0..Q-1; hid key: 0..Q-1;
    check prob({ vis{Eve} e: 0..Q-1; trusted { ok := e = key } }, ok) <= 2**-40 for cheating(Eve);
    assert { trusted { x := 0 } } [= { vis{Eve} e: 0..Q-1 := 0; trusted { x := e } }
      for cheating(Eve);""",
]


def attribute(item: Any, key: str) -> Any:
    if key in vars(item):
        return getattr(item, key)
    value = getattr(item, RENAMED[key])
    return getattr(value, key.removeprefix("end_")) if isinstance(value, spc.Place) else value


def entries_of(raw: list[Any]) -> Iterator[tuple[Any, Any]]:
    """The lists that become mappings."""
    for entry in raw:
        if "state" in entry:
            yield entry["state"], entry["probability"]
        elif "row" in entry:
            yield [entry["row"], entry["column"]], entry["value"]
        else:
            yield entry["epsilon"], entry


class Corpus(Case):
    def compare_figure(self, value: Any, raw: Any) -> None:
        is_exact = raw.get("exact", True) and raw.get("bound", "exact") == "exact"
        if isinstance(value, spc.Inexact):
            self.assertFalse(is_exact, raw)
            self.assertTrue(value.lower < value.upper or "lower" in raw, raw)
            if "bound" in raw:
                self.assertEqual(str(getattr(value, raw["bound"])), raw["value"])
            elif value.estimate is not None:
                self.assertTrue(value.lower <= value.estimate <= value.upper, raw)
                self.assertTrue(math.isclose(float(value), float(raw["decimal"])), raw)
        else:
            # Only the ends of a distance's range turn a bound into a value.
            self.assertTrue(is_exact or (raw["bound"], value) in [("upper", 0), ("lower", 1)], raw)
            self.assertEqual(isinstance(value, Fraction), "decimal" in raw, raw)
            self.compare(value, raw["value"])

    def compare_object(self, item: Any, raw: Any) -> None:
        for key in raw.keys() - ABSORBED:
            value = attribute(item, key)
            if key == "value":
                self.compare_figure(value, raw)
            elif key == "diagnostics" and isinstance(item, spc.Report):
                self.compare(value[len(value) - len(raw[key]):], raw[key])
            elif key in ("specification", "implementation", "wins", "wins_if_simulated"):
                is_bound = "bounds" in raw or "optimal" in raw
                self.assertEqual(isinstance(value, spc.Inexact), is_bound)
                ends = [value.lower, value.upper] if isinstance(value, spc.Inexact) else [value]
                self.assertIn(raw[key], map(str, ends))
            else:
                self.compare(value, raw[key])

    def compare(self, item: Any, raw: Any) -> None:
        if isinstance(item, Mapping):
            pairs = raw.items() if isinstance(raw, dict) else entries_of(raw)
            self.compare(tuple(item.items()), [list(pair) for pair in pairs])
        elif isinstance(raw, list):
            self.assertEqual(len(item), len(raw))
            for part, raw_part in zip(item, raw):
                self.compare(part, raw_part)
        elif isinstance(raw, dict):
            is_object = dataclasses.is_dataclass(item) and not isinstance(item, spc.Inexact)
            (self.compare_object if is_object else self.compare_figure)(item, raw)
        elif item is spc.Verdict.PARTIAL:
            self.assertEqual(raw, "holds")
        elif isinstance(item, Decimal):
            self.assertEqual(item, Decimal(raw))
        elif isinstance(raw, str):
            text = str(item).lower() if isinstance(item, bool) else str(item)
            self.assertEqual(text.replace("inf", "infinity") if type(item) is float else text, raw)
        else:
            self.assert_same(item, raw)

    def test_every_field_is_read(self) -> None:
        paths = [*ROOT.glob("tests/cases/*/*.sp"), *ROOT.glob("tests/released/**/*.sp")]
        report = report_of(paths, explain=True, stats=True, attack="attacks")
        self.assertEqual(len(report.files), len(paths))
        self.compare(report, report.raw)
        self.assertEqual(len({tuple(row) for row in report.rows()}), 1)
        self.assertRegex(repr(report), r"\d+ hold, \d+ fail, \d+ undecided")
        verdicts = {(file.path.split("/")[-2], file.holds) for file in report.files}
        self.assertLessEqual({("holds", True), ("fails", False), ("undecided", False)}, verdicts)
        self.assertFalse({("fails", True), ("errors", True), ("undecided", True)} & verdicts)

    def test_rare_fields_are_read(self) -> None:
        shutil.copy(ROOT / "tests/hardware/dom.json", ".")
        reports = [report_of(source, attack="attacks") for source in RARE]
        reports.append(spc.check("agent A, B; hid h: bool; assert skip = skip;", split=(1, 2)))
        for report in reports:
            self.compare(report, report.raw)
        text = json.dumps([report.raw for report in reports])
        wanted = "registered waveforms power_up uniform_probability terms cut profile derived"
        wanted += " repeats other_parts charges averaged optimal partial"
        self.assertEqual([key for key in wanted.split() if f'"{key}":' not in text], [])

    def test_the_static_executable_gives_what_the_usual_one_does(self) -> None:
        paths = sorted(ROOT.glob("tests/released/**/*.sp"))
        command = subprocess.run(["spc", "--format=json", *paths], capture_output=True)
        report = report_of(paths, jobs=2)
        self.assertEqual(report.status, command.returncode)
        self.assertEqual(report.raw, json.loads(command.stdout))
