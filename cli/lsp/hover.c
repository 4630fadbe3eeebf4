// A hover has the declaration with its comments, and then what lowering has made of the name: a
// variable's type and who sees it, a constant's value. A local or a parameter may differ from call
// to call, and each different meaning is listed.
#include <string.h>

#include "ast/words.h"
#include "cli/lsp/server.h"
#include "lexer/highlight.h"
#include "lexer/lexer.h"

enum { MOST_MEANINGS = 6, ELEMENTS_NAMED = 3, WIDEST_VALUE = 200, MOST_CELLS = 1000000 };

// More backticks than the user's text has in a row, so that it cannot end its own quotation.
static const char *fence_for(Arena *arena, const char *code, size_t length) {
    for (code += strcspn(code, "`"); *code; code += strcspn(code, "`")) {
        const size_t run = strspn(code, "`");
        if (run >= length) length = run + 1;
        code += run;
    }
    Text fence = {.arena = arena};
    text_repeat(&fence, "`", length);
    return text_string(&fence);
}

static const char *quoted(Arena *arena, const char *code) {
    const char *fence = fence_for(arena, code, 1);
    return string_format(arena, fence[1] ? "%s %s %s" : "%s%s%s", fence,
                         string_clip(arena, code, WIDEST_VALUE), fence);
}

static const char *who_sees(Arena *arena, const Module *module, Watchers watchers) {
    const char *phrase = watchers_phrase(arena, module, watchers);
    return watchers.count ? quoted(arena, phrase) : phrase;
}

// Returns false if some element is no variable.
static bool list_cells(Arena *arena, const Expr *expr, CellVector *cells) {
    budget_tick(1);
    if (expr->kind == EXPR_CELL) PUSH(arena, *cells, expr->cell);
    for (size_t i = 0; expr->kind == EXPR_TABLE && i < expr->count; i++)
        if (!list_cells(arena, expr->operands[i], cells)) return false;
    return expr->kind == EXPR_CELL || expr->kind == EXPR_TABLE;
}

static bool are_seen_alike(CellVector cells) {
    const Watchers first = cells.items[0]->watchers;
    for (size_t i = 1; i < cells.count; i++) {
        const Watchers other = cells.items[i]->watchers;
        if (other.everyone != first.everyone || other.count != first.count ||
            (first.count &&
             memcmp(other.agents, first.agents, first.count * sizeof *first.agents) != 0))
            return false;
    }
    return true;
}

static const char *shape_phrase(Arena *arena, const Expr *array) {
    Text text = {.arena = arena};
    for (; array->kind == EXPR_TABLE; array = array->operands[0]) {
        text_join(&text, " × ", string_format(arena, "%zu", (size_t)array->count));
        if (!array->count) break;
    }
    return text_string(&text);
}

static const char *variable_phrase(Arena *arena, const Module *module, const Expr *expr) {
    CellVector cells = {0};
    if (!list_cells(arena, expr, &cells) || !cells.count) return NULL;
    Text text = {.arena = arena};
    text_printf(&text, expr->rank ? "An array of %s, of type %s" : "%sOf type %s",
                shape_phrase(arena, expr),
                quoted(arena, domain_string(arena, &module->symbols, cells.items[0]->domain)));
    if (are_seen_alike(cells))
        return string_format(arena, "%s, seen by %s.", text_string(&text),
                             who_sees(arena, module, cells.items[0]->watchers));
    for (size_t i = 0; i < cells.count && i < ELEMENTS_NAMED; i++)
        text_printf(&text, "%s %s %s %s", i ? "," : ".", quoted(arena, cells.items[i]->name),
                    i ? "by" : "is seen by", who_sees(arena, module, cells.items[i]->watchers));
    return string_format(arena, "%s%s", text_string(&text),
                         cells.count > ELEMENTS_NAMED ? ", …" : ".");
}

static const char *ports_phrase(Arena *arena, Buses ports) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < ports.count; i++)
        text_join(&text, ", ",
                  ports.items[i].width == 1
                      ? ports.items[i].name
                      : string_format(arena, "%s[%zu]", ports.items[i].name, ports.items[i].width));
    return ports.count ? quoted(arena, text_string(&text)) : "none";
}

// NULL if there is nothing to say.
static const char *meaning_phrase(Arena *arena, const Module *module, const Binding *binding) {
    const Expr *expr = binding->expr;
    if (binding->design)
        return string_format(arena, "Inputs: %s. Outputs: %s.",
                             ports_phrase(arena, binding->design->inputs),
                             ports_phrase(arena, binding->design->outputs));
    if (binding->domain)
        return quoted(arena, domain_string(arena, &module->symbols, binding->domain));
    if (!expr) return NULL;
    if (expr->kind == EXPR_TABLE && !expr->stateful)
        return string_format(arena, expr->sort == SORT_AGENT ? "%s agents." : "A table of %s.",
                             shape_phrase(arena, expr));
    if (expr->kind != EXPR_CONSTANT) {
        const char *phrase =
            variable_phrase(arena, module, expr->kind == EXPR_ALIAS ? expr->operands[0] : expr);
        return phrase || !expr->stateful ? phrase : "A value worked out from variables.";
    }
    return quoted(arena, expr->sort == SORT_AGENT
                             ? module->agents.items[int_small(expr->value.num)]
                             : value_string(arena, &module->symbols, expr->sort, expr->value));
}

