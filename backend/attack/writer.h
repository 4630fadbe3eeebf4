// An attack file in the making. Private to attack/.
#ifndef SPC_BACKEND_ATTACK_WRITER_H
#define SPC_BACKEND_ATTACK_WRITER_H

#include "backend/attack/attack.h"

typedef struct {
    Arena *arena;
    const Module *module;
    const Directive *directive;
    const Counterexample *example;
    const Failure *failure;
    const char *prefix; // of every name that is added
    Text text;          // all that follows the user's declarations
    Starts starts;      // the prior; none means the directive's own
} Writer;

Writer writer_for(Arena *arena, const Module *module, const Failure *failure);
// As written, but with what each data file held in place of its name.
const char *source_text(const Writer *writer, Span span);
// The same for a program of the directive, at that place. One that needs a netlist is unrolled.
const char *program_text(Writer *writer, const Program *program, Span span);
// Returns the clauses that select the prior.
const char *add_prior(Writer *writer);
// Joins "x = 1" for each setting to the condition.
void add_equations(const Writer *writer, Text *condition, State state);
// `meaning` tells the reader what the file shows.
const char *finish_file(const Writer *writer, const char *meaning);

// strategy.c: the file for an exploit that has an automaton.
const char *exploit_source(Writer *writer);
// ruse.c: the same, for one that has a ruse.
const char *ruse_source(Writer *writer);

#endif
