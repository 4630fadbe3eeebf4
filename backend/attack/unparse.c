// Prints every operation in brackets. An assignment at a variable index becomes one for each
// element that it may reach, and the argument of a def is written out wherever it is used.
#include "backend/attack/unparse.h"
#include "backend/passes/benches.h"
#include "sem/ir/outline.h"
#include <assert.h>
#include <ctype.h>
#include <string.h>

typedef struct Named {
    const void *variable;
    const char *text;
    const struct Named *outer;
} Named;

const char *source_name(Arena *arena, const char *prefix, const Cell *cell) {
    if (cell_space(cell) == SPACE_GLOBAL && cell->role != ROLE_POWER_UP) return cell->name;
    Text name = {.arena = arena};
    text_add(&name, prefix);
    for (const char *at = cell->name; *at; at++)
        if (*at != ']') text_append(&name, isalnum((unsigned char)*at) ? at : "_", 1);
    text_printf(&name, "_%c%zu", cell->role == ROLE_POWER_UP ? 'p' : 'v', cell->id / SPACE_COUNT);
    return text_string(&name);
}

const char *cell_name(const Printer *printer, const Cell *cell) {
    return source_name(printer->arena, printer->prefix, cell);
}

static const char *new_name(Printer *printer) {
    return string_format(printer->arena, "%st%zu", printer->prefix, ++printer->temporaries);
}

static const char *type_text(const Printer *printer, const Domain *domain) {
    return domain_string(printer->arena, &printer->module->symbols, domain);
}

static const char *expr_text(Printer *printer, const Named *names, const Expr *expr);

static const char *operands_text(Printer *printer, const Named *names, const Expr *expr,
                                 const char *separator) {
    Text text = {.arena = printer->arena};
    for (size_t i = 0; i < expr->count; i++)
        text_join(&text, separator, expr_text(printer, names, expr->operands[i]));
    return text_string(&text);
}

static const char *operator_text(Printer *printer, const Named *names, const Expr *expr) {
    Arena *arena = printer->arena;
    const char *name = operator_name(expr->kind);
    if (expr->kind == EXPR_NOT || expr->kind == EXPR_NEGATE)
        return string_format(arena, "(%s%s)", expr->kind == EXPR_NOT ? "not " : "-",
                             expr_text(printer, names, expr->operands[0]));
    if (expr->count == 1 && expr->kind != EXPR_ABS)
        return expr_text(printer, names, expr->operands[0]);
    if (!operator_traits(expr->kind)->is_infix)
        return string_format(arena, "%s(%s)", name, operands_text(printer, names, expr, ", "));
    return string_format(arena, "(%s)",
                         operands_text(printer, names, expr, string_format(arena, " %s ", name)));
}

static const char *mix_text(Printer *printer, const Named *names, const Expr *expr) {
    Text text = {.arena = printer->arena};
    for (size_t i = 0; i < expr->count; i += 2) {
        text_join(&text, ", ", expr_text(printer, names, expr->operands[i + 1]));
        text_printf(&text, " @ %s", expr_text(printer, names, expr->operands[i]));
    }
    return string_format(printer->arena, "{%s}", text_string(&text));
}

// `format` takes the operands at these three positions.
#define THREE(format, a, b, c)                                                                     \
    string_format(arena, format, expr_text(printer, names, expr->operands[a]),                     \
                  expr_text(printer, names, expr->operands[b]),                                    \
                  expr_text(printer, names, expr->operands[c]))

