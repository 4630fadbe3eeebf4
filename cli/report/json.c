// `--format json`. docs/cli.md describes the fields; those that have been released never change.
#include "cli/report/json.h"

static json_t *json_diagnostics(const Unit *unit) {
    json_t *list = json_array();
    for (size_t i = 0; i < unit->diagnostics.list.count; i++) {
        const Diagnostic *diagnostic = unit->diagnostics.list.items[i];
        json_t *object = json_pack("{ss}", "severity", severity_name(diagnostic->severity)),
               *notes = json_array();
        json_object_update_new(object, json_stretch(unit->path, diagnostic->span));
        put(object, "message", json_text(diagnostic->message));
        for (size_t n = 0; n < diagnostic->notes.count; n++) {
            json_t *note = json_stretch(unit->path, diagnostic->notes.items[n].span);
            put(note, "message", json_text(diagnostic->notes.items[n].message));
            json_array_append_new(notes, note);
        }
        put(object, "notes", notes);
        json_array_append_new(list, object);
    }
    return list;
}

static json_t *json_hyper(const Writer *writer, const Table *table) {
    json_t *inners = json_array();
    for (size_t i = 0; i < table->inners.count; i++) {
        const Inner *inner = &table->inners.items[i];
        json_t *hidden = json_array();
        for (size_t s = 0; s < inner->hidden.count; s++)
            json_array_append_new(
                hidden, json_pack("{so so so}", "probability",
                                  json_exact(writer, inner->hidden.items[s].probability), "decimal",
                                  json_decimal(writer, inner->hidden.items[s].probability), "state",
                                  json_state(writer, inner->hidden.items[s].state)));
        json_array_append_new(inners,
                              json_pack("{so so so so so}", "probability",
                                        json_exact(writer, inner->probability), "decimal",
                                        json_decimal(writer, inner->probability), "observation",
                                        json_text(inner->observation), "visible",
                                        json_state(writer, inner->visible), "hidden", hidden));
    }
    return inners;
}

static json_t *json_certificate(const Writer *writer, const Simulator *simulator) {
    json_t *entries = json_array();
    for (size_t i = 0; i < simulator->matrix.count; i++) {
        const Transfer transfer = simulator->matrix.items[i];
        json_array_append_new(entries, json_pack("{so so so}", "row", json_count(transfer.to),
                                                 "column", json_count(transfer.from), "value",
                                                 json_exact(writer, transfer.share)));
    }
    json_t *object = json_pack("{so so so}", "rows", json_strings(simulator->impl_labels),
                               "columns", json_strings(simulator->spec_labels), "entries", entries);
    if (simulator->recipe.count) put(object, "recipe", json_strings(simulator->recipe));
    return object;
}

static void put_figure(const Writer *writer, json_t *object, Figure figure) {
    put(object, "value", json_string(figure.text));
    if (figure.is_finite_number) put(object, "decimal", json_decimal(writer, figure.near));
    if (!figure.exact || figure.side) put(object, "exact", json_false());
    if (figure.side) put(object, "bound", json_string(figure.side > 0 ? "upper" : "lower"));
    if (figure.lower) put(object, "lower", json_string(figure.lower));
    if (figure.lower) put(object, "upper", json_string(figure.upper));
    if (figure.closed_form) put(object, "closed_form", json_string(figure.closed_form));
}

static json_t *json_measures(const Writer *writer, const Directive *directive,
                             const Judgement *judgement) {
    json_t *list = json_array();
    for (size_t i = 0; i < judgement->measures.count; i++) {
        const char *name =
            directive->by ? (i ? "implementation" : "specification")
            : judgement->table
                ? measure_name(shown_measure(i))
                : span_excerpt(writer->arena, directive->measures.items[i]->span, INT32_MAX);
        json_t *object = json_pack("{so}", "measure", json_text(name));
        put_figure(writer, object, judgement->measures.items[i]);
        json_array_append_new(list, object);
    }
    return list;
}

// An error leaves an obligation undecided; the diagnostics say why.
static json_t *json_verdict(Verdict verdict) {
    return json_string(verdict_name(verdict == VERDICT_ERROR ? VERDICT_UNDECIDED : verdict));
}

static json_t *json_neighbours(const Writer *writer, const Neighbours *neighbours) {
    json_t *(*likelihood)(const Writer *, Rat) = neighbours->is_rounded ? json_decimal : json_exact;
    json_t *object = json_pack(
        "{so s[oo] so s[oo]}", "measure",
        json_text(span_excerpt(writer->arena, neighbours->measure, INT32_MAX)), "states",
        json_state(writer, neighbours->states[0]), json_state(writer, neighbours->states[1]),
        "observation", json_text(neighbours->observation), "likelihoods",
        likelihood(writer, neighbours->likelihoods[0]),
        likelihood(writer, neighbours->likelihoods[1]));
    if (neighbours->is_rounded) put(object, "exact", json_false());
    if (neighbours->is_derived) put(object, "derived", json_true());
    if (neighbours->repeats > 1) put(object, "repeats", json_count(neighbours->repeats));
    if (neighbours->other_parts) put(object, "other_parts", json_count(neighbours->other_parts));
    return object;
}

