# Both sides of each limit in docs/cli.md, under a cap on memory.

# Each takes the source on standard input.
is_within() {
    cat > p.sp
    exits 0 capped spc "$@" p.sp
}

is_refused() {
    cat > p.sp
    exits 3 capped spc "${@:2}" p.sp
    grep -qF -- "$1" "$OUT" "$ERR" || fail "the refusal lacks: $1"
}

padded_to() { { echo 'check true;'; yes '// padding'; } | head -c $(($1 - 12)); printf '\n%11s' ''; }

test_limit_on_source_size() {
    is_within < <(padded_to $((16 << 20)))
    is_refused 'the limit is 16 MiB' < <(padded_to $(((16 << 20) + 1)))
    exits 3 capped spc /dev/zero
    echo 'import "p.sp"; check true;' > importer.sp
    exits 3 capped spc importer.sp
}

# nested N BEFORE OPEN MIDDLE CLOSE AFTER
nested() { echo "hid h: bool; $2 $(repeat "$1" "$3") $4 $(repeat "$1" "$5") $6;"; }

test_limit_on_nesting() {
    for depth in 2400 200000; do
        verdict=(is_within)
        [ $depth = 2400 ] || verdict=(is_refused 'nested too deeply')
        "${verdict[@]}" < <(nested $depth 'check' '(' true ')' '')
        "${verdict[@]}" < <(nested $depth 'check' 'not ' true '' '')
        "${verdict[@]}" < <(nested $depth 'assert skip = {' '{' skip '}' '}')
        "${verdict[@]}" < <(nested $depth 'assert {reveal h} = {' 'if h then ' skip ' fi' '}')
        "${verdict[@]}" < <(nested $depth 'assert {reveal h} = { reveal' 'h - (' h ')' '}')
    done
    is_within < <(nested 4990 'check' 'not ' true '' '')
    is_refused 'the limit is 5000 levels' < <(nested 5002 'check' 'not ' true '' '')
}

test_long_tokens_and_long_sums_have_no_limit() {
    local long
    long=$(repeat 100000 x)
    is_within <<< "/* $long */ const $long = 1$(repeat 100000 0); // $long
        check \"$long\": $long > 0 and bayes$(repeat 100000 ' ')(skip) = 1;"
    is_within < <(printf 'check true; /*'; head -c 2000001 /dev/zero; echo '*/')
    is_within < <(nested 200000 'assert {reveal h} = { reveal' '' h ' + h' '}')
}

call_chain() {
    echo 'hid h: bool; proc P0 { reveal h }'
    seq "$1" | awk '{ print "proc P" $1 " { P" $1 - 1 " }" }'
    echo "assert P0 = P$1;"
}

test_limit_on_call_depth() {
    is_within < <(call_chain 1000)
    is_refused 'the limit is 5000 levels' < <(call_chain 20000)
}

test_limit_on_number_size() {
    is_within <<< 'check 2**1048575 > 0;'
    is_refused '1048576 bits' <<< 'check 2**1048576 > 0;'
    is_refused '1048576 bits' <<< 'check 9**9**9**9 > 0;'
    is_refused '1048576 bits' <<< "check 1$(repeat 400000 0) > 0;"
    is_refused '1048576 bits' <<< 'hid h: 1..9; check expect(skip, 9**9**h) > 0;'
}

test_limit_on_array_size() {
    is_within <<< 'hid a[2000][2000]: bool; assert {reveal a[0][0]} [< skip;'
    is_refused 'the limit is 4000000' <<< 'hid a[4000001]: bool; check true;'
    is_refused 'the limit is 4000000' <<< 'hid a[2001][2000]: bool; check true;'
    is_refused 'the limit is 4000000' <<< 'agent P[10**30]; check true;'
}

doubling() {
    echo 'hid h: bool; proc P0 { h := not h }'
    seq "$1" | awk '{ print "proc P" $1 " { P" $1 - 1 "; P" $1 - 1 " }" }'
    echo "assert skip = P$1;"
}

test_limit_on_unrolling() {
    is_within <<< 'hid h: bool; assert skip = { for i in 1..100000 do h := not h od };'
    is_refused 'the limit is 5000000' <<< 'assert skip = { for i in 1..10**12 do skip od };'
    is_refused 'the limit is 5000000' <<< 'check sum(i for i in 1..10**12) > 0;'
    is_within < <(doubling 16)
    is_refused 'the limit is 5000000' < <(doubling 60)
}

# contracted DEPTH CONTRACT BODY: as `doubling`, with that contract at every level.
contracted() {
    echo "hid h: bool; proc P0 refines $2 { $3 }"
    for i in $(seq "$1"); do echo "proc P$i refines $2 { P$((i - 1)); P$((i - 1)) }"; done
}

