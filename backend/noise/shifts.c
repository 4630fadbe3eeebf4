// A part that ends by showing some terms of the inputs, plus something that reads no input, shows
// the same from two states but for a shift. Only the size of that shift can then matter, and it
// depends only on the terms in which the two differ.
#include "backend/evaluate/evaluate.h"
#include "backend/noise/inline.h"
#include "backend/noise/search.h"

typedef struct {
    bool has_input, has_local;
} Reads;

static void note_read(void *context, const Cell *cell) {
    Reads *reads = context;
    *(cell_space(cell) == SPACE_GLOBAL ? &reads->has_input : &reads->has_local) = true;
}

static Reads reads_of(const Expr *expr) {
    Reads reads = {0};
    expr_visit_reads(expr, note_read, &reads);
    return reads;
}

bool is_term_of_inputs(Arena *arena, const Expr *expr) {
    Interval ignored;
    return expr->stateful && !expr->random && !reads_of(expr).has_local &&
           expr_bounds(arena, NULL, expr, &ignored);
}

// Returns false if the inputs are read in any other way.
static bool list_terms(Arena *arena, const Expr *expr, Part *part) {
    if (!reads_of(expr).has_input) return true;
    if (expr->kind == EXPR_MAP)
        return PROVIDED("the draw does not depend on the inputs",
                        !reads_of(expr->operands[1]).has_input &&
                            !reads_of(expr->operands[2]).has_input) &&
               list_terms(arena, expr->operands[3], part);
    if (expr->kind == EXPR_SUBTRACT && expr->count == 2 && !reads_of(expr->operands[1]).has_input)
        return list_terms(arena, expr->operands[0], part);
    for (size_t i = 0; expr->kind == EXPR_ADD && i < expr->count; i++)
        if (!list_terms(arena, expr->operands[i], part)) return false;
    if (expr->kind == EXPR_ADD) return true;
    if (!is_term_of_inputs(arena, expr)) return false;
    CellSet cells = {.arena = arena};
    expr_visit_reads(expr, cell_set_add, &cells);
    PUSH(arena, part->shift, (ShiftTerm){expr, cells.cells});
    return true;
}

void find_shift(Arena *arena, Part *part) {
    const Step *last = part->steps.items[part->steps.count - 1];
    Reads earlier = {0};
    for (size_t s = 0; s + 1 < part->steps.count; s++)
        stmt_visit_reads(part->steps.items[s]->stmt, note_read, &earlier);
    const bool shows_value =
        last->kind == STEP_OBSERVE ||
        (last->kind == STEP_DRAW && last->seen.count && last->stmt->targets[0]->kind == EXPR_CELL);
    if (!shows_value || !PROVIDED("no earlier step reads an input", !earlier.has_input) ||
        !PROVIDED("it shows one value", last->stmt->count == 1) ||
        !list_terms(arena, last->stmt->values[0], part))
        part->shift.count = 0;
}

bool term_differs(const Search *search, const ShiftTerm *term) {
    for (size_t i = 0; i < term->cells.count; i++) {
        const Input *input = input_of(search, term->cells.items[i]);
        if (input->is_set && !rat_equal(input->values[0], input->values[1])) return true;
    }
    return false;
}

Rat shift_between(const Search *search, Arena *arena, const Part *part) {
    Evaluator evaluator = {arena, search->question->halt, .positions = search->positions};
    Rat shift = RAT_ZERO;
    budget_tick(part->shift.count);
    for (const ShiftTerm *term = part->shift.items; term < part->shift.items + part->shift.count;
         term++)
        for (size_t side = 0; side < 2 && term_differs(search, term); side++) {
            for (size_t i = 0; i < term->cells.count; i++) {
                const Cell *cell = term->cells.items[i];
                domain_position(arena, cell->domain, value_in_pair(search, cell, side),
                                &search->positions[cell->id]);
            }
            shift = (side ? rat_sub : rat_add)(arena, shift, evaluate(&evaluator, term->expr));
        }
    return shift;
}
