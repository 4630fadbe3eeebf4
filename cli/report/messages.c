// What a sequence chart shows: the observations of a leak, the steps of a run, or a cheat's deeds.
#include "cli/report/chart.h"

enum { MOST_OBSERVATIONS = 12, MOST_STEPS = 30, WIDEST_STATE = 200 };

// A probe shows a bare value, which means little without its wire.
static const char *event_text(Arena *arena, const Judgement *judgement, const Event *event) {
    for (size_t p = 0; p < judgement->probings.count; p++)
        for (size_t i = 0; i < judgement->probings.items[p]->probes.count; i++) {
            const Probe *probe = &judgement->probings.items[p]->probes.items[i];
            if (!probe->net && probe->call == event->call &&
                span_contains(probe->span, event->span) && span_contains(event->span, probe->span))
                return string_format(arena, "%s: %s", wire_name(arena, probe), event->text);
        }
    return event->text;
}

static const char *leak_caption(Arena *arena, const Counterexample *example, size_t which) {
    if (example->story != STORY_PAIR) return "These messages point to it.";
    if (rat_is_zero(example->likelihoods[which])) return "These messages cannot happen in it.";
    return string_format(
        arena, "These messages take her belief in it from 1/2 to %s. They have probability %s.",
        readable(arena, example->cases.items[which].belief),
        readable(arena, example->likelihoods[which]));
}

static void add_leak(Text *text, Chart chart, const Judgement *judgement, size_t which) {
    Arena *arena = text->arena;
    const Counterexample *example = judgement->example;
    const bool is_possible =
        example->story != STORY_PAIR || !rat_is_zero(example->likelihoods[which]);
    const size_t first =
        example->culprit < MOST_OBSERVATIONS ? 0 : example->culprit + 1 - MOST_OBSERVATIONS;
    chart.total = example->events.count;
    for (size_t i = first; i < chart.total && i < first + MOST_OBSERVATIONS; i++) {
        const Event *event = &example->events.items[i];
        PUSH(arena, chart.messages,
             (Message){event->performer, event->shows, event_text(arena, judgement, event),
                       event->span, event->call,
                       i != example->culprit ? ROLE_PLAIN
                       : is_possible         ? ROLE_LEAK
                                             : ROLE_IMPOSSIBLE});
    }
    add_chart(text, &chart,
              string_format(arena, "Run (%zu) %s", which + 1,
                            case_phrase(arena, chart.module, example, which)),
              leak_caption(arena, example, which));
}

static bool is_message(const JournalEntry *entry) {
    const Watchers watchers = entry->watchers;
    return watchers.everyone || watchers.count > 1 ||
           (watchers.count && watchers.agents[0] != entry->performer);
}

// A long run keeps only the steps that show something to another agent.
static void add_steps(Text *text, Chart chart, const Journal *journal, const char *title) {
    Arena *arena = text->arena;
    const size_t end = journal->left_out ? journal->cut_at : journal->entries.count;
    size_t messages = 0;
    for (size_t i = 0; i < end; i++) messages += is_message(&journal->entries.items[i]);
    chart.total = journal->entries.count + journal->left_out;
    for (size_t i = 0; i < end && chart.messages.count < MOST_STEPS; i++) {
        const JournalEntry *entry = &journal->entries.items[i];
        if (chart.total > MOST_STEPS && messages && !is_message(entry)) continue;
        CellVector shows = {0};
        PUSH(arena, shows,
             arena_copy(arena, &(Cell){.watchers = entry->watchers}, 1, sizeof(Cell)));
        PUSH(arena, chart.messages,
             (Message){entry->performer, shows, entry_phrase(arena, chart.module, entry),
                       entry->span, entry->call});
    }
    if (!chart.messages.count) return;
    const char *final = compact_state(arena, chart.module, journal->end, NULL, true);
    add_chart(text, &chart, title,
              string_format(arena, "%s%s%sEach step starts at whoever can take it.",
                            *final ? "It ends with " : "", string_clip(arena, final, WIDEST_STATE),
                            *final ? ". " : ""));
}

// A long run is drawn up to a little after its first lie.
static void add_deeds(Text *text, Chart chart, const Exploit *exploit) {
    Arena *arena = text->arena;
    size_t lie = 0;
    while (lie < exploit->deeds.count && !is_marked(exploit, lie)) lie++;
    const size_t first = lie < MOST_STEPS || lie == exploit->deeds.count ? 0 : lie - MOST_STEPS / 2;
    chart.total = exploit->deeds.count;
    for (size_t i = first; i < chart.total && i < first + MOST_STEPS; i++) {
        const Deed *deed = &exploit->deeds.items[i];
        const Event *event = &deed->event;
        const char *label = deed->is_lie
                                ? string_format(arena, "%s, not %s", event->text, deed->honest)
                                : event->text;
        PUSH(arena, chart.messages,
             (Message){event->performer, event->shows, label, event->span, event->call,
                       is_marked(exploit, i) ? ROLE_LIE : ROLE_PLAIN});
    }
    if (chart.messages.count)
        add_chart(text, &chart, "One run of the attack",
                  "It has what the cheats see, and what they pick.");
}

void add_sequence_charts(Text *text, const Module *module, const Result *result, size_t observer) {
    const Judgement *judgement = &result->judgements[observer];
    const Counterexample *example = judgement->example;
    Chart chart = {module, result->directive,
                   result->directive->observers.count ? result_observer(result, observer) : NULL};
    Text charts = {.arena = text->arena};
    if (judgement->journal)
        add_steps(&charts, chart, judgement->journal,
                  chart.observer
                      ? string_format(text->arena, "One run, as %s sees it", chart.observer->name)
                      : "One run");
    for (size_t which = 0; example && example->events.count && which < example->cases.count;
         which++)
        if (example->story == STORY_PAIR || which == example->favoured)
            add_leak(&charts, chart, judgement, which);
    if (judgement->exploit) add_deeds(&charts, chart, judgement->exploit);
    chart.observer = NULL;
    if (example && example->runs[1])
        add_steps(&charts, chart, example->runs[1], "A run that goes wrong");
    if (charts.length)
        text_printf(text, "<div class=\"pictures\">%s</div>\n", text_string(&charts));
}
