// Arrays as values: indices, slices, literals and the operations on whole arrays.
//
// An array is a TABLE of its items, or a row that a variable picks out of one. The IR has no
// operation on either, so each is taken apart here into one operation for each element.
#include "sem/lower/lower.h"

static const Expr *number_at(Lowering *lowering, Span span, size_t number) {
    return expr_constant(lowering->arena, span, SORT_NUMBER, rat_of_size(number));
}

// Whether all the tables `depth` levels down have one length; `*length` starts as SIZE_MAX.
static bool common_length(Lowering *lowering, const Expr *table, size_t depth, size_t *length) {
    if (table->kind == EXPR_INDEX)
        return common_length(lowering, table->operands[0], depth + 1, length);
    if (depth == 0 && *length == SIZE_MAX) *length = table->count;
    if (depth == 0) return *length == table->count;
    lower_charge(lowering, table->span, table->count / 64);
    for (size_t i = 0; i < table->count; i++)
        if (!common_length(lowering, table->operands[i], depth - 1, length)) return false;
    return true;
}

static bool fixed_length(Lowering *lowering, const Expr *array, size_t *length) {
    *length = SIZE_MAX;
    return array->rank && common_length(lowering, array, 0, length) && *length != SIZE_MAX;
}

// A constant index that is in range has been folded away.
static bool is_out_of_range(const Expr *row) {
    return row->kind == EXPR_INDEX &&
           (row->operands[0]->kind == EXPR_TABLE ? row->operands[1]->kind == EXPR_CONSTANT
                                                 : is_out_of_range(row->operands[0]));
}

// It must be a constant, so it does not read an index that is a variable.
const Expr *lower_length(Lowering *lowering, const Node *node) {
    if (node->kind == NODE_PORT) return lower_port_width(lowering, node);
    const Expr *array = lower_operand(lowering, node);
    if (array && array->rank && is_out_of_range(array)) return row_check(lowering, array);
    size_t length = 0;
    if (array && fixed_length(lowering, array, &length))
        return number_at(lowering, node->span, length);
    if (array)
        lower_error(lowering, array->span,
                    "'len' takes an array of a fixed length, and '%s' is not one",
                    lower_excerpt(lowering, array->span));
    return NULL;
}

static bool is_reference(const Expr *array) {
    if (!array->rank) return false;
    return array->kind == EXPR_INDEX ? is_reference(array->operands[0])
                                     : !array->literal || array->refers;
}

const Expr *build_listing(Lowering *lowering, Span span, ExprVector items, bool refers) {
    const Expr *table = lower_build(lowering, EXPR_TABLE, span, items.items, items.count);
    if (!table || !table->open) return table;
    Expr *written = expr_at(lowering->arena, table, span);
    written->literal = true;
    written->refers = refers;
    return written;
}

const Expr *build_table(Lowering *lowering, Span span, ExprVector items) {
    bool refers = true;
    for (size_t i = 0; i < items.count; i++)
        refers = refers && items.items[i] && is_reference(items.items[i]);
    return build_listing(lowering, span, items, refers);
}

const Expr *as_table(Lowering *lowering, const Expr *array) {
    if (!array || array->kind == EXPR_TABLE) return array;
    size_t length = 0;
    if (!fixed_length(lowering, array, &length))
        return lower_refuse(lowering, array, "is a row whose length is not fixed");
    ExprVector items = {0};
    lower_charge(lowering, array->span, length);
    for (size_t i = 0; i < length; i++)
        PUSH(lowering->arena, items,
             lower_build(lowering, EXPR_INDEX, array->span,
                         OPERANDS(array, number_at(lowering, array->span, i))));
    return build_listing(lowering, array->span, items, is_reference(array));
}

static const Expr *lower_slice(Lowering *lowering, const Node *node, const Expr *table) {
    Run run;
    if (!lower_range(lowering, child(node, 1), &run) || !table) return NULL;
    const Int end = int_add(lowering->arena, run.high.num, INT_ONE);
    if (!int_below(end, table->count + 1) || !int_below(run.low.num, (size_t)int_small(end) + 1)) {
        lower_error(lowering, node->span, "the slice %s..%s is not within 0..%td",
                    rat_string(lowering->arena, run.low), rat_string(lowering->arena, run.high),
                    (ptrdiff_t)table->count - 1);
        return NULL;
    }
    const size_t first = (size_t)int_small(run.low.num), count = (size_t)int_small(end) - first;
    lower_charge(lowering, node->span, count / 8);
    Expr *slice =
        expr_at(lowering->arena,
                expr_new(lowering->arena, EXPR_TABLE, node->span, table->operands + first, count),
                node->span);
    slice->literal = table->literal && slice->open;
    slice->refers = table->refers;
    slice->sort = table->sort;
    if (!count) slice->rank = table->rank;
    return slice;
}

