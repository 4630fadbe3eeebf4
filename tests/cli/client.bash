# A client of `spc --lsp`, for the tests and the benchmark. It matches messages as globs, since the
# server writes compact JSON, and keeps the one that was awaited in $MESSAGE and in $OUT.
# Files are named by their paths in the working folder, which must need no escape in a URI.

# For jq: a range as LINE:FIRST-LAST.
PLACE='def place: "\(.range.start.line):\(.range.start.character)-\(.range.end.character)";'

# start_server COMMAND...
start_server() {
    rm -f .to-server .from-server
    mkfifo .to-server .from-server
    XDG_CACHE_HOME=${CACHE:-$PWD/.cache} "$@" < .to-server > .from-server &
    SERVER=$! LAST_ID=0 VERSION=0
    exec {TO_SERVER}> .to-server {FROM_SERVER}< .from-server
}

# serve [OPTION...]: CLIENT, if set, has the members of the first request's parameters.
serve() {
    start_server spc --lsp "$@"
    ask initialize "{${CLIENT-\"initializationOptions\":{\"verdictNotifications\":true\}}}"
}

# ends_with STATUS
ends_with() {
    local status=0
    cat <&"$FROM_SERVER" > /dev/null
    wait "$SERVER" || status=$?
    [ "$status" = "$1" ] || fail "the server ended with $status, not $1"
}

leave() {
    ask shutdown null
    tell exit null
    ends_with 0
}

send() {
    local LC_ALL=C
    printf 'Content-Length: %d\r\n\r\n%s' "${#1}" "$1" >&"$TO_SERVER"
}

# await GLOB: reads up to the first message that has it. Those before it are in $PASSED.
await() {
    local LC_ALL=C header patience=60
    PASSED=
    while read -r -t $patience -u "$FROM_SERVER" header && read -r -u "$FROM_SERVER" &&
        read -r -N "${header//[^0-9]/}" -u "$FROM_SERVER" MESSAGE; do
        # shellcheck disable=SC2053 # it is a glob
        if [[ $MESSAGE == *$1* ]]; then
            echo "$MESSAGE" > "$OUT"
            return
        fi
        PASSED+=$MESSAGE$'\n'
    done
    fail "no message had $1, after: ${PASSED:0:4000}"
}

tell() { send "{\"jsonrpc\":\"2.0\",\"method\":\"$1\",\"params\":$2}"; }

ask() {
    LAST_COMMAND="$1 ${2:0:300}" LAST_ID=$((LAST_ID + 1))
    send "{\"jsonrpc\":\"2.0\",\"id\":$LAST_ID,\"method\":\"$1\",\"params\":$2}"
    await "\"id\":$LAST_ID,"
}

# Sets STRING to the text as JSON.
quote() {
    STRING=${1//\\/\\\\}
    STRING=${STRING//\"/\\\"}
    STRING=${STRING//$'\n'/\\n}
    STRING=${STRING//$'\r'/\\r}
    STRING=\"${STRING//$'\t'/\\t}\"
}

# opens FILE TEXT
opens() {
    quote "$2"
    tell textDocument/didOpen "{\"textDocument\":{\"uri\":\"file://$PWD/$1\",\"version\":$((++VERSION)),\"text\":$STRING}}"
}

# changes FILE CHANGES, as JSON
changes() {
    tell textDocument/didChange "{\"textDocument\":{\"uri\":\"file://$PWD/$1\",\"version\":$((++VERSION))},\"contentChanges\":[$2]}"
}

# edits FILE TEXT
edits() {
    quote "$2"
    changes "$1" "{\"text\":$STRING}"
}

closes() { tell textDocument/didClose "{\"textDocument\":{\"uri\":\"file://$PWD/$1\"}}"; }

# about METHOD FILE [LINE COLUMN [MORE]]: places count from 0.
about() {
    ask "textDocument/$1" "{\"textDocument\":{\"uri\":\"file://$PWD/$2\"},\"position\":{\"line\":${3:-0},\"character\":${4:-0}}${5:+,$5}}"
}

# marked FILE: the next diagnostics of the file, at the version of the last edit unless one is given.
marked() { await "publishDiagnostics*/$1\",\"version\":${2:-$VERSION},"; }

# checked FILE [VERSION]: its verdicts, once all have come. Its diagnostics are then in $MARKS.
checked() {
    await "/$1\",\"version\":${2:-$VERSION},\"checking\":false"
    MARKS=${PASSED%$'\n'}
    MARKS=${MARKS##*$'\n'}
}
