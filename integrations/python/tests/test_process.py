"""The child: how it is stopped, and what happens when it does not end as it should."""

from __future__ import annotations

import os
import signal
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import spc
from support import ENDLESS, HOLDS, Case, report_of


class Process(Case):
    def check_and_then(self, act: Callable[[int], None]) -> spc.Report:
        """Calls `act` with the child's number, once that is seen to be running an endless check."""
        self.children: list[subprocess.Popen[bytes]] = []
        popen = subprocess.Popen

        def start(*arguments: Any, **options: Any) -> Any:
            self.children.append(popen(*arguments, **options))
            started.set()
            return self.children[-1]

        def feed() -> None:
            started.wait()
            # Opening a pipe waits for its reader.
            Path("endless.sp").write_text(ENDLESS)
            act(self.children[0].pid)

        started = threading.Event()
        os.mkfifo("endless.sp")
        threading.Thread(target=feed, daemon=True).start()
        with mock.patch("subprocess.Popen", start):
            return report_of(["endless.sp"], engine="explicit")

    def test_a_killed_child_is_an_error(self) -> None:
        with self.assertRaisesRegex(spc.Error, "signal 9") as raised:
            self.check_and_then(lambda child: os.kill(child, signal.SIGKILL))
        self.assertIsNone(raised.exception.report)

    def test_a_child_that_is_asked_to_stop_does_not_pass(self) -> None:
        report = self.check_and_then(lambda child: os.kill(child, signal.SIGTERM))
        self.assertEqual((report.status, report.holds), (3, False))

    def test_ctrl_c_stops_the_child(self) -> None:
        # A shell starts its background jobs with the signal ignored.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, before)
        main = threading.get_ident()
        with self.assertRaises(KeyboardInterrupt):
            self.check_and_then(lambda child: signal.pthread_kill(main, signal.SIGINT))
        self.assertEqual(self.children[0].returncode, -signal.SIGKILL)

    def with_script(self, script: str, **options: Any) -> spc.Report:
        """Runs a script in place of the executable, whose path it has as $SPC."""
        path = Path("script").absolute()
        path.write_text(f"#!/bin/sh\nSPC='{spc.EXECUTABLE}'\n{script}\n")
        path.chmod(0o755)
        with mock.patch("spc._command.EXECUTABLE", path):
            return spc.check(HOLDS, **options)

    def test_a_report_counts_only_with_a_clean_exit(self) -> None:
        self.assertTrue(self.with_script('"$SPC" "$@"'))
        self.assertFalse(self.with_script('"$SPC" "$@"; exit 3'))
        for script, message in [
            ('"$SPC" "$@"; kill -KILL $$', "signal 9"),
            ('"$SPC" "$@"; exit 99', "status 99"),
            ('"$SPC" "$@" | head -n 5', "no whole report"),
            ("echo no room >&2", "no whole report\nno room"),
        ]:
            self.assertRaisesRegex(spc.Error, message, self.with_script, script)

    def test_a_page_from_a_run_that_ended_otherwise_is_dropped(self) -> None:
        self.assertIn("1 hold", str(self.with_script('"$SPC" "$@"', html=True).html))
        script = '"$SPC" "$@"; [ "$1" = --format=html ] || exit 3'
        self.assertIsNone(self.with_script(script, html=True).html)

    def test_a_missing_executable_is_an_error(self) -> None:
        with mock.patch("spc._command.EXECUTABLE", Path("absent").absolute()):
            self.assertRaisesRegex(spc.Error, "cannot run", spc.check, HOLDS)
