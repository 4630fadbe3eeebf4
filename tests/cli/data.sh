# Tables and circuits, as other programs save them.

# reads BYTES TABLE: printf's BYTES, as a file, is that table.
reads() {
    # shellcheck disable=SC2059
    printf -- "$1" > t.csv
    checks 0 "check table(\"t.csv\") = $2;"
}

# refuses KIND BYTES PLACE MESSAGE
refuses() {
    # shellcheck disable=SC2059
    printf -- "$2" > t.txt
    checks 2 "const T = $1(\"t.txt\"); check true;"
    complains "t.txt:$3"
    complains "$4"
}

test_tables_as_they_are_saved() {
    local square='[[1/2, 1/2], [1/4, 3/4]]'
    reads '0.5,0.5\n0.25,0.75' "$square"
    reads '\xef\xbb\xbf0,5;0,5\r\n0,25;0,75\r\n;\r\n' "$square"
    reads '50%%\t5e-1\r1/4\t7.5E-1\r' "$square"
    reads '"0,5","0,5"\n"0,25","0,75"\n' "$square"
    reads 'A title\n\n,"y, 0",y1\n"x ""0""",.5,.5\nx1,.25,.75\n' "$square"
    reads ',0,1\n0,0.5,0.5\n1,0.25,0.75\n' "$square"
    reads 'sep=;\n0.5;0.5\n0.25;0.75\n' "$square"
    reads 'p\n1\n-2\n' '[[1], [-2]]'
    reads '1,2,3\n' '[[1, 2, 3]]'
    reads '  0.5   "0.5" \n\n0.25 3/4 ' "$square"
    reads '25 %%\n1 / 2\n' '[[1/4], [1/2]]'
    reads 'Author,Jane\nPrior,\nDate,Feb 2024\nsecret,p\na,0.5\n' '[[1/2]]'
    reads 'secret,p\n?,0.5\na,0.25\n*,0.25\n' '[[1/2], [1/4], [1/4]]'
    reads 'yes,no,?\n3,1,4\n' '[[3, 1, 4]]'
    printf 'r\xc3\xa9sultat\tb\n0.5\t0.5\n0.25\t0.75\n' > utf8
    for encoding in UTF-16 UTF-16BE UTF-32 ISO-8859-1; do
        iconv -f UTF-8 -t $encoding utf8 > t.csv
        checks 0 "check table(\"t.csv\") = $square;"
    done
}

test_tables_that_are_refused() {
    refuses table '1,2\n3\n' 2 'row 2, column 2: the field is missing'
    refuses table '1,2\n3,4,5\n' 2 'row 2, column 3'
    refuses table '1,2\n3,x\n' 2 "row 2, column 2: 'x' is not a number"
    refuses table '1,2,3\n3,,4\n' 2 'is empty'
    refuses table 'NaN,1\n2,3\n' 1 'is not a number'
    refuses table '1;#DIV/0!\n' 1 'is not a number'
    refuses table '1,234;2\n' 1 'is ambiguous'
    refuses table '0,5\n0,25\n' 1 'is ambiguous'
    refuses table '0,5;0.5\n' 1 'also has decimal points'
    refuses table '1,"2\n' 1 'quote'
    refuses table 'a,1,2\nb,3,4\nTotal,4,6\n' 3 'may add up the others'
    refuses table 'x,y,Sum\n1,2,3\n' 1 'may add up the others'
    refuses table 'only words\n' 1 'no row of numbers'
    checks 2 'const T = table("missing.csv"); check true;'
    complains 'p.sp:1:'
    complains missing.csv
}

