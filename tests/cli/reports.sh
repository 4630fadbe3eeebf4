# JSON, SARIF and JUnit, and what --explain adds.

MIXED='agent A, B;
vis{A} a: bool;
hid h: {red, blue};
assert "leak": skip [= { reveal a };
assert not skip [= { reveal a } for A, {A, B}, B;
print bayes(skip, a) for B;
show { h :in {red @ 1/3, blue @ 2/3} } for A;
assert skip [= { while a do skip od };
check shannon({ h :in {red @ 1/3, blue @ 2/3} }, h) < 1 for A;'

test_json_results() {
    checks 1 "$MIXED" --format json
    json '[.version, .files[0].path]' '[1,"p.sp"]'
    json '[.files[0].results[] | "\(.kind) \(.line) \(.verdict)"] | join(", ")' \
        'assert 4 fails, assert 5 holds, print 6 null, show 7 null, assert 8 undecided, check 9 holds'
    json '[.files[0].results[1].views[] | "\(.observer) \(.verdict)"]' \
        '["A holds","{A, B} holds","B fails"]'
    json '.files[0].results[2].views' '[{"observer":"B","value":"1/2","decimal":"0.5"}]'
    json '.files[0].results[3].views[0].hyper[0] | [.probability, .visible, .hidden[0]]' \
        '["1/2",{"a":"false"},{"probability":"1/3","decimal":"0.333333333333333","state":{"h":"red"}}]'
    json '.files[0].results[5].views[0].measures[0] | [.exact, .closed_form]' '[false,"log2(3) - 2/3"]'
}

test_json_counterexample() {
    checks 1 "$MIXED" --format json
    json '.files[0].results[0].views[1].counterexample |
        [.kind, .specification, .implementation, .observations[0].line, [.cases[].likelihood]]' \
        '["pair","1/2","1",4,["1","0"]]'
}

test_json_diagnostics() {
    checks 2 $'hid secret: bool;\nassert skip [= { reveal secrte };' --format json
    json '.files[0].diagnostics[0] | [.severity, .path, .line, .column]' '["error","p.sp",2,25]'
    complains "p.sp:2:25: error: 'secrte' is not declared; did you mean 'secret'?"
}

test_an_error_names_its_calls_and_rounds() {
    checks 2 'hid x: 0..2;
        proc Set(n) { x := n }
        assert skip ~ { for i in 0..5 do Set(i) od };'
    complains 'p.sp:3:42: note: in Set, called from here'
    complains 'p.sp:3:29: note: in the round with i = 3'
}

test_json_does_not_cut_a_long_table() {
    checks 0 'hid h: 0..99; show { reveal h mod 2 };'
    prints 'more states'
    exits 0 spc --format json p.sp
    json '[.files[0].results[0].views[0].hyper[].hidden | length]' '[50,50]'
}

test_explain_gives_the_simulator() {
    local source='hid h: bool; assert { reveal h } [= { reveal h (+ 3/4) not h };'
    checks 0 "$source" --explain
    grep -qE '^ +I1 +(3/4 +1/4|1/4 +3/4)$' "$OUT" || fail 'no row of the matrix'
    prints 'line 1: shows true'
    checks 0 "$source" --explain --format json
    json '.files[0].results[0].views[0].certificate | .rows as $rows | .columns as $columns |
        [.entries[] | select($rows[.row] == $columns[.column]) | .value]' '["3/4","3/4"]'
    checks 0 'hid h: 0..49; assert { reveal h } [= { reveal h div 2 };' --explain
    prints 'and 40 more'
}

test_a_simulator_names_the_start_first() {
    checks 0 'vis v: bool; hid h: bool; proc P { reveal h; reveal h xor v } assert P = P;' --explain
    prints 'at the start: v = true; line 1: shows'
    omits '; at the start'
}

test_sarif() {
    checks 1 "$MIXED" --format sarif
    json '[.version, .runs[0].tool.driver.name]' '["2.1.0","spc"]'
    json '[.runs[0].results[] | [.ruleId, .level, .locations[0].physicalLocation.region.startLine]]' \
        '[["fails","error",4],["undecided","warning",8]]'
    json '.runs[0] | .tool.driver.rules as $rules | all(.results[]; $rules[.ruleIndex].id == .ruleId)' true
    json '.runs[0].results[0].message.text | contains("B learns more")' true
    checks 2 "$BROKEN" --format sarif
    json '.runs[0] | [.results[0].ruleId, .invocations[0].executionSuccessful]' '["error",false]'
}

test_junit() {
    checks 1 "$MIXED" --format junit
    xml 'concat(/testsuites/@tests, " ", /testsuites/@failures, " ", /testsuites/@errors)' '6 1 1'
    xml '//testcase[failure]/@name' 'line 4: leak'
    xml 'contains(//failure, "B learns more")' true
    checks 2 "$BROKEN" --format junit
    xml '//testcase/error/@message' "'k' is not declared"
}

test_odd_labels_and_paths_stay_text() {
    local path=$'a "<b>&\'\033[31m\n\xff]]>.sp'
    printf 'hid h: bool;\nassert "x \\"<y>&amp; \001\033[2J \xef\xbf\xbf ]]>": skip [= { reveal h };\n' > "$path"
    exits 1 spc --attack out "$path"
    omits $'\033'
    iconv -f UTF-8 -t UTF-8 "$OUT" > /dev/null
    exits 0 spc out
    omits $'\033'
    exits 1 spc --format json "$path"
    json '.files[0].results[0].label' $'x "<y>&amp; \001\033[2J \xef\xbf\xbf ]]>'
    json '.files[0].path' $'a "<b>&\'\033[31m\n\xef\xbf\xbd]]>.sp'
    exits 1 spc --format sarif "$path"
    json '.runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri' \
        'a%20%22%3Cb%3E%26%27%1B%5B31m%0A%FF%5D%5D%3E.sp'
    exits 1 spc --format junit "$path"
    xml 'starts-with(//testcase/@name, concat("line 2: x ", '\''"'\'', "<y>&amp; "))' true
    xml 'count(//*)' 4
}

test_a_rejected_certificate_is_an_internal_error() {
    echo 'hid h: bool; assert { reveal h } [= { reveal h (+ 3/4) not h };' > holds.sp
    echo "$FAILS" > fails.sp
    echo 'hid h: bool; assert not skip [= { reveal h };' > negated.sp
    exits 0 spc holds.sp negated.sp
    exits 2 spc-tampered holds.sp
    complains "internal error: the checker rejected the solver's refinement matrix"
    prints '1 hold, 0 fail, 0 undecided, 1 error'
    exits 2 spc-tampered --format json --stats holds.sp
    json '.files[0].results[0] | [.verdict, (.views[0].stats.engine | contains("explicit"))]' '["holds",false]'
    exits 2 spc-tampered --engine explicit holds.sp
    prints '0 hold, 0 fail, 1 undecided, 1 error'
    for file in fails.sp negated.sp; do
        exits 2 spc-tampered $file
        complains "internal error: the checker rejected the solver's gain function"
    done
}
