// A sum of independent coins is one convolution, in which coins that are alike are squared.
// inline.h says what is known of the terms.
#include "backend/noise/run/machine.h"
#include "backend/noise/run/series.h"
#include "base/budget.h"
#include "sem/ir/encode.h"

typedef struct {
    int64_t value;
    Rat chance;
} Face;

typedef struct {
    const Expr *term;
    VECTOR(Face) faces;
    size_t copies;
} Coin;

typedef VECTOR(Coin) Coins;

static void add_face(Machine *machine, void *context) {
    Coin *coin = context;
    const Value value = value_in_state(machine, coin->term);
    if (machine->is_over) return;
    assert(value.kind == VALUE_EXACT && rat_is_integer(value.a) && int_is_small(value.a.num));
    PUSH(machine->scratch, coin->faces, (Face){int_small(value.a.num), machine->chance});
}

static int order_faces(const void *left, const void *right) {
    const int64_t a = ((const Face *)left)->value, b = ((const Face *)right)->value;
    return (a > b) - (a < b);
}

static Coins coins_of(Machine *machine, const Expr *sum) {
    Coins coins = {0};
    StringSet codes = {0};
    Encoder encoder = {.bytes.arena = machine->scratch};
    Coin coin = {0};
    for (size_t i = 0; i < sum->count; i++) {
        coin.term = sum->operands[i];
        coin.faces.count = encoder.bytes.length = 0;
        explore(machine, add_face, &coin);
        sort_items(coin.faces.items, coin.faces.count, sizeof(Face), order_faces);
        for (size_t f = 0; f < coin.faces.count; f++) {
            encode_number(&encoder, (size_t)coin.faces.items[f].value);
            encode_rat(&encoder, coin.faces.items[f].chance);
        }
        const size_t number =
            string_set_copy(machine->scratch, &codes, encoder.bytes.bytes, encoder.bytes.length);
        while (coins.count <= number) {
            PUSH(machine->scratch, coins, coin);
            coin = (Coin){0};
        }
        coins.items[number].copies++;
    }
    return coins;
}

static Range range_of(const Coin *coin) {
    assert(coin && coin->faces.count);
    return (Range){coin->faces.items[0].value, coin->faces.items[coin->faces.count - 1].value};
}

static Int denominator_of(Arena *arena, const Coin *coin) {
    Int common = INT_ONE;
    for (size_t f = 0; f < coin->faces.count; f++)
        common = int_lcm(arena, common, coin->faces.items[f].chance.den);
    return common;
}

// Each coin's values are its lowest, plus multiples of this.
static int64_t stride_of(Coins coins) {
    Int stride = INT_ZERO;
    for (const Coin *coin = coins.items; coin < coins.items + coins.count; coin++)
        for (size_t f = 1; f < coin->faces.count; f++)
            stride = int_gcd(NULL, stride, int_of(coin->faces.items[f].value - range_of(coin).low));
    return int_is_zero(stride) ? 1 : int_small(stride);
}

// In strides above the lowest sum. Halves are multiplied, so that the factors stay of one size.
static Series series_of(Arena *arena, const Coin *coins, size_t count, int64_t stride,
                        size_t bits) {
    if (count > 1) {
        const Series first = series_of(arena, coins, count / 2, stride, bits),
                     second = series_of(arena, coins + count / 2, count - count / 2, stride, bits);
        return series_product(arena, &first, &second);
    }
    const Range range = range_of(coins);
    Series one = series_new(arena, 0, (size_t)((range.high - range.low) / stride) + 1, false);
    one.bits = bits;
    one.whole = bits ? int_power_of_two(arena, bits) : denominator_of(arena, coins);
    for (const Face *face = coins->faces.items; face < coins->faces.items + coins->faces.count;
         face++) {
        Int *weight = &one.p[(face->value - range.low) / stride];
        *weight =
            int_add(arena, *weight,
                    int_div(arena, int_mul(arena, face->chance.num, one.whole), face->chance.den));
    }
    return series_power(arena, &one, coins->copies);
}

void draw_sum(Machine *machine, const Cell *target, const Expr *sum, Dying dying) {
    Arena *arena = machine->scratch;
    const Precision precision = machine->order->precision;
    pin_reads(machine, sum);
    if (machine->is_over) return;
    const Coins coins = coins_of(machine, sum);
    Range range = {0, 0};
    size_t exact_bits = 0;
    for (const Coin *coin = coins.items; coin < coins.items + coins.count; coin++) {
        range.low += range_of(coin).low * (int64_t)coin->copies;
        range.high += range_of(coin).high * (int64_t)coin->copies;
        exact_bits += int_bits(denominator_of(arena, coin)) * coin->copies;
    }
    const int64_t stride = stride_of(coins), steps = (range.high - range.low) / stride;
    if (!precision.bits && are_too_long(precision.exact_size, (double)steps, (double)exact_bits))
        give_up_exact_run(machine);
    const size_t slot = plan_slot(machine->order->plan, target);
    const Series series = series_of(arena, coins.items, coins.count, stride, precision.bits);
    for (size_t i = 0; i < series.count; i++) {
        if (int_is_zero(series.p[i])) continue;
        budget_tick(8);
        machine->chance = precision.bits ? rat_of_fixed(arena, series.p[i], precision.bits)
                                         : rat_make(arena, series.p[i], series.whole);
        write_slot(machine, slot,
                   value_of(rat_of(range.low + stride * (series.first + (int64_t)i))));
        end_path(machine, dying);
    }
    if (!precision.bits) return;
    machine->is_guessed = true;
    write_slot(machine, slot,
               value_within((Interval){rat_of(range.low), rat_of(range.high), true}, false));
    end_path(machine, dying);
}
