"""What passes for "holds", and the options that choose what is checked."""

import dataclasses
import pickle
from pathlib import Path
from typing import Any

import spc
from support import BROKEN, ENDLESS, FAILS, HOLDS, UNDECIDED, Case, report_of

TWO_AGENTS = "agent A, B; vis{A} a: bool; vis{B} b: bool;"


class Verdicts(Case):
    def test_only_a_whole_pass_is_true(self) -> None:
        for source, holds, fails, status in [
            (HOLDS, True, False, 0),
            (HOLDS + "print 1;", True, False, 0),
            (FAILS, False, True, 1),
            (HOLDS + "check bayes(skip) = 1;", False, True, 1),
            (UNDECIDED, False, False, 3),
            (HOLDS + "print bayes({ while h do skip od });", False, False, 3),
            ("hid h: bool; print true; show skip; run skip;", False, False, 0),
            ("hid a[5000000]: bool; assert skip = skip;", False, False, 3),
        ]:
            with self.subTest(source):
                report = report_of(source)
                truths = {bool(report), report.holds, bool(report.files[0])}
                self.assertEqual((truths, report.fails, report.status), ({holds}, fails, status))

    def test_results_and_verdicts_are_true_only_if_they_hold(self) -> None:
        report = spc.check(HOLDS + "check 1 = 2; assert skip ~ { while h do skip od }; print true;")
        self.assertEqual([r.verdict for r in report], ["holds", "fails", "undecided", None])
        self.assertEqual([bool(r) for r in report], [True, False, False, False])
        self.assertEqual([bool(r.verdict) for r in report], [True, False, False, False])
        self.assertEqual([r.fails for r in report], [False, True, False, False])

    def test_a_view_has_no_truth_since_not_turns_it_round(self) -> None:
        result = spc.check("hid h: bool; assert not skip [= { reveal h };")[0]
        self.assertEqual((result.holds, result.view.verdict), (True, "fails"))
        self.assertRaises(TypeError, bool, result.view)

    def test_errors_are_raised(self) -> None:
        cases: list[tuple[Any, str]] = [
            (BROKEN, "<stdin>:1:38: error: .*'k'"),
            ("", "nothing to check"),
            (HOLDS + "print expect(skip, 1 / h);", "zero"),
            ([], "no file"),
            (Path("absent.sp"), "cannot read"),
        ]
        for source, message in cases:
            with self.subTest(source), self.assertRaisesRegex(spc.Error, message) as raised:
                spc.check(source)
            self.assertIsInstance(raised.exception.report, spc.Report)
            self.assertFalse(raised.exception.report)

    def test_a_diagnostic_has_its_place(self) -> None:
        (error,) = report_of("\n" + BROKEN).diagnostics
        self.assertEqual((error.severity, error.place), ("error", spc.Place("<stdin>", 2, 38)))

    def test_no_part_of_a_split_passes(self) -> None:
        first = spc.check(TWO_AGENTS + "assert skip [= { reveal b } for B, A;", split=(1, 2))
        self.assertEqual((first.status, first.holds, first[0].holds), (0, False, False))
        self.assertIs(first[0].verdict, spc.Verdict.PARTIAL)
        # This part has one claim whole, and nothing in the JSON tells of the other.
        whole = spc.check(HOLDS + "assert skip [= { reveal h };", split=(1, 2))
        self.assertEqual([result.holds for result in whole], [True])
        self.assertFalse(whole or whole.files[0])
        self.assertIn("only one part", repr(whole))
        self.assertTrue(spc.check(HOLDS, split=(1, 1)))

    def test_a_measure_in_part_of_a_split_is_not_true(self) -> None:
        source = "hid a[2], c[2]: bool; check sni({ hid r: bool; c[0] := a[0] xor r; "
        source += "c[1] := a[1] xor r }) for probes(1);"
        self.assertIs(spc.check(source)[0].view.measures[0].value, True)
        (measure,) = spc.check(source, split=(1, 2))[0].view.measures
        self.assertIs(measure.value, spc.Verdict.PARTIAL)

    def test_an_empty_shard_does_not_pass(self) -> None:
        self.assertTrue(spc.check(HOLDS, shard=(1, 2)))
        empty = spc.check(HOLDS, shard=(2, 2))
        self.assertEqual((empty.status, empty.holds), (0, False))
        self.assertIn("nothing was asserted or checked", repr(empty))

    def test_a_timeout_is_undecided(self) -> None:
        report = report_of(ENDLESS, timeout=1e-5, engine="explicit")
        self.assertEqual((report.status, report.holds, report.fails), (3, False, False))

    def test_warnings_are_heard(self) -> None:
        source = HOLDS + "proc Unused { skip }"
        with self.assertWarnsRegex(spc.SpcWarning, "Unused") as caught:
            self.assertTrue(spc.check(source))
        self.assertEqual(caught.filename, __file__)
        self.assertRaisesRegex(spc.Error, "Unused", spc.check, source, strict=True)
        empty_range = HOLDS + "print sum(i for i in 2..0);"
        self.assertEqual(report_of(empty_range, strict=True).status, 0)
        self.assertEqual(report_of(empty_range, strict="all").status, 2)

    def test_reports_are_frozen_and_can_be_saved(self) -> None:
        report = spc.check(FAILS + "show skip; print ln(2);")
        with self.assertRaises(dataclasses.FrozenInstanceError):
            setattr(report, "holds", True)
        copy = pickle.loads(pickle.dumps(report))
        self.assertEqual((copy, hash(copy)), (report, hash(report)))

    def test_a_name_must_pick_one_thing(self) -> None:
        report = spc.check(TWO_AGENTS + 'print "p": bayes(skip, a); print 1; print 1;')
        self.assertIs(report["p"], report["bayes(skip, a)"])
        self.assertEqual(report["p"]["A"].value, 1)
        self.assertRaisesRegex(ValueError, "'A', 'B', 'outsider'", lambda: report["p"].value)
        self.assertRaisesRegex(KeyError, "2 results", lambda: report["1"])
        self.assertRaisesRegex(KeyError, "no observer", lambda: report["p"]["C"])

    def test_the_text_explains_a_failure(self) -> None:
        text = repr(spc.check(FAILS + 'print "\x1b[2J": 1/3;'))
        for part in ["fails  <stdin>:1: skip [=", "learns more", "outsider: 1/3", "0 hold, 1 fail"]:
            self.assertIn(part, text)
        self.assertNotIn("\x1b", text)