static const char *expr_text(Printer *printer, const Named *names, const Expr *expr) {
    Arena *arena = printer->arena;
    const Expr *const *operands = expr->operands;
    switch (expr->kind) {
    case EXPR_CONSTANT: {
        const char *value = value_string(arena, &printer->module->symbols, expr->sort, expr->value);
        return strpbrk(value, "-/") ? string_format(arena, "(%s)", value) : value;
    }
    case EXPR_CELL: return cell_name(printer, expr->cell);
    case EXPR_BOUND:
        while (names && names->variable != expr->variable) names = names->outer;
        assert(names);
        return names->text;
    case EXPR_ALIAS:
    case EXPR_REQUIRE: return expr_text(printer, names, operands[0]);
    case EXPR_LET:
        return expr_text(
            printer, &(Named){operands[0]->variable, expr_text(printer, names, operands[1]), names},
            operands[2]);
    case EXPR_TABLE: return string_format(arena, "[%s]", operands_text(printer, names, expr, ", "));
    case EXPR_INDEX:
        printer->has_lookups = true;
        return string_format(arena, "%sat(%s)", printer->prefix,
                             operands_text(printer, names, expr, ", "));
    case EXPR_CONDITIONAL: return THREE("(%s if %s else %s)", 1, 0, 2);
    case EXPR_POWMOD: return THREE("(%s ** %s mod %s)", 0, 1, 2);
    case EXPR_UNIFORM: return string_format(arena, "uniform(%s)", type_text(printer, expr->domain));
    case EXPR_SET: return string_format(arena, "{%s}", operands_text(printer, names, expr, ", "));
    case EXPR_RANGE: return operands_text(printer, names, expr, "..");
    case EXPR_MIX: return mix_text(printer, names, expr);
    case EXPR_MAP: {
        const Named bound = {operands[0]->variable, new_name(printer), names};
        return string_format(arena, "{%s for %s in %s where %s}",
                             expr_text(printer, &bound, operands[3]), bound.text,
                             expr_text(printer, names, operands[1]),
                             expr_text(printer, &bound, operands[2]));
    }
    default: return operator_text(printer, names, expr);
    }
}

void add_line(Printer *printer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_repeat(&printer->text, "  ", (size_t)printer->indent);
    text_vprintf(&printer->text, format, arguments);
    text_add(&printer->text, "\n");
    va_end(arguments);
}

static const char *add_temporary(Printer *printer, const char *type, const char *value) {
    const char *name = new_name(printer);
    add_line(printer, "hid %s: %s := %s;", name, type, value);
    return name;
}

typedef struct {
    const Expr *item;
    const char *condition;
} Reach;

typedef VECTOR(Reach) Reaches;

static Reaches reaches_of(Printer *printer, const Expr *target) {
    Reaches reaches = {0};
    if (target->kind != EXPR_INDEX) {
        PUSH(printer->arena, reaches, (Reach){target, "true"});
        return reaches;
    }
    const Reaches rows = reaches_of(printer, target->operands[0]);
    const char *index = expr_text(printer, NULL, target->operands[1]);
    for (size_t r = 0; r < rows.count; r++)
        for (size_t i = 0; i < rows.items[r].item->count; i++)
            PUSH(printer->arena, reaches,
                 (Reach){rows.items[r].item->operands[i],
                         add_temporary(printer, "bool",
                                       string_format(printer->arena, "%s and %s = %zu",
                                                     rows.items[r].condition, index, i))});
    return reaches;
}

static void add_indexed_draw(Printer *printer, const Stmt *stmt) {
    Text assignments = {.arena = printer->arena};
    for (size_t i = 0; i < stmt->count; i++) {
        const Reaches reaches = reaches_of(printer, stmt->targets[i]);
        if (!reaches.count) continue;
        const char *value =
            add_temporary(printer, type_text(printer, target_domain(stmt->targets[i])),
                          expr_text(printer, NULL, stmt->values[i]));
        for (size_t k = 0; k < reaches.count; k++) {
            const char *name = cell_name(printer, reaches.items[k].item->cell);
            text_printf(&assignments, "%s := %s if %s else %s; ", name, value,
                        reaches.items[k].condition, name);
        }
    }
    add_line(printer, "<< %sskip >>;", text_string(&assignments));
}

static const char *list_text(Printer *printer, const Expr *const *exprs, size_t count) {
    return operands_text(printer, NULL,
                         &(Expr){.count = (uint32_t)count, .operands = (const Expr **)exprs}, ", ");
}

// A caller with a filling shows each sight herself.
static const char *watchers_text(const Printer *printer, Watchers watchers) {
    Text names = {.arena = printer->arena};
    for (size_t i = 0; !printer->filling && i < watchers.count; i++)
        text_join(&names, ", ", printer->module->agents.items[watchers.agents[i]]);
    if (!names.length) return watchers.everyone ? "vis" : "hid";
    return string_format(printer->arena, "vis{%s}", text_string(&names));
}

