// Takes a file's items in order, and warns of proofs that prove nothing.
#include <string.h>

#include "base/limits.h"
#include "sem/lower/lower.h"

static const Node *override_for(const Node *item, DefinitionVector definitions) {
    const Node *value = NULL;
    if (item->kind != NODE_CONST || item->span.source->is_library) return NULL;
    for (size_t i = 0; i < definitions.count; i++) {
        if (strcmp(definitions.items[i].name, child(item, 0)->text) != 0) continue;
        definitions.items[i].used = true;
        value = definitions.items[i].value;
    }
    return value;
}

static void analyse_declaration(Lowering *lowering, const Node *item, const Node *override) {
    lowering->overridden = override ? item->span.source : NULL;
    if (item->kind == NODE_DEF || item->kind == NODE_PROC)
        declare(lowering, (Binding){item->kind == NODE_DEF ? BINDING_DEF : BINDING_PROC,
                                    child(item, 0), .routine = item});
    else
        lower_declaration(lowering, item, override);
    lowering->overridden = NULL;
}

static void analyse_item(Lowering *lowering, const Node *item, DefinitionVector definitions) {
    const Node *override = override_for(item, definitions);
    lowering->scope.sight.in_library = item->span.source->is_library;
    lowering->scope.tables = 0;
    const Names names = names_in_sight(lowering);
    if (node_is_directive(item)) {
        const size_t first = lowering->module->directives.count;
        if (resolve_item(&names, item)) lower_directive(lowering, item);
        for (size_t i = first; i < lowering->module->directives.count; i++)
            list_readings(lowering, lowering->module->directives.items[i]);
        check_rows_reached(lowering);
        return;
    }
    if (!item->span.source->is_library)
        PUSH(lowering->arena, lowering->module->declarations, (Declaration){item, override});
    if (item->kind == NODE_IMPORT) return;
    if (item->kind != NODE_BROKEN && resolve_item(&names, item) &&
        (!override || resolve_item(&names, override)))
        analyse_declaration(lowering, item, override);
    else
        declare_broken(lowering, item);
}

static bool has_a_secret(const Module *module, const Directive *directive) {
    return directive_hides_any(directive,
                               (CellVector){module->globals.items, directive->global_count, 0});
}

static void warn_of_empty_proofs(Lowering *lowering, NodeVector items) {
    const Module *module = lowering->module;
    for (size_t i = 0; i < items.count; i++) {
        const Node *item = items.items[i];
        if (item->kind != NODE_PROC || item->span.source != module->source) continue;
        if (!scope_find(&lowering->scope, child(item, 0)->text)->called)
            diagnose(lowering->diagnostics, SEVERITY_WARNING, child(item, 0)->span,
                     "no directive reaches '%s', so nothing checks it", child(item, 0)->text);
    }
    for (size_t i = 0; i < module->directives.count; i++) {
        const Directive *directive = module->directives.items[i];
        if (directive->kind == DIRECTIVE_RELATION && directive->relation != RELATION_FUNCTIONAL &&
            !has_a_secret(module, directive) && !directive_has_cheats(directive))
            diagnose(lowering->diagnostics, SEVERITY_WARNING, directive->span,
                     "nothing is hidden from any observer here, so this says nothing about leaks");
    }
    check_sides(lowering);
}

static Lowering start_lowering(Arena *arena, Diagnostics *diagnostics, const Source *source) {
    Module *module = NEW(arena, Module);
    module->source = source;
    return (Lowering){arena,
                      diagnostics,
                      diagnostics,
                      module,
                      .step_limit = LIMIT_EXPANSION,
                      .bools = domain_naturals(arena, SORT_BOOL, int_of(2)),
                      .scratch = arena_new(),
                      .scope = scope_make(arena, &module->names)};
}

static void analyse_items(Lowering *lowering, NodeVector items, DefinitionVector definitions) {
    for (size_t i = 0; i < items.count; i++)
        lowering->has_local_claims |=
            node_is_directive(items.items[i]) && child(items.items[i], 1)->kind == NODE_LOCAL;
    for (size_t i = 0; i < items.count; i++) {
        lowering->later = (NodeVector){items.items + i + 1, items.count - i - 1, 0};
        analyse_item(lowering, items.items[i], definitions);
    }
    lowering->scope.sight.in_library = false;
    if (!lowering->diagnostics->reports && lowering->module->directives.count)
        warn_of_empty_proofs(lowering, items);
}

const Module *analyse(Arena *arena, Diagnostics *diagnostics, const Source *source,
                      NodeVector items, DefinitionVector definitions) {
    Lowering lowering = start_lowering(arena, diagnostics, source);
    analyse_items(&lowering, items, definitions);
    return lowering.module;
}

void analyse_draft(Arena *arena, Diagnostics *diagnostics, const Source *source, NodeVector items,
                   DefinitionVector definitions, Draft *draft) {
    Lowering lowering = start_lowering(arena, diagnostics, source);
    lowering.scope.watch = &draft->watch;
    draft->module = lowering.module;
    analyse_items(&lowering, items, definitions);
    draft->is_sound = !diagnostics->reports;
    check_uncalled_procs(&lowering, items);
}

void find_occurrences(Diagnostics *diagnostics, NodeVector items, Occurrences *occurrences) {
    Scope scope = scope_make(occurrences->arena, NEW(occurrences->arena, StringSet));
    resolve_items(
        (Names){&scope, diagnostics, .is_builtin = is_builtin, .occurrences = occurrences}, items);
}
