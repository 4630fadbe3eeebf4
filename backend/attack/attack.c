// Writes a context that turns the gain function into a secret, and the check on it.
#include "backend/attack/attack.h"

#include "backend/attack/unparse.h"
#include "backend/attack/writer.h"
#include <string.h>

static const char *condition_for(const Writer *writer, const Case *which) {
    Text condition = {.arena = writer->arena};
    if (writer->example->cases_by_start)
        text_printf(&condition, "%sstart = %zu", writer->prefix, which->start);
    add_equations(writer, &condition, which->final);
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

// An agent who is given nothing to see stands for the outsider where that name is taken.
static const char *observer_name(Writer *writer) {
    const Observer *observer = writer->failure->observer;
    if (observer->cheats) return observer->cheats;
    bool is_taken = false;
    for (size_t i = 0; i < writer->module->agents.count; i++)
        is_taken |= !strncmp(writer->module->agents.items[i], "outsider", strlen("outsider"));
    if (observer->count || !is_taken) return observer->count ? observer->name : "outsider";
    text_printf(&writer->text, "\nagent %soutsider;\n", writer->prefix);
    return string_format(writer->arena, "%soutsider", writer->prefix);
}

// A cheat with nothing to pick only watches, but her own variables end as they do when she plays.
static const char *clearings(const Writer *writer) {
    const Counterexample *example = writer->example;
    Text text = {.arena = writer->arena};
    for (size_t i = 0; example->cases.count && i < example->cases.items[0].final.count; i++) {
        const Setting setting = example->cases.items[0].final.items[i];
        if (is_cheats_own(writer->failure->observer, setting.cell))
            text_printf(&text, "; %s := %s", setting.cell->name,
                        setting_value(writer->arena, writer->module, setting));
    }
    return text_string(&text);
}

static void add_programs(Writer *writer, const char *context) {
    const char *after = string_format(writer->arena, "%s%s", clearings(writer), context);
    const Program *probed = writer->failure->probed;
    const Directive *directive = writer->directive;
    const char *spec = program_text(writer, directive->spec, directive->spec_span);
    const char *impl =
        probed
            ? string_format(writer->arena, "\n%s",
                            program_source(&writer->text, writer->module, probed, writer->prefix))
            : program_text(writer, directive->impl, directive->impl_span);
    text_printf(&writer->text,
                "\n// The two programs%s.%s\nproc %sspec { %s%s }\nproc %simpl { %s%s%s }\n",
                *context ? ", each in that context" : "",
                probed ? " The second is unrolled, and reveals the probed wires." : "",
                writer->prefix, spec, after, writer->prefix, impl, probed ? " skip" : "", after);
}

static void add_advantage(Writer *writer) {
    const Counterexample *example = writer->example;
    const char *prefix = writer->prefix;
    text_printf(&writer->text, "\n// What each guess wins, out of %s.\ndef %sprize(%sguess) = 0",
                int_string(writer->arena, example->top_prize), prefix, prefix);
    for (size_t k = 0; k < example->cases.count; k++) {
        Text prizes = {.arena = writer->arena};
        for (size_t g = 0; g < example->guess_count; g++)
            text_printf(&prizes, "%s%s * (%sguess = %zu)", g ? " + " : "",
                        int_string(writer->arena, example->prizes[g * example->cases.count + k]),
                        prefix, g);
        text_printf(&writer->text, "\n  + (%s if %s else 0)", text_string(&prizes),
                    condition_for(writer, &example->cases.items[k]));
    }
    text_add(&writer->text,
             ";\n\n// She wins more in one than in the other, by more than the tolerance.\ncheck");
    for (int side = 0; side < 2; side++)
        text_printf(&writer->text, "%s gain(%s%s, %sprize(%sw) for %sw in 0..%zu)",
                    side ? "\n    -" : "", prefix, side ? "spec" : "impl", prefix, prefix, prefix,
                    example->guess_count - 1);
    text_printf(&writer->text, "\n    > %s * (%s)\n", int_string(writer->arena, example->top_prize),
                rat_string(writer->arena, writer->directive->within->value));
}

static void add_check(Writer *writer, const char *observer) {
    const Counterexample *example = writer->example;
    const char *prefix = writer->prefix, *clauses = add_prior(writer);
    const bool has_context = example->story == STORY_PAIR || example->story == STORY_GAIN;
    if (has_context) add_context(writer);
    add_programs(writer, has_context ? string_format(writer->arena, "; %scontext", prefix) : "");
    if (has_context) {
        text_printf(&writer->text,
                    "\n// She guesses the new secret more often in one than in the other.\n"
                    "check bayes(%s%s, %ssecret) > bayes(%s%s, %ssecret)\n",
                    prefix, example->reversed ? "spec" : "impl", prefix, prefix,
                    example->reversed ? "impl" : "spec", prefix);
    } else if (example->story == STORY_DISTANCE) {
        add_advantage(writer);
    } else {
        const char *outcome = condition_for(writer, &example->cases.items[0]);
        text_printf(&writer->text,
                    "\n// One outcome has a different probability in each.\n"
                    "check prob(%simpl, %s)\n   != prob(%sspec, %s)\n",
                    prefix, outcome, prefix, outcome);
    }
    text_printf(&writer->text, "  for %s%s;\n", observer, clauses);
}

static bool is_alike_in_all(Starts starts, size_t position) {
    for (size_t s = 1; s < starts.count; s++)
        if (!rat_equal(starts.items[s].state.items[position].value,
                       starts.items[0].state.items[position].value))
            return false;
    return true;
}

static const char *start_equations(const Writer *writer, size_t start, bool of_alike) {
    const Starts starts = writer->example->starts;
    const State state = starts.items[start].state;
    Text equations = {.arena = writer->arena};
    for (size_t i = 0; i < state.count; i++)
        if (is_alike_in_all(starts, i) == of_alike)
            add_equations(writer, &equations, (State){state.items + i, 1, 1});
    return text_string(&equations);
}

// What the starts share is said once, outside the alternatives, where algebra can solve for it.
static const char *starts_condition(const Writer *writer) {
    Arena *arena = writer->arena;
    const Starts starts = writer->example->starts;
    Text alternatives = {.arena = arena};
    for (size_t s = 0; s < starts.count; s++) {
        const char *own = start_equations(writer, s, false);
        if (*own) text_join(&alternatives, "\n    or ", string_format(arena, "(%s)", own));
    }
    const char *shared = starts.count ? start_equations(writer, 0, true) : "";
    if (!alternatives.length) return shared;
    return *shared ? string_format(arena, "(%s)\n    and %s", text_string(&alternatives), shared)
                   : text_string(&alternatives);
}

// Where no engine could weigh the runs, the claim is refuted again from just the attack's states.
static void add_refutation(Writer *writer, const char *observer) {
    const Counterexample *example = writer->example;
    const Directive *directive = writer->directive;
    const char *prefix = writer->prefix;
    const char *states = directive->given ? "" : starts_condition(writer);
    const char *clauses =
        *states ? string_format(writer->arena, "\n  assuming %s", states) : add_prior(writer);
    add_programs(writer, "");
    text_printf(&writer->text, "\n// The claim fails %s.\nassert not %s%s %s %s%s",
                *states ? "even among these initial states" : "as it stands", prefix,
                example->reversed ? "impl" : "spec",
                example->story == STORY_FUNCTIONAL && !directive->within ? "~" : "[=", prefix,
                example->reversed ? "spec" : "impl");
    if (directive->within)
        text_printf(&writer->text, " within %s",
                    rat_string(writer->arena, directive->within->value));
    text_printf(&writer->text, " for %s%s;\n", observer, clauses);
}

static void add_dependences(Writer *writer, const char *observer) {
    const Failure *failure = writer->failure;
    const char *gadget =
        program_source(&writer->text, writer->module, failure->probed, writer->prefix);
    text_printf(
        &writer->text,
        "\n// The gadget, unrolled. It works on copies, and reveals the probed wires.\nproc "
        "%sgadget {\n%s}\n"
        "\n// Without any one of these shares, all the others together cannot simulate them.\n",
        writer->prefix, gadget);
    for (size_t n = 0; n < failure->needs.count; n++) {
        Text others = {.arena = writer->arena};
        for (size_t i = 0; i < failure->inputs.count; i++)
            if (failure->inputs.items[i] != failure->needs.items[n])
                text_join(&others, ", ", failure->inputs.items[i]->name);
        text_printf(&writer->text, "assert \"needs %s\": not { %s%s } [= %sgadget for %s;\n",
                    failure->needs.items[n]->name, others.length ? "reveal " : "skip",
                    text_string(&others), writer->prefix, observer);
    }
}

static void add_unevenness(Writer *writer, const char *observer) {
    const char *prefix = writer->prefix, *sources[2];
    for (size_t k = 0; k < 2; k++)
        sources[k] =
            program_source(&writer->text, writer->module, writer->failure->uneven[k], prefix);
    text_printf(
        &writer->text,
        "\n// The gadget, unrolled. The first share of each input starts as its secret, which "
        "is dealt out.\nproc %sgadget {\n%s}\n"
        "\n// The same, but its outputs are then dealt out afresh.\nproc %suniform {\n%s}\n"
        "\nassert not %suniform ~ %sgadget for %s;\n",
        prefix, sources[1], prefix, sources[0], prefix, prefix, observer);
}

const char *attack_source(Arena *arena, const Module *module, const Failure *failure) {
    const Directive *directive = failure->directive;
    const Counterexample *example = failure->example;
    Writer writer = writer_for(arena, module, failure);
    if (failure->exploit) return (failure->exploit->ruse ? ruse_source : exploit_source)(&writer);
    const char *observer = observer_name(&writer);
    if (failure->uneven)
        add_unevenness(&writer, observer);
    else if (!example)
        add_dependences(&writer, observer);
    else if (example->origin == ORIGIN_UNROLLED ||
             (!example->replayed && (example->origin != ORIGIN_DIAGRAMS || directive->within)))
        add_refutation(&writer, observer);
    else
        add_check(&writer, observer);
    return finish_file(&writer, "The check at its end holds, and so the assertion does not.");
}