const Expr *lower_index(Lowering *lowering, const Node *node) {
    const Expr *found = peek_reference(lowering, node);
    if (found) return expr_at(lowering->arena, found, node->span);
    const Expr *table = (child(node, 0)->kind == NODE_PORT ? lower_port_bits : lower_operand)(
        lowering, child(node, 0));
    if (table && !table->rank) return lower_refuse(lowering, table, "is not an array");
    if (child(node, 1)->kind == NODE_RANGE)
        return lower_slice(lowering, node, as_table(lowering, table));
    const Expr *index = lower_number(lowering, child(node, 1));
    if (table && table->mixed)
        index = require_constant(lowering, index, "an index into rows of different ranks");
    if (table && index) note_rows_reached(lowering, table, index);
    const Expr *item = lower_build(lowering, EXPR_INDEX, node->span, OPERANDS(table, index));
    return item && table && table->mixed && item->kind == EXPR_INDEX
               ? require_constant(lowering, item, "this index")
               : item;
}

// The engines look rows up in tables, so a row that a variable picks is listed.
static bool add_item(Lowering *lowering, const Terms *terms, const Node *node, const Expr *filter) {
    (void)filter;
    ExprVector *items = terms->context;
    const Expr *item = lower_operand(lowering, node);
    if (item && item->random) item = require_value(lowering, item);
    if (item && item->rank) item = map_elements(lowering, item, NULL, NULL);
    const Expr *first = items->count ? items->items[0] : item;
    if (!item || !require_alike(lowering, first, item)) return false;
    if (!item->rank != !first->rank || (item->sort == SORT_AGENT) != (first->sort == SORT_AGENT))
        return lower_refuse(lowering, item, "is not of the same kind as the table's first entry");
    PUSH(lowering->arena, *items, item);
    return true;
}

const Expr *lower_table(Lowering *lowering, const Node *node) {
    ExprVector items = {0};
    const Terms terms = {add_item, &items, false};
    for (size_t i = 0; i < child_count(node); i++) {
        const Node *item = child(node, i);
        if (!(item->kind == NODE_GENERATOR ? lower_terms(lowering, item, terms)
                                           : add_item(lowering, &terms, item, NULL)))
            return NULL;
    }
    return build_table(lowering, node->span, items);
}

// Without a map, this only lists the rows that variables pick.
const Expr *map_elements(Lowering *lowering, const Expr *expr, ElementMap *map,
                         const void *context) {
    if (!expr->rank) return map ? map(lowering, expr, context) : expr;
    if (!map && expr->kind == EXPR_TABLE) return expr;
    const Expr *table = as_table(lowering, expr);
    if (!table || !table->count) return table;
    ExprVector items = {0};
    lower_charge(lowering, expr->span, table->count);
    for (size_t i = 0; i < table->count; i++)
        PUSH(lowering->arena, items, map_elements(lowering, table->operands[i], map, context));
    return build_listing(lowering, expr->span, items, is_reference(table));
}

static bool list_at(Lowering *lowering, const Expr *expr, Span span, ExprVector *elements) {
    lower_charge(lowering, span, 1);
    if (!expr->rank) {
        PUSH(lowering->arena, *elements, expr_at(lowering->arena, expr, span));
        return true;
    }
    const Expr *table = as_table(lowering, expr);
    for (size_t i = 0; table && i < table->count; i++)
        if (!list_at(lowering, table->operands[i], span, elements)) return false;
    return table != NULL;
}

bool list_elements(Lowering *lowering, const Expr *expr, ExprVector *elements) {
    if (!expr) return false;
    if (expr->sort == SORT_AGENT) return lower_refuse(lowering, expr, "is an agent, not a value");
    if (expr->rank) return list_at(lowering, expr, expr->span, elements);
    PUSH(lowering->arena, *elements, expr);
    return true;
}

static const char *shape_text(Lowering *lowering, const Expr *table) {
    if (!table->rank) return "a single value";
    return string_format(lowering->arena, "%zu item%s", (size_t)table->count, plural(table->count));
}

