// Errors and limits during lowering.
#include "base/budget.h"
#include "base/limits.h"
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

void lower_charge(Lowering *lowering, Span span, size_t steps) {
    if (steps > lowering->step_limit - lowering->steps)
        lower_give_up(lowering, span,
                      string_format(lowering->arena,
                                    "too large once loops and calls are unrolled: "
                                    "the limit is %zu steps",
                                    lowering->step_limit));
    lowering->steps += steps;
    budget_tick(steps);
}

void lower_descend(Lowering *lowering, Span span) {
    lower_charge(lowering, span, 1);
    if (++lowering->depth > LIMIT_NESTING)
        lower_give_up(lowering, span,
                      string_format(lowering->arena,
                                    "nested too deeply through calls: the limit is %d levels",
                                    LIMIT_NESTING));
}

void lower_ascend(Lowering *lowering) {
    lowering->depth--;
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
