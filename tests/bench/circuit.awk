# Prints a circuit in Bristol Fashion: awk -v gates=N -v bits=B -f circuit.awk
# With gates=0 it is a ripple-carry adder on B bits. Otherwise it is random, with two inputs and an
# output of B bits. As in the circuits of AES and SHA-256, about one gate in six is an AND, and each
# reads recent wires, so that the depth grows with the size.
function draw(n) { seed = seed * 48271 % 2147483647; return seed % n }
function gate(kind, left, right) {
    lines[count++] = kind == "INV" ? "1 1 " left " " wires " INV" : "2 1 " left " " right " " wires " " kind
    return wires++
}
function recent() { return wires - 1 - draw(2 * bits) }

function adder(    i, carry) {
    carry[1] = gate("AND", 0, bits)
    for (i = 1; i < bits; i++) {
        left[i] = gate("XOR", i, carry[i])
        if (i < bits - 1)
            carry[i + 1] = gate("XOR", gate("AND", left[i], gate("XOR", bits + i, carry[i])), carry[i])
    }
    for (i = 0; i < bits; i++) gate("XOR", i ? left[i] : 0, bits + i)
}

BEGIN {
    seed = 2012
    count = 0
    wires = 2 * bits
    if (!gates) adder()
    while (count < gates) {
        kind = draw(100)
        gate(kind < 17 ? "AND" : kind < 22 ? "INV" : "XOR", recent(), recent())
    }
    print count, wires "\n2", bits, bits "\n1", bits "\n"
    for (i = 0; i < count; i++) print lines[i]
}
