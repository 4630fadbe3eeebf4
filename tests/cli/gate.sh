# Ways in which a run could pass, or be misread, for the wrong reason.

test_a_report_names_its_own_directive() {
    checks 1 'hid h: bool; proc Leak { reveal h } proc Outer { Leak }
        assert skip [= { skip; Outer };
        assert skip [= { skip; Outer };'
    omits 'called at line 2'
}

test_a_row_out_of_range_is_noticed_wherever_it_is_unused() {
    local head='hid g[2][3]: bool; hid i: 0..2; proc Ignore(row) { skip } def zero(row) = 0;'
    for program in 'Ignore(g[i])' 'Ignore(g[2])' '{ reveal zero(g[i]) }' '{ reveal len(g[2]) }' \
        '{ for k in 1..len(g[2]) do skip od }'; do
        checks 2 "$head assert skip ~ $program;"
        complains 'index'
    done
    checks 0 "$head assert skip ~ { if i > 2 then reveal len(g[2]) fi; for k in 1..len(g[i mod 2]) do skip od };"
}

test_local_grants_nothing_that_no_message_can_do() {
    local head='agent A, B; vis{A} a: bool; vis{B} b, m[2]: bool; vis{A, B} i: bool;'
    checks 0 "$head assert local { m[i] := a }; assert not local { m[a] := true };"
    checks 0 "$head assert not local { (b xor m[0]) := a }; assert not local { b := a (+) not a };"
}

test_an_agent_named_outsider_is_not_the_built_in_one() {
    checks 1 'agent outsider; hid h: bool; assert skip [= { vis{outsider} k: bool := h };' --format json
    json '[.files[0].results[0].views[] | .verdict]' '["fails","holds"]'
    json '[.files[0].results[0].views[].observer] | unique | length' 2
    replays 'agent outsider; vis{outsider} h: bool; assert skip [= { reveal h };'
}

test_library_preconditions_are_errors_at_the_call() {
    local head='import std.mpc; import std.noise; import std.anonymity; import std.masking;
agent D, P[3]; vis{D} s: 0..2; vis{P[i]} t[i in 0..2]: 0..8; vis{P[i]} b[i in 0..2]: bool; hid two[2]: bool;'
    while IFS='|' read -r call message; do
        checks 2 "$head"$'\n'"assert skip ~ $call;"
        grep -qE "^p.sp:3:[0-9]+: error: .*$message" "$ERR" || fail "no error at the call: $message"
    done << 'END'
ShamirDeal(D, 9, 1, t, s)|prime modulus
ShamirDeal(D, 3, 1, t, s)|a share is the secret
ShamirOpen(P, 5, 3, t)|t \+ 1 shares
Transfer(D, P[0], 0..2, t[0], s, s, b[0])|0..2\*\*k-1
PadSend(D, P[0], 0..2, t[0], s)|0..2\*\*k-1
XorDeal(D, 0..2, t, s)|0..2\*\*k-1
Geometric(D, s, 3, 2)|below 1
Geometric(D, s, 2, 1/2)|0..n-1
Channel(D, [[1, 0], [1/2, 1/4], [0, 1]], s)|add up to 1
Crowds(P, D, 1/2, 2, s, b)|exactly one
{ reveal kary_response(s, 2, 3) }|outside 0..1
{ reveal geometric(s, 2, 1/2) }|outside 0..1
IdealEndlessCrowds(2, 5, 3/4, t[0], s)|must be honest
IdealBgwMultiply(7, 2, t, t, t)|2t \+ 1
Less(D, P[0], b, two)|as many bits
BgwMultiply(P, 7, 2, t, t, t)|2t \+ 1
Isw(GF2, b, b, two)|as many shares
IdealChannel([[1, 0], [0, 1], [1/2, 1/2, 1]], s)|normalise
END
}

test_imports_through_a_link_do_not_depend_on_their_order() {
    mkdir real other
    echo 'import "n.sp";' > real/part.sp
    echo 'const N = 1;' > real/n.sp
    echo 'const N = 2;' > other/n.sp
    ln -s ../real/part.sp other/part.sp
    checks 0 'import "other/part.sp"; import "real/part.sp"; check N = 1;'
    checks 0 'import "real/part.sp"; import "other/part.sp"; check N = 1;'
}

test_a_path_that_two_links_read_differently_is_refused() {
    mkdir a b
    echo 'import "inner.sp";' > a/part.sp
    echo 'import "n.sp"; const T = table("t.csv");' > a/inner.sp
    echo 'const N = 1;' > a/n.sp
    echo 1 > a/t.csv
    ln a/* b
    local orders=('import "a/part.sp"; import "b/part.sp";' 'import "b/part.sp"; import "a/part.sp";')
    for order in "${orders[@]}"; do checks 0 "$order check N = T[0][0];"; done
    for differing in t.csv n.sp; do
        sed -i s/1/2/ b/$differing
        for order in "${orders[@]}"; do
            checks 2 "$order check N = T[0][0];"
            complains 'links to this file are imported from both folders'
            complains "'b/$differing'"
        done
    done
}

test_a_file_that_nothing_checks_is_warned_of() {
    mkdir d
    echo "import \"used.sp\"; $HOLDS" > d/main.sp
    echo 'const A = 1;' > d/used.sp
    exits 0 spc --strict=all d
    echo 'const B = 1;' > d/forgotten.sp
    exits 0 spc --strict d
    complains 'forgotten.sp: warning: this file has no directive'
    exits 2 spc --strict=all d
}

test_only_printing_is_warned_of_under_strict() {
    checks 0 'hid h: bool; print bayes(skip);'
    is_silent "$ERR"
    exits 0 spc --strict p.sp
    complains 'warning: nothing is asserted or checked'
}

test_a_negation_says_why_it_holds() {
    checks 0 'agent A, B; vis{A} h: bool;
        assert not skip [= { reveal h }; assert not { reveal h } = skip; assert not skip [= { h := false };'
    prints 'B learns more from the right side'
    prints 'B learns more from the left side'
    prints 'the effects differ'
}

test_a_folder_run_passes_over_litter() {
    mkdir -p d/.git d/.ipynb_checkpoints d/.hidden
    echo "$HOLDS" | tee d/a.sp > d/.hidden/b.sp
    for name in ._a.sp .git/a.sp .ipynb_checkpoints/a.sp; do echo "$BROKEN" > "d/$name"; done
    ln -s nobody@nowhere.1 'd/.#a.sp'
    exits 0 spc --format json d
    json '[.files[].path]' '["d/.hidden/b.sp","d/a.sp"]'
}

test_junit_fits_its_readers() {
    checks 1 'hid h: bool; assert "same": skip = skip; assert "same": skip [= { reveal h };' --format junit
    xml 'count(//testcase[@file or @line])' 0
    xml '//testcase[1]/@name = //testcase[2]/@name' false
    printf '\n\n\nconst N = unknown;' > part.sp
    checks 2 'import "part.sp"; check N = 1;' --format junit
    xml 'contains(//testcase[error], "part.sp:4")' true
    omits 'p.sp:4'
}

test_sarif_doubles_braces_and_has_no_dots_in_uris() {
    mkdir inner
    echo "$FAILS" > p.sp
    exits 1 spc --format sarif inner/../p.sp
    json '.runs[0].results[0].message.text | contains("{{ reveal h }}")' true
    json '.runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri' p.sp
    cd inner
    exits 1 spc --format sarif ../p.sp
    json '.runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri | contains("..")' false
}

test_junit_tells_apart_cases_that_share_a_line() {
    checks 0 "$(repeat 300 'check true; ')" --format junit
    same "$(grep -o '<testcase [^>]*>' "$OUT" | grep -o ' name="[^"]*"' | sort -u | wc -l)" 300
}

test_a_bad_option_still_gives_a_document() {
    for option in '-DN=(' -DM=1 -DN '--sweep=N=3..1' --timeout=x; do
        checks 2 'const N = 1; check N = 1;' --format sarif "$option"
        json '.runs[0].invocations[0] | [.executionSuccessful, .toolExecutionNotifications[0].level]' \
            '[false,"error"]'
        json '[.. | .artifactLocation? // empty]' '[]'
        exits 2 spc --format junit "$option" p.sp
        xml 'count(//error) > 0' true
        exits 2 spc --format json "$option" p.sp
        json '[.. | .severity? // empty][0]' error
    done
}
