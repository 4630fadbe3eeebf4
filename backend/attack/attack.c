// Writes the prior, a context that turns the gain function into a secret, and the check on it.
#include "backend/attack/attack.h"

#include <string.h>

typedef struct {
    Arena *arena;
    const Module *module;
    const Directive *directive;
    const Counterexample *example;
    const char *prefix; // of every name that is added
    Text text;
} Writer;

static const char *fresh_prefix(Arena *arena, const Module *module) {
    const char *prefix = "attack_";
    for (size_t i = 0; i < module->names.slices.count;) {
        const bool taken = !strncmp(module->names.slices.items[i].bytes, prefix, strlen(prefix));
        if (taken) prefix = string_format(arena, "%sx_", prefix);
        i = taken ? 0 : i + 1;
    }
    return prefix;
}

static const char *declaration_text(Arena *arena, Declaration declaration) {
    if (!declaration.override) return span_text(arena, declaration.node->span);
    const bool bare = declaration.override->parenthesised;
    return string_format(arena, "const %s = %s%s%s;", child(declaration.node, 0)->text,
                         bare ? "(" : "", span_text(arena, declaration.override->span),
                         bare ? ")" : "");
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
        if (name && !strchr(name, '\'') && !strstr(text_string(&later), name)) continue;
        PUSH(arena, kept, declaration_text(arena, declaration));
        if (name) text_add(&later, kept.items[kept.count - 1]);
    }
    while (kept.count) text_printf(file, "%s\n", kept.items[--kept.count]);
}

static const char *start_value(const Writer *writer, size_t start, size_t position) {
    return setting_value(writer->arena, writer->module,
                         writer->example->starts.items[start].state.items[position]);
}

// Returns an expression for one variable's initial value, and declares any table that it needs.
static const char *initial_value(Writer *writer, size_t position) {
    const Starts starts = writer->example->starts;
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
    const Starts starts = writer->example->starts;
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
        text_printf(&body, "  %s := %s;\n", starts.items[0].state.items[i].cell->name,
                    initial_value(writer, i));
    text_printf(&writer->text, "proc %sprior {\n  %sstart :in {%s};\n%s}\n", writer->prefix,
                writer->prefix, text_string(&choices), text_string(&body));
}

// Returns the clauses that select the prior.
static const char *add_prior(Writer *writer) {
    const Directive *directive = writer->directive;
    const bool has_starts = writer->example->starts.count > 0;
    Text clauses = {.arena = writer->arena};
    if (has_starts)
        add_starts(writer);
    else if (directive->given)
        text_printf(&writer->text, "\n// The prior of the assertion.\nproc %sprior { %s }\n",
                    writer->prefix, span_text(writer->arena, directive->given->span));
    if (has_starts || directive->given) text_printf(&clauses, " given %sprior", writer->prefix);
    if (!has_starts && directive->assuming)
        text_printf(&clauses, " %s", span_text(writer->arena, directive->assuming_span));
    return text_string(&clauses);
}

static const char *condition_for(const Writer *writer, const Case *which) {
    Text condition = {.arena = writer->arena};
    if (writer->example->cases_by_start)
        text_printf(&condition, "%sstart = %zu", writer->prefix, which->start);
    for (size_t i = 0; i < which->final.count; i++) {
        text_join(&condition, " and ", which->final.items[i].cell->name);
        text_printf(&condition, " = %s",
                    setting_value(writer->arena, writer->module, which->final.items[i]));
    }
    return condition.length ? text_string(&condition) : "true";
}

static Int prize_total(const Writer *writer, size_t which) {
    const Counterexample *example = writer->example;
    Int total = INT_ZERO;
    for (size_t g = 0; g < example->guess_count; g++)
        total = int_add(writer->arena, total, example->prizes[g * example->cases.count + which]);
    return total;
}

// With K the largest total prize in a case, guess g is right with weight K + its prize. The spare
// value takes what is left, which is at most K, so it is never the best guess.
static void add_context(Writer *writer) {
    Arena *arena = writer->arena;
    const Counterexample *example = writer->example;
    const size_t guesses = example->guess_count;
    Int base = INT_ZERO;
    for (size_t k = 0; k < example->cases.count; k++)
        if (int_compare(prize_total(writer, k), base) > 0) base = prize_total(writer, k);
    const Int whole = int_mul(arena, base, int_of_size(guesses + 1));
    text_printf(
        &writer->text,
        "\n// The context: a new secret, at first uniform, is redrawn from how the run went. The\n"
        "// more the observer knows about the run, the better she can guess it.\n"
        "hid %ssecret: 0..%zu;\nproc %scontext {\n",
        writer->prefix, guesses, writer->prefix);
    for (size_t k = 0; k < example->cases.count; k++) {
        text_printf(&writer->text, "  %ssecret :in {", writer->prefix);
        for (size_t g = 0; g <= guesses; g++) {
            const Int weight =
                g < guesses ? int_add(arena, base, example->prizes[g * example->cases.count + k])
                            : int_sub(arena, base, prize_total(writer, k));
            text_printf(&writer->text, "%s%zu @ %s", g ? ", " : "", g,
                        rat_string(arena, rat_make(arena, weight, whole)));
        }
        text_printf(&writer->text, "}\n    if %s else %ssecret;\n",
                    condition_for(writer, &example->cases.items[k]), writer->prefix);
    }
    text_add(&writer->text, "}\n");
}

static void add_check(Writer *writer, const Observer *observer, const char *clauses) {
    const Directive *directive = writer->directive;
    const Counterexample *example = writer->example;
    const char *prefix = writer->prefix;
    const bool functional = example->story == STORY_FUNCTIONAL;
    const char *after = functional ? "" : string_format(writer->arena, "; %scontext", prefix);
    text_printf(&writer->text,
                "\n// The two programs%s.\nproc %sspec { %s%s }\nproc %simpl { %s%s }\n",
                functional ? "" : ", each in that context", prefix,
                span_text(writer->arena, directive->spec_span), after, prefix,
                span_text(writer->arena, directive->impl_span), after);
    if (functional) {
        const char *outcome = condition_for(writer, &example->cases.items[0]);
        text_printf(&writer->text,
                    "\n// One outcome has a different probability in each.\n"
                    "check prob(%simpl, %s)\n   != prob(%sspec, %s)\n",
                    prefix, outcome, prefix, outcome);
    } else {
        text_printf(&writer->text,
                    "\n// She guesses the new secret more often in one than in the other.\n"
                    "check bayes(%s%s, %ssecret) > bayes(%s%s, %ssecret)\n",
                    prefix, example->reversed ? "spec" : "impl", prefix, prefix,
                    example->reversed ? "impl" : "spec", prefix);
    }
    text_printf(&writer->text, "  for %s%s;\n", observer->name, clauses);
}

const char *attack_source(Arena *arena, const Module *module, const Directive *directive,
                          const Observer *observer, const Counterexample *example) {
    Writer writer = {arena,           module, directive, example, fresh_prefix(arena, module),
                     {.arena = arena}};
    const char *clauses = add_prior(&writer);
    if (example->story != STORY_FUNCTIONAL) add_context(&writer);
    add_check(&writer, observer, clauses);
    Text file = {.arena = arena};
    text_printf(
        &file,
        "// An attack by %s on the assertion at %s:\n//   %s\n"
        "// Run spc on this file. The check at its end holds, and so the assertion does not.\n\n",
        observer->name, span_place(arena, directive->span), directive->text);
    add_declarations(&file, &writer);
    text_add(&file, text_string(&writer.text));
    return text_string(&file);
}
