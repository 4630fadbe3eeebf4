// Tries the routes in order of cost, on the whole problem and then on each of its parts.
#include "backend/refine/problem.h"

static const struct {
    const char *name;
    Finding (*attempt)(const Problem *);
} routes[ROUTE_COUNT] = {
    {"equal", NULL},
    {"functional", route_functional},
    {"twins", route_twins},
    {"disjoint", route_disjoint},
    {"exposed", route_exposed},
    {"line", route_line},
    {"unique", route_unique},
    {"basis", route_basis},
    {"simplex", route_simplex},
    {"impossible", NULL},
    {"supports", NULL},
};

const char *route_name(RefinementRoute route) {
    return routes[route].name;
}

static Finding try_routes(const Problem *problem, RefinementRoute first, RefinementRoute last,
                          Decision *decision) {
    for (RefinementRoute route = first; route <= last; route++) {
        const Finding finding = routes[route].attempt(problem);
        if (finding == FINDING_OPEN) continue;
        decision->routes |= 1U << route;
        decision->last = route;
        return finding;
    }
    return FINDING_OPEN;
}

// Leaves in `parts` those that are still open.
static Finding try_on_parts(Problems *parts, RefinementRoute first, RefinementRoute last,
                            Decision *decision) {
    size_t open = 0;
    for (size_t i = 0; i < parts->count; i++) {
        const Finding finding = try_routes(&parts->items[i], first, last, decision);
        if (finding == FINDING_FAILS) return finding;
        if (finding == FINDING_OPEN) parts->items[open++] = parts->items[i];
    }
    parts->count = open;
    return open ? FINDING_OPEN : FINDING_HOLDS;
}

// Every part gets its cheap routes before any gets a dear one, since one failure settles it all.
static Finding solve(const Problem *problem, Effort effort, Decision *decision) {
    const bool plain = effort == EFFORT_SIMPLEX_ONLY;
    if (try_routes(problem, ROUTE_FUNCTIONAL, plain ? ROUTE_FUNCTIONAL : ROUTE_TWINS, decision) ==
        FINDING_FAILS)
        return FINDING_FAILS;
    Problems parts = problem_split(problem);
    if (!parts.count) decision->routes |= 1U << ROUTE_EQUAL;
    if (plain) return try_on_parts(&parts, ROUTE_SIMPLEX, ROUTE_SIMPLEX, decision);
    const Finding finding = try_on_parts(&parts, ROUTE_DISJOINT, ROUTE_LINE, decision);
    if (finding != FINDING_OPEN || effort == EFFORT_CHEAP) return finding;
    return try_on_parts(&parts, ROUTE_UNIQUE, ROUTE_SIMPLEX, decision);
}

static int order_transfers(const void *left, const void *right) {
    const Transfer *a = left, *b = right;
    return a->to != b->to ? order_sizes(&a->to, &b->to) : order_sizes(&a->from, &b->from);
}

Decision refine(Arena *arena, const Hyper *spec, const Hyper *impl, Effort effort) {
    Decision decision = {0};
    const Problem problem = problem_new(arena, spec, impl, true, &decision.certificate);
    const Finding finding = solve(&problem, effort, &decision);
    decision.decided = finding != FINDING_OPEN;
    decision.certificate.refines = finding == FINDING_HOLDS;
    const Transfers matrix = decision.certificate.matrix;
    if (finding == FINDING_HOLDS)
        sort_items(matrix.items, matrix.count, sizeof(Transfer), order_transfers);
    return decision;
}

bool find_twins(Arena *arena, const Hyper *spec, const Hyper *impl, Gain *gain) {
    Certificate certificate = {0};
    const Problem problem = problem_new(arena, spec, impl, false, &certificate);
    if (route_twins(&problem) != FINDING_FAILS) return false;
    *gain = certificate.gain;
    return true;
}
