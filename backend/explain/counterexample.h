// Why a refinement fails, in terms of the source. Any engine can produce one; reports and attack
// files are made from it. It lives in the halt's arena, so it outlives the engine's work.
#ifndef SPC_BACKEND_EXPLAIN_COUNTEREXAMPLE_H
#define SPC_BACKEND_EXPLAIN_COUNTEREXAMPLE_H

#include "backend/explain/journal.h"

typedef enum {
    STORY_FUNCTIONAL, // one case, whose probability differs
    STORY_PAIR,       // two cases, which the leakier program helps her tell apart
    STORY_GAIN,       // a game over several cases, which it helps her win
    STORY_DISTANCE, // such a game, at a prior of its own, that shows how far apart the programs are
} Story;

// A set of runs: those from one start, if there are starts, that end with these values.
typedef struct {
    size_t start;
    State final;
    Rat belief; // her belief in it after the events; in a pair, starting from even odds
} Case;

typedef struct {
    Span span; // no place for what she sees at the start
    const Call *call;
    const char *text;       // "the 'then' branch runs", "x = 1"
    Rat belief;             // in one of the cases afterwards, as far as it is known
    bool is_test, is_round; // of a loop; and the loop goes on
    size_t performer;       // see performer_of
    CellVector shows;       // their watchers get it; it is empty if everyone does
} Event;

typedef VECTOR(Event) Events;

// How an example was found, if it has not been replayed.
typedef enum {
    ORIGIN_DIAGRAMS,
    ORIGIN_ALGEBRA,  // and confirmed by single runs of the programs
    ORIGIN_UNMASKED, // in what was left once the masks had been removed
    ORIGIN_COUNTED,  // on the bits that the probes show
    ORIGIN_UNROLLED, // with the late rounds of a loop unseen in one program, and shown in the other
} Origin;

typedef struct {
    Story story;
    Origin origin;
    bool reversed;       // it is the specification that leaks more, or the converse that fails
    bool replayed;       // the explicit engine and the checker have confirmed it
    Starts starts;       // the prior; none means the directive's own
    bool cases_by_start; // each case belongs to one start
    bool is_bound;       // the larger of `safer` and `leakier` may be larger still
    VECTOR(Case) cases;
    size_t guess_count;
    Int *prizes; // [guess * cases + case], from 0 up; in every other run a guess wins nothing
    Int top_prize;
    // On the program that leaks less and on the one that leaks more: the case's probability, the
    // chance of telling the pair apart, or the expected prize.
    Rat safer, leakier;
    Events events;      // one sequence of observations of the leakier program
    size_t culprit;     // among the events
    size_t idle_events; // left out, as they add nothing to the leak
    Rat likelihoods[2]; // of the events in each case of a pair
    Rat allowed_belief; // the most that the safer program lets her believe in `favoured`
    size_t favoured;    // the case that the events point to
    // Of a difference in effect: coins that lead the implementation astray, if some are
    // known. Then a run of each program from one start, if such were found, the specification's
    // first.
    Script script;
    const Journal *runs[2];
} Counterexample;

// The two initial states that give a measure of privacy its value, and the observation that does
// most.
typedef struct {
    Span measure;
    State states[2];
    const char *observation;
    Rat likelihoods[2];
    bool is_rounded;    // the likelihoods are a little too low
    bool is_derived;    // she does not see the observation, but can work it out
    size_t repeats;     // of the steps that show it, if these are independent of the rest; or 0
    size_t other_parts; // independent ones, that tell the two apart as well
} Neighbours;

const Counterexample *counterexample_keep(const Halt *halt, Counterexample example);
// Copies that live in `arena`.
State state_keep(Arena *arena, State state);
Starts starts_keep(Arena *arena, Starts starts);
// Adds a start unless it is there already, and returns its position. All are equally likely.
size_t starts_add(Arena *arena, Starts *starts, State state);

// The cells whose initial values the frame keeps, and in `holders` those that hold them at the end.
CellVector initial_cells(Arena *arena, const Frame *frame, CellVector *holders);

static const size_t NO_AGENT = SIZE_MAX;
// The agent who is said to carry out the step; or one who could, and best one who sees what it
// assigns. NO_AGENT if there is none, or if anyone could.
size_t performer_of(Arena *scratch, const Stmt *stmt, CellVector shows);
// "the 'then' branch runs", "the loop ends"
const char *arm_taken(const Stmt *stmt, Rat value);
// A cell's name; for an instance's, with its cycle: "u.sum@3".
const char *net_label(Arena *arena, const Cell *cell);
// `values` are as in a Trace.
Event describe_event(Halt *halt, const Step *step, const Rat *values, Rat belief);
// A sequence of `count` events in a line, in the halt's arena. Only the first few need be given.
enum { EVENTS_IN_A_LABEL = 12 };
const char *events_label(Halt *halt, Arena *scratch, Events events, size_t count);
// Points `culprit` at the event that moves her belief most from `before`.
void choose_culprit(Arena *arena, Counterexample *example, Rat before);
// Takes out the events that are marked. If the culprit is one, the last that stays takes its place.
void drop_events(Counterexample *example, const bool *dropped);
// Prizes that make guessing between two cases of these probabilities an even game.
void set_pair_prizes(Arena *arena, Counterexample *example, Rat first, Rat second);

#endif
