// Gives each token the role that it usually has, and then walks the tree for the others: the braces
// of a set, the `else` of an expression, a minus sign, or a port that is named like a keyword.
#include "base/budget.h"
#include "cli/layout/page.h"
#include "parser/grammar.h"

static Role usual_role(int code) {
    switch (code) {
    case 0: return ROLE_COMMENT;
    case TOKEN_STRING: return ROLE_NAME;
    case ',':
    case ';':
    case ':': return ROLE_PUNCTUATION;
    case '.':
    case TOKEN_DOTS:
    case TOKEN_POWER: return ROLE_TIGHT;
    case '(':
    case '[':
    case TOKEN_BIAS: return ROLE_OPEN;
    case ')':
    case ']': return ROLE_CLOSE;
    case '{':
    case TOKEN_OPEN_BLOCK:
    case TOKEN_OPEN_ATOMIC: return ROLE_BEGIN;
    case '}':
    case TOKEN_CLOSE_BLOCK:
    case TOKEN_CLOSE_ATOMIC: return ROLE_END;
    case TOKEN_THEN:
    case TOKEN_ELIF:
    case TOKEN_ELSE:
    case TOKEN_DO: return ROLE_ARM;
    case TOKEN_FI:
    case TOKEN_OD: return ROLE_FOOT;
    default: return ROLE_PLAIN;
    }
}

// The first piece that begins at `offset` or later.
static Piece *piece_from(const Page *page, uint32_t offset) {
    size_t low = 0, high = page->pieces.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (page->pieces.items[middle].begin < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return page->pieces.items + low;
}

static Piece *first_piece(const Page *page, const Node *node) {
    return piece_from(page, node->span.begin);
}

// An operand's span leaves out its own parentheses.
static Piece *operator_after(const Page *page, const Node *operand) {
    Piece *piece = piece_from(page, operand->span.end);
    while (piece->role == ROLE_COMMENT || piece->code == ')') piece++;
    return piece;
}

static bool is_arithmetic(const Node *node) {
    return node->kind == NODE_ADD || node->kind == NODE_SUBTRACT || node->kind == NODE_MULTIPLY ||
           node->kind == NODE_DIVIDE || node->kind == NODE_POWER;
}

// Whether it can be written with no space at all. `N div 2-1` would mislead.
static bool is_compact(const Node *node) {
    const NodeKind kind = node->kind;
    if (!is_arithmetic(node) && kind != NODE_NAME && kind != NODE_NUMBER && kind != NODE_NEGATE &&
        kind != NODE_INDEX && kind != NODE_PORT && kind != NODE_CALL &&
        (kind != NODE_LIST || child_count(node) > 1))
        return false;
    for (size_t i = 0; i < child_count(node); i++)
        if (!is_compact(child(node, i))) return false;
    return true;
}

// A number over a number or a name, or a name over a number: `-1/2`, `1/Q` or `h/2`.
static bool is_fraction(const Node *node) {
    if (node->kind != NODE_DIVIDE) return false;
    const Node *above = child(node, 0), *below = child(node, 1);
    if (above->kind == NODE_NEGATE && !above->parenthesised) above = child(above, 0);
    return above->text && below->text && !above->parenthesised && !below->parenthesised &&
           (above->kind == NODE_NUMBER || below->kind == NODE_NUMBER);
}

static void mark_set(const Page *page, const Node *node) {
    Piece *open = first_piece(page, node);
    while (open->code != '{') open++;
    open->role = ROLE_OPEN;
    piece_from(page, node->span.end - 1)->role = ROLE_CLOSE;
}

static void mark_statements(const Page *page, const Node *sequence) {
    for (size_t i = 0; i < child_count(sequence); i++)
        first_piece(page, child(sequence, i))->leads = true;
}

static void mark_own_tokens(const Page *page, const Node *node) {
    Piece *first = first_piece(page, node);
    switch (node->kind) {
    case NODE_NAME: first->role = ROLE_NAME; break;
    case NODE_NEGATE: first->role = ROLE_PREFIX; break;
    case NODE_TABLE: first->opens_table = true; break;
    case NODE_CONDITIONAL: operator_after(page, child(node, 0))->role = ROLE_PLAIN; break;
    case NODE_BLOCK: mark_statements(page, node); break;
    case NODE_PROC: first_piece(page, child(node, 2))->leads = true; break;
    case NODE_TRUSTED: first_piece(page, child(node, 0))->leads = true; break;
    case NODE_IF:
    case NODE_FOR:
    case NODE_WHILE: first->role = ROLE_HEAD; break;
    case NODE_SET:
    case NODE_COMPREHENSION: mark_set(page, node); break;
    case NODE_VIS:
        if (!child_count(node)) break;
        first->role = ROLE_NAME;
        mark_set(page, node);
        break;
    case NODE_SHARE:
    case NODE_ADDITIVE: // the `xor` or `sum` before the shares has no node
        if (first->code != '(') first->role = ROLE_NAME;
        break;
    case NODE_NOT: // the sign, and not the word
        if (page->source->text[first->begin] != 'n') first->role = ROLE_PREFIX;
        break;
    default: break;
    }
}

static void mark_tree(const Page *page, const Node *node, bool in_compact_bound) {
    budget_tick(1);
    mark_own_tokens(page, node);
    const bool is_tight = (in_compact_bound && is_arithmetic(node)) || is_fraction(node);
    for (size_t i = 0; i < child_count(node); i++) {
        const Node *part = child(node, i);
        if (!part) continue;
        if (is_tight && i + 1 < child_count(node)) operator_after(page, part)->role = ROLE_TIGHT;
        mark_tree(page, part, node->kind == NODE_RANGE ? is_compact(part) : in_compact_bound);
    }
}

void assign_roles(Page *page, const Node *items) {
    for (size_t i = 0; i < page->pieces.count; i++)
        page->pieces.items[i].role = (uint8_t)usual_role(page->pieces.items[i].code);
    mark_statements(page, items);
    for (size_t i = 0; i < child_count(items); i++) mark_tree(page, child(items, i), false);
}
