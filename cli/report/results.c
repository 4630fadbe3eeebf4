// Looking things up in the results, and counting them.
#include "cli/report/results.h"

const Observer *result_observer(const Result *result, size_t position) {
    return observer_at(result->directive, position);
}

size_t first_observer_with(const Result *result, Verdict verdict) {
    size_t at = 0;
    while (at < result->observer_count && result->judgements[at].verdict != verdict) at++;
    return at;
}

void tally_unit(Tally *tally, const Unit *unit) {
    tally->results += unit->results.count;
    for (size_t i = 0; i < unit->diagnostics.list.count; i++) {
        tally->errors += unit->diagnostics.list.items[i]->severity == SEVERITY_ERROR;
        tally->limits += unit->diagnostics.list.items[i]->severity == SEVERITY_LIMIT;
    }
    for (size_t r = 0; r < unit->results.count; r++) {
        const Result *result = &unit->results.items[r];
        if (result->judgements && !is_finished_output(result)) tally->verdicts[result->verdict]++;
    }
}

bool is_finished_output(const Result *result) {
    return directive_is_output(result->directive) && result->verdict == VERDICT_HOLDS;
}

Tally tally_report(const Report *report) {
    Tally tally = report->tally;
    tally_unit(&tally, &report->general);
    return tally;
}

Verdict worst_verdict(Tally tally) {
    if (tally.errors || tally.verdicts[VERDICT_ERROR]) return VERDICT_ERROR;
    if (tally.verdicts[VERDICT_FAILS]) return VERDICT_FAILS;
    return tally.verdicts[VERDICT_UNDECIDED] || tally.limits ? VERDICT_UNDECIDED : VERDICT_HOLDS;
}
