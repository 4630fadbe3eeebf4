// Results put into words. Every format takes its prose from here; all of it is printable UTF-8.
#ifndef SPC_CLI_REPORT_WORDING_H
#define SPC_CLI_REPORT_WORDING_H

#include "cli/report/results.h"

// wording.c
const char *verdict_name(Verdict verdict);
const char *directive_word(const Directive *directive); // "assert", "check"...
// What a result's line begins with: its verdict, or its directive's word for a finished output.
const char *result_word(const Result *result);
// The label if there is one, or else the claim as written.
const char *obligation_name(Arena *arena, const Directive *directive);
// "2 hold, 0 fail, 1 undecided"
const char *tally_phrase(Arena *arena, Tally tally);
// The same for a whole run, which may be one part of a split.
const char *summary_phrase(Arena *arena, const Report *report);
// "partial: part 2 of 4, with 3 of the 12 observers"; "" if the directive is whole.
const char *part_phrase(Arena *arena, const Directive *directive);
// " [N = 3]" for a run of a sweep; otherwise "".
const char *sweep_phrase(Arena *arena, const Unit *unit);
// "for A, B; every prior", and what else qualifies a result; "" for `assert local`.
const char *scope_phrase(Arena *arena, const Directive *directive);
// What a result that holds rests on: why a negation holds, the wires, a distance, a seed. May be
// "".
const char *basis_phrase(Arena *arena, const Result *result);
// The part, the scope, the inferences and the basis together, as a heading has them. May be "".
const char *qualifiers_phrase(Arena *arena, const Result *result);
const char *distance_phrase(Arena *arena, const Judgement *judgement);
// "Send at line 9, i = 2": the rounds and calls that lead to a statement, outermost first. May be
// "".
const char *call_phrase(Arena *arena, const Module *module, const Directive *directive,
                        const Call *call);
// A caret under the user's line, the calls that led there, and the library's line if it is there.
void add_place(Text *text, const Module *module, const Directive *directive, Span span,
               const Call *call);
// "a, b and c", or past `most` names "a, b and 3 more".
const char *list_phrase(Arena *arena, StringVector names, size_t most);
// "A, B and outsider": the observers whose judgements have this verdict, from `first` on.
const char *observers_with(Arena *arena, const Result *result, Verdict verdict, size_t first);
// "A cannot", or "no one agent can" with this first word.
const char *performer_phrase(Arena *arena, const Violation *violation, const char *no);
const char *engine_names(Arena *arena, unsigned engines);
const char *route_names(Arena *arena, unsigned routes);

// inferences.c
// What spc took the directive to mean, where its text does not say. May be "".
const char *inference_phrase(Arena *arena, const Result *result);
// What a cheat may pick: variables, and the guards that she decides.
StringVector freedom_names(Arena *arena, const Freedom *freedom);
// The inputs that its means are taken over, as compact_names has them.
StringVector averaged_names(Arena *arena, const Directive *directive);

// numbers.c
enum { DIGITS_READ = 6 }; // of a decimal that is for the eye
// Exact if short, with a decimal beside it if that helps; otherwise near enough, and said to be so.
const char *readable(Arena *arena, Rat value);
// The same without the decimal beside it, for a cell of a table.
const char *readable_briefly(Arena *arena, Rat value);
const char *figure_string(Arena *arena, Figure figure);
// Of a finite one: to six digits, or its bounds if those are not known.
const char *figure_briefly(Arena *arena, Figure figure);

// lucks.c
// As `readable`, but "2/(2**61 - 1)" where it can.
const char *chance_string(Arena *arena, Rat chance);
// As figure_string, after "at most" or "at least" if it is a bound.
const char *bound_string(Arena *arena, Figure figure);
// These are empty if there is nothing to say. The second is for a check that holds.
const char *lucks_phrase(Arena *arena, const Directive *directive, Lucks lucks);
const char *bounds_phrase(Arena *arena, const Result *result);

// wrap.c: the text folded to a terminal's width, with code cut to a window around its caret.
const char *wrapped(Arena *arena, const char *text, size_t columns);

// undecided.c: what stood in the way of the judgement, and what may help.
void add_setbacks(Text *text, const Report *report, const Module *module,
                  const Directive *directive, const Judgement *judgement);

// probe_story.c: the probes that break a claim, and the shares that they need.
void add_probes(Text *text, const Module *module, const Directive *directive,
                const Probing *probing);
// The variable, the expression or the net that a probe is on.
const char *wire_name(Arena *arena, const Probe *probe);
// The names of its `behind`.
StringVector labels_behind(Arena *arena, const Probe *probe);

// runs.c
// "A, B", "everyone" or "no one"
const char *watchers_phrase(Arena *arena, const Module *module, Watchers watchers);
// "x = 3, at random", "reveals 5"
const char *entry_phrase(Arena *arena, const Module *module, const JournalEntry *entry);
// The entries alone, as a table.
void add_entries(Text *text, const Module *module, const Directive *directive,
                 const Journal *journal);
// With its start and its end.
void add_journal(Text *text, const Module *module, const Directive *directive,
                 const Journal *journal);

// reasons.c: indented lines that say why a result failed or is undecided; nothing if it holds.
void add_reasons(Text *text, const Report *report, const Module *module, const Result *result);
// The steps that give a secret away to the first observer for whom the result fails, or her lies.
typedef struct {
    Span span;
    const Call *call;
    bool is_lie;
} Blame;
typedef VECTOR(Blame) Blames;
Blames blames_of(Arena *arena, const Result *result);
static inline const char *blame_word(Blame blame) {
    return blame.is_lie ? "lie" : "leak";
}
const char *undecided_reason(Arena *arena, const Report *report, const Judgement *judgement);

// story.c
void add_story(Text *text, const Module *module, const Directive *directive,
               const Observer *observer, const Counterexample *example);

// exploit_story.c
void add_exploit(Text *text, const Module *module, const Directive *directive,
                 const Observer *cheat, const Exploit *exploit);
// Whether a report points at this deed: a lie, or the last pick if none is known to be one.
bool is_marked(const Exploit *exploit, size_t deed);

// "starts with x = 1": what sets one case of an example apart from the others.
const char *case_phrase(Arena *arena, const Module *module, const Counterexample *example,
                        size_t which);

// tables.c
// "a[0..2] = [0, 1, 1], b = 2". With `varies`, which has a flag for each setting, those that are
// set.
const char *compact_state(Arena *arena, const Module *module, State state, const bool *varies,
                          bool wanted);
// "a[0..2]", "b": neighbouring elements of an array get one name.
StringVector compact_names(Arena *arena, CellVector cells);
// For each hidden setting of the table: whether it, or its array, differs between the rows shown.
const bool *varying_settings(Arena *arena, const Table *table);
void add_table(Text *text, const Module *module, const Judgement *judgement);
void add_profile(Text *text, const PrivacyProfile *profile);
void add_simulator(Text *text, const Judgement *judgement);

#endif