static json_t *json_profile(const Writer *writer, const PrivacyProfile *profile) {
    json_t *list = json_array();
    for (size_t i = 0; i < profile->count; i++) {
        json_t *point =
            json_pack("{so}", "epsilon", json_decimal(writer, profile->items[i].epsilon));
        put_figure(writer, point, profile->items[i].delta);
        json_array_append_new(list, point);
    }
    return list;
}

static void append(json_t *object, const char *key, json_t *item) {
    if (!json_object_get(object, key)) put(object, key, json_array());
    json_array_append_new(json_object_get(object, key), item);
}

static json_t *json_luck(const Writer *writer, const Luck *luck) {
    const char *path = writer->module->source->path;
    json_t *object = json_place(path, luck->span);
    put(object, "chance", json_exact(writer, luck->chance));
    if (luck->is_averaged) put(object, "averaged", json_true());
    if (luck->user_span.source != luck->span.source)
        put(object, "called_at", json_place(path, luck->user_span));
    return object;
}

static void put_findings(const Writer *writer, json_t *object, const Judgement *judgement) {
    static const char *const bases[] = {
        [BASIS_EXACT] = "exact",     [BASIS_UPPER_BOUND] = "upper", [BASIS_LOWER_BOUND] = "lower",
        [BASIS_SIMULATOR] = "upper", [BASIS_RESULTS] = "lower",     [BASIS_GUESS] = "lower",
        [BASIS_CONTRACTS] = "upper", [BASIS_LUCK] = "upper",        [BASIS_ATTACK] = "lower"};
    for (size_t i = 0; i < judgement->probings.count; i++)
        append(object, "probing", json_probing(writer, judgement->probings.items[i]));
    for (size_t i = 0; i < judgement->uniformities.count; i++)
        append(object, "uniformity", json_uniformity(writer, &judgement->uniformities.items[i]));
    if (judgement->power_up.count) put(object, "power_up", json_state(writer, judgement->power_up));
    for (size_t i = 0; i < judgement->neighbours.count; i++)
        append(object, "neighbours", json_neighbours(writer, judgement->neighbours.items[i]));
    for (size_t i = 0; i < judgement->lucks.count; i++)
        append(object, "charges", json_luck(writer, &judgement->lucks.items[i]));
    if (judgement->instance) put(object, "instance", json_text(judgement->instance->label));
    if (judgement->basis)
        put(object, "distance",
            json_pack("{so so ss}", "value", json_exact(writer, judgement->distance), "decimal",
                      json_decimal(writer, judgement->distance), "bound", bases[judgement->basis]));
}

static json_t *json_uses(Uses uses) {
    json_t *object = json_object();
    for (size_t i = 0; i < uses.count; i++)
        put(object, uses.items[i].name, json_count(uses.items[i].count));
    return object;
}

static json_t *json_stats(const Writer *writer, const Judgement *judgement) {
    json_t *stats =
        json_pack("{ss ss sf}", "engine", engine_names(writer->arena, judgement->engines), "routes",
                  route_names(writer->arena, judgement->routes), "seconds", judgement->seconds);
    put(stats, "tactics", json_uses(judgement->tactics));
    put(stats, "rules", json_uses(judgement->rules));
    put(stats, "spot_checks", json_count(judgement->points));
    for (size_t i = 0; i < judgement->contracts.count; i++) {
        const ContractUse use = judgement->contracts.items[i];
        append(stats, "contracts",
               json_pack("{so so so}", "proc", json_text(use.name), "calls", json_count(use.calls),
                         "shapes", json_count(use.shapes)));
    }
    return stats;
}

static void put_freedoms(const Writer *writer, json_t *object, const Observer *observer) {
    for (size_t i = 0; i < writer->directive->freedoms.count; i++) {
        const Freedom *freedom = &writer->directive->freedoms.items[i];
        if (freedom->observer == observer->name)
            append(object, "picks",
                   json_pack("{ss sb so}", "in", freedom->role, "reveals", freedom->reveals,
                             "names", json_strings(freedom_names(writer->arena, freedom))));
    }
}

