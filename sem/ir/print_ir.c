// `--emit ir`.
#include "sem/ir/cheat.h"
#include "sem/ir/outline.h"

typedef struct {
    Text *text;
    const Module *module;
} Printer;

static void print_cell(const Printer *printer, const Cell *cell) {
    text_add(printer->text, cell->name);
    if (cell_space(cell) != SPACE_GLOBAL)
        text_printf(printer->text, "#%zu", cell->id / SPACE_COUNT);
}

static const char *type_text(const Printer *printer, const Domain *domain) {
    return domain_string(printer->text->arena, &printer->module->symbols, domain);
}

static void print_cell_declaration(const Printer *printer, const Cell *cell) {
    const Watchers *watchers = &cell->watchers;
    print_cell(printer, cell);
    text_printf(printer->text, ": %s seen by %s", type_text(printer, cell->domain),
                watchers->everyone ? "everyone"
                : watchers->count  ? ""
                                   : "no one");
    for (size_t i = 0; i < watchers->count; i++)
        text_printf(printer->text, "%s%s", i ? ", " : "",
                    printer->module->agents.items[watchers->agents[i]]);
}

static void print_expr(const Printer *printer, const Expr *expr) {
    Text *text = printer->text;
    switch (expr->kind) {
    case EXPR_CONSTANT:
        text_add(text,
                 value_string(text->arena, &printer->module->symbols, expr->sort, expr->value));
        break;
    case EXPR_CELL: print_cell(printer, expr->cell); break;
    case EXPR_BOUND: text_printf(text, "$%u", ((const Expr *)expr->variable)->span.begin); break;
    case EXPR_MEASURE: text_printf(text, "measure%zu", expr->measure); break;
    case EXPR_ALIAS: print_expr(printer, expr->operands[0]); break;
    case EXPR_UNIFORM: text_printf(text, "(uniform %s)", type_text(printer, expr->domain)); break;
    default:
        text_printf(text, "(%s", operator_name(expr->kind));
        for (size_t i = 0; i < expr->count; i++) {
            text_add(text, " ");
            print_expr(printer, expr->operands[i]);
        }
        text_add(text, ")");
    }
}

static void print_exprs(const Printer *printer, const Expr *const *exprs, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text_add(printer->text, i ? ", " : " ");
        print_expr(printer, exprs[i]);
    }
}

static void print_block(const Printer *printer, Block block, int indent);

static const char *stmt_name(StmtKind kind) {
    switch (kind) {
    case STMT_DRAW: return "draw";
    case STMT_OBSERVE: return "observe";
    case STMT_EVALUATE: return "evaluate";
    case STMT_BRANCH: return "branch";
    case STMT_LOOP: return "loop";
    case STMT_ATOMIC: return "atomic";
    case STMT_CALL: break;
    }
    return "call";
}

static void print_stmt(const Printer *printer, const Stmt *stmt, int indent) {
    Text *text = printer->text;
    if (is_her_step(stmt) || stmt->opens_trust) return;
    if (stmt->is_cycle) {
        text_printf(text, "%*scycle %zu of %s\n", indent, "", stmt->cycle->number,
                    stmt->cycle->device->name);
        return;
    }
    for (size_t i = 0; stmt->births && i < stmt->count; i++) {
        text_printf(text, "%*sbirth ", indent, "");
        print_cell_declaration(printer, stmt->targets[i]->cell);
        text_add(text, "\n");
    }
    text_printf(text, "%*s%s", indent, "",
                !stmt->is_pick ? stmt_name(stmt->kind)
                : stmt->source ? "pick"
                               : "ask");
    if (stmt->targets) print_exprs(printer, stmt->targets, stmt->count);
    if (stmt->targets && !stmt->is_pick) text_add(text, " :=");
    if (!stmt->is_pick) print_exprs(printer, stmt->values, stmt->count);
    if (stmt->by) text_printf(text, " by %s", printer->module->agents.items[stmt->by - 1U]);
    text_printf(text, "  ; line %zu\n", span_start(stmt->span).line);
    for (size_t i = 0; i < stmt->arm_count; i++) {
        if (stmt->kind == STMT_BRANCH) text_printf(text, "%*sarm %zu\n", indent, "", i);
        print_block(printer, stmt->arms[i].block, indent + 2);
    }
}

static void print_block(const Printer *printer, Block block, int indent) {
    for (size_t i = 0; i < block.count; i++) print_stmt(printer, block.items[i], indent);
}

static void print_program(const Printer *printer, const char *role, const Program *program) {
    if (!program) return;
    text_printf(printer->text, "  %s\n", role);
    Program whole = *program;
    program_unfold(printer->text->arena, &whole);
    print_block(printer, whole.block, 4);
}

static void print_as_played(const Printer *printer, const Directive *directive, const char *role,
                            const Program *program) {
    Arena *arena = printer->text->arena;
    for (size_t i = 0; program && i < directive->observers.count; i++) {
        const Observer *cheat = &directive->observers.items[i];
        if (!cheat->cheats) continue;
        const Program played =
            program_as_played(arena, printer->module, directive, cheat, program, &(Doubt){0});
        print_program(printer, string_format(arena, "%s for %s", role, cheat->name), &played);
    }
}

static void print_line(const Printer *printer, const char *role, const Expr *const *exprs,
                       size_t count) {
    text_printf(printer->text, "  %s", role);
    print_exprs(printer, exprs, count);
    text_add(printer->text, "\n");
}

static void print_directive(const Printer *printer, const Directive *directive) {
    Text *text = printer->text;
    text_printf(text, "directive %s  ; line %zu\n", directive->text,
                span_start(directive->span).line);
    for (size_t i = 0; i < directive->observers.count; i++)
        text_printf(text, "  observer %s\n", directive->observers.items[i].name);
    if (directive->assuming) print_line(printer, "assuming", &directive->assuming, 1);
    print_program(printer, "given", directive->given);
    print_program(printer, directive->impl ? "specification" : "program", directive->spec);
    print_as_played(printer, directive, "specification", directive->spec);
    print_program(printer, "implementation", directive->impl);
    print_as_played(printer, directive, "implementation", directive->impl);
    for (size_t i = 0; i < directive->measures.count; i++) {
        const Measure *measure = directive->measures.items[i];
        print_line(printer,
                   string_format(text->arena, "measure%zu %s", i, measure_name(measure->kind)),
                   measure->secret.items, measure->secret.count);
        print_block(printer, measure->program->block, 4);
        print_as_played(printer, directive, "program", measure->program);
        print_as_played(printer, directive, "second program", measure->second);
    }
    if (directive->formula) print_line(printer, "formula", &directive->formula, 1);
}

void module_print(Text *text, const Module *module) {
    const Printer printer = {text, module};
    for (size_t i = 0; i < module->globals.count; i++) {
        text_add(text, "global ");
        print_cell_declaration(&printer, module->globals.items[i]);
        text_add(text, "\n");
    }
    for (size_t i = 0; i < module->directives.count; i++)
        print_directive(&printer, module->directives.items[i]);
}
