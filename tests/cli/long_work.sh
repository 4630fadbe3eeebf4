# Time, memory, progress and Ctrl-C.

test_a_timeout_ends_one_obligation() {
    checks 3 "$SLOW hid h: bool; assert skip = Slow; assert skip = skip;" --timeout 1
    prints 'out of time after 1 s'
    prints 'at line 3'
    prints 'higher --timeout'
    prints '1 hold, 0 fail, 1 undecided'
}

test_a_timeout_is_never_a_failure_to_negate() {
    checks 3 "$SLOW hid h: bool; assert not skip = Slow;" --timeout 0.2
}

test_a_timeout_reaches_the_solver() {
    exits 3 spc --timeout 0.5 -D N=150 "$ROOT/tests/bench/garbling.sp" --only 'Once [< Twice'
    prints 'out of time'
}

test_a_memory_limit_ends_one_obligation() {
    echo 'hid h: bool;
        proc Grow { hid x: 0..999;
          hid y: 0..9999 := {x..x + 9000};
          reveal x * y mod 7 + h }
        check shannon(Grow) < 2; assert skip = skip;' > p.sp
    exits 3 capped spc --max-memory 20 p.sp
    prints 'out of memory: it needs more than 20 MiB'
    prints 'The state had grown to'
    prints 'higher --max-memory'
    prints '1 hold, 0 fail, 1 undecided'
}

test_the_memory_limit_counts_large_numbers() {
    echo 'hid h: 0..9999; check shannon({ reveal true (+ 1 / (3**500000 + h)) false }) > 0;' > p.sp
    exits 3 capped spc --max-memory 50 p.sp
    prints 'out of memory'
}

test_the_memory_limit_is_on_by_default() {
    echo 'hid h: 0..2**60; show skip;' > p.sp
    exits 3 capped spc p.sp
    prints 'out of memory'
}

test_the_memory_limit_covers_compiling() {
    checks 3 'hid a[900000]: bool; assert skip = skip;' --max-memory 10
    complains 'out of memory while compiling'
}

test_progress_only_on_a_terminal() {
    checks 3 "$SLOW hid h: bool; assert \"slow one\": skip = Slow;" --timeout 1.5
    is_silent "$ERR"
    exits 3 on_terminal 'spc --timeout 3 p.sp'
    grep -qE 'checking slow one for outsider: [0-9]+ s, [a-z]+, line 3, .*[0-9]+ MiB' "$OUT" ||
        fail 'no progress line'
    grep -qE $'\033\\[K(\033\\[[0-9;]*m)?undecided' "$OUT" || fail 'the progress line stays'
}

# Sends the signal once the first result is out, and after a further delay if one is given.
interrupt() {
    set -m
    spc p.sp &
    until grep -q first "$OUT" || ! kill -0 $!; do sleep 0.05; done
    sleep "${2:-0}"
    kill "-$1" $!
    wait $!
}

test_an_interrupt_keeps_what_was_decided() {
    echo "$SLOW hid h: bool; assert \"first\": skip = skip; assert skip = Slow; print 1;" > p.sp
    for signal in INT TERM; do
        exits 3 interrupt $signal
        prints '1 hold, 0 fail, 2 undecided (interrupted)'
    done
}

test_a_timeout_covers_compiling() {
    checks 3 'check sum((3**600000 + i) * (5**190 + i) mod (7**200000 + i) for i in 1..100000) > 0;' --timeout 0.3
    complains 'out of time while compiling'
}

test_an_interrupt_names_what_was_running() {
    echo "$SLOW hid h: bool; assert \"first\": skip = skip; assert \"the slow one\": skip = Slow;" > p.sp
    exits 3 interrupt INT 0.3
    prints 'undecided  p.sp:4: the slow one'
    prints 'interrupted'
}

test_a_slow_observer_does_not_hide_a_leak() {
    checks 1 'agent A, B; hid x, y: 0..2**64-1; hid h: bool;
        assert { vis{A} told: bool := x * y mod 1000003 < 500000 }
          [= { vis{A} told: bool := not ((x + 1) * y - y) div 1 mod 1000003 * 2 > 999999; vis{B} copy: bool := h }
          for A, B;' --timeout 4
    prints 'B learns more'
    prints 'It stayed undecided for A'
}

test_an_undecided_report_blames_the_operation() {
    checks 3 'hid x, y: 0..2**32-1; check bayes({ reveal x * y > 2**62 }) < 1;' --timeout 0.5
    prints 'The symbolic engine'
    prints 'reveal x * y > 2**62'
    prints 'narrow words'
}