static json_t *json_judgement(const Writer *writer, const Result *result, size_t number) {
    const Judgement *judgement = &result->judgements[number];
    json_t *object = json_pack("{so}", "observer",
                               result->directive->observers.count
                                   ? json_text(result_observer(result, number)->name)
                                   : json_null());
    if (!directive_is_output(result->directive) || judgement->verdict != VERDICT_HOLDS)
        put(object, "verdict", json_verdict(judgement->verdict));
    if (judgement->verdict == VERDICT_UNDECIDED)
        put(object, "reason",
            json_text(undecided_reason(writer->arena, writer->report, judgement)));
    if (judgement->value.text) put_figure(writer, object, judgement->value);
    if (judgement->journal && judgement->journal->has_start)
        put(object, "run", json_run(writer, judgement->journal));
    if (judgement->table) put(object, "hyper", json_hyper(writer, judgement->table));
    if (judgement->profile) put(object, "profile", json_profile(writer, judgement->profile));
    if (judgement->measures.count)
        put(object, "measures", json_measures(writer, result->directive, judgement));
    if (judgement->example)
        put(object, "counterexample", json_counterexample(writer, judgement->example));
    if (judgement->exploit) put(object, "exploit", json_exploit(writer, judgement->exploit));
    put_freedoms(writer, object, result_observer(result, number));
    if (judgement->holds_alone) put(object, "holds_alone", json_true());
    if (judgement->simulator)
        put(object, "certificate", json_certificate(writer, judgement->simulator));
    put_findings(writer, object, judgement);
    if (writer->report->options.stats) put(object, "stats", json_stats(writer, judgement));
    return object;
}

static void put_inferences(const Writer *writer, json_t *object, const Result *result) {
    const char *inferred = inference_phrase(writer->arena, result);
    if (!*inferred) return;
    put(object, "inferred", json_text(inferred));
    const StringVector averaged = averaged_names(writer->arena, result->directive);
    if (averaged.count) put(object, "averaged_over", json_strings(averaged));
    for (size_t i = 0; i < result->directive->devices.count; i++)
        append(object, "instances", json_device(result->directive->devices.items[i]));
    for (size_t i = 0; i < result->directive->readings.count; i++) {
        const TableReading *reading = result->directive->readings.items[i];
        append(object, "tables",
               json_pack("{so so so so so so}", "path", json_text(reading->path), "rows",
                         json_count(reading->rows), "columns", json_count(reading->columns),
                         "header", json_count(reading->header), "labels",
                         json_count(reading->labels), "words", json_strings(reading->words)));
    }
}

static json_t *json_result(const Writer *writer, const Result *result) {
    const Directive *directive = result->directive;
    const Position position = span_start(directive->span);
    json_t *judgements = json_array();
    json_t *object = json_pack("{ss so so so}", "kind", directive_word(directive), "line",
                               json_count(position.line), "column", json_count(position.column),
                               "text", json_text(directive->text));
    if (directive->label) put(object, "label", json_text(directive->label));
    if (!is_finished_output(result)) put(object, "verdict", json_verdict(result->verdict));
    if (directive->split.count)
        put(object, "partial",
            json_pack("{so so so sb}", "part", json_count(directive->split.number + 1), "of",
                      json_count(directive->split.count), "observers_left_out",
                      json_count(directive->observers_left_out), "probes",
                      directive->splits_probes));
    for (size_t i = 0; directive->kind != DIRECTIVE_LOCAL && i < result->observer_count; i++)
        json_array_append_new(judgements, json_judgement(writer, result, i));
    put(object, "views", judgements);
    Text reasons = {.arena = writer->arena};
    add_reasons(&reasons, writer->report, writer->module, result);
    if (reasons.length) put(object, "explanation", json_text(text_string(&reasons)));
    const char *scope = scope_phrase(writer->arena, directive),
               *basis = basis_phrase(writer->arena, result);
    if (*scope) put(object, "scope", json_text(scope));
    if (*basis) put(object, "basis", json_text(basis));
    put_inferences(writer, object, result);
    if (result->attack_path) put(object, "attack", json_text(result->attack_path));
    if (result->waves_path) put(object, "waveforms", json_text(result->waves_path));
    return object;
}

// The files are printed as they come, since a hyper-distribution can be long.
typedef struct {
    size_t files;
} JsonDraft;

static const char *const OPENING = "{\n \"version\": 1,\n \"files\": [";

static void add_file(Report *report, const Unit *unit) {
    Writer writer = {arena_new(), report, unit->module, NULL};
    json_t *results = json_array(), *swept = json_object();
    for (size_t r = 0; r < unit->results.count; r++) {
        writer.directive = unit->results.items[r].directive;
        json_array_append_new(results, json_result(&writer, &unit->results.items[r]));
    }
    json_t *file = json_pack("{so so so}", "path", json_text(unit->path), "diagnostics",
                             json_diagnostics(unit), "results", results);
    for (size_t i = 0; i < unit->swept.count; i++)
        put(swept, unit->swept.items[i].name, json_text(unit->swept.items[i].text));
    if (unit->swept.count) json_object_set(file, "sweep", swept);
    json_decref(swept);
    printf("%s\n  ", DRAFT(report, JsonDraft)->files++ ? "," : OPENING);
    print_and_release(file, 2);
    arena_free(writer.arena);
}

static void finish_json(Report *report) {
    printf("%s],\n \"diagnostics\": ", DRAFT(report, JsonDraft)->files ? "\n " : OPENING);
    print_and_release(json_diagnostics(&report->general), 1);
    printf("\n}\n");
}

const ReportFormat json_format = {add_file, finish_json};
