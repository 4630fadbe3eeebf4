# `spc --lsp`: its protocol, its diagnostics and its verdicts. editors.slow has a real client.

verdicts_are() { json '[.params.verdicts[].verdict] | join(" ")' "$1"; }

# marks_are LIST: of each diagnostic, its place, its severity and any code.
marks_are() { json "$PLACE"'[.params.diagnostics[] | "\(place) \(.severity)\(" " + (.code // empty) // "")"] | join(", ")' "$1"; }

final_marks_are() {
    echo "$MARKS" > "$OUT"
    marks_are "$1"
}

check_process() { cat "/proc/$SERVER/task/"*/children; }

await_check_process() {
    for _ in $(seq 6000); do
        CHECK=$(check_process)
        [ -z "$CHECK" ] || return 0
        sleep 0.02
    done
    fail 'no check was started'
}

test_the_server_keeps_to_the_life_cycle() {
    start_server spc --lsp
    about hover p.sp
    json .error.code -32002
    ask initialize '{}'
    json '.result.capabilities | [.positionEncoding, .hoverProvider, .textDocumentSync.change]' '["utf-16",true,1]'
    ask initialize '{}'
    json .error.code -32600
    ask workspace/nothing '{}'
    json .error.code -32601
    about hover closed.sp
    json .error.code -32602
    leave
    serve
    tell exit null
    ends_with 1
    serve
    opens p.sp "$SLOW assert Slow [= Slow;"
    await_check_process
    exec {TO_SERVER}>&-
    ends_with 1
    [ ! -e "/proc/${CHECK% }" ] || fail 'the check outlives the server'
    exits 2 spc --lsp p.sp
}

test_no_malformed_message_ends_the_server() {
    local body bytes document="{\"uri\":\"file://$PWD/p.sp\"}"
    serve
    opens p.sp "$HOLDS"
    for body in '' '{' '{"id":1,"method"' $'\xff\xfe' "$(repeat 100000 '[')"; do
        send "$body"
        await '"id":null,"error":{"code":-32700'
    done
    for body in null 7 '[]' '{}' '{"id":{},"method":"shutdown"}' '{"id":null,"method":"shutdown"}' '{"method":7}'; do
        send "$body"
        await '"id":null,"error":{"code":-32600'
    done
    for bytes in 'stray bytes\0\r\n' 'Content-Length: 500\r\n\r\n{}' 'Content-Length: 1\r\n\r\n{"a":1}' \
        'Content-Length: -1\r\n\r\n' 'Content-Length: 99999999999999999999999\r\n\r\n' 'Content-Length: 2\r\n'; do
        printf '%b' "$bytes" >&"$TO_SERVER"
        about hover p.sp 0 4
        [[ $MESSAGE == *'seen by no one'* ]] || fail "no hover after $bytes"
    done
    for body in null '[]' '{"textDocument":7}' "{\"textDocument\":$document}" \
        "{\"textDocument\":$document,\"position\":{\"line\":-1,\"character\":\"0\"},\"newName\":7}" \
        "{\"textDocument\":$document,\"position\":{\"line\":9007199254740992,\"character\":4294967296}}"; do
        for method in hover definition references documentHighlight documentSymbol formatting prepareRename rename completion; do
            ask textDocument/$method "$body"
        done
    done
    tell textDocument/didOpen '{"textDocument":{"uri":"file:///q.sp","text":7}}'
    await 'didOpen is malformed'
    changes p.sp '{"text":"\ud800 \u0000"}'
    marked p.sp
    json '.params.diagnostics[0].severity' 1
    edits p.sp "$FAILS"
    checked p.sp
    verdicts_are fails
    leave
}

