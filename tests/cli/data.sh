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

test_limit_on_table_size() {
    awk 'BEGIN { for (i = 0; i < 1000; i++) { for (j = 1; j < 1000; j++) printf "7,"; print 7 } }' > t.csv
    is_within <<< 'check len(table("t.csv")) = 1000;'
    head -1 t.csv > row
    cat row >> t.csv
    is_refused 'the limit is 1000000' <<< 'check len(table("t.csv")) = 1001;'
    truncate -s 17M t.csv
    is_refused 'the limit is 16 MiB' <<< 'check len(table("t.csv")) = 1;'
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
