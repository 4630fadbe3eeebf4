// Checks the procs that nothing calls, for an editor. Each is lowered with parameters of which
// nothing is known, as if their declarations had had errors: whatever depends on one is passed over
// in silence, so what is reported is wrong in every call that reaches it.
#include "sem/lower/lower.h"

static void check_proc(Lowering *lowering, const Binding *proc) {
    const Node *parameters = child(proc->routine, 1);
    lowering->directive =
        arena_copy(lowering->arena, &(Directive){.kind = DIRECTIVE_RUN, .span = proc->name->span},
                   1, sizeof(Directive));
    lowering->program = NEW(lowering->arena, Program);
    lowering->program->span = proc->routine->span;
    lowering->meter = (Meter){0};
    const Sight outer = scope_enter_routine(&lowering->scope, proc);
    for (size_t i = 0; i < child_count(parameters); i++)
        scope_declare(&lowering->scope, (Binding){BINDING_UNKNOWN, child(child(parameters, i), 0),
                                                  .is_read_only = child(parameters, i)->kind ==
                                                                  NODE_PLAIN_PARAMETER});
    lower_to_block(lowering, child(proc->routine, 2));
    scope_leave(&lowering->scope, outer);
}

// Later procs come first, since they may call earlier ones with arguments that are known.
void check_uncalled_procs(Lowering *lowering, NodeVector items) {
    lowering->space = SPACE_LOCAL;
    lowering->wants_contracts = lowering->has_cheats = false;
    lowering->has_unknown_parameters = true;
    for (size_t i = items.count; i-- > 0;) {
        const Node *item = items.items[i];
        if (item->kind != NODE_PROC || item->span.source != lowering->module->source) continue;
        const Binding *proc = scope_find(&lowering->scope, child(item, 0)->text);
        if (proc->routine == item && !proc->called) check_proc(lowering, proc);
    }
}
