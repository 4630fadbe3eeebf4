# Runs the examples of one page, in the current folder.
#
# A ```sp block whose first line is "// NAME.sp" is saved under that name, for later blocks to use.
# So is a ```csv block, as data.csv; and a ```verilog, ```liberty or ```make block, under the name in
# the comment that it opens with.
# Any other ```sp block must hold. A ```console block is a transcript: each "$ " line is run, and
# the output must be exactly the rest. Blocks of other kinds are not run.

# Writes block-001.sp, block-002.console and so on.
split_blocks() {
    awk '/^```(sp|console|csv|verilog|liberty|make)$/ { file = sprintf("block-%03d.%s", ++count, substr($0, 4)); next }
         /^```/ { file = "" }
         file { print > file }' "$1"
}

replay_transcript() {
    set +e
    trap - ERR
    local line status=0
    while IFS= read -r line; do
        [[ $line == '$ '* ]] || continue
        echo "$line"
        bash -c "(exit $status); ${line#'$ '}" 2>&1 < /dev/null
        status=$?
    done < "$1"
}

run_page() {
    local name
    ln -s "$ROOT/docs" docs
    split_blocks "$1"
    for block in block-*; do
        if [[ $block == *.console ]]; then
            (replay_transcript "$block") > "$OUT"
            output_is "$block"
        elif [[ $block == *.csv ]]; then
            cp "$block" data.csv
        elif [[ $block != *.sp ]]; then
            name=$(sed -En '1s,^(//|/\*|#) ([A-Za-z.]+)( \*/)?$,\2,p' "$block")
            if [ -n "$name" ]; then cp "$block" "$name"; fi
        else
            name=$(sed -n '1s,^// \([a-z-]*\.sp\)$,\1,p' "$block")
            if [ -n "$name" ]; then cp "$block" "$name"; else exits 0 spc --strict=all "$block"; fi
        fi
    done
}
