# What `spc --lsp` answers: hovers, places, renames, completions, outlines and layouts.

SHARING='import std.ot;
agent A, B;
const N = 2 + 1;
vis{A} a[N]: 0..N;
// Passes <b>`x`</b> on.
proc Pass(x) { vis{B} got: 0..N := x; reveal got }
proc Main { for i in 0..N-1 do Pass(a[i]) od }
assert { reveal a } [= Main;'

places_are() { json "$PLACE"'[.result[] | "\(.uri | sub(".*/"; "")) \(place)"] | join(", ")' "$1"; }
offers() { json "[.result[].label] | contains($1)" true; }

test_a_hover_gives_the_type_and_who_sees_it() {
    CLIENT='"capabilities":{"textDocument":{"hover":{"contentFormat":["markdown"]}}}' serve
    opens p.sp "$SHARING"
    about hover p.sp 6 36
    prints 'An array of 3, of type `0..3`, seen by `A`.'
    about hover p.sp 5 45
    prints 'Of type `0..3`, seen by `B`.'
    about hover p.sp 6 31
    json .result.contents.value $'```sp\n// Passes <b>`x`</b> on.\nproc Pass(x)\n```'
    about hover p.sp 3 9
    json .result.contents.value $'```sp\nconst N = 2 + 1\n```\n\n`3`'
    about hover p.sp 5 38
    prints 'Shows a value to everyone.'
    about hover p.sp 4 5
    json .result null
    edits p.sp 'agent P[2]; hid h: bool; vis v: bool;
proc Send(x, k) { vis{P[k]} got: bool := x }
show { Send(v, 0); Send(not h, 0) };'
    about hover p.sp 1 10
    prints 'seen by everyone.\n- A value worked out from variables.'
    about hover p.sp 1 28
    prints 'Where it is reached:\n- Of type `bool`, seen by `P[0]`.'
    edits p.sp $'// ```\nproc P { skip }'
    about hover p.sp 1 5
    json .result.contents.value $'````sp\n// ```\nproc P\n````'
    leave
}

test_a_definition_may_be_in_the_library() {
    local name copy
    name=$(sed -n 's/^proc \([A-Za-z]*\).*/\1/p' "$ROOT/stdlib/ot.sp" | head -1)
    serve
    opens p.sp $'import std.ot;\n'"proc P { $name }"
    about definition p.sp 1 9
    copy=$(jq -r '.result.uri[7:]' "$OUT")
    cmp "$copy" "$ROOT/stdlib/ot.sp"
    same "$(stat -c %a "$copy")" 444
    json .result.range.start.line $(($(grep -n "^proc $name\>" "$copy" | cut -d: -f1) - 1))
    about rename p.sp 1 9 '"newName":"Mine"'
    json .error.message "'$name' belongs to the standard library"
    leave
    CACHE=$PWD/p.sp && touch p.sp && serve
    opens p.sp $'import std.ot;\n'"proc P { $name }"
    about definition p.sp 1 9
    prints 'cannot copy std.ot'
    leave
}

test_references_and_renames_go_by_meaning_through_the_workspace() {
    mkdir deep
    echo 'import "../part.sp"; print size;' > deep/user.sp
    echo 'const size = 9; print size;' > stranger.sp
    echo 'const stale = 0;' > part.sp
    CLIENT="\"rootUri\":\"file://$PWD\"" serve
    opens part.sp $'const size = 2; // size\ndef f(size) = size;\ndef g(n) = n + size;'
    about references part.sp 0 6
    places_are 'user.sp 0:27-31, part.sp 0:6-10, part.sp 2:15-19'
    about references part.sp 1 6 '"context":{"includeDeclaration":false}'
    places_are 'part.sp 1:14-18'
    about rename part.sp 2 15 '"newName":"width"'
    json "$PLACE"'.result.changes | map_values(map(place + " " + .newText)) | [.[]]' \
        '[["0:27-31 width"],["0:6-10 width","2:15-19 width"]]'
    leave
}

test_a_rename_that_would_change_a_meaning_is_refused() {
    echo 'import "p.sp"; const theirs = 1;' > user.sp
    serve
    opens p.sp $'const size = 2;\ntype Side = {left, right};\ndef g(n) = n + size;\nprint abs(-1);'
    for name in n g theirs left; do
        about rename p.sp 0 6 "\"newName\":\"$name\""
        [[ $MESSAGE == *'would clash'* ]] || fail "renamed to $name"
    done
    about rename p.sp 2 4 '"newName":"abs"'
    prints 'would clash'
    for name in '' if 'a b' 1a 'a;' 'a\u0000'; do
        about rename p.sp 0 6 "\"newName\":\"$name\""
        [[ $MESSAGE == *'is not a name'* ]] || fail "renamed to $name"
    done
    edits p.sp $'const size = 2;\nproc P { reveal size + }'
    about rename p.sp 0 6 '"newName":"width"'
    prints 'first mend the syntax'
    leave
}

# A file that still had the old name of a symbol would have no error, but a new symbol.
test_a_rename_finds_the_importers_or_says_that_it_may_not() {
    mkdir parts
    echo 'type Vote = {yes, no};' > parts/vote.sp
    echo 'import "parts/vote.sp"; type Some = {yes};' > user.sp
    serve
    opens parts/vote.sp "$(< parts/vote.sp)"
    about rename parts/vote.sp 0 13 '"newName":"aye"'
    [[ $MESSAGE == *user.sp* || $PASSED == *'has no workspace'* ]] || fail 'user.sp is missed in silence'
    mkdir .git
    about rename parts/vote.sp 0 13 '"newName":"aye"'
    prints user.sp
    same "$PASSED" ''
    echo 'import "parts/vote.sp" type Some = {yes};' > user.sp
    about rename parts/vote.sp 0 13 '"newName":"aye"'
    prints 'first mend the import'
    leave
}

test_completion_offers_what_is_in_sight() {
    serve
    opens p.sp 'hid early: bool;
proc Other { hid theirs: bool; skip }
proc P(given_one) { hid mine: bool; for i in 0..1 do reveal  
hid late: bool; // a comment
import std.'
    about completion p.sp 2 60
    json '[.result[] | select(.sortText < "3").label] | sort' '["Other","P","early","given_one","i","mine"]'
    offers '["uniform", "while"]'
    about completion p.sp 3 22
    json .result '[]'
    about completion p.sp 4 11
    offers '["ot"]'
    edits p.sp prot
    about completion p.sp 0 4
    json '[.result[] | select(.sortText < "3")]' '[]'
    cp "$ROOT/tests/hardware/dom.json" d.json
    edits p.sp $'const D = netlist("d.json");\nproc P { hid u: D; reveal u. }'
    about completion p.sp 1 28 '"context":{"triggerCharacter":"."}'
    json '.result | map([.label, .detail])' '[["z","2 bits"]]'
    leave
}

test_the_outline_has_declarations_and_directives() {
    serve
    opens p.sp "$SHARING proc Unfinished { reveal"
    about documentSymbol p.sp
    json '[.result[].name]' '["A","B","N","a","Pass","Main","assert { reveal a } [= Main","Unfinished"]'
    leave
}

test_formatting_edits_only_the_lines_that_change() {
    serve
    opens p.sp $'hid h: bool;\r\nproc P{reveal  h} // 😀\r\n'
    about formatting p.sp
    json "$PLACE"'.result | map([place, .newText])' '[["1:0-23","proc P { reveal h } // 😀"]]'
    edits p.sp 'proc P{'
    about formatting p.sp
    json .result null
    leave
}

test_the_list_of_words_is_whole() {
    local word
    for word in $(sed -n 's/^"\([a-z]*\)" *{ return TOKEN.*/\1/p' "$ROOT/lexer/scanner.l") \
        $(sed -n 's/^ *\(\[[A-Z_]*\] = \)\?{"\([a-z0-9_]*\)",.*/\2/p' "$ROOT"/{sem/lower/builtin,ast/measures}.c); do
        echo "$word"
        grep -qE "^[A-Z]+\([A-Z]+, \"$word\"," "$ROOT/ast/words.def" || fail "ast/words.def lacks $word"
    done > words
    same "$(grep -cxE 'while|uniform|bayes' words)" 3
}
