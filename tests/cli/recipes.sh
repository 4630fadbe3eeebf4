# The make recipe of docs/ci.md, and the --deps that it rests on.

save_recipe() {
    awk '/^```/ { inside = $0 == "```make"; next } inside' "$ROOT/docs/ci.md" > Makefile
    mkdir -p protocols/inner
}

# Runs make, and moves every file into the past, so that the next edit is newer on any clock.
settles() {
    exits 0 make
    find . -exec touch -d '1 hour ago' {} +
    exits 0 make -q
}

test_make_notices_whatever_a_verdict_rests_on() {
    save_recipe
    echo 'import "../../shared.sp";
        const T = table("../../a $b #c: d.csv"); const C = circuit("../../c.txt");
        check N + T[0][0] + len(C[3]) = 3;' > protocols/inner/p.sp
    echo 'const N = 1;' > shared.sp
    echo 1 > 'a $b #c: d.csv'
    printf '1 3\n2 1 1\n1 1\n\n2 1 0 1 2 AND\n' > c.txt
    for file in protocols/inner/p.sp shared.sp 'a $b #c: d.csv' c.txt; do
        settles
        mv "$file" kept
        exits 2 make
        echo '(' > "$file"
        exits 2 make
        exits 2 make
        mv kept "$file"
    done
    settles
    echo "$FAILS" > protocols/inner/new.sp
    exits 2 make
    rm protocols/inner/new.sp
    settles
    rm protocols.checked.d
    exits 1 make -q
}

test_make_notices_a_file_that_is_saved_during_the_run() {
    echo "$HOLDS" > p.sp
    touch -d '30 minutes' p.sp
    exits 0 spc --deps out.d p.sp
    touch -d '1 hour' out
    printf 'out:\n\ttouch out\ninclude out.d\n' > Makefile
    exits 1 make -q out
    touch -d '1 hour ago' p.sp
    exits 0 spc --deps out.d p.sp
    exits 0 make -q out
}

test_make_always_checks_what_it_cannot_name() {
    save_recipe
    for name in '100%.csv' 'a;b.csv' '$(shell touch run).csv' 'x=y.csv'; do
        echo 1 > "$name"
        echo "const T = table(\"../$name\"); check T[0][0] = 1;" > protocols/p.sp
        exits 0 make
        find . -exec touch -d '1 hour ago' {} +
        exits 1 make -q
    done
    [ ! -e run ] || fail "make ran a file's name"
}

test_a_dependency_file_that_cannot_be_written_is_an_error() {
    checks 2 "$HOLDS" --deps p.sp/p.d
    complains "cannot write 'p.sp/p.d'"
    exits 2 spc --deps p.sp p.sp
    exits 0 spc p.sp
}
