// Equality is settled by splitting the arguments into coprime factors, and order by MPFR intervals.
#include "backend/measure/logsum.h"

#include "base/budget.h"
#include "base/rounding.h"
#include "base/text.h"

enum { FIRST_PRECISION = 128 };

LogSum logsum_of(Rat constant) {
    return (LogSum){.constant = constant};
}

void logsum_add_log(Arena *arena, LogSum *sum, Rat factor, Int argument) {
    IntView view;
    const size_t twos = mpz_scan1(int_view(argument, &view), 0);
    if (twos)
        sum->constant = rat_add(arena, sum->constant, rat_times(arena, factor, int_of_size(twos)));
    argument = int_div(arena, argument, int_power_of_two(arena, twos));
    if (int_is_one(argument) || rat_is_zero(factor)) return;
    const uint64_t hash = hash_mix(0, int_hash(argument));
    IndexProbe probe = index_probe(&sum->index, hash);
    for (size_t at = 0; index_next(&probe, &at);) {
        LogTerm *term = &sum->terms.items[at];
        if (!int_equal(term->argument, argument)) continue;
        term->factor = rat_add(arena, term->factor, rat_keep(arena, factor));
        return;
    }
    index_add(arena, &sum->index, hash, sum->terms.count);
    PUSH(arena, sum->terms, (LogTerm){int_keep(arena, argument), rat_keep(arena, factor)});
}

void logsum_add(Arena *arena, LogSum *sum, Rat factor, const LogSum *other) {
    sum->constant =
        rat_add(arena, sum->constant, rat_keep(arena, rat_mul(arena, factor, other->constant)));
    for (size_t i = 0; i < other->terms.count; i++)
        logsum_add_log(arena, sum, rat_mul(arena, factor, other->terms.items[i].factor),
                       other->terms.items[i].argument);
}

typedef VECTOR(LogTerm) LogTerms;

// Splits the term against the first basis element that shares a factor with it, or else adds it.
static void absorb(Arena *arena, LogTerms *basis, LogTerms *pending, LogTerm term) {
    if (int_is_one(term.argument) || rat_is_zero(term.factor)) return;
    budget_tick(basis->count + 1);
    for (size_t i = 0; i < basis->count; i++) {
        const LogTerm known = basis->items[i];
        const Int common = int_gcd(arena, known.argument, term.argument);
        if (int_is_one(common)) continue;
        basis->items[i] = basis->items[--basis->count];
        PUSH(arena, *pending, (LogTerm){int_div(arena, known.argument, common), known.factor});
        PUSH(arena, *pending, (LogTerm){int_div(arena, term.argument, common), term.factor});
        PUSH(arena, *pending, (LogTerm){common, rat_add(arena, known.factor, term.factor)});
        return;
    }
    PUSH(arena, *basis, term);
}

static int order_terms(const void *left, const void *right) {
    return int_compare(((const LogTerm *)left)->argument, ((const LogTerm *)right)->argument);
}

LogSum logsum_reduce(Arena *arena, const LogSum *sum) {
    LogTerms basis = {0}, pending = {0};
    for (size_t i = 0; i < sum->terms.count; i++) {
        absorb(arena, &basis, &pending, sum->terms.items[i]);
        while (pending.count) absorb(arena, &basis, &pending, pending.items[--pending.count]);
    }
    sort_items(basis.items, basis.count, sizeof(LogTerm), order_terms);
    LogSum reduced = logsum_of(sum->constant);
    for (size_t i = 0; i < basis.count; i++)
        logsum_add_log(arena, &reduced, basis.items[i].factor, basis.items[i].argument);
    return reduced;
}

Rat logsum_bound(Arena *arena, const LogSum *sum, size_t precision, bool upper) {
    Rat bound = sum->constant;
    for (size_t i = 0; i < sum->terms.count; i++) {
        const LogTerm term = sum->terms.items[i];
        if (rat_is_zero(term.factor)) continue;
        const Rounding side = {precision, upper == (rat_sign(term.factor) > 0)};
        bound =
            rat_add(arena, bound,
                    rat_mul(arena, term.factor, rat_log2(arena, rat_of_int(term.argument), side)));
    }
    return bound;
}

// 0 if this precision cannot tell.
static int interval_sign(Arena *arena, const LogSum *sum, size_t precision) {
    if (rat_sign(logsum_bound(arena, sum, precision, false)) > 0) return 1;
    return rat_sign(logsum_bound(arena, sum, precision, true)) < 0 ? -1 : 0;
}

int logsum_sign(Arena *arena, const LogSum *sum) {
    int sign = interval_sign(arena, sum, FIRST_PRECISION);
    if (sign) return sign;
    const LogSum reduced = logsum_reduce(arena, sum);
    if (!reduced.terms.count) return rat_sign(reduced.constant);
    for (size_t precision = FIRST_PRECISION; !sign; precision *= 2)
        sign = interval_sign(arena, &reduced, precision);
    return sign;
}
