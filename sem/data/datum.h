// Reading JSON in place. A netlist may have millions of values, so no tree is built: a datum is
// only where its value begins. All but datum_check take a text that has passed it.
#ifndef SPC_SEM_DATA_DATUM_H
#define SPC_SEM_DATA_DATUM_H

#include "base/source.h"

// NULL stands for a member that is not there.
typedef const char *Datum;

// Returns NULL, or what is wrong. `*at` becomes the whole text's value, or the place of the fault.
const char *datum_check(const Source *source, Datum *at);

static inline bool datum_is_object(Datum datum) {
    return datum && *datum == '{';
}

static inline bool datum_is_array(Datum datum) {
    return datum && *datum == '[';
}

static inline bool datum_is_string(Datum datum) {
    return datum && *datum == '"';
}

// Goes through an object or an array; anything else has no members. Start it as `{.whole = …}`.
typedef struct {
    Datum whole, key, value;
} Members;

bool datum_next(Members *members);
Datum datum_member(Datum object, const char *key);
// Whether it is that string, written without escapes.
bool datum_equals(Datum datum, const char *string);
// A string with its escapes undone, made printable; NULL for any other datum.
const char *datum_text(Arena *arena, Datum datum);
// Returns false unless it is an integer of at most 18 digits.
bool datum_integer(Datum datum, int64_t *value);

#endif