// Compares the parts `a` and `b` of two arrays, which stand at `wholes`.
static bool parts_match(Lowering *lowering, const Expr *a, const Expr *b,
                        const Expr *const wholes[2]) {
    if (!a->rank && !b->rank) return true;
    const bool is_whole = a == wholes[0];
    if (a->rank) a = as_table(lowering, a);
    if (b->rank) b = as_table(lowering, b);
    if (!a || !b) return false;
    if (!a->rank || !b->rank || a->count != b->count) {
        lower_error(lowering, wholes[!b->rank ? 0 : 1]->span,
                    "the shapes differ: '%s' is %s%s, but '%s' is %s%s",
                    lower_excerpt(lowering, wholes[0]->span),
                    !is_whole ? "made of rows like "
                    : a->rank ? "an array of "
                              : "",
                    shape_text(lowering, a), lower_excerpt(lowering, wholes[1]->span),
                    !is_whole ? "made of rows like "
                    : b->rank ? "an array of "
                              : "",
                    shape_text(lowering, b));
        return false;
    }
    for (size_t i = 0; i < a->count; i++)
        if (!parts_match(lowering, a->operands[i], b->operands[i], wholes)) return false;
    return true;
}

bool require_same_shape(Lowering *lowering, const Expr *first, const Expr *other) {
    return first && other && parts_match(lowering, first, other, (const Expr *[]){first, other});
}

const Expr *compare_arrays(Lowering *lowering, const Node *node, const Expr *left,
                           const Expr *right) {
    ExprVector lefts = {0}, rights = {0}, tests = {0};
    if (!require_same_shape(lowering, left, right) || !list_elements(lowering, left, &lefts) ||
        !list_elements(lowering, right, &rights))
        return NULL;
    const bool equal = node->kind == NODE_EQUAL;
    PUSH(lowering->arena, tests,
         expr_constant(lowering->arena, node->span, SORT_BOOL, rat_of(equal)));
    for (size_t i = 0; i < lefts.count && i < rights.count; i++) {
        if (!require_alike(lowering, lefts.items[i], rights.items[i])) return NULL;
        check_words_agree(lowering, node->span, lefts.items[i], rights.items[i]);
        PUSH(lowering->arena, tests,
             lower_build(lowering, equal ? EXPR_EQUAL : EXPR_UNEQUAL, node->span,
                         OPERANDS(lefts.items[i], rights.items[i])));
    }
    // Unlike `and` and `or`, these evaluate every element, and so find every fault.
    return lower_build(lowering, equal ? EXPR_MIN : EXPR_MAX, node->span, tests.items, tests.count);
}

const Expr *select_array(Lowering *lowering, Span span, const Expr *guard, const Expr *then,
                         const Expr *otherwise) {
    if (!then->rank)
        return lower_build(lowering, EXPR_CONDITIONAL, span, OPERANDS(guard, then, otherwise));
    then = as_table(lowering, then);
    otherwise = as_table(lowering, otherwise);
    ExprVector items = {0};
    lower_charge(lowering, span, then->count);
    for (size_t i = 0; i < then->count; i++)
        PUSH(lowering->arena, items,
             select_array(lowering, span, guard, then->operands[i], otherwise->operands[i]));
    return build_listing(lowering, span, items, is_reference(then) && is_reference(otherwise));
}

// The first `depth` dimensions of a table, filled with `zero`.
static const Expr *outer_shape(Lowering *lowering, const Expr *table, size_t depth,
                               const Expr *zero) {
    if (!depth) return zero;
    ExprVector items = {0};
    lower_charge(lowering, zero->span, table->count / 8);
    for (size_t i = 0; i < table->count; i++)
        PUSH(lowering->arena, items, outer_shape(lowering, table->operands[i], depth - 1, zero));
    Expr *shape = expr_at(
        lowering->arena,
        expr_new(lowering->arena, EXPR_TABLE, zero->span, items.items, items.count), zero->span);
    shape->rank = (uint16_t)depth;
    return shape;
}

static const Expr *index_shape(Lowering *lowering, const Expr *row, size_t depth) {
    if (row->kind == EXPR_TABLE)
        return outer_shape(lowering, row, depth, number_at(lowering, row->span, 0));
    return lower_build(
        lowering, EXPR_INDEX, row->span,
        OPERANDS(index_shape(lowering, row->operands[0], depth + 1), row->operands[1]));
}

const Expr *row_check(Lowering *lowering, const Expr *row) {
    return index_shape(lowering, row, 0);
}
