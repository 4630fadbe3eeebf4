// Packing a state into words, its *key*. A cell's field holds its position in its domain, and is
// zero while the cell is dead. Kept cells come first, so every plan in a frame puts them alike.
#ifndef SPC_BACKEND_HYPER_LAYOUT_H
#define SPC_BACKEND_HYPER_LAYOUT_H

#include "sem/ir/cells.h"

// A wider field takes whole words, lowest first, and its position need not be a small Int.
enum { WIDEST_PACKED_FIELD = 62 };

typedef struct {
    uint32_t word, shift, width;
    bool is_plain; // packed, and each value is its own position
} Field;

typedef struct {
    size_t words;
    Field *fields; // by cell id
} Layout;

static inline uint64_t field_bits(Field field, const uint64_t *key) {
    return key[field.word] >> field.shift & (((uint64_t)1 << field.width) - 1);
}

Rat layout_read(Arena *arena, const Layout *layout, const Cell *cell, const uint64_t *key);
void layout_write(const Layout *layout, const Cell *cell, Int position, uint64_t *key);
// Sets the bits of the cells' fields in `mask`.
void layout_mark(const Layout *layout, CellVector cells, uint64_t *mask);
uint64_t *layout_mask(Arena *arena, const Layout *layout, CellVector cells);
State layout_state(Arena *arena, const Layout *layout, CellVector cells, const uint64_t *key);

#endif