// For a variable that lowering has not reached.
static const char *written_phrase(Arena *arena, const Node *variables) {
    const Node *watchers = child(variables, 0);
    const char *who = watchers->kind != NODE_VIS ? "no one" : "everyone";
    if (child_count(watchers))
        who =
            quoted(arena, span_excerpt(arena,
                                       span_join(child(watchers, 0)->span,
                                                 child(watchers, child_count(watchers) - 1)->span),
                                       WIDEST_VALUE));
    return string_format(
        arena, "Of type %s, seen by %s.",
        quoted(arena, span_excerpt(arena, child(variables, 2)->span, WIDEST_VALUE)), who);
}

static StringSet distinct_meanings(Study *study, const Node *name, bool *is_partial) {
    StringSet meanings = {0};
    study->draft.watch.name = name;
    *is_partial = study_briefly(study) != STOP_NONE;
    const uint64_t began = budget_work_done();
    for (size_t i = 0; i < study->draft.watch.bindings.count; i++) {
        const char *phrase = meaning_phrase(study->arena, study->draft.module,
                                            &study->draft.watch.bindings.items[i]);
        if (phrase) string_set_keep(study->arena, &meanings, phrase);
        if (meanings.slices.count <= MOST_MEANINGS && budget_work_done() - began < MOST_CELLS)
            continue;
        *is_partial = true;
        break;
    }
    return meanings;
}

static bool uses_a_local(const Study *study, const Node *node) {
    if (!node) return false;
    const Occurrence *use = occurrence_of(&study->occurrences, node);
    if (use && !use->owner && !occurrence_of(&study->occurrences, use->declared)->is_global)
        return true;
    for (size_t i = 0; i < child_count(node); i++)
        if (uses_a_local(study, child(node, i))) return true;
    return false;
}

// Whether it may mean something else in another call. A variable's value does not count.
static bool may_vary(const Study *study, const Occurrence *declaration) {
    const Node *owner = declaration->owner;
    if (declaration->is_global) return false;
    if (owner->kind == NODE_CONST || owner->kind == NODE_TYPE) return uses_a_local(study, owner);
    return owner->kind != NODE_VARIABLES || uses_a_local(study, child(owner, 0)) ||
           uses_a_local(study, child(owner, 1)) || uses_a_local(study, child(owner, 2));
}

static const char *meanings_phrase(Study *study, const Occurrence *declaration,
                                   const char *heading) {
    const NodeKind kind = declaration->owner->kind;
    if (kind == NODE_SET) return "A symbol.";
    if (kind == NODE_BINDER || kind == NODE_AGENTS || kind == NODE_DEF || kind == NODE_PROC)
        return "";
    bool is_partial = false;
    const StringSet meanings = distinct_meanings(study, declaration->name, &is_partial);
    if (!meanings.slices.count)
        return kind == NODE_VARIABLES ? written_phrase(study->arena, declaration->owner) : "";
    const char *first = meanings.slices.items[0].bytes, *written = strstr(heading, "= ");
    if (meanings.slices.count == 1 && !may_vary(study, declaration))
        return written && !strcmp(quoted(study->arena, written + 2), first) ? "" : first;
    Text text = {.arena = study->arena};
    text_add(&text, is_partial ? "Where it is first reached:" : "Where it is reached:");
    for (size_t i = 0; i < meanings.slices.count && i < MOST_MEANINGS; i++)
        text_printf(&text, "\n- %s", meanings.slices.items[i].bytes);
    return text_string(&text);
}

static json_t *hover_of(const Request *request, Span span, const char *code, const char *prose) {
    const char *fence = fence_for(request->arena, code, 3);
    const bool is_markdown = request->server->client.reads_markdown;
    if (is_markdown) code = string_format(request->arena, "%ssp\n%s\n%s", fence, code, fence);
    return json_pack(
        "{s{ss so} so}", "contents", "kind", is_markdown ? "markdown" : "plaintext", "value",
        json_text(string_format(request->arena, *prose ? "%s\n\n%s" : "%s%s", code, prose)),
        "range", range_of(span));
}

static json_t *hover_on_word(const Request *request, const Study *study, Span place) {
    Lexer lexer;
    lexer_open(&lexer, study->arena, &(Diagnostics){.arena = study->arena}, study->source);
    Token token = lexer_next(&lexer);
    while (token.code && token.span.end <= place.begin) token = lexer_next(&lexer);
    lexer_close(&lexer);
    const LanguageWord *word =
        span_contains(token.span, place) ? word_spelt(span_text(study->arena, token.span)) : NULL;
    return word ? hover_of(request, token.span, word->usage, word->meaning) : NULL;
}

json_t *answer_hover(Request *request) {
    Study study;
    const Span place = study_request(&study, request);
    if (!place.source) return NULL;
    const Occurrence *occurrence = occurrence_at(&study.occurrences, place);
    if (!occurrence) return hover_on_word(request, &study, place);
    const Occurrence *declaration = occurrence_of(&study.occurrences, occurrence->declared);
    const char *heading = declaration_heading(study.arena, declaration),
               *comment =
                   declaration_comment(study.arena, declaration,
                                       highlight(study.arena, declaration->name->span.source));
    return hover_of(request, occurrence->name->span,
                    string_format(study.arena, "%s%s", comment, heading),
                    meanings_phrase(&study, declaration, heading));
}
