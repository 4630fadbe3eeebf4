// Reading, writing and masking the fields of a key.
#include "backend/hyper/layout.h"

#include <string.h>

enum { WORD_BITS = 64 };

static size_t wide_words(Field field) {
    return (field.width + WORD_BITS - 1) / WORD_BITS;
}

Rat layout_read(Arena *arena, const Layout *layout, const Cell *cell, const uint64_t *key) {
    const Field field = layout->fields[cell->id];
    mpz_t wide;
    const Int position = field.width <= WIDEST_PACKED_FIELD
                             ? int_of((int64_t)field_bits(field, key))
                             : int_from_mpz(arena, mpz_roinit_n(wide, key + field.word,
                                                                (mp_size_t)wide_words(field)));
    return domain_value(arena, cell->domain, position);
}

void layout_write(const Layout *layout, const Cell *cell, Int position, uint64_t *key) {
    assert(int_sign(position) >= 0);
    const Field field = layout->fields[cell->id];
    if (field.width <= WIDEST_PACKED_FIELD) {
        key[field.word] ^= (field_bits(field, key) ^ (uint64_t)int_small(position)) << field.shift;
        return;
    }
    IntView view;
    mpz_srcptr wide = int_view(position, &view);
    for (size_t i = 0; i < wide_words(field); i++)
        key[field.word + i] = mpz_getlimbn(wide, (mp_size_t)i);
}

void layout_mark(const Layout *layout, CellVector cells, uint64_t *mask) {
    for (size_t i = 0; i < cells.count; i++) {
        const Field field = layout->fields[cells.items[i]->id];
        if (field.width <= WIDEST_PACKED_FIELD)
            mask[field.word] |= (((uint64_t)1 << field.width) - 1) << field.shift;
        else
            memset(mask + field.word, 0xff, wide_words(field) * sizeof *mask);
    }
}

uint64_t *layout_mask(Arena *arena, const Layout *layout, CellVector cells) {
    uint64_t *mask = NEW_ARRAY(arena, uint64_t, layout->words);
    layout_mark(layout, cells, mask);
    return mask;
}

State layout_state(Arena *arena, const Layout *layout, CellVector cells, const uint64_t *key) {
    State state = {0};
    for (size_t i = 0; i < cells.count; i++)
        PUSH(arena, state,
             (Setting){cells.items[i], layout_read(arena, layout, cells.items[i], key)});
    return state;
}
