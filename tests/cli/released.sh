# What a release offered must keep working. The files in tests/released/ are the first one's, and each
# later one has a folder there. They never change: the .json are what that release printed for each
# .sp, and attack.sp is an attack that it wrote.

# Each field that was printed then must still be there. Prose may be reworded, the route to a verdict
# may change, and so may the order of a list of beliefs; everything else keeps its value.
LOST_FIELDS='
  def settled: walk(if type == "object" and has("hidden") then .hidden |= sort_by(.state) else . end);
  (.[0] | settled) as $old | (.[1] | settled) as $new | [$old | paths(type != "object" and type != "array")
  | . as $path | ($old | getpath($path)) as $was | ($new | getpath($path)) as $is
  | select(if $path[-1] | IN("explanation", "reason", "engine", "routes") then $is | type != "string" else $is != $was end)
  | join(".")]'

still_gives() {
    same "$(jq -cs "$LOST_FIELDS" "$1" "$OUT")" '[]'
}

test_released_files_give_the_same_json() {
    cd "$ROOT/tests/released"
    for name in names library attack; do
        exits 0 spc --strict --format json $name.sp
        still_gives $name.json
    done
    exits 1 spc --explain --stats --format json reports.sp
    still_gives reports.json
}

test_files_of_release_0_2_give_the_same_json() {
    cd "$ROOT/tests/released/0.2"
    for name in names data gadgets attack; do
        exits 0 spc --strict --format json $name.sp
        still_gives $name.json
    done
    exits 1 spc --stats --format json measures.sp
    still_gives measures.json
}

test_options_of_release_0_2() {
    cd "$ROOT/tests/released/0.2"
    exits 0 spc --sweep N=2..3 --only gadgets.sp:11 --format csv gadgets.sp
    output_is sweep.csv
    exits 0 spc --engine algebraic --only Pad --strict=all --format html measures.sp
}

test_the_comparison_notices_a_change() {
    cd "$ROOT/tests/released"
    exits 1 spc --explain --stats --format json -D N=0 reports.sp
    [ "$(jq -cs "$LOST_FIELDS" reports.json "$OUT")" != '[]' ] || fail 'another result went unnoticed'
}

test_released_options() {
    cp "$ROOT/tests/released/reports.sp" p.sp
    while read -r status options; do
        # shellcheck disable=SC2086
        exits "$status" spc $options p.sp
    done << 'END'
1 -D N=2 -DN=0 -j 2 -j2 --timeout 60 --max-memory 500 --color never --color=auto --stats --explain
0 --only simulator --quiet -q --engine auto --engine explicit --format text
3 --only p.sp:17 --engine symbolic --format=json
1 --shard 1/2 --format sarif
1 --attack out --format junit
2 --strict
0 --list
0 --emit ast
0 --emit ir
0 --help
0 --version
END
}
