// Two neighbours on a line get one space between them, unless their roles make them touch.
#include "cli/layout/page.h"
#include "parser/grammar.h"

// The arguments of a call, an index, or the agents of `vis{A}`.
static bool is_applied(const Piece *left, const Piece *right) {
    return right->role == ROLE_OPEN && right->code != TOKEN_BIAS &&
           (left->role == ROLE_NAME || left->code == ']');
}

static bool touch(const Piece *left, const Piece *right) {
    if (left->role == ROLE_OPEN) return left->code != TOKEN_BIAS;
    if (right->role == ROLE_CLOSE || right->role == ROLE_PUNCTUATION) return true;
    if (left->role == ROLE_COMMENT || right->role == ROLE_COMMENT) return false;
    if (left->code == '-' && right->code == '-') return false; // `--` reads as something else
    return left->role == ROLE_PREFIX || left->role == ROLE_TIGHT || right->role == ROLE_TIGHT ||
           is_applied(left, right) || (left->code == '{' && right->code == '}');
}

void space_pieces(Page *page) {
    Piece *pieces = page->pieces.items;
    for (size_t i = 0; i < page->pieces.count; i++)
        pieces[i].spaces = !starts_line(page, i) && !touch(&pieces[i - 1], &pieces[i]);
}
