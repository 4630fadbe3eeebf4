# Options, inputs and the exit status.

test_help_and_version() {
    exits 0 spc --help
    prints 'usage: spc [options] FILE...'
    exits 0 spc --version
    grep -qE '^spc [0-9]+\.[0-9]+\.[0-9]+$' "$OUT"
}

test_every_option_is_documented_and_completed() {
    exits 0 spc --help
    for option in $(awk '/^  -/ { sub(/\[.*/, "", $1); print $1 }' "$OUT"); do
        grep -qF -- "\`$option" "$ROOT/docs/cli.md" || fail "docs/cli.md lacks $option"
        grep -qF -- "${option//-/\\-}" "$ROOT/docs/spc.1" || fail "docs/spc.1 lacks $option"
        same "$(completions spc "$option" | head -1)" "$option"
    done
}

completions() {
    # shellcheck source=integrations/bash/completion.bash
    . "$ROOT/integrations/bash/completion.bash"
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    trap - ERR
    _spc || true
    printf '%s\n' "${COMPREPLY[@]}"
}

test_completion_of_values_and_files() {
    touch 'one two.sp' other.txt
    same "$(completions spc --format s)" sarif
    same "$(completions spc --engine = ex)" explicit
    same "$(completions spc o)" 'one two.sp'
    same "$(completions spc --strict = a)" all
    same "$(completions spc --strict o)" 'one two.sp'
}

test_bad_usage() {
    echo "$HOLDS" > p.sp
    exits 2 spc
    complains 'no file to check'
    exits 2 spc --fromat json p.sp
    complains "unknown option '--fromat'"
    exits 2 spc p.sp --format
    complains '--format needs'
    for bad in '--format yaml' '-j 0' '-j 257' '--timeout 0' '--timeout -1' '--timeout nan' \
        '--max-memory 1G' '--shard 0/2' '--shard 3/2' '--engine fast' '--emit c' '-D N'; do
        # shellcheck disable=SC2086
        exits 2 spc $bad p.sp
        complains "${bad% *} takes"
        is_silent "$OUT"
    done
}

test_the_worst_outcome_sets_the_status_in_every_format() {
    echo "$HOLDS" > 0.sp
    echo "$UNDECIDED" > 3.sp
    echo "$FAILS" > 1.sp
    echo "$BROKEN" > 2.sp
    for format in text json sarif junit csv html; do
        exits 0 spc --format $format 0.sp
        exits 3 spc --format $format 3.sp 0.sp
        exits 1 spc --format $format 3.sp 1.sp 0.sp
        exits 2 spc --format $format 3.sp 2.sp 1.sp 0.sp
    done
}

test_checking_nothing_is_an_error() {
    mkdir empty
    for format in text json sarif junit csv html; do
        checks 2 'hid h: bool;' --format $format
        complains 'nothing to check'
        exits 2 spc --format $format empty
    done
}

test_an_error_in_one_file_leaves_the_others() {
    echo "$BROKEN" > a.sp
    echo "$HOLDS" > c.sp
    exits 2 spc a.sp missing.sp c.sp
    complains "cannot read 'missing.sp'"
    prints 'holds  c.sp:1'
    prints '1 hold, 0 fail, 0 undecided, 2 errors'
}

test_folders_are_walked_in_order_and_once() {
    mkdir -p d/inner
    for name in b.sp a.sp inner/c.sp notes.txt; do echo "$HOLDS" > d/$name; done
    ln -s .. d/inner/up
    mkfifo d/pipe.sp
    exits 0 spc --format json d
    json '[.files[].path]' '["d/a.sp","d/b.sp","d/inner/c.sp"]'
}

test_standard_input() {
    echo 'const N = 3;' > constants.sp
    exits 0 spc - <<< 'import "constants.sp"; import std.ot; check N = 3;'
    prints 'holds  <stdin>:1'
}

test_imports_are_relative_and_bring_no_directives() {
    mkdir lib
    echo 'hid h: bool;' > lib/base.sp
    echo 'import "base.sp"; proc Leak { reveal h } assert skip [= Leak;' > lib/leak.sp
    checks 0 'import "lib/leak.sp"; import "lib/../lib/base.sp"; assert Leak [< skip;'
    prints '1 hold, 0 fail'
}

