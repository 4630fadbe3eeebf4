// Evaluating expressions in all states at once.
#include "backend/symbolic/machine.h"

#include "sem/ir/operators.h"

Word run_position(SymbolicRun *run, const Cell *cell) {
    const Word *position = run->positions[cell->id];
    // Only code that cannot be reached reads a dead cell.
    if (!position) return word_constant(run->words, RAT_ZERO);
    if (position->width) return *position;
    const Word input = space_state_word(run->space, run->kept_numbers[cell->id] - 1, false, NULL);
    run->weight =
        dd_and(run->words->dd, run->weight, run_is_inside(run, input, cell->domain->size));
    return input;
}

static Dd reachable(SymbolicRun *run, Dd condition) {
    Diagrams *dd = run->words->dd;
    return dd_and(dd, dd_and(dd, condition, run->factor), run->weight);
}

bool run_can_reach(SymbolicRun *run, Dd condition) {
    return reachable(run, condition) != DD_ZERO;
}

// Reading the cells first gives every input its variables before an assignment is picked.
// With an operator as `kind`, that says what is at fault; otherwise the first operand is.
_Noreturn static void report(SymbolicRun *run, Dd where, Fault fault, const Word operands[3],
                             ExprKind kind) {
    WordContext *words = run->words;
    const CellVector cells = cells_read_by(words->arena, run->stmt);
    for (size_t i = 0; i < cells.count; i++) run_position(run, cells.items[i]);
    const bool *assignment = dd_pick(words->arena, words->dd, reachable(run, where));
    State state = {0};
    for (size_t i = 0; i < cells.count; i++) {
        const Rat position = word_evaluate(words, run_position(run, cells.items[i]), assignment);
        PUSH(words->arena, state,
             (Setting){cells.items[i],
                       domain_value(words->arena, cells.items[i]->domain, position.num)});
    }
    Rat values[3];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = word_evaluate(words, operands[i], assignment);
    fault.value = values[0];
    if (operator_form(kind) == FORM_TERNARY)
        fault.kind = operate_ternary(words->arena, kind, values, &fault.value);
    else if (kind != EXPR_CONSTANT)
        fault.kind = operate(words->arena, kind, values[0], values[1], &fault.value);
    if (!fault.kind)
        halt_with(words->halt, HALT_UNSUPPORTED, fault.span,
                  "this power cannot be done bit by bit");
    halt_on_fault(words->halt, &fault, run->stmt, state);
}

void run_check(SymbolicRun *run, Dd guard, Dd where, Fault fault, Word value) {
    where = dd_and(run->words->dd, guard, where);
    if (run_can_reach(run, where)) report(run, where, fault, (Word[3]){value}, EXPR_CONSTANT);
}

Dd run_condition(SymbolicRun *run, const Expr *expr, Dd guard) {
    Diagrams *dd = run->words->dd;
    const Word value = run_value(run, expr, guard);
    if (value.width && value.width <= 2 && word_bit(value, 1) == DD_ZERO) return value.bits[0];
    const Dd one = word_is(run->words, value, 1);
    const Dd neither = dd_not(dd, dd_apply(dd, DD_OR, one, word_is(run->words, value, 0)));
    run_check(run, guard, neither, (Fault){FAULT_CONDITION, expr->span, .cell = NULL}, value);
    return one;
}

static void add_elements(SymbolicRun *run, const Expr *expr, Element table, Word index, Dd guard,
                         Elements *elements) {
    WordContext *words = run->words;
    size_t first = 0, end = table.item->count;
    Rat constant;
    if (word_is_constant(words, index, &constant) && rat_below(constant, end)) {
        first = (size_t)int_small(constant.num);
        end = first + 1;
    }
    Dd missing = table.condition;
    for (size_t i = first; i < end; i++) {
        const Dd picked = word_is(words, index, i),
                 condition = dd_and(words->dd, table.condition, picked);
        if (condition != DD_ZERO)
            PUSH(words->arena, *elements, (Element){table.item->operands[i], condition});
        missing = dd_if(words->dd, picked, DD_ZERO, missing);
    }
    run_check(run, guard, missing, (Fault){FAULT_INDEX, expr->span, .length = table.item->count},
              index);
}

Elements run_elements(SymbolicRun *run, const Expr *expr, Dd guard) {
    Elements elements = {0};
    if (expr->kind != EXPR_INDEX) {
        PUSH(run->words->arena, elements, (Element){expr, DD_ONE});
        return elements;
    }
    const Elements tables = run_elements(run, expr->operands[0], guard);
    const Word index = run_value(run, expr->operands[1], guard);
    for (size_t i = 0; i < tables.count; i++)
        add_elements(run, expr, tables.items[i], index, guard, &elements);
    return elements;
}

