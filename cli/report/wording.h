// Results put into words. Every format takes its prose from here; all of it is printable UTF-8.
#ifndef SPC_CLI_WORDS_H
#define SPC_CLI_WORDS_H

#include "cli/report/results.h"

// wording.c
const char *verdict_name(Verdict verdict);
const char *directive_word(const Directive *directive); // "assert", "check"...
// The label if there is one, or else the claim as written.
const char *obligation_name(Arena *arena, const Directive *directive);
// Exact if short; otherwise near enough to read, and said to be so.
const char *readable(Arena *arena, Rat value);
const char *figure_string(Arena *arena, Figure figure);
// "A, B and outsider": the observers whose views have this verdict, from `first` on.
const char *observers_with(Arena *arena, const Result *result, Verdict verdict, size_t first);
// "line 7", or "lib.sp:7" in another file.
const char *line_name(Arena *arena, const Module *module, Span span);
// A line for each of the innermost calls and rounds that led to a statement.
void add_calls(Text *text, const Module *module, const Directive *directive, const Call *call);
const char *engine_names(Arena *arena, unsigned engines);
const char *route_names(Arena *arena, unsigned routes);

// reasons.c: indented lines that say why a result failed or is undecided; nothing if it holds.
void add_reasons(Text *text, const Report *report, const Module *module, const Result *result);
const char *undecided_reason(Arena *arena, const Report *report, const View *view);

// story.c
void add_story(Text *text, const Module *module, const Directive *directive,
               const Observer *observer, const Counterexample *example);

// tables.c
void add_table(Text *text, const Module *module, const View *view);
void add_simulator(Text *text, const View *view);

#endif