test_the_server_marks_errors_past_a_syntax_error() {
    serve
    opens p.sp 'hid h: bool;
proc Broken { if h then reveal }
proc Next { reveal k }
assert skip [= Broken;
assert skip [= { h[0] := true };
assert skip [= skip;'
    checked p.sp
    verdicts_are ''
    echo "$MARKS" > "$OUT"
    json '[.params.diagnostics[] | [.range.start.line, .severity]]' '[[1,1],[2,1],[4,1]]'
    leave
}

test_the_server_checks_procs_that_nothing_calls() {
    serve
    opens p.sp 'hid h: 0..3;
proc Wrong(n) { h := n; reveal h[n] }
proc Fine(n, var a) { for i in 0..n do a[i] := h div n od; if n = 0 then h := 1 div n fi }'
    marked p.sp
    json '[.params.diagnostics[].range.start.line]' '[1]'
    leave
}

test_the_server_counts_columns_in_utf16() {
    serve
    opens p.sp $'\xef\xbb\xbf/* 😀 é ﬁ */ hid α: bool; proc P { reveal β }\r\n/* 😀 */ proc Q { reveal α }'
    marked p.sp
    marks_are '0:43-44 1'
    about definition p.sp 1 25
    json "$PLACE .result | place" 0:18-19
    changes p.sp '{"range":{"start":{"line":0,"character":43},"end":{"line":0,"character":44}},"text":"α"}'
    marked p.sp
    marks_are ''
    leave
}

test_the_server_puts_verdicts_at_their_lines() {
    local source='hid h: bool;
proc Impl {
  hid pad: bool;
  reveal h xor pad;
  reveal pad
}
assert skip [= Impl;
assert not skip [= Impl;
print bayes(Impl);
assert skip [= { while h do skip od };'
    serve
    opens p.sp "$source"
    checked p.sp
    json '[.params.verdicts[] | [.range.start.line, .verdict]]' '[[6,"fails"],[7,"holds"],[8,"value"],[9,"undecided"]]'
    json '.params.verdicts[2].summary' 1
    final_marks_are '6:0-19 1 fails, 4:2-12 1 leak, 9:0-37 2 undecided'
    closes p.sp
    marked p.sp
    marks_are ''
    leave
    CLIENT='' serve
    opens p.sp "$source"
    await '"code":"undecided"'
    json '[.params.diagnostics[] | [.code, .severity]]' '[["fails",1],["leak",1],["holds",4],["value",4],["undecided",2]]'
    leave
}

test_the_server_names_the_constants_that_its_options_change() {
    serve -D N=0 -D M=2
    opens p.sp 'const N = 1; hid h: 0..1; assert skip [= { reveal h * N };'
    checked p.sp
    json '.params.verdicts[0].summary' 'holds [-D N=0] [no constant for -D M]'
    about rename p.sp 0 6 '"newName":"K"'
    json .error.message 'the server was started with -D N'
    leave
}

test_an_edit_cancels_a_check() {
    serve --timeout 1000
    opens p.sp "$SLOW assert Slow [= Slow;"
    await_check_process
    edits p.sp "$HOLDS"
    checked p.sp
    verdicts_are holds
    [ ! -e "/proc/${CHECK% }" ] || fail 'the old check still runs'
    leave
}

test_a_check_that_does_not_finish_is_undecided() {
    serve --timeout 1000
    opens p.sp "$SLOW assert Slow [= Slow;"
    await_check_process
    kill -KILL "${CHECK% }"
    checked p.sp
    verdicts_are undecided
    prints 'the check ended early'
    leave
    serve --timeout 0.5
    opens p.sp "$SLOW assert Slow [= Slow;"
    checked p.sp
    verdicts_are undecided
    prints 'out of time'
    leave
}

test_a_change_that_is_not_understood_withdraws_the_verdicts() {
    serve
    opens part.sp 'const N = 1;'
    opens p.sp 'import "part.sp"; check N = 1;'
    checked p.sp
    verdicts_are holds
    changes part.sp '{"text":7}'
    marked part.sp
    prints 'could not follow an edit'
    checked p.sp 2
    verdicts_are ''
    changes part.sp '{"range":{"start":{"line":0,"character":0},"end":{"line":0,"character":0}},"text":" "}'
    about formatting part.sp
    prints 'could not follow an edit'
    edits part.sp 'const N = 2;'
    await '"verdict":"fails"'
    send "{\"method\":\"textDocument/didChange\",\"params\":{\"textDocument\":{\"uri\":\"file://$PWD/p.sp\""
    await 'could not follow an edit'
    leave
}

test_verdicts_follow_files_that_are_linked() {
    mkdir real
    echo 'import "inner.sp"; const T = table("t.csv");' > real/part.sp
    ln -s real/part.sp part.sp
    echo 'const N = 1;' > inner.sp
    echo 5 > t.csv
    serve
    opens p.sp 'import "part.sp"; print N + T[0][0];'
    await '"summary":"6"'
    echo 'const N = 2;' > real/inner.sp
    await '"summary":"7"'
    echo 6 > real/t.csv
    await '"summary":"8"'
    opens part.sp 'const N = 3; const T = [[6]];'
    await '"summary":"9"'
    opens real/part.sp 'const N = 4; const T = [[6]];'
    await '"summary":"10"'
    leave
}

test_an_error_in_an_import_is_marked_at_the_import() {
    serve
    opens p.sp $'hid h: bool;\nimport "part.sp";\nassert skip [= Part;'
    marked p.sp
    prints 'part.sp'
    opens part.sp 'proc Part { reveal }'
    marked p.sp 1
    json '.params.diagnostics[] | [.range.start.line, .message[:13], (.relatedInformation[0].location.uri | endswith("/part.sp"))]' \
        '[1,"in part.sp:1:",true]'
    leave
}

# The file and its import change in their buffers, and its table on disk. Whatever changes, the
# verdicts are withdrawn, and those that follow are the command's on the same texts.
test_the_servers_verdicts_follow_random_edits() {
    local round version claims=('skip [= Part' '{ reveal h } [= Part' 'not skip [= Part') seen=
    local main part='proc Part { skip }' claim='skip [= Part'
    RANDOM=7
    mkdir saved
    echo 0,0 > t.csv
    echo 'proc Part { reveal h }' > part.sp
    serve
    opens part.sp "$part"
    for round in $(seq 0 11); do
        case $((round % 3)) in
        0)
            claim=${claims[RANDOM % 3]}
            main="hid h: 0..1; const T = table(\"t.csv\"); import \"part.sp\"; assert $claim; print bayes(Part);"
            opens p.sp "$main"
            version=$VERSION
            ;;
        1)
            part="proc Part { reveal T[0][h] * $((RANDOM % 3)) }"
            edits part.sp "$part"
            ;;
        2)
            echo "$((RANDOM % 2)),$((RANDOM % 2))" > t.csv
            tell workspace/didChangeWatchedFiles '{}'
            ;;
        esac
        await "/p.sp\",\"version\":$version,\"checking\":true,\"verdicts\":\[\]"
        checked p.sp "$version"
        cp t.csv saved
        echo "$main" > saved/p.sp
        echo "$part" > saved/part.sp
        seen+=$(spc --format json saved/p.sp | jq -r '.files[0].results | "\(.[0].verdict) \(.[1].views[0].value) "') || true
        [[ $seen == *"$(jq -r '.params.verdicts | "\(.[0].verdict) \(.[1].summary | split(" ")[0]) "' "$OUT")" ]] ||
            fail "the command gave: $seen"
    done
    [[ $seen == *holds* && $seen == *fails* ]] || fail "only one answer: $seen"
    leave
}

test_the_server_agrees_with_the_command_on_the_cases() {
    local file files=()
    cp -r "$ROOT"/tests/cases/{errors,fails,undecided,warns} .
    files=(errors/*.sp fails/*.sp undecided/*.sp warns/*.sp)
    serve
    for file in "${files[@]}"; do opens "$file" "$(tr -d '\0' < "$file")"; done
    : > said
    for _ in "${files[@]}"; do
        await '"checking":false'
        printf '%s%s\n' "$PASSED" "$MESSAGE" >> said
    done
    leave
    jq -rs --arg at "file://$PWD/" 'map(.params) | group_by(.uri)[] |
        (map(.diagnostics // empty)[-1] | map(select(.code == null).severity) | unique) as $marks |
        "\(.[0].uri | ltrimstr($at)) \($marks[:1]) \(.[-1].verdicts | map(.verdict | sub("error"; "undecided")))"' said | sort > "$OUT"
    { spc --format json "${files[@]}" 2> /dev/null || true; } > report
    jq -r '.files[] | "\(.path) \(.diagnostics | map(if .severity == "warning" then 2 else 1 end) | unique[:1]) \(
        .results | map(.verdict // "value"))"' report | sort > expected
    output_is expected
}
