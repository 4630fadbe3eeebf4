// Two columns: the inners are points on a line, and refinement is the convex order.
#include "backend/refine/problem.h"

typedef struct {
    Int u, v;   // the two weights
    Rat place;  // v / (u + v)
    Rat amount; // not yet matched
    size_t row;
} Point;

static int order_points(const void *left, const void *right) {
    return rat_compare(((const Point *)left)->place, ((const Point *)right)->place);
}

static Point *sorted_points(Arena *arena, const Row *rows, size_t count) {
    Point *points = NEW_ARRAY(arena, Point, count);
    for (size_t r = 0; r < count; r++) {
        Point *point = &points[r];
        for (size_t i = 0; i < rows[r].terms.count; i++)
            *(rows[r].terms.items[i].index ? &point->v : &point->u) = rows[r].terms.items[i].weight;
        point->place = rat_make(arena, point->v, int_add(arena, point->u, point->v));
        point->amount = rows[r].scale;
        point->row = r;
    }
    sort_items(points, count, sizeof *points, order_points);
    return points;
}

// Bets on lying right of a threshold are the only gains that matter, and B's lead is greatest at
// a point of A. `u` and `v` hold B's mass right of the threshold, less A's.
static Finding find_threshold(const Problem *problem, const Point *a, const Point *b) {
    Arena *arena = problem->arena;
    Rat u = RAT_ZERO, v = RAT_ZERO;
    for (size_t i = problem->a.count, j = problem->b.count; i-- > 0;) {
        for (; j > 0 && order_points(&b[j - 1], &a[i]) > 0; j--) {
            u = rat_add(arena, u, rat_times(arena, b[j - 1].amount, b[j - 1].u));
            v = rat_add(arena, v, rat_times(arena, b[j - 1].amount, b[j - 1].v));
        }
        if (rat_compare(rat_times(arena, v, a[i].u), rat_times(arena, u, a[i].v)) > 0) {
            const Rat values[] = {rat_of_int(int_negate(arena, a[i].v)), rat_of_int(a[i].u),
                                  RAT_ZERO, RAT_ZERO};
            return problem_refute(problem, values, 2);
        }
        u = rat_sub(arena, u, rat_times(arena, a[i].amount, a[i].u));
        v = rat_sub(arena, v, rat_times(arena, a[i].amount, a[i].v));
    }
    return FINDING_OPEN;
}

static Int cross(Arena *arena, const Point *p, const Point *q) {
    return int_sub(arena, int_mul(arena, p->u, q->v), int_mul(arena, p->v, q->u));
}

// Makes as much of `target` as it can from the two points around it.
static void blend(const Problem *problem, Point *left, Point *target, Point *right) {
    Arena *arena = problem->arena;
    const Int width = cross(arena, left, right);
    const Rat of_left = rat_make(arena, cross(arena, target, right), width);
    const Rat of_right = rat_make(arena, cross(arena, left, target), width);
    const Rat made = rat_min(target->amount, rat_min(rat_div(arena, left->amount, of_left),
                                                     rat_div(arena, right->amount, of_right)));
    target->amount = rat_sub(arena, target->amount, made);
    for (int side = 0; side < 2; side++) {
        Point *source = side ? right : left;
        const Rat taken = rat_mul(arena, made, side ? of_right : of_left);
        source->amount = rat_sub(arena, source->amount, taken);
        problem_transfer(problem, target->row, source->row, taken);
    }
}

// Always using the nearest mass on each side never spoils a later point, so the greedy way works.
static Finding match(const Problem *problem, Point *a, Point *b) {
    Point **behind = NEW_ARRAY(problem->arena, Point *, problem->a.count);
    size_t depth = 0, next = 0;
    for (Point *target = b; target < b + problem->b.count; target++) {
        while (next < problem->a.count && order_points(&a[next], target) < 0)
            behind[depth++] = &a[next++];
        while (!rat_is_zero(target->amount)) {
            if (!depth || next == problem->a.count) return FINDING_OPEN;
            blend(problem, behind[depth - 1], target, &a[next]);
            depth -= rat_is_zero(behind[depth - 1]->amount);
            next += rat_is_zero(a[next].amount);
        }
    }
    return FINDING_HOLDS;
}

Finding route_line(const Problem *problem) {
    if (problem->columns.count != 2) return FINDING_OPEN;
    Point *a = sorted_points(problem->arena, problem->a.items, problem->a.count);
    Point *b = sorted_points(problem->arena, problem->b.items, problem->b.count);
    return find_threshold(problem, a, b) == FINDING_FAILS ? FINDING_FAILS : match(problem, a, b);
}
