// Indents each line by the innermost bracket, `if` or loop that is open where it starts.
//
// What is inside goes one step deeper than the line that opened it, however many that line opened.
// But if a bracket's first item follows on its own line, the rest lines up with that.
#include "cli/layout/page.h"
#include "parser/grammar.h"

enum { STEP = 2 };

typedef struct {
    uint32_t outer, inner; // the indentation of its closing word or bracket, and of its contents
    uint32_t head;         // the column of its `if`, `for` or `while`
    uint32_t line;         // the indentation of the line that opened it
    bool has_statements, has_arm;
} Nest;

typedef struct {
    Page *page;
    Nest nest; // the innermost; at first, the file
    VECTOR(Nest) around;
    uint32_t line; // the indentation from which a nest would now start
} Indenter;

static bool closes(const Piece *piece) {
    return piece->role == ROLE_CLOSE || piece->role == ROLE_END || piece->role == ROLE_FOOT;
}

// The position of the first token from `at` on; or the count.
static size_t token_from(const Page *page, size_t at) {
    while (at < page->pieces.count && page->pieces.items[at].role == ROLE_COMMENT) at++;
    return at;
}

static bool token_follows_on_line(const Page *page, size_t at) {
    while (++at < page->pieces.count && !starts_line(page, at))
        if (page->pieces.items[at].role != ROLE_COMMENT) return true;
    return false;
}

// For a line whose first token is `token`, or for a comment on a line above that.
static uint32_t indentation(const Nest *nest, const Piece *token, bool is_above) {
    if (closes(token) || token->role == ROLE_ARM) return is_above ? nest->inner : nest->outer;
    const bool continues = nest->has_statements && !token->leads && token->code != ';';
    return nest->inner + (continues ? STEP : 0);
}

static void open_nest(Indenter *indenter, size_t at, uint32_t column) {
    const Page *page = indenter->page;
    const Piece *piece = &page->pieces.items[at];
    const uint32_t line = indenter->line;
    PUSH(page->arena, indenter->around, indenter->nest);
    indenter->nest = (Nest){line, line + STEP, column, line, piece->role != ROLE_OPEN};
    if (piece->role != ROLE_HEAD && token_follows_on_line(page, at))
        indenter->nest.inner = column_after(page, piece, column) +
                               (piece->role == ROLE_BEGIN || piece->code == TOKEN_BIAS);
}

// In `{ if a then b`, with `else c fi }` below it, the `else` belongs under the `if`.
static void enter_arm(Indenter *indenter, size_t at) {
    Nest *nest = &indenter->nest;
    const Page *page = indenter->page;
    if (!nest->has_arm && token_follows_on_line(page, at) &&
        page->pieces.items[token_from(page, at + 1)].role != ROLE_HEAD) {
        nest->outer = nest->head;
        nest->inner = nest->head + STEP;
    }
    nest->has_arm = true;
    indenter->line = nest->outer;
}

static void pass_piece(Indenter *indenter, size_t at, uint32_t column) {
    const Piece *piece = &indenter->page->pieces.items[at];
    // A statement that starts on a continued line does not inherit its depth.
    if (piece->leads && indenter->line > indenter->nest.inner)
        indenter->line = indenter->nest.inner;
    if (piece->role == ROLE_OPEN || piece->role == ROLE_BEGIN || piece->role == ROLE_HEAD) {
        open_nest(indenter, at, column);
    } else if (piece->role == ROLE_ARM) {
        enter_arm(indenter, at);
    } else if (closes(piece)) {
        assert(indenter->around.count);
        indenter->line = indenter->nest.line;
        indenter->nest = indenter->around.items[--indenter->around.count];
    }
}

void indent_lines(Page *page) {
    Indenter indenter = {page, .nest.has_statements = true};
    uint32_t column = 0;
    for (size_t at = 0, token = 0; at < page->pieces.count; at++) {
        Piece *piece = &page->pieces.items[at];
        if (token <= at) token = token_from(page, at);
        if (starts_line(page, at)) {
            const bool is_above = token != at && !token_follows_on_line(page, at);
            indenter.line = token < page->pieces.count
                                ? indentation(&indenter.nest, &page->pieces.items[token], is_above)
                                : 0;
            // The other lines of a comment cannot move, so its first does not either.
            piece->spaces =
                spans_lines(page, piece) ? piece->old_column : piece->spaces + indenter.line;
            column = 0;
        }
        column += piece->spaces;
        pass_piece(&indenter, at, column);
        column = column_after(page, piece, column);
    }
}
