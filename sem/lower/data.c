// `table("…")` and `circuit("…")`: reads the file once, and makes a constant table of it.
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/budget.h"
#include "base/limits.h"
#include "sem/data/circuit.h"
#include "sem/data/numbers_table.h"
#include "sem/lower/lower.h"

static const Expr *table_of(Arena *arena, Span span, ExprVector items) {
    return expr_new(arena, EXPR_TABLE, span, items.items, items.count);
}

static const Expr *numbers_table(Lowering *lowering, const Source *source, Span span) {
    Arena *arena = lowering->arena;
    DataTable data = {0};
    if (!read_table(arena, lowering->diagnostics, source, &data)) return NULL;
    ExprVector rows = {0}, row = {0};
    for (size_t i = 0; i < data.values.count; i++) {
        PUSH(arena, row, expr_constant(arena, span, SORT_NUMBER, data.values.items[i]));
        if (row.count < data.columns) continue;
        PUSH(arena, rows, table_of(arena, span, row));
        row.count = 0;
    }
    lowering->step_limit += 16 * data.values.count;
    return table_of(arena, span, rows);
}

typedef struct {
    Arena *arena;
    Span span;
    ExprVector numbers; // each wire's number is made once
    ExprVector row;
} Builder;

static const Expr *sizes_row(Builder *builder, const size_t *sizes, size_t count) {
    builder->row.count = 0;
    for (size_t i = 0; i < count; i++) {
        while (builder->numbers.count <= sizes[i])
            PUSH(builder->arena, builder->numbers,
                 expr_constant(builder->arena, builder->span, SORT_NUMBER,
                               rat_of_size(builder->numbers.count)));
        PUSH(builder->arena, builder->row, builder->numbers.items[sizes[i]]);
    }
    return table_of(builder->arena, builder->span, builder->row);
}

static const Expr *circuit_table(Lowering *lowering, const Source *source, Span span) {
    Arena *arena = lowering->arena;
    Circuit circuit = {0};
    if (!read_circuit(arena, lowering->diagnostics, source, &circuit)) return NULL;
    Builder builder = {arena, span, {0}, {0}};
    ExprVector parts = {0}, gates = {0};
    PUSH(arena, parts, sizes_row(&builder, &circuit.wires, 1));
    PUSH(arena, parts, sizes_row(&builder, circuit.inputs.items, circuit.inputs.count));
    PUSH(arena, parts, sizes_row(&builder, circuit.outputs.items, circuit.outputs.count));
    for (size_t i = 0; i < circuit.gates.count; i++) {
        const Gate gate = circuit.gates.items[i];
        budget_tick(8);
        PUSH(arena, gates,
             sizes_row(&builder, (size_t[]){gate.kind, gate.left, gate.right, gate.out}, 4));
    }
    PUSH(arena, parts, table_of(arena, span, gates));
    lowering->step_limit += LIMIT_EXPANSION_PER_GATE * circuit.gates.count;
    return table_of(arena, span, parts);
}

static const Source *open_data(Lowering *lowering, Span span, const char *path) {
    struct stat status;
    const bool exists = !stat(path, &status);
    // A pipe or a device could block for ever.
    const Source *source =
        exists && S_ISREG(status.st_mode) ? source_from_file(lowering->arena, path) : NULL;
    if (source) return source;
    const int failure = exists && !S_ISREG(status.st_mode) ? 0 : errno;
    const char *shown = string_printable(lowering->arena, path);
    if (failure == EFBIG)
        lower_give_up(lowering, span,
                      string_format(lowering->arena, "'%s' is too large: the limit is %d MiB",
                                    shown, LIMIT_SOURCE_BYTES >> 20));
    lower_error(lowering, span, "cannot read '%s': %s", shown,
                failure ? strerror(failure) : "it is not a regular file");
    return NULL;
}

static const Expr *read_once(Lowering *lowering, const Node *call, const char *path) {
    const char *function = child(call, 0)->text;
    const char *key = string_format(lowering->arena, "%s %s", function, path);
    for (size_t i = 0; i < lowering->data_files.count; i++)
        if (!strcmp(lowering->data_files.items[i].path, key))
            return lowering->data_files.items[i].value;
    Diagnostics *diagnostics = lowering->diagnostics;
    const Source *source = open_data(lowering, call->span, path);
    const size_t before = diagnostics->list.count;
    const Expr *value = !source                      ? NULL
                        : !strcmp(function, "table") ? numbers_table(lowering, source, call->span)
                                                     : circuit_table(lowering, source, call->span);
    if (diagnostics->list.count > before)
        diagnostic_note(diagnostics, diagnostics->list.items[before], call->span,
                        "the file is read here");
    PUSH(lowering->arena, lowering->data_files, (DataFile){key, value});
    return value;
}

static void record_use(Lowering *lowering, Span span, const Expr *value) {
    Module *module = lowering->module;
    for (size_t i = 0; i < module->data.count; i++)
        if (span_contains(module->data.items[i].span, span)) return;
    PUSH(lowering->arena, module->data, (DataUse){span, value});
}

const Expr *lower_data(Lowering *lowering, const Node *call) {
    const Node *name = child(child(call, 1), 0);
    if (name->kind != NODE_STRING) {
        lower_error(lowering, name->span, "'%s' takes the name of a file, in quotes",
                    child(call, 0)->text);
        return NULL;
    }
    const Source *home =
        lowering->overridden && !lowering->call ? lowering->overridden : call->span.source;
    const char *path = source_neighbour(lowering->arena, home, name->text);
    for (const Source *alias = home->alias; alias; alias = alias->alias) {
        const char *other = source_neighbour(lowering->arena, alias, name->text);
        if (!paths_are_rivals(path, other)) continue;
        lower_error(lowering, name->span, "%s", rivalry_message(lowering->arena, path, other));
        return NULL;
    }
    const Expr *value = read_once(lowering, call, path);
    if (!value) return NULL;
    record_use(lowering, call->span, value);
    return expr_at(lowering->arena, value, call->span);
}