static void add_draw(Printer *printer, const Stmt *stmt) {
    bool is_indexed = false;
    for (size_t i = 0; i < stmt->count; i++) {
        is_indexed |= stmt->targets[i]->kind == EXPR_INDEX;
        if (!stmt->births) continue;
        const Cell *cell = stmt->targets[i]->cell;
        add_line(printer, "%s %s: %s := %s;", watchers_text(printer, cell->watchers),
                 cell_name(printer, cell), type_text(printer, cell->domain),
                 expr_text(printer, NULL, stmt->values[i]));
    }
    if (is_indexed)
        add_indexed_draw(printer, stmt);
    else if (!stmt->births && stmt->count)
        add_line(printer, "%s := %s;", list_text(printer, stmt->targets, stmt->count),
                 list_text(printer, stmt->values, stmt->count));
}

static void add_block(Printer *printer, Block block);

static void add_sight(Printer *printer, const Stmt *stmt, const char *value) {
    if (printer->filling) printer->filling->add_sight(printer, stmt, value);
}

static void add_branch(Printer *printer, const Stmt *stmt) {
    const char *arm =
        add_temporary(printer, string_format(printer->arena, "0..%zu", (size_t)stmt->arm_count - 1),
                      expr_text(printer, NULL, stmt->values[0]));
    add_sight(printer, stmt, arm);
    for (size_t i = 0; i < stmt->arm_count; i++) {
        add_line(printer, "%s %s = %zu then", i ? "elif" : "if", arm, i);
        add_block(printer, stmt->arms[i].block);
    }
    add_line(printer, "fi;");
}

static void add_observation(Printer *printer, const Stmt *stmt) {
    if (!stmt->count) return;
    add_line(printer, "reveal %s;%s%s", list_text(printer, stmt->values, stmt->count),
             stmt->wire ? " // the probe at " : "",
             stmt->wire ? span_place(printer->arena, stmt->span) : "");
}

static void add_statement(Printer *printer, const Stmt *stmt) {
    if (printer->filling && printer->filling->replace(printer, stmt)) return;
    switch (stmt->kind) {
    case STMT_DRAW:
        add_draw(printer, stmt);
        add_sight(printer, stmt, NULL);
        break;
    case STMT_OBSERVE: add_observation(printer, stmt); break;
    case STMT_EVALUATE: break;
    case STMT_BRANCH: add_branch(printer, stmt); break;
    case STMT_LOOP:
        add_line(printer, "while %s do", expr_text(printer, NULL, stmt->values[0]));
        add_sight(printer, stmt, "true");
        add_block(printer, stmt->arms[0].block);
        add_line(printer, "od;");
        add_sight(printer, stmt, "false");
        break;
    case STMT_ATOMIC:
        add_line(printer, "<<");
        add_block(printer, stmt->arms[0].block);
        add_line(printer, ">>;");
        add_sight(printer, stmt, NULL);
        break;
    case STMT_CALL: UNREACHABLE("only an outline has calls");
    }
}

static void add_block(Printer *printer, Block block) {
    const size_t before = printer->text.length;
    printer->indent++;
    for (size_t i = 0; i < block.count; i++) add_statement(printer, block.items[i]);
    if (printer->text.length == before) add_line(printer, "skip;");
    printer->indent--;
}

const char *expr_source(Printer *printer, const Expr *expr, const Expr *bound, const char *name) {
    return expr_text(printer, bound ? &(Named){bound->variable, name, NULL} : NULL, expr);
}

const char *block_source(Printer *printer, Block block) {
    printer->text = (Text){.arena = printer->arena};
    add_block(printer, block);
    return text_string(&printer->text);
}

// Arrays are written out, and only a name takes an index.
void add_lookup(const Printer *printer, Text *declarations) {
    const char *prefix = printer->prefix;
    const char *head = string_format(printer->arena, "\ndef %sat(", prefix);
    if (printer->has_lookups && !strstr(text_string(declarations), head))
        text_printf(declarations, "\ndef %sat(%sarray, %si) = %sarray[%si];\n", prefix, prefix,
                    prefix, prefix, prefix);
}

const char *program_source(Text *declarations, const Module *module, const Program *program,
                           const char *prefix) {
    Printer printer = {declarations->arena, module, prefix};
    Program whole = *program;
    program_unfold(printer.arena, &whole);
    const char *source = block_source(&printer, without_idle_nets(printer.arena, &whole)->block);
    add_lookup(&printer, declarations);
    return source;
}

const char *constant_source(Arena *arena, const Module *module, const Expr *constant) {
    return expr_text(&(Printer){arena, module, "", .text = {.arena = arena}}, NULL, constant);
}
