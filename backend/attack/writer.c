// The parts that every attack file has: its heading, the user's declarations, and the prior.
#include "backend/attack/writer.h"

#include <ctype.h>
#include <string.h>

#include "backend/attack/unparse.h"

static const char *fresh_prefix(Arena *arena, const Module *module) {
    const char *prefix = "attack_";
    for (size_t i = 0; i < module->names.slices.count;) {
        const bool taken = !strncmp(module->names.slices.items[i].bytes, prefix, strlen(prefix));
        if (taken) prefix = string_format(arena, "%sx_", prefix);
        i = taken ? 0 : i + 1;
    }
    return prefix;
}

const char *source_text(const Writer *writer, Span span) {
    Text text = {.arena = writer->arena};
    for (;;) {
        const DataUse *first = NULL;
        for (size_t i = 0; i < writer->module->data.count; i++) {
            const DataUse *use = &writer->module->data.items[i];
            if (span_contains(span, use->span) && (!first || use->span.begin < first->span.begin))
                first = use;
        }
        text_add(&text, span_text(writer->arena, (Span){span.source, span.begin,
                                                        first ? first->span.begin : span.end}));
        if (!first) return text_string(&text);
        text_add(&text, constant_source(writer->arena, writer->module, first->value));
        span.begin = first->span.end;
    }
}

const char *program_text(Writer *writer, const Program *program, Span span) {
    if (!writer->directive->names_designs) return source_text(writer, span);
    return string_format(writer->arena, "\n%s skip",
                         program_source(&writer->text, writer->module, program, writer->prefix));
}

static const char *declaration_text(const Writer *writer, Declaration declaration) {
    if (!declaration.override) return source_text(writer, declaration.node->span);
    const bool bare = declaration.override->parenthesised;
    return string_format(writer->arena, "const %s = %s%s%s;", child(declaration.node, 0)->text,
                         bare ? "(" : "", source_text(writer, declaration.override->span),
                         bare ? ")" : "");
}

static bool is_in_a_name(char c) {
    return isalnum((unsigned char)c) || c == '_' || c == '\'';
}

static bool mentions(const char *text, const char *name) {
    for (const char *at = text; (at = strstr(at, name)); at++)
        if ((at == text || !is_in_a_name(at[-1]) || at[-1] == '\'') &&
            !is_in_a_name(at[strlen(name)]))
            return true;
    return false;
}

// Goes backwards, leaving out procs that nothing later mentions: they would only cause warnings.
static void add_declarations(Text *file, const Writer *writer) {
    Arena *arena = writer->arena;
    Text later = {.arena = arena};
    StringVector kept = {0};
    text_add(&later, text_string(&writer->text));
    for (size_t i = writer->directive->declaration_count; i-- > 0;) {
        const Declaration declaration = writer->module->declarations.items[i];
        const char *name =
            declaration.node->kind == NODE_PROC ? child(declaration.node, 0)->text : NULL;
        if (name && !strchr(name, '\'') && !mentions(text_string(&later), name)) continue;
        PUSH(arena, kept, declaration_text(writer, declaration));
        if (name) text_add(&later, kept.items[kept.count - 1]);
    }
    while (kept.count) text_printf(file, "%s\n", kept.items[--kept.count]);
}

static const char *start_value(const Writer *writer, size_t start, size_t position) {
    return setting_value(writer->arena, writer->module,
                         writer->starts.items[start].state.items[position]);
}

// Returns an expression for one variable's initial value, and declares any table that it needs.
static const char *initial_value(Writer *writer, size_t position) {
    const Starts starts = writer->starts;
    Text values = {.arena = writer->arena};
    bool varies = false;
    for (size_t s = 0; s < starts.count; s++) {
        text_join(&values, ", ", start_value(writer, s, position));
        varies |= strcmp(start_value(writer, s, position), start_value(writer, 0, position)) != 0;
    }
    if (!varies) return start_value(writer, 0, position);
    if (starts.count == 2)
        return string_format(writer->arena, "%s if %sstart = 0 else %s",
                             start_value(writer, 0, position), writer->prefix,
                             start_value(writer, 1, position));
    text_printf(&writer->text, "const %stable%zu = [%s];\n", writer->prefix, position,
                text_string(&values));
    return string_format(writer->arena, "%stable%zu[%sstart]", writer->prefix, position,
                         writer->prefix);
}