test_exports_of_pandas_numpy_and_r() {
    local head='const M = [[1/2, 3/8, 1/8], [1/8, 1/8, 3/4], [1/4, 1/2, 1/4]]; const C = [[2, 1, 0], [1, 1, 3]];'
    local count=0 file table arguments message
    cp "$ROOT"/tests/exports/* .
    while IFS='|' read -r _ file _ table arguments message _; do
        file=${file// /} message=${message# } message=${message% }
        [ -e "$file" ] || continue
        count=$((count + 1))
        checks 0 "$head check table(\"$file\"${message:+,$arguments}) = $table;" --strict=all
        [ -n "$message" ] || continue
        checks 2 "const T = table(\"$file\"); check true;" --strict=all
        [[ $message == error* ]] || exits 0 spc --strict p.sp
        grep -qE "^$file:.*$message" "$ERR" || fail "$file does not draw: $message"
    done < README.md
    same $count "$(find "$ROOT/tests/exports" -type f ! -name README.md | wc -l)"
}

# doubts BYTES TABLE MESSAGE ARGUMENTS: the file is that table, with a warning that the arguments settle.
doubts() {
    reads "$1" "$2"
    complains "$3"
    complains "$4"
    checks 0 "check table(\"t.csv\", $4) = $2;" --strict=all
}

test_guesses_that_may_be_wrong() {
    doubts '0,1\n0.5,0.5\n' '[[0, 1], [1/2, 1/2]]' 'has 2 rows and 2 columns' 'header: 0'
    doubts '0.1,0.2\n0.5,0.5\n' '[[0.1, 0.2], [1/2, 1/2]]' 'may number the columns' 'header: 0'
    doubts 'id,p\n7,0.5\n3,0.5\n' '[[7, 1/2], [3, 1/2]]' 'may label the rows' 'labels: 0'
    doubts 'Jan-02,Feb-03\n0.5,0.5\n' '[[1/2, 1/2]]' 'skipped as a heading' 'header: 1'
    doubts 'tbd,tbd\n0.5,0.5\n' '[[1/2, 1/2]]' 'skipped as a heading' 'header: 1'
    doubts ',b\n0.5,0.5\n' '[[1/2]]' 'this column is skipped' 'labels: 1'
    doubts '5,2\n3,9\n8,11\n' '[[5, 2], [3, 9], [8, 11]]' 'may add up the others' 'total_rows: 0'
    doubts 'age,no,yes\n41,9,0\n45,0,9\n' '[[41, 9, 0], [45, 0, 9]]' 'may label the rows' 'labels: 0'
    doubts '2,5,11\n20,0,1\n' '[[2, 5, 11], [20, 0, 1]]' 'may number the columns' 'header: 0'
    doubts '"x"\t"y"\n"a"\t\t\n"b"\t0.5\t0.5\n' '[[1/2, 1/2]]' 'skipped as a heading' 'header: 2'
    doubts ' x y\na  \nb 0.5 0.5\n' '[[1/2, 1/2]]' 'skipped as a heading' 'header: 2'
    doubts 'a,,\nb,0.5,0.5\n' '[[1/2, 1/2]]' 'skipped as a heading' 'header: 1'
    doubts 'p\n<0.01\n0.5\n' '[[1/2]]' 'skipped as a heading' 'header: 2'
    doubts ',winter,winter\n,Jan-24,Feb-24\na,0.5,0.5\n' '[[1/2, 1/2]]' 'skipped as a heading' 'header: 2'
    doubts ',x,y\nTotal,5,7\na,2,3\nb,3,4\n' '[[5, 7], [2, 3], [3, 4]]' 'may add up the others' 'header: 1'
    doubts ',All,x,y\na,5,2,3\n' '[[5, 2, 3]]' 'may add up the others' 'labels: 1'
    for plain in '1,0\n0,1\n' '1,0\n0.5,0.5\n' 'a,b\n0,1\n0.5,0.5\n' '7,3\n2,9\n'; do
        # shellcheck disable=SC2059
        printf "$plain" > t.csv
        checks 0 'check len(table("t.csv")) = 2;' --strict=all
    done
}

test_a_row_of_data_is_never_a_heading() {
    refuses table '?,?\n0.5,0.5\n' 1 "row 1, column 1: '?' is not a number"
    refuses table '\xc2\xbd,\xc2\xbd\n0.25,0.75\n' 1 'is not a number'
    refuses table 'a,b\nJan-02,Jan-02\n0.25,0.75\n' 2 'row 2, column 1'
    refuses table '\xc2\xbd,0.5\n\xc2\xbc,0.75\n' 1 'row 1, column 1'
    refuses table '1 000\n2 050\n' 1 'may group thousands'
}

test_what_is_given_is_never_guessed() {
    printf '1,2,3\n\n4,5,6\n7,8,9\n' > t.csv
    checks 0 'check table("t.csv", header: 2, labels: 1) = [[5, 6], [8, 9]];
        check table("t.csv", labels: 0, header: 3) = [[7, 8, 9]];' --strict=all
    omits 'read as'
    printf 'a,b\n1,2\n' > words.csv
    checks 2 'check len(table("words.csv", header: 0)) = 1;'
    complains "'a' is not a number"
    while IFS='|' read -r arguments message; do
        checks 2 "check len(table(\"t.csv\", $arguments)) = 1;"
        complains "$message"
    done << 'END'
header: 4|no row of numbers
labels: 3|no row of numbers
total_rows: 9|no row of numbers
header: -1|from 0 up
header: 1/2|must be an integer
header: 1, header: 1|each at most once
1|each at most once
END
    checks 2 'check abs(x: 1) = 1;'
    complains "only 'table', and an instance, take arguments by name"
}

test_totals_are_counted_as_the_header_is() {
    while IFS='|' read -r file arguments; do
        # shellcheck disable=SC2059
        printf "$file" > t.csv
        checks 0 "check table(\"t.csv\", header: 1, labels: 0, $arguments) = [[5, 2], [1, 9]];" --strict=all
    done << 'END'
# p q\n5 2\n1 9\n# end of run\n|total_rows: 1
p,q\n5,2\n1,9\n,\n|total_rows: 1
p,q\n5,2\n1,9\n\n6,11\n\n\n|total_rows: 2
p,q\n5,2\n1,9\nSource: a survey; 2024\n|total_rows: 1
p,q,notes\n5,2,\n1,9,\n|total_columns: 1
p,q,notes\n5,2,\n1,9,odd\n|total_columns: 1
p,q,sum,\n5,2,7,\n1,9,10,\n|total_columns: 1
END
    printf 'p,q\n5,2\n1,9\n6,11\n,\n' > t.csv
    advises "write 'total_rows: 2' if so" 'check len(table("t.csv", total_rows: 1)) = 3;'
    printf '5,2,7\n1,9,10,odd\n' > t.csv
    checks 2 'check len(table("t.csv", total_columns: 1)) = 2;'
    complains 'one too many'
}

test_a_verdict_says_how_its_tables_were_read() {
    printf 'Title\n,a,b\nx,1,7\n' > t.csv
    checks 0 'const T = table("t.csv"); type Index = 0..len(T[0])-1; def width = len(Index);
        check width = 2; check true;' --format json
    json '[.files[0].results[].tables]' '[[{"path":"t.csv","rows":1,"columns":2,"header":2,"labels":1,"words":[]}],null]'
    exits 0 spc p.sp
    prints 't.csv read as 1 × 2, after 2 rows of header and 1 column of labels'
}

test_columns_by_name() {
    local expected='check columns("t.csv", "age", "town") = [[30, 0], [2.5, 1], [30, 0]];'
    for file in 'town,job,age\nAsh,a;b,30\n"Oak, ""up""",,2.5\nAsh,c;d,30\n' \
        'People by town\n\nage;town\n30;Ash\n2,5;Oak\n30;Ash\n' \
        'age,town,job\n30,Ash,x,\n2.5,Oak,y,\n30,Ash,z,\n' \
        '"town" "age"\n"1" "Ash" 30\n"2" "New Oak" 2.5\n"3" "Ash" 30\n'; do
        # shellcheck disable=SC2059
        printf "$file" > t.csv
        checks 0 "$expected" --strict=all
        prints 'with words in town'
    done
    while IFS='|' read -r file message; do
        # shellcheck disable=SC2059
        printf "$file" > t.csv
        checks 2 "$expected" --strict=all
        complains "$message"
    done << 'END'
Town,age\nAsh,30\n|there is no column 'town'; row 1 has 'Town', 'age'
town,age,age\nAsh,1,2\n|names two columns
town,age\nAsh,30\nElm,NA\n|row 3, column 2: 'NA' is a gap
town,age\nAsh,30\nElm\n|row 3, column 2: the field is missing
town,age\nAsh,30\nElm,upper,4\n|is one too many
town,age\nAsh,30\nElm,old\nOak,1\n|count as words too
town,age\nAsh,30\nTotal,30\n|may add up the others
town,age\nAsh,30\nAll,30\n|may add up the others
town,age\n1,0,5\n2,0,25\n|is one too many
town age\n1 Oak 5\n2 Ash 25\n|is one too many
a,b\ntown,age\nAsh,30\n|row 1 could be the header
id,home town,my age\n1,Ash,30\n|there is no column
town,age\nTrue,30\nFalse,30\n|becomes 0, which is false
town,age\n|no header with rows
END
}

test_words_of_two_columns_are_numbered_apart() {
    printf 'truth,said,again\nyes,no,yes\nno,yes,no\n' > t.csv
    local head='const T = columns("t.csv", "truth", "said", "again"); hid i: 0..1;'
    advises "0 is 'yes' on the left, and 'no' on the right" "$head check prob(skip, T[i][0] = T[i][1]) = 1;"
    advises 'numbers its own words' "$head check T[0][0] = T[0][1];"
    advises 'numbers its own words' "$head check T[0][0..1] = T[0][1..2];"
    checks 0 "$head check prob(skip, T[i][0] = T[i][2]) = 1;" --strict=all
}

test_reports_show_the_words() {
    printf 'town,age\nAsh,30\n"<b>, \033up",41\n' > t.csv
    local head='const T = columns("t.csv", "town", "age"); agent A; hid i: 0..1; def town(k) = T[k][0];'
    checks 1 "$head show { reveal T[i] }, T[i][0] for A; print T[0][0] for A; print T[1][0] + 0 for A;
        assert skip [= { vis{A} t: 0..1 := town(i * 1) } for A;"
    prints 'shows Ash, 30'
    prints 'T[i][0] = "<b>, \x1bup"'
    prints 'A: Ash'
    prints 'A: 1'
    prints 't = Ash'
    exits 1 spc --format html p.sp
    omits '<b>,'
    replays "$head assert skip [= { reveal T[i] };"
}

test_normalise() {
    checks 0 'check normalise([[1, 3], [0, 0.2]]) = [[1/4, 3/4], [0, 1]] and normalise([true, true]) = [1/2, 1/2];'
    while IFS='|' read -r table message; do
        checks 2 "hid h: bool; const T = normalise($table); check true;"
        complains "$message"
    done << 'END'
[[1, 1], [0, 0]]|row 1 of the table adds up to 0
[[2, -1]]|negative entry -1
3|not a table of numbers
[h, 1]|must be a constant
END
    for program in 'IdealChannel(T, h)' '{ reveal channel(T, h) }'; do
        checks 2 "import std.noise; const T = [[0.333, 0.666], [1, 0]]; hid h: bool; print bayes($program);"
        complains '999/1000'
        complains 'normalise(T)'
    done
}

test_rows_that_the_secret_cannot_reach() {
    local head='import std.noise; const T = [[1, 0], [1/2, 1/2], [0, 1]]; hid h: bool; hid gaps: {0, 2};'
    for program in 'IdealChannel(T, h)' '{ reveal channel(T, gaps) }' '{ reveal channel(T, gaps div 2) }' \
        '{ reveal {y for y in 0..1 where T[h + 1][y]} }'; do
        advises 'this channel has 3 rows, but the secret cannot reach row' "$head check bayes($program) > 0;"
        complains 'p.sp:1:'
    done
    checks 0 "$head check bayes({ IdealChannel(T, h); IdealChannel(T, h + 1); IdealChannel(T, 0) }) > 0;
        const S = [[3, 4], [5, 6], [7, 8]]; check bayes({ reveal S[h] }) > 0;" --strict=all
}

test_limit_on_table_size() {
    repeat 4999 7, > row
    echo 7 >> row
    awk '{ for (i = 0; i < 2000; i++) print }' row > t.csv
    is_within <<< 'check len(table("t.csv", header: 0, labels: 0)) = 2000;'
    cat row >> t.csv
    is_refused 'the limit is 10000000' <<< 'check len(table("t.csv")) = 2001;'
    truncate -s 257M t.csv
    is_refused 'the limit is 256 MiB' <<< 'check len(table("t.csv")) = 1;'
}

test_data_paths_are_relative_to_the_source() {
    mkdir lib
    echo '1,2' > lib/t.csv
    echo 'const T = table("t.csv");' > lib/part.sp
    checks 0 'import "lib/part.sp"; check T[0][1] = 2;'
}

test_an_attack_does_not_need_the_data() {
    printf '0.5,0.5\n0.25,0.75\n' > t.csv
    replays 'import std.noise; hid h: bool; assert skip [= IdealChannel(table("t.csv"), h);'
    printf '1 3\n2 1 1\n1 1\n2 1 0 1 2 AND\n' > c.txt
    replays 'import std.circuit; hid x[1], y[1]: bool; const C = circuit("c.txt");
        assert skip [= IdealCircuit(C, [x, y]);'
}

test_circuits_in_both_formats() {
    local gates='2 1 0 1 2 AND\n1 1 2 3 INV\n1 1 1 4 EQ\n2 1 3 4 5 XOR\n'
    for header in '4 6\n2 1 1\n1 1\n\n' '4 6\r\n1 1 1\r\n\r\n'; do
        # shellcheck disable=SC2059
        printf "$header$gates" > c.txt
        checks 0 'import std.circuit; const C = circuit("c.txt"); hid x[1], y[1]: bool;
            check C[0] = [6] and C[1] = [1, 1] and C[2] = [1] and C[3][0] = [1, 0, 1, 2] and C[3][2][0] = 4;
            assert IdealCircuit(C, [x, y]) = { reveal x[0] and y[0] };'
    done
}

test_circuits_with_or_and_mux() {
    printf '3 6\n3 2\n\n2 1 0 1 3 OR\n3 1 0 1 2 5 MUX\n2 1 3 3 4 OR\n' > c.txt
    checks 0 'import std.circuit; const C = circuit("c.txt"); agent P[2]; vis{P[0]} x[3]: bool;
        check all(C[3][n][0] < 5 for n in 0..len(C[3])-1);
        assert { reveal x[0] or x[1], x[0] if x[2] else x[1] } = IdealCircuit(C, [x]) = Gmw(P, C, [x]);'
    refuses circuit '1 4\n3 1\n3 1 0 1 3 3 MUX\n' 3 'wire 3 is read before it is set'
    refuses circuit '1 4\n3 1\n2 1 0 1 3 MUX\n' 3 'do not fit a gate MUX'
}

test_damaged_circuits_name_the_line() {
    local head='2 4\n2 1 1\n1 1\n'
    refuses circuit "$head"'2 1 0 1 2 AND\n' 4 'ends after 1 of the 2 gates'
    refuses circuit "$head"'2 1 0 1 2 AND\n2 1 0 2' 5 'cut off'
    refuses circuit "$head"'2 1 0 1 2 NAND\n' 4 'unknown gate'
    refuses circuit "$head"'2 1 0 2 3 AND\n' 4 'wire 2 is read before it is set'
    refuses circuit "$head"'2 1 0 1 9 AND\n' 4 'wire 9 is beyond'
    refuses circuit "$head"'2 1 0 1 AND\n' 4 'do not fit'
    refuses circuit "$head"'1 1 0 2 INV\n1 1 0 3 INV\n1 1 0 3 INV\n' 6 'declares only 2 gates'
    refuses circuit "$head"'1 1 0 2 INV\n1 1 1 2 INV\n' 5 'output wire 3 is never set'
    refuses circuit '1 3\n2 9 9\n1 1\n' 2 'more than the number of wires'
    refuses circuit '1 99999999999999999999999\n' 1 'too large'
    refuses circuit '' 1 'expected the numbers'
}
