// Types. A finite domain is never listed: it is a few runs of consecutive values, and a value is
// stored as its position among them. In `int`, each integer is its own position.
#ifndef SPC_SEM_IR_DOMAIN_H
#define SPC_SEM_IR_DOMAIN_H

#include "base/hash.h"
#include "base/rat.h"

// What a value stands for. Booleans are the numbers 0 and 1; symbols and agents are numbered.
typedef enum { SORT_NUMBER, SORT_BOOL, SORT_SYMBOL, SORT_AGENT } Sort;

// The values low, low + 1, ..., high. Only integers form runs longer than one.
typedef struct {
    Rat low, high;
    Int position; // of `low` in the domain
} Run;

typedef struct {
    Sort sort;
    Int size;
    size_t run_count;
    const Run *runs;   // ascending, with gaps between them
    uint16_t lexicon;  // as an Expr has it, where a cell stands for one in a report
    bool is_unbounded; // it is `int`; its size and its one run then mean nothing
} Domain;

// The runs may overlap and be in any order; there must be at least one, and none may be empty.
const Domain *domain_new(Arena *arena, Sort sort, const Run *runs, size_t count);
const Domain *domain_integers(Arena *arena);
// 0..size-1
const Domain *domain_naturals(Arena *arena, Sort sort, Int size);

Rat domain_value(Arena *arena, const Domain *domain, Int position);
// Returns false if `value` is not in the domain.
bool domain_position(Arena *arena, const Domain *domain, Rat value, Int *position);
// The bits needed to store a position.
size_t domain_width(const Domain *domain);
// Whether each value is its own position.
bool domain_is_naturals(const Domain *domain);
bool domain_equal(const Domain *a, const Domain *b);

// These give source text that reads back as the same value or type.
const char *value_string(Arena *arena, const StringSet *symbols, Sort sort, Rat value);
const char *domain_string(Arena *arena, const StringSet *symbols, const Domain *domain);

#endif