static void add_starts(Writer *writer) {
    const Starts starts = writer->starts;
    Text body = {.arena = writer->arena}, choices = {.arena = writer->arena};
    text_printf(
        &writer->text,
        "\n// The prior: the run begins in %zu state%s. A hidden variable remembers which.\n"
        "hid %sstart: 0..%zu;\n",
        starts.count, plural(starts.count), writer->prefix, starts.count - 1);
    for (size_t s = 0; s < starts.count; s++)
        text_join(&choices, ", ",
                  string_format(writer->arena, "%zu @ %s", s,
                                rat_string(writer->arena, starts.items[s].probability)));
    for (size_t i = 0; i < starts.items[0].state.count; i++)
        text_printf(&body, "  %s := %s;\n",
                    source_name(writer->arena, writer->prefix, starts.items[0].state.items[i].cell),
                    initial_value(writer, i));
    text_printf(&writer->text, "proc %sprior {\n  %sstart :in {%s};\n%s}\n", writer->prefix,
                writer->prefix, text_string(&choices), text_string(&body));
}

const char *add_prior(Writer *writer) {
    const Directive *directive = writer->directive;
    const bool has_starts = writer->starts.count > 0;
    Text clauses = {.arena = writer->arena};
    if (has_starts) {
        add_starts(writer);
    } else if (directive->given) {
        const char *prior = program_text(writer, directive->given, directive->given->span);
        text_printf(&writer->text, "\n// The prior of the assertion.\nproc %sprior { %s }\n",
                    writer->prefix, prior);
    }
    if (has_starts || directive->given) text_printf(&clauses, " given %sprior", writer->prefix);
    if (!has_starts && directive->assuming)
        text_printf(&clauses, " %s", source_text(writer, directive->assuming_span));
    return text_string(&clauses);
}

void add_equations(const Writer *writer, Text *condition, State state) {
    for (size_t i = 0; i < state.count; i++) {
        text_join(condition, " and ",
                  source_name(writer->arena, writer->prefix, state.items[i].cell));
        text_printf(condition, " = %s",
                    setting_value(writer->arena, writer->module, state.items[i]));
    }
}

Writer writer_for(Arena *arena, const Module *module, const Failure *failure) {
    Writer writer = {arena,
                     module,
                     failure->directive,
                     failure->example,
                     failure,
                     fresh_prefix(arena, module),
                     {.arena = arena}};
    if (failure->example) writer.starts = failure->example->starts;
    if (failure->exploit) writer.starts = failure->exploit->starts;
    return writer;
}

static void add_power_up(Text *file, const Writer *writer) {
    const char *heading = "\n// What the registers with no 'init' start with.\n";
    for (size_t i = 0; writer->directive->names_designs && i < writer->directive->global_count;
         i++) {
        const Cell *cell = writer->module->globals.items[i];
        if (cell->role != ROLE_POWER_UP) continue;
        text_printf(file, "%svis %s: bool;\n", heading,
                    source_name(writer->arena, writer->prefix, cell));
        heading = "";
    }
}

const char *finish_file(const Writer *writer, const char *meaning) {
    const Observer *observer = writer->failure->observer;
    Text file = {.arena = writer->arena};
    text_printf(
        &file, "// An attack by %s%s on the %s at %s:\n//   %s\n// Run spc on this file. %s\n\n",
        observer->cheats ? observer->cheats : observer->name,
        observer->cheats ? ", who may cheat," : "",
        writer->failure->exploit && writer->directive->kind == DIRECTIVE_CHECK ? "check"
                                                                               : "assertion",
        span_place(writer->arena, writer->directive->span), writer->directive->text, meaning);
    add_declarations(&file, writer);
    add_power_up(&file, writer);
    text_add(&file, text_string(&writer->text));
    return text_string(&file);
}
