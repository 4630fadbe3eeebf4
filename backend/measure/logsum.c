#include "backend/measure/logsum.h"

#include <mpfr.h>

#include "base/budget.h"
#include "base/text.h"

enum {
    FIRST_PRECISION = 128,
    PLACES = 12,
    LONGEST_FORM = 60,
    MOST_TERMS_REDUCED_FOR_DISPLAY = 2000
};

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
    Probe probe = index_probe(&sum->index, hash);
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

// A dyadic rational on the given side of log2(argument).
static Rat log_bound(Arena *arena, Int argument, size_t precision, mpfr_rnd_t side) {
    IntView view;
    mpfr_t value;
    mpz_t scaled;
    budget_tick(precision);
    budget_hold(true);
    mpz_init(scaled);
    mpfr_init2(value, (mpfr_prec_t)precision + 32);
    mpfr_set_z(value, int_view(argument, &view), side);
    mpfr_log2(value, value, side);
    mpfr_mul_2ui(value, value, precision, side);
    mpfr_get_z(scaled, value, side);
    mpfr_clear(value);
    // MPFR's caches would otherwise outlive the region that they were allocated in.
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    budget_hold(false);
    const Rat bound =
        rat_make(arena, int_from_mpz(arena, scaled), int_power_of_two(arena, precision));
    mpz_clear(scaled);
    return bound;
}

static Rat sum_bound(Arena *arena, const LogSum *sum, size_t precision, bool upper) {
    Rat bound = sum->constant;
    for (size_t i = 0; i < sum->terms.count; i++) {
        const LogTerm term = sum->terms.items[i];
        if (rat_is_zero(term.factor)) continue;
        const mpfr_rnd_t side = upper == (rat_sign(term.factor) > 0) ? MPFR_RNDU : MPFR_RNDD;
        bound =
            rat_add(arena, bound,
                    rat_mul(arena, term.factor, log_bound(arena, term.argument, precision, side)));
    }
    return bound;
}

// 0 if this precision cannot tell.
static int interval_sign(Arena *arena, const LogSum *sum, size_t precision) {
    if (rat_sign(sum_bound(arena, sum, precision, false)) > 0) return 1;
    return rat_sign(sum_bound(arena, sum, precision, true)) < 0 ? -1 : 0;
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

static void add_signed(Text *text, Rat factor, const char *logarithm) {
    const bool negative = rat_sign(factor) < 0;
    const Rat size = negative ? rat_negate(text->arena, factor) : factor;
    text_add(text, text->length ? (negative ? " - " : " + ") : (negative ? "-" : ""));
    if (!logarithm || !rat_is_one(size))
        text_printf(text, "%s%s", rat_string(text->arena, size), logarithm ? " * " : "");
    if (logarithm) text_printf(text, "log2(%s)", logarithm);
}

static const char *closed_form(Arena *arena, const LogSum *sum) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < sum->terms.count && text.length <= LONGEST_FORM; i++)
        add_signed(&text, sum->terms.items[i].factor,
                   int_string(arena, sum->terms.items[i].argument));
    if (!rat_is_zero(sum->constant)) add_signed(&text, sum->constant, NULL);
    return text.length <= LONGEST_FORM ? text_string(&text) : NULL;
}

Figure logsum_figure(Arena *arena, const LogSum *sum) {
    const bool small = sum->terms.count <= MOST_TERMS_REDUCED_FOR_DISPLAY;
    const LogSum reduced = small ? logsum_reduce(arena, sum) : *sum;
    if (!reduced.terms.count) return (Figure){rat_string(arena, reduced.constant), NULL, true};
    size_t precision = FIRST_PRECISION;
    for (size_t i = 0; i < reduced.terms.count; i++) {
        const Rat factor = reduced.terms.items[i].factor;
        if (int_bits(factor.num) + FIRST_PRECISION > precision + int_bits(factor.den))
            precision = int_bits(factor.num) + FIRST_PRECISION - int_bits(factor.den);
    }
    return (Figure){rat_decimal(arena, sum_bound(arena, &reduced, precision, false), PLACES),
                    small ? closed_form(arena, &reduced) : NULL, false};
}
