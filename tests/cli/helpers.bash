# What the tests are written with. `exits` keeps a command's two streams in $OUT and $ERR, and the
# other assertions look at those.

fail() {
    echo "$1"
    echo "after: ${LAST_COMMAND:-nothing}"
    head -c 2000 "$OUT" "$ERR" 2> /dev/null || true
    exit 1
}

# exits STATUS COMMAND...
exits() {
    local wanted=$1 status=0
    shift
    LAST_COMMAND=$*
    "$@" > "$OUT" 2> "$ERR" || status=$?
    [ "$status" = "$wanted" ] || fail "exit status $status, not $wanted"
}

# checks STATUS SOURCE [OPTION...]: saves the source as p.sp and runs spc on it.
checks() {
    printf '%s\n' "$2" > p.sp
    exits "$1" spc "${@:3}" p.sp
}

# advises MESSAGE SOURCE: the source holds, with a warning that only --strict=all makes an error.
advises() {
    checks 0 "$2" --strict
    complains "$1"
    exits 2 spc --strict=all p.sp
}

prints() { grep -qaF -- "$1" "$OUT" || fail "the output lacks: $1"; }
complains() { grep -qaF -- "$1" "$ERR" || fail "standard error lacks: $1"; }
omits() { ! grep -qaF -- "$1" "$OUT" "$ERR" || fail "this should not be there: $1"; }
is_silent() { [ ! -s "$1" ] || fail "$(basename "$1") should be empty"; }
same() { [ "$1" = "$2" ] || fail "got '$1', not '$2'"; }
output_is() { diff -u "$1" "$OUT" || fail "the output differs from $1"; }

# json FILTER VALUE and xml XPATH VALUE query the output.
json() { same "$(jq -cr "$1" "$OUT")" "$2"; }
xml() { same "$(xmllint --xpath "string($1)" "$OUT")" "$2"; }

# Runs a command in 2 GiB of address space. Sanitizers reserve terabytes, so theirs is a cap on use.
capped() (
    if [ -n "${SANITIZED:-}" ]; then
        ASAN_OPTIONS=$ASAN_OPTIONS:hard_rss_limit_mb=4096
    else
        ulimit -v 2097152
    fi
    exec "$@"
)

# Runs a shell command on a pseudo-terminal.
on_terminal() { TERM=xterm SHELL=/bin/sh script -qec "$1" /dev/null; }

# repeat N TEXT
repeat() { TEXT=$2 awk -v n="$1" 'BEGIN { while (n-- > 0) printf "%s", ENVIRON["TEXT"] }'; }

HOLDS='hid h: bool; assert skip = { hid pad: bool; reveal h xor pad };'
FAILS='hid h: bool; assert skip [= { reveal h };'
UNDECIDED='hid h: bool; assert skip [= { while h do skip od };'
BROKEN='hid h: bool; assert skip [= { reveal k };'

# An obligation that no machine finishes, in little memory: a loop in a loop, a million rounds each.
SLOW='proc Slow {
  hid i, j: 0..999999 := 0;
  while i < 999999 do i := i + 1; j := 0; while j < 999999 do j := j + 1 od od
}'