static Word run_index(SymbolicRun *run, const Expr *expr, Dd guard) {
    const Elements elements = run_elements(run, expr, guard);
    Word value = word_constant(run->words, RAT_ZERO);
    for (size_t i = 0; i < elements.count; i++) {
        const Element element = elements.items[i];
        const Word item = run_value(
            run, element.item,
            element.item->count ? dd_and(run->words->dd, guard, element.condition) : guard);
        value = i ? word_if(run->words, elements.items[i].condition, item, value) : item;
    }
    return value;
}

// `open` is where no operand so far has decided the result.
static Dd run_logic(SymbolicRun *run, const Expr *expr, Dd guard) {
    Diagrams *dd = run->words->dd;
    Dd open = DD_ONE;
    for (size_t i = 0; i < expr->count && open != DD_ZERO; i++) {
        const Dd operand = run_condition(run, expr->operands[i], dd_and(dd, guard, open));
        const bool goes_on_if_true =
            expr->kind == EXPR_AND || (expr->kind == EXPR_IMPLIES && i == 0);
        open = goes_on_if_true ? dd_and(dd, open, operand) : dd_if(dd, operand, DD_ZERO, open);
    }
    return expr->kind == EXPR_AND || expr->kind == EXPR_NOT ? open : dd_not(dd, open);
}

static Word run_strict(SymbolicRun *run, const Expr *expr, Dd guard) {
    Word value = run_value(run, expr->operands[0], guard);
    const bool unary = operator_form(expr->kind) == FORM_UNARY;
    for (size_t i = unary ? 0 : 1; i < expr->count; i++) {
        const Word next = unary ? value : run_value(run, expr->operands[i], guard);
        Dd faults = DD_ZERO;
        const Word result = word_operate(run->words, expr->kind, value, next, &faults);
        spot_check_operator(run, expr->kind, (Word[3]){value, next}, result);
        faults = dd_and(run->words->dd, guard, faults);
        if (run_can_reach(run, faults))
            report(run, faults, (Fault){.span = expr->span}, (Word[3]){value, next}, expr->kind);
        value = result;
    }
    return value;
}

static Word run_ternary(SymbolicRun *run, const Expr *expr, Dd guard) {
    Word operands[3];
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        operands[i] = run_value(run, expr->operands[i], guard);
    Dd faults = DD_ZERO;
    const Word result = word_operate_ternary(run->words, expr->kind, operands, &faults);
    spot_check_operator(run, expr->kind, operands, result);
    faults = dd_and(run->words->dd, guard, faults);
    if (run_can_reach(run, faults))
        report(run, faults, (Fault){.span = expr->span}, operands, expr->kind);
    return result;
}

// These two also serve distributions, whose arms and bodies are sampled.
static Word run_conditional(SymbolicRun *run, const Expr *expr, Dd guard) {
    Diagrams *dd = run->words->dd;
    const Dd condition = run_condition(run, expr->operands[0], guard);
    const Word then = run_value(run, expr->operands[1], dd_and(dd, guard, condition));
    const Word otherwise = run_value(run, expr->operands[2], dd_if(dd, condition, DD_ZERO, guard));
    return word_if(run->words, condition, then, otherwise);
}

static Word run_let(SymbolicRun *run, const Expr *let, Dd guard) {
    const BoundWord bound = {let->operands[0]->variable, run_value(run, let->operands[1], guard),
                             run->bound};
    run->bound = &bound;
    const Word value = run_value(run, let->operands[2], guard);
    run->bound = bound.outer;
    return value;
}

static Word run_bound(const SymbolicRun *run, const Expr *expr) {
    const BoundWord *bound = run->bound;
    while (bound->variable != expr->variable) bound = bound->outer;
    return bound->value;
}

Word run_value(SymbolicRun *run, const Expr *expr, Dd guard) {
    WordContext *words = run->words;
    if (guard == DD_ZERO) return word_constant(words, RAT_ZERO);
    switch (expr->kind) {
    case EXPR_CONSTANT: return word_constant(words, expr->value);
    case EXPR_CELL:
        return word_at_position(words, expr->cell->domain, run_position(run, expr->cell));
    case EXPR_BOUND: return run_bound(run, expr);
    case EXPR_INDEX: return run_index(run, expr, guard);
    case EXPR_ALIAS: return run_value(run, expr->operands[0], guard);
    case EXPR_LET: return run_let(run, expr, guard);
    case EXPR_GFMUL:
    case EXPR_PERMUTED:
    case EXPR_POWMOD: return run_ternary(run, expr, guard);
    case EXPR_CONDITIONAL: return run_conditional(run, expr, guard);
    case EXPR_NOT:
    case EXPR_IMPLIES:
    case EXPR_OR:
    case EXPR_AND: return word_unsigned(words, &(Dd){run_logic(run, expr, guard)}, 1);
    default: return (expr->random ? run_sample : run_strict)(run, expr, guard);
    }
}
