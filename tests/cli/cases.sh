# The .sp files that are kept in the project.

test_cases_that_hold() { exits 0 spc --strict=all -j 2 "$ROOT/tests/cases/holds"; }

test_cases_that_hold_on_the_explicit_engine() {
    for file in "$ROOT"/tests/cases/holds/*.sp; do
        case ${file##*/} in
        blinded-inverse.sp | contracts.sp | fields.sp | probing-words.sp) ;; # too many states to list
        masked-adder.sp) ;;                                                # likewise
        privacy-measures.sp) ;;                                            # has an `int`
        *) exits 0 spc --engine explicit "$file" ;;
        esac
    done
}

test_cases_that_warn_give_their_warnings() {
    cd "$ROOT/tests/cases/warns"
    for file in *.sp; do
        exits 0 spc --strict "$file"
        complains ': warning: '
        diff -u "${file%.sp}.err" "$ERR" || fail "the warnings differ from ${file%.sp}.err"
        exits 2 spc --strict=all "$file"
        sed 's/: warning: /: error: /' "${file%.sp}.err" | diff -u - "$ERR" || fail 'the errors differ'
    done
}

test_cases_that_fail_give_their_reports() {
    cd "$ROOT/tests/cases/fails"
    for file in *.sp; do
        exits 1 spc "$file"
        output_is "${file%.sp}.out"
    done
}

test_cases_with_errors_name_the_line() {
    cd "$ROOT/tests/cases/errors"
    for file in *.sp; do
        exits 2 spc "$file"
        line=$(sed -n 's,^// error on line \([0-9]*\):.*,\1,p' "$file")
        place=${line:+$file:$line:}
        [ ! -e "${file%.sp}.csv" ] || place=${file%.sp}.csv:
        [[ $(grep -m1 ': error: ' "$ERR") == "${place:-spc:}"* ]] || fail "not at $place"
    done
}

test_cases_left_undecided() {
    exits 3 spc "$ROOT/tests/cases/undecided/endless-loop.sp"
    prints 'this loop can go on for ever'
    exits 3 spc "$ROOT/tests/cases/undecided/loop-may-stick.sp"
    prints 'it cannot end once x = 2'
}

test_standard_library() { exits 0 spc --strict=all -j 2 "$ROOT/tests/stdlib"; }

test_every_library_proc_has_an_obligation() {
    for name in $(sed -n 's/^proc \([A-Za-z0-9_]*\).*/\1/p' "$ROOT"/stdlib/*.sp); do
        grep -qw "$name" "$ROOT"/tests/stdlib/*.sp ||
            [ "$(cat "$ROOT"/stdlib/*.sp | grep -cw "$name")" -gt 1 ] || fail "$name is never used"
    done
}

test_examples() { exits 0 spc --strict=all "$ROOT/docs/examples"; }

test_benchmarks_at_their_default_sizes() {
    exits 0 spc --strict=all -j 2 "$ROOT/tests/bench"
    for name in dining exponent garbling geometric millionaires password response transfer; do
        exits 0 spc --engine explicit "$ROOT/tests/bench/$name.sp"
    done
}

test_exponentiation_values() {
    for pair in 4=7/24 6=917/7776 8=12457/279936; do
        exits 0 spc --format json -D "N=${pair%=*}" "$ROOT/tests/bench/exponent.sp"
        json '.files[0].results[0].views[0].value' "${pair#*=}"
    done
}

test_sizes_that_the_symbolic_engine_reaches() {
    cd "$ROOT/tests/bench"
    spc() { command spc --engine symbolic "$@"; }
    for file in dining millionaires transfer; do
        exits 0 spc --stats -D N=64 $file.sp
        prints 'engine: symbolic'
    done
    exits 0 spc -D N=64 password.sp
    exits 1 spc -D N=40 -D BIAS=1/3 dining.sp
    prints 'never lets her tell apart'
    exits 1 spc -D N=64 -D LEAK=37 millionaires.sp
    prints 'in the round with i = 37, of the loop at line 17'
    prints 'Each starts with y[0] = true, and 0 or false in 125 others'
    exits 1 spc --format json -D N=64 -D LEAK=37 millionaires.sp
    json '[.files[0].results[0].views[] | select(.verdict == "fails") | .observer]' '["B"]'
    json '.files[0].results[0].views[1].counterexample | [.kind, .replayed]' '["pair",true]'
}
