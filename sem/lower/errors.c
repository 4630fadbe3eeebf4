// Errors during lowering.
#include "base/budget.h"
#include "sem/lower/lower.h"

enum { WIDEST_EXCERPT = 40 };

Diagnostic *lower_error(Lowering *lowering, Span span, const char *format, ...) {
    Text message = {.arena = lowering->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    Diagnostic *error =
        diagnose(lowering->diagnostics, SEVERITY_ERROR, span, "%s", text_string(&message));
    note_calls(lowering->diagnostics, error, lowering->module, lowering->call);
    return error;
}

void lower_give_up(Lowering *lowering, Span span, const char *message) {
    Diagnostic *limit = diagnose(lowering->limits, SEVERITY_LIMIT, span, "%s", message);
    note_calls(lowering->limits, limit, lowering->module, lowering->call);
    budget_stop(STOP_GAVE_UP);
}

const char *lower_excerpt(Lowering *lowering, Span span) {
    return span_excerpt(lowering->arena, span, WIDEST_EXCERPT);
}

Names names_in_sight(Lowering *lowering) {
    return (Names){&lowering->scope, lowering->diagnostics, lowering->later, is_builtin};
}

void report_unknown_name(Lowering *lowering, const Node *name, const char *what) {
    const Names names = names_in_sight(lowering);
    lowering->unknown_names++;
    note_calls(lowering->diagnostics, diagnose_unknown_name(&names, name, what), lowering->module,
               lowering->call);
}