test_definitions() {
    local source='const N = 1; const T = [1]; check N * T[0] = 1/2;'
    checks 1 "$source"
    checks 0 "$source" -D N=1/2
    checks 0 "$source" -DN=0.25 -D 'T=[2, 3]'
    checks 2 "$source" -D M=2
    complains '-D M names no constant'
    checks 2 "$source" -D 'N=1 +'
    complains '-D N:1:'
}

SUITE='hid h: bool;
assert "first": skip = skip;
assert "second": skip [= { reveal h };
assert "chain": { reveal h } [= skip = { skip };
print bayes(skip);'

test_list_checks_nothing() {
    checks 0 "$SUITE" --list
    same "$(wc -l < "$OUT")" 5
    prints 'assert p.sp:3: second'
    prints 'p.sp:4: chain: skip = { skip }'
    omits fails
}

test_only() {
    checks 0 "$SUITE" --only first
    prints '1 hold, 0 fail'
    checks 1 "$SUITE" --only 'sec*' --only p.sp:4
    prints '2 hold, 1 fail'
    checks 2 "$SUITE" --only first --only third
    complains "--only 'third' matches no obligation"
}

test_shards_share_out_every_obligation_once() {
    checks 0 "$SUITE" --list
    for count in 1 2 3 7; do
        same "$(for k in $(seq $count); do spc --list --shard "$k/$count" p.sp; done | sort)" \
            "$(sort "$OUT")"
    done
    checks 1 "$SUITE" --shard 2/2
    checks 0 "$SUITE" --shard 1/2
}

test_threads_do_not_change_the_output() {
    local folders=("$ROOT"/tests/cases "$ROOT"/docs/examples)
    for format in text json; do
        spc --format $format --explain "${folders[@]}" > serial.out 2> serial.err || true
        exits 2 spc --format $format --explain -j 8 "${folders[@]}"
        output_is serial.out
        diff serial.err "$ERR"
    done
}

test_warnings_and_strict() {
    checks 0 'vis v: bool; proc Unused { skip } assert skip = skip;'
    complains "warning: no directive reaches 'Unused'"
    complains 'nothing is hidden from any observer'
    exits 2 spc --strict p.sp
    complains "error: no directive reaches 'Unused'"
    checks 0 "$HOLDS" --strict
    is_silent "$ERR"
}

test_quiet_keeps_only_what_needs_attention() {
    checks 0 "$HOLDS" --quiet
    is_silent "$OUT"
    checks 1 "$SUITE" -q
    prints second
    omits first
}

test_stats_name_the_engine() {
    checks 0 "$HOLDS" --stats
    prints 'engine: explicit'
    checks 0 "$HOLDS" --stats --engine symbolic --format json
    json '.files[0].results[0].views[0].stats.engine' symbolic
}

test_a_shared_program_runs_once() {
    checks 0 'hid h: 0..3; proc S { reveal h } proc A { reveal h mod 2 } proc B { reveal h div 2 }
        assert S [= A; assert S [= B; assert S [< A;' --stats
    prints 'shared programs: 2 run, 3 reused'
}

test_the_symbolic_engine_says_what_it_cannot_do() {
    checks 3 'hid h: bool; check rounds(skip) = 0;' --engine symbolic
    prints 'the symbolic engine cannot do this'
    exits 0 spc p.sp
}

test_emit() {
    checks 0 "$FAILS" --emit ast
    prints '(reveal h)'
    checks 0 "$FAILS" --emit ir
    prints 'observe h'
    checks 2 "$BROKEN" --emit ir
}

test_output_that_cannot_be_written() {
    echo "$HOLDS" > p.sp
    for options in '' '--format json' '--format sarif' '--format junit' '--format csv' '--format html' \
        --list '--emit ir' --help; do
        exits 2 sh -c "spc $options p.sp > /dev/full"
        complains 'cannot write the output'
    done
}

test_colour_only_on_a_terminal() {
    checks 0 "$HOLDS"
    omits $'\033'
    exits 0 on_terminal 'spc p.sp'
    prints $'\033[32mholds'
    exits 0 on_terminal 'NO_COLOR=1 spc p.sp'
    omits $'\033'
    exits 0 spc --color always p.sp
    prints $'\033[32mholds'
}
