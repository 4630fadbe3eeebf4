# The language server's table, for tests/bench/run. Times are by the wall clock, from the client.

# shellcheck source=tests/cli/client.bash
. ../cli/client.bash
verdict="" # which `judge` sets

fail() { echo "$1" >&2 && exit 1; }

# Protocols of 20 lines each, with their claims.
protocols() {
    awk -v lines="$1" 'BEGIN {
        print "agent P[3];\nvis{P[i]} vote[i in 0..2]: 0..7;"
        for (n = 0; n < lines / 20; n++) {
            printf "\n// The tally, by ring %d.\nproc Spec%d { reveal (sum(vote) + %d) mod 32 }\n\n", n, n, n
            printf "proc Pad%d(var pad, var own, var out, before) {\n  pad := uniform(0..31);\n", n
            printf "  out := (own + pad - before) mod 32\n}\n\nproc Impl%d {\n", n
            print "  vis{P[i], P[(i + 1) mod 3]} pad[i in 0..2]: 0..31;\n  vis said[3]: 0..31 := 0;"
            printf "  Pad%d(pad[2], vote[2], said[2], 0);\n  for i in 0..1 do\n", n
            printf "    Pad%d(pad[i], vote[i], said[i], pad[(i + 2) mod 3])\n  od;\n", n
            printf "  reveal (sum(said) - pad[1] + %d) mod 32\n}\n\nassert Spec%d [= Impl%d;\n", n, n, n
        } }'
}

resident_megabytes() { awk '/^VmRSS/ { printf "%.1f", $2 / 1000 }' "/proc/$SERVER/status"; }

# The whole text goes with each edit. It is quoted only once, since bash is slow at that.
type_in() {
    opens p.sp "$(protocols "$1")"
    TEXT=${STRING%\"}
    marked p.sp
    [[ $MESSAGE == *'"diagnostics":[]'* ]] || fail "the file has errors: ${MESSAGE:0:500}"
}

retype() {
    changes p.sp "{\"text\":$TEXT $1\"}"
    marked p.sp
}

# latency_row LABEL TARGET COMMAND...: the median of 21 times.
latency_row() {
    local began times=()
    for _ in $(seq 21); do
        began=$EPOCHREALTIME
        "${@:3}"
        times+=($((${EPOCHREALTIME/./} - ${began/./})))
    done
    status=0 megabytes=0
    seconds=$(printf '%s\n' "${times[@]}" | sort -n | awk 'NR == 11 { printf "%.3f", $1 / 1e6 }')
    judge 0 "$2" -
    echo "| $1 | $seconds s | $verdict |"
}

# Every tenth edit breaks the syntax and is followed by requests, and every 500th waits for verdicts.
memory_row() {
    local edit early
    for edit in $(seq 10000); do
        if ((edit % 10)); then
            retype "const N = $edit;"
        else
            retype "proc Unfinished$edit { reveal "
            for request in hover references completion; do about $request p.sp 4 24; done
        fi
        ((edit % 500 != 1)) || checked p.sp
        ((edit != 1000)) || early=$(resident_megabytes)
    done
    status=0 megabytes=$(awk "BEGIN { print $(resident_megabytes) - $early }")
    judge 0 - 1
    echo "| 200 lines: memory after 1,000 edits, and after 10,000 | $early MB, $(resident_megabytes) MB | grows by $verdict |"
}

editing() {
    local OUT=$BUILD/editing/out PATH=$BUILD:$PATH LC_ALL=C TEXT
    mkdir -p "$BUILD/editing"
    pushd "$BUILD/editing" > /dev/null
    heading what measured target
    serve
    type_in 2000
    latency_row '2,000 lines: from an edit to its diagnostics' 0.05 retype ''
    latency_row '2,000 lines: the same with a syntax error' 0.05 retype 'proc Unfinished { reveal '
    latency_row '2,000 lines: a hover' 0.05 about hover p.sp 4 24
    leave
    serve
    type_in 200
    memory_row
    leave
    popd > /dev/null
}
