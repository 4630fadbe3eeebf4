// Runs, counterexamples and exploits as JSON.
#include "cli/report/json.h"

static json_t *json_step(const Writer *writer, const JournalEntry *entry) {
    static const char *const kinds[] = {[ENTRY_ASSIGNMENT] = "assignment",
                                        [ENTRY_REVEAL] = "reveal",
                                        [ENTRY_BRANCH] = "branch",
                                        [ENTRY_TEST] = "loop"};
    const StringVector agents = writer->module->agents;
    json_t *step = json_place(writer->module->source->path, entry->span), *watchers = json_array();
    for (size_t i = 0; i < entry->watchers.count; i++)
        json_array_append_new(watchers, json_text(agents.items[entry->watchers.agents[i]]));
    put(step, "kind", json_string(kinds[entry->kind]));
    put(step, "calls",
        json_text(call_phrase(writer->arena, writer->module, writer->directive, entry->call)));
    put(step, "public", json_boolean(entry->watchers.everyone));
    put(step, "seen_by", watchers);
    if (entry->performer != NO_AGENT) put(step, "by", json_text(agents.items[entry->performer]));
    put(step, "random", json_boolean(entry->is_random));
    if (entry->kind == ENTRY_ASSIGNMENT)
        put(step, "sets", json_state(writer, entry->settings));
    else
        put(step, "shows", json_strings(entry->values));
    return step;
}

json_t *json_run(const Writer *writer, const Journal *journal) {
    json_t *steps = json_array();
    for (size_t i = 0; i < journal->entries.count; i++)
        json_array_append_new(steps, json_step(writer, &journal->entries.items[i]));
    json_t *run =
        json_pack("{so so}", "initial", json_state(writer, journal->start), "steps", steps);
    if (journal->left_out)
        put(run, "cut",
            json_pack("{so so}", "at", json_count(journal->cut_at), "steps",
                      json_count(journal->left_out)));
    if (journal->has_end) put(run, "final", json_state(writer, journal->end));
    return run;
}

static json_t *json_cases(const Writer *writer, const Counterexample *example) {
    json_t *cases = json_array();
    for (size_t k = 0; k < example->cases.count; k++) {
        const Case *which = &example->cases.items[k];
        json_t *object = json_object(), *prizes = json_array();
        if (example->cases_by_start)
            put(object, "initial", json_state(writer, example->starts.items[which->start].state));
        put(object, "final", json_state(writer, which->final));
        for (size_t g = 0; g < example->guess_count; g++)
            json_array_append_new(
                prizes,
                json_exact(writer, rat_of_int(example->prizes[g * example->cases.count + k])));
        put(object, "prizes", prizes);
        if (example->story != STORY_FUNCTIONAL)
            put(object, "belief", json_exact(writer, which->belief));
        if (example->story == STORY_PAIR)
            put(object, "likelihood", json_exact(writer, example->likelihoods[k]));
        json_array_append_new(cases, object);
    }
    return cases;
}

static json_t *json_prior(const Writer *writer, Starts starts) {
    json_t *prior = json_array();
    for (size_t i = 0; i < starts.count; i++)
        json_array_append_new(prior, json_pack("{so so}", "probability",
                                               json_exact(writer, starts.items[i].probability),
                                               "state", json_state(writer, starts.items[i].state)));
    return prior;
}

json_t *json_counterexample(const Writer *writer, const Counterexample *example) {
    static const char *const stories[] = {"functional", "pair", "gain", "distance"};
    json_t *prior = json_prior(writer, example->starts), *events = json_array();
    for (size_t i = 0; i < example->events.count; i++) {
        json_t *event = json_place(writer->module->source->path, example->events.items[i].span);
        put(event, "sees", json_text(example->events.items[i].text));
        put(event, "calls",
            json_text(call_phrase(writer->arena, writer->module, writer->directive,
                                  example->events.items[i].call)));
        put(event, "culprit", json_boolean(i == example->culprit));
        json_array_append_new(events, event);
    }
    const Rat spec = example->reversed ? example->leakier : example->safer,
              impl = example->reversed ? example->safer : example->leakier;
    json_t *object =
        json_pack("{ss sb sb so so so so so so so}", "kind", stories[example->story], "reversed",
                  example->reversed, "replayed", example->replayed, "prior", prior, "cases",
                  json_cases(writer, example), "observations", events, "specification",
                  json_exact(writer, spec), "implementation", json_exact(writer, impl),
                  "specification_decimal", json_decimal(writer, spec), "implementation_decimal",
                  json_decimal(writer, impl));
    if (example->is_bound || example->origin == ORIGIN_UNROLLED) put(object, "bounds", json_true());
    if (example->runs[0]) {
        put(object, "expected", json_state(writer, example->runs[0]->end));
        put(object, "run", json_run(writer, example->runs[1]));
    }
    if (example->story == STORY_DISTANCE)
        put(object, "top_prize", json_exact(writer, rat_of_int(example->top_prize)));
    return object;
}

static json_t *json_deed(const Writer *writer, const Deed *deed) {
    static const char *const kinds[] = {[DEED_SEES] = "sees",
                                        [DEED_SENDS] = "sends",
                                        [DEED_ANSWERS] = "answers",
                                        [DEED_DECIDES] = "decides"};
    const Event *event = &deed->event;
    json_t *object = json_place(writer->module->source->path, event->span);
    put(object, "kind", json_string(kinds[deed->kind]));
    put(object, "text", json_text(event->text));
    put(object, "calls",
        json_text(call_phrase(writer->arena, writer->module, writer->directive, event->call)));
    if (deed->honest) put(object, "in_place_of", json_text(deed->honest));
    if (deed->kind != DEED_SEES) put(object, "lie", json_boolean(deed->is_lie));
    return object;
}

json_t *json_exploit(const Writer *writer, const Exploit *exploit) {
    json_t *deeds = json_array(), *bet = json_array(), *slips = json_array();
    for (size_t i = 0; i < exploit->deeds.count; i++)
        json_array_append_new(deeds, json_deed(writer, &exploit->deeds.items[i]));
    json_t *object = json_pack("{so}", "run", deeds);
    for (size_t i = 0; i < exploit->endings.count; i++) {
        const Ending *ending = &exploit->endings.items[i];
        json_array_append_new(bet,
                              json_pack("{so so so}", "initial", json_state(writer, ending->start),
                                        "final", json_state(writer, ending->final), "prize",
                                        json_exact(writer, ending->prize)));
    }
    if (exploit->abort.cell) json_array_append_new(slips, json_string("no-abort"));
    if (exploit->dealt.span.source) json_array_append_new(slips, json_string("dealt-late"));
    json_t *duel = json_pack("{sb so so so so so}", "reversed", exploit->reversed, "prior",
                             json_prior(writer, exploit->starts), "bet", bet, "wins",
                             json_exact(writer, exploit->real), "wins_if_simulated",
                             json_exact(writer, exploit->ideal), "slips", slips);
    if (exploit->tell) put(duel, "wager", json_text(exploit->tell));
    if (exploit->is_bound) put(object, "optimal", json_false());
    if (exploit->measure)
        put(object, "measure",
            json_text(span_excerpt(writer->arena, exploit->measure->span, INT32_MAX)));
    else
        json_object_update(object, duel);
    json_decref(duel);
    return object;
}
