# Prints a table as CSV: awk -v kind=census -v rows=N -f table.awk
# A census has a row for each person, under a header. A channel is square, and each of its rows is a
# distribution, to six places.
function draw(n) { seed = seed * 48271 % 2147483647; return seed % n }
# Small values are the likeliest.
function skewed(n) { return draw(draw(n) + 1) }

function person() {
    print 17 + skewed(74) "," (draw(3) ? "male" : "female") ",school" skewed(16) ",job" skewed(15) \
        ",country" skewed(skewed(42) + 1) "," (draw(4) ? "low" : "high")
}

function distribution(    i, left, part) {
    left = 1000000
    for (i = rows; i > 1; i--) {
        part = draw(int(2 * left / i) + 1)
        left -= part
        printf "%.6f,", part / 1000000
    }
    printf "%.6f\n", left / 1000000
}

BEGIN {
    seed = 2012
    if (kind == "census") print "age,sex,education,job,country,income"
    for (row = 0; row < rows; row++)
        if (kind == "census") person(); else distribution()
}
