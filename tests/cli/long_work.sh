# Time, memory, progress and Ctrl-C. What a timeout cuts short depends on the machine, so it is looked
# at only under `paced`.

# For the rest of the test, time passes with the work that is counted.
paced() { spc() { spc-paced "$@"; }; }

# awaiting PATTERN FILE COMMAND...: runs the command until that is in the file, and interrupts it.
awaiting() {
    set -m
    "${@:3}" &
    until grep -qaE "$1" "$2" || ! kill -0 $!; do sleep 0.05; done
    kill "-${SIGNAL:-INT}" -- "-$!"
    wait $!
}

test_a_timeout_is_in_real_time() {
    checks 3 "$SLOW hid h: bool; assert skip = Slow;" --timeout 0.2
    grep -q 'out of time' "$OUT" "$ERR" || fail 'no word of the timeout'
}

test_a_timeout_ends_one_obligation() {
    paced
    checks 3 "$SLOW hid h: bool; assert skip = Slow; assert skip = skip;" --timeout 1
    prints 'out of time after 1 s'
    prints 'at line 3'
    prints 'higher --timeout'
    prints '1 hold, 0 fail, 1 undecided'
}

test_a_timeout_is_never_a_failure_to_negate() {
    paced
    checks 3 "$SLOW hid h: bool; assert not skip = Slow;" --timeout 0.2
}

test_a_timeout_reaches_the_solver() {
    paced
    for seconds in 0.1 0.2 0.3 0.4 0.6 0.8; do
        exits 3 spc --engine explicit --timeout $seconds -D N=30 "$ROOT/tests/bench/garbling.sp" --only 'Once [< Twice'
        grep -q 'was stopped at line' "$OUT" || break
    done
    prints 'had run the programs, and the solver was stopped'
}

test_wherever_a_timeout_strikes_the_report_says_where() {
    paced
    for seconds in 0.01 0.02 0.05 0.1 0.2 0.4; do
        checks 3 "$SLOW hid h: bool; assert skip = Slow;" --timeout $seconds
        prints 'at line 3'
        omits 'no bound'
        cat "$OUT" >> all
    done
    grep -qE 'could not begin: the [a-z]+ engine was stopped while looking for run-time errors' all ||
        fail 'the search for run-time errors is never blamed'
}

test_only_a_loop_that_comes_round_is_said_to() {
    checks 0 'hid h: bool; assert skip = { hid i: 0..5000 := 0; while i < 5000 do i := i + 1 od };' --engine symbolic
    checks 3 'hid h: bool; assert skip = { hid i: 0..5000 := 0; while i < 5000 do i := (i + 1) mod 300 od };' --engine symbolic
    prints 'this loop comes round to where it was'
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

PROGRESS='checking slow one for outsider: [0-9]+ s, [a-z]+, (line 3, .*)?[0-9]+ MiB'

test_a_log_gets_a_line_of_progress_every_30_seconds() {
    paced
    export NANOSECONDS_PER_TICK=1000
    checks 3 "$SLOW hid h: bool; assert \"slow one\": skip = Slow;" --engine explicit --timeout 29
    is_silent "$ERR"
    exits 3 awaiting "^spc: $PROGRESS" "$ERR" spc-paced --engine explicit p.sp
    [ "$(grep -m1 -oE '[0-9]+ s,' "$ERR" | tr -d ' s,')" -ge 30 ] || fail 'the line came early'
}

# Ctrl-C is typed once the line is there.
test_a_terminal_gets_a_line_of_progress_that_is_erased() {
    echo "$SLOW hid h: bool; assert \"slow one\": skip = Slow;" > p.sp
    : > "$OUT"
    exits 3 on_terminal 'exec spc --timeout 60 p.sp' < <(
        until grep -qaE "$PROGRESS|undecided" "$OUT"; do sleep 0.05; done
        printf '\003'
    )
    grep -qE "$PROGRESS" "$OUT" || fail 'no progress line'
    grep -qE $'\033\\[K(\033\\[[0-9;]*m)?undecided' "$OUT" || fail 'the progress line stays'
}

test_an_interrupt_keeps_what_was_decided() {
    echo "$SLOW hid h: bool; assert \"first\": skip = skip; assert skip = Slow; print 1;" > p.sp
    for SIGNAL in INT TERM; do
        exits 3 awaiting first "$OUT" spc p.sp
        prints '1 hold, 0 fail, 2 undecided (interrupted)'
    done
}

test_a_timeout_covers_compiling() {
    paced
    checks 3 'check sum((3**600000 + i) * (5**190 + i) mod (7**200000 + i) for i in 1..100000) > 0;' --timeout 0.3
    complains 'out of time while compiling'
}

test_an_interrupt_names_what_was_running() {
    echo "$SLOW hid h: bool; assert \"first\": skip = skip; assert \"the slow one\": skip = Slow;" > p.sp
    exits 3 awaiting first "$OUT" spc p.sp
    prints 'undecided  p.sp:4: the slow one'
    prints 'interrupted'
}

test_a_slow_observer_does_not_hide_a_leak() {
    paced
    checks 1 'agent A, B; hid x, y: 0..2**64-1; hid h: bool;
        assert { vis{A} told: bool := x * y mod 1000003 < 500000 }
          [= { vis{A} told: bool := not ((x + 1) * y - y) div 1 mod 1000003 * 2 > 999999; vis{B} copy: bool := h }
          for A, B;' --timeout 4
    prints 'B learns more'
    prints 'It stayed undecided for A'
}

test_an_undecided_report_blames_the_operation() {
    paced
    checks 3 'hid x, y: 0..2**32-1; check bayes({ reveal x * y > 2**62 }) < 1;' --timeout 0.5
    prints 'The symbolic engine'
    prints 'reveal x * y > 2**62'
    prints 'narrower types'
}

test_a_signal_that_comes_twice_at_once_keeps_the_report() {
    echo "$SLOW hid h: bool; assert \"first\": skip = skip; assert skip = Slow;" > p.sp
    for _ in 1 2 3 4 5 6 7 8; do
        : > "$OUT"
        spc p.sp > "$OUT" &
        until grep -q first "$OUT"; do sleep 0.01; done
        kill -STOP $!
        kill -INT $!
        kill -TERM $!
        kill -CONT $!
        wait $! || same $? 3
        prints '1 hold, 0 fail, 1 undecided (interrupted)'
    done
}

test_memory_that_the_system_refuses_is_not_blamed_on_the_limit() {
    [ -z "${SANITIZED:-}" ] || return 0
    echo 'hid h: 0..2**23; show skip; assert skip = skip;' > p.sp
    ulimit -v 500000
    exits 3 spc -j 1 --engine explicit --format json p.sp
    json '[.files[0].results[].verdict]' '["undecided","holds"]'
    prints 'the system refused to give more'
    omits '4096 MiB'
}

test_advice_is_only_what_could_help() {
    local word='type W = 0..2**64-1; hid x, y: W;'
    checks 3 "$word assert { reveal x * y div 2**64 } [= { reveal x * y div 2**65 + y * x div 2**66 };" --timeout 0.3
    prints 'higher limits are unlikely to help'
    prints 'narrower types'
    omits 'higher --timeout'
    omits 'modulus'
}

test_a_search_of_probes_says_how_far_it_got() {
    checks 3 'import std.masking; hid a[12], b[12], c[12]: bool; check sni(Isw(GF2, c, a, b)) for probes(11);' --timeout 0.3
    grep -qE 'Among the sets of [0-9]+, it had come to those that start with wire [0-9]+ of the [0-9]+' "$OUT" || fail 'no progress'
    prints 'higher --timeout'
}