test_contracts_that_stand_for_too_much_are_used_or_refused() {
    checks 0 "$(contracted 40 skip '') assert skip [= P40;"
    checks 1 "$(contracted 8 skip 'reveal h') assert skip [= P8;"
    checks 3 "$(contracted 40 skip 'reveal h') assert skip [= P40;"
    prints 'too large to unroll'
    checks 3 "$(contracted 40 '{ h := not h }' '') assert skip [= P40;"
    prints 'too large to unroll'
}

# rounds OUTER INNER [BODY]
rounds() { echo "assert skip = { for i in 1..$1 do for j in 1..$2 do ${3:-skip} od od };"; }

test_long_loops_pass_the_limit_only_if_they_will_end() {
    is_within < <(rounds 1500 2000)
    is_within <<< 'proc P { for i in 1..3000 do for j in 1..2000 do skip od od } assert P = P;'
    is_refused 'the limit is 5000000' < <(doubling 60 | sed '1s/h := not h/for i in 1..900000 do skip od/')
    is_refused 'and 200000000 with long loops' < <(rounds 11000 10000)
    is_refused 'the limit is 5000000' < <(rounds 1000000 1000000)
    is_refused 'the limit is 5000000' < <(doubling 60 | sed '$d'; rounds 2 2 P60)
    is_refused 'the limit is 5000000' < <(
        echo 'proc P0(n) { for i in 1..100 do skip od }'
        seq 60 | awk '{ print "proc P" $1 "(n) { P" $1 - 1 "(2 * n); P" $1 - 1 "(2 * n + 1) }" }'
        echo 'assert skip = P60(0);')
}

counting() { echo "hid h: bool; assert skip = { hid i: 0..$1 := 0; while i < $1 do i := i + 1 od };"; }

test_limit_on_loop_iterations() {
    is_within --engine explicit < <(counting 1000000)
    is_refused '1000000' --engine explicit < <(counting 1000001)
}

test_limit_on_observers() {
    is_within --list <<< 'agent P[446]; hid h: bool; assert skip = skip for coalitions(2);'
    prints 'and 99675 more'
    is_refused 'the limit is 100000' <<< 'agent P[447]; assert skip = skip for coalitions(2);'
    is_refused 'the limit is 100000' <<< 'agent P[1000]; assert skip = skip for coalitions(500);'
}

import_chain() {
    for i in $(seq "$1"); do echo "import \"$((i + 1)).sp\";" > "$i.sp"; done
    : > "$1.sp"
    echo 'import "1.sp"; check true;'
}

test_limit_on_imports() {
    is_within <<< "$(import_chain 200)"
    is_refused 'the limit is 200 files' <<< "$(import_chain 201)"
}

test_an_import_cycle_is_an_error() {
    echo 'import "p.sp";' > q.sp
    checks 2 'import "q.sp"; check true;'
    complains 'cycle'
}

test_limit_on_errors() {
    checks 2 "$(seq 1000 | sed 's/.*/check unknown&;/')"
    same "$(grep -c ': error: ' "$ERR")" 25
    complains 'further errors are not shown'
}

test_limits_on_fields_and_primes() {
    is_within <<< 'check gfmul(2, 2, 2**1024 + 2**19 + 2**6 + 2 + 1) = 4;'
    is_refused 'the limit is GF(2**1024)' <<< 'check gfmul(2, 2, 2**1025 + 1) = 4;'
    is_within <<< 'check not isprime(2**8191 + 1);'
    is_refused 'the limit is 8192 bits' <<< 'check isprime(2**8192 + 1);'
}

test_limits_on_probes_and_circuits() {
    local gadget='hid a[2]: bool; check ni({ a[0] := not a[1] })'
    is_within <<< "$gadget for probes(32);"
    checks 2 "$gadget for probes(33);"
    complains 'from 0 to 32'
    printf '1 4000000\n1 1\n1 1\n1 1 0 3999999 INV\n' > c.txt
    is_within <<< 'const C = circuit("c.txt"); check C[0] = [4000000];'
    sed -i 1s/4000000/4000001/ c.txt
    exits 2 spc p.sp
    complains 'the limit is 4000000 gates'
}

test_limit_on_a_permutation() {
    is_within <<< 'assert skip = { hid p[10000]: 0..9999 := permutation(0..9999); reveal p[0] };'
    is_refused 'the limit is 10000 items' <<< 'assert skip = { hid p[10001]: 0..10000 := permutation(0..10000) };'
    is_refused 'the limit is 10000 items' <<< 'assert skip = { hid p[2]: bool := permutation(0..2**64) };'
}
