// A source as a row of pieces, and the passes that decide the spaces before each. Private to the
// formatter. The passes run in the order in which they are declared.
#ifndef SPC_CLI_LAYOUT_PAGE_H
#define SPC_CLI_LAYOUT_PAGE_H

#include "ast/ast.h"

typedef enum {
    ROLE_PLAIN, // a space on each side
    ROLE_COMMENT,
    ROLE_NAME,        // arguments or an index may follow
    ROLE_PUNCTUATION, // , ; :
    ROLE_PREFIX,      // no space after it
    ROLE_TIGHT,       // no space on either side
    ROLE_OPEN,        // the brackets of expressions
    ROLE_CLOSE,
    ROLE_BEGIN, // the brackets of statements
    ROLE_END,
    ROLE_HEAD, // the `if`, `for` or `while` of a statement
    ROLE_ARM,  // its `then`, `elif`, `else` or `do`
    ROLE_FOOT, // its `fi` or `od`
} Role;

// A token or a comment. Columns count from 0.
typedef struct {
    uint32_t begin, end;
    uint32_t breaks;              // the line ends before it
    uint32_t old_column, old_gap; // where it stood, and how wide the blanks before it were
    uint32_t spaces;              // to go before it
    uint16_t code;                // the scanner's; 0 for a comment
    uint8_t role;
    bool leads : 1;       // it starts a statement, a declaration or a directive
    bool opens_table : 1; // it is the `[` of one
} Piece;

typedef struct {
    Arena *arena;
    const Source *source;
    VECTOR(Piece) pieces;
} Page;

// pieces.c. The source must have no error.
Page scan_page(Arena *arena, const Source *source);
// roles.c: says what each token is, by the tree where the token alone cannot tell.
void assign_roles(Page *page, const Node *items);
// spacing.c: the spaces within lines. A piece that starts a line gets none.
void space_pieces(Page *page);
// columns.c: gives back the padding of tables that are aligned by hand.
void pad_tables(Page *page);
// indentation.c: adds to the spaces of each piece that starts a line.
void indent_lines(Page *page);
// columns.c: places the comments that end lines.
void align_comments(Page *page);

// pieces.c: the column after the piece, if it starts in `column`.
uint32_t column_after(const Page *page, const Piece *piece, uint32_t column);
bool spans_lines(const Page *page, const Piece *piece);

static inline bool starts_line(const Page *page, size_t at) {
    return !at || page->pieces.items[at].breaks;
}

#endif
