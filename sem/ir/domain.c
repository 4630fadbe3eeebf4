// Sorts and joins the runs of a type, and finds a value or a position by binary search.
#include "sem/ir/domain.h"

#include "base/text.h"

static int order_runs(const void *left, const void *right) {
    return rat_compare(((const Run *)left)->low, ((const Run *)right)->low);
}

static Int run_length(Arena *arena, const Run *run) {
    return int_add(arena, rat_sub(arena, run->high, run->low).num, INT_ONE);
}

typedef VECTOR(Run) RunVector;

// Joins a run to the last one where they touch, and splits the last one around a fraction in it.
static void append_run(Arena *arena, RunVector *runs, Run run, Run *rest) {
    Run *last = runs->count ? &runs->items[runs->count - 1] : NULL;
    const bool integers = last && rat_is_integer(last->low) && rat_is_integer(run.low);
    if (integers && rat_compare(run.low, rat_add(arena, last->high, RAT_ONE)) <= 0) {
        last->high = rat_max(last->high, run.high);
        return;
    }
    if (last && rat_equal(last->low, run.low)) return;
    if (last && rat_compare(run.low, last->high) < 0) {
        const Rat below = rat_of_int(int_div(arena, run.low.num, run.low.den));
        *rest = (Run){rat_add(arena, below, RAT_ONE), last->high, INT_ONE};
        last->high = below;
    }
    PUSH(arena, *runs, run);
}

static RunVector disjoint_runs(Arena *arena, const Run *sorted, size_t count) {
    RunVector runs = {0};
    Run rest = {0}; // the part of a run above a fraction; its position is 1 while it waits
    for (size_t next = 0; next < count || int_is_one(rest.position);) {
        if (int_is_one(rest.position) && (next == count || order_runs(&rest, &sorted[next]) <= 0)) {
            rest.position = INT_ZERO;
            append_run(arena, &runs, rest, &rest);
        } else {
            append_run(arena, &runs, sorted[next++], &rest);
        }
    }
    return runs;
}

const Domain *domain_new(Arena *arena, Sort sort, const Run *runs, size_t count) {
    Run *sorted = arena_copy(arena, runs, count, sizeof *runs);
    sort_items(sorted, count, sizeof *sorted, order_runs);
    const RunVector disjoint = disjoint_runs(arena, sorted, count);
    Domain *domain = NEW(arena, Domain);
    *domain = (Domain){sort, INT_ZERO, disjoint.count, disjoint.items};
    for (size_t i = 0; i < disjoint.count; i++) {
        disjoint.items[i].position = domain->size;
        domain->size = int_add(arena, domain->size, run_length(arena, &disjoint.items[i]));
    }
    return domain;
}

const Domain *domain_naturals(Arena *arena, Sort sort, Int size) {
    const Run run = {RAT_ZERO, rat_of_int(int_sub(arena, size, INT_ONE)), INT_ZERO};
    return domain_new(arena, sort, &run, 1);
}

// To code that asks only what sort of type it is, it looks like a wide range around 0.
const Domain *domain_integers(Arena *arena) {
    const Rat end = rat_of_int(int_power_of_two(arena, 64));
    const Run run = {rat_negate(arena, end), end, INT_ZERO};
    Domain *domain = arena_copy(arena, domain_new(arena, SORT_NUMBER, &run, 1), 1, sizeof(Domain));
    domain->is_unbounded = true;
    return domain;
}

Rat domain_value(Arena *arena, const Domain *domain, Int position) {
    if (domain->is_unbounded) return rat_of_int(position);
    size_t low = 0, high = domain->run_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(int_compare(domain->runs[middle].position, position) <= 0 ? &low : &high) = middle;
    }
    const Run *run = &domain->runs[low];
    return (Rat){int_add(arena, run->low.num, int_sub(arena, position, run->position)),
                 run->low.den};
}

bool domain_position(Arena *arena, const Domain *domain, Rat value, Int *position) {
    if (domain->is_unbounded) {
        *position = value.num;
        return rat_is_integer(value);
    }
    size_t low = 0, high = domain->run_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(rat_compare(domain->runs[middle].low, value) <= 0 ? &low : &high) = middle;
    }
    const Run *run = &domain->runs[low];
    if (!int_equal(value.den, run->low.den) || int_compare(value.num, run->low.num) < 0 ||
        int_compare(value.num, run->high.num) > 0)
        return false;
    *position = int_add(arena, run->position, int_sub(arena, value.num, run->low.num));
    return true;
}

size_t domain_width(const Domain *domain) {
    return int_bits(domain->size) - int_is_power_of_two(domain->size);
}

bool domain_is_naturals(const Domain *domain) {
    return domain->run_count == 1 && rat_is_zero(domain->runs[0].low);
}

bool domain_equal(const Domain *a, const Domain *b) {
    if ((a->sort == SORT_SYMBOL) != (b->sort == SORT_SYMBOL) || a->run_count != b->run_count ||
        a->is_unbounded != b->is_unbounded)
        return false;
    for (size_t i = 0; i < a->run_count; i++)
        if (!rat_equal(a->runs[i].low, b->runs[i].low) ||
            !rat_equal(a->runs[i].high, b->runs[i].high))
            return false;
    return true;
}

const char *value_string(Arena *arena, const StringSet *symbols, Sort sort, Rat value) {
    if (sort == SORT_SYMBOL && rat_below(value, symbols->slices.count))
        return string_copy(arena, symbols->slices.items[int_small(value.num)].bytes);
    if (sort == SORT_BOOL && rat_below(value, 2)) return rat_is_zero(value) ? "false" : "true";
    return rat_string(arena, value);
}

static void add_run(Text *text, const StringSet *symbols, Sort sort, const Run *run) {
    Arena *arena = text->arena;
    text_join(text, ", ", value_string(arena, symbols, sort, run->low));
    if (sort == SORT_NUMBER && !rat_equal(run->low, run->high))
        text_printf(text, "..%s", rat_string(arena, run->high));
    for (Rat value = run->low; sort != SORT_NUMBER && !rat_equal(value, run->high);) {
        value = rat_add(arena, value, RAT_ONE);
        text_join(text, ", ", value_string(arena, symbols, sort, value));
    }
}

const char *domain_string(Arena *arena, const StringSet *symbols, const Domain *domain) {
    if (domain->is_unbounded) return "int";
    if (domain->sort == SORT_BOOL && !int_is_one(domain->size)) return "bool";
    Text text = {.arena = arena};
    for (size_t i = 0; i < domain->run_count; i++)
        add_run(&text, symbols, domain->sort, &domain->runs[i]);
    const bool is_range =
        domain->sort == SORT_NUMBER && domain->run_count == 1 && !int_is_one(domain->size);
    return is_range ? text_string(&text) : string_format(arena, "{%s}", text_string(&text));
}