class Options(Case):
    def test_files_and_folders(self) -> None:
        Path("folder").mkdir()
        for name, source in [("folder/a.sp", HOLDS), ("--help", FAILS), ("-", UNDECIDED)]:
            Path(name).write_text(source)
        self.assertTrue(spc.check(Path("folder")))
        report = spc.check(["folder/a.sp", Path("--help"), "-"])
        self.assertEqual([result.verdict for result in report], ["holds", "fails", "undecided"])
        self.assertRaisesRegex(ValueError, "a string is a program", spc.check, "folder/a.sp")

    def test_text_finds_files_from_the_working_folder(self) -> None:
        Path("part.sp").write_text("const α = 2;", encoding="utf-8")
        Path("t.csv").write_text("5;7\n")
        source = 'import "part.sp"; const T = table("t.csv", header: 0); print α * T[0][1];'
        self.assertEqual(spc.check(source)[0].value, 14)

    def test_values_of_options_stay_values(self) -> None:
        source = HOLDS + 'check "--version": 1 = 2; check "other": 1 = 1;'
        self.assertEqual([r.name for r in spc.check(source, only="--version")], ["--version"])
        self.assertEqual(len(spc.check(source, only=["other", "pad"]).results), 2)
        attack = spc.check(FAILS, attack="--list")[0].attack
        self.assertEqual(attack, "--list/stdin-1.attack.sp")
        self.assertTrue(spc.check([str(attack)]))

    def test_options_reach_the_command(self) -> None:
        view = spc.check(HOLDS, engine="explicit", stats=True, explain=True)[0].view
        assert view.stats and view.certificate
        self.assertEqual(view.stats.engine, "explicit")
        self.assertEqual(sum(view.certificate.entries.values()), len(view.certificate.columns))
        runs = {spc.check("hid h: 0..2**60; run { reveal h };", seed=s)[0].view.run for s in (1, 2)}
        self.assertEqual(len(runs), 2)
        self.assertRaisesRegex(spc.Error, "-j takes", spc.check, HOLDS, jobs=0)
        self.assertRaisesRegex(spc.Error, "--max-memory takes", spc.check, HOLDS, max_memory=0)
        self.assertRaisesRegex(spc.Error, "--timeout takes", spc.check, HOLDS, timeout=0)
