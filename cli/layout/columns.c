// What the author has lined up by hand: the items of a table, and comments at the ends of lines.
#include "cli/layout/page.h"

static uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

// The pieces between the brackets of a table.
typedef struct {
    size_t first, end;
} Table;

static int depth_change(const Piece *piece) {
    return (piece->role == ROLE_OPEN) - (piece->role == ROLE_CLOSE);
}

static Table table_at(const Page *page, size_t open) {
    size_t close = open;
    for (int depth = 1; depth;) depth += depth_change(&page->pieces.items[++close]);
    return (Table){open + 1, close};
}

static bool starts_item(const Piece *piece) {
    return (piece[-1].code == ',' || piece[-1].opens_table) && piece->role != ROLE_COMMENT;
}

// It has several lines, and somewhere more than one blank after a comma.
static bool is_aligned_by_hand(const Page *page, Table table) {
    bool has_lines = false, has_padding = false;
    for (size_t i = table.first; i < table.end; i++) {
        const Piece *piece = &page->pieces.items[i];
        has_lines |= piece->breaks > 0;
        has_padding |=
            !piece->breaks && piece[-1].code == ',' && starts_item(piece) && piece->old_gap > 1;
    }
    return has_lines && has_padding;
}

// Its own lines keep their distance from the leftmost, so that a first column can be padded too.
static void pad_rows(const Page *page, Table table) {
    Piece *pieces = page->pieces.items;
    VECTOR(Piece *) rows = {0};
    const bool starts_at_once = pieces[table.first].code && !pieces[table.first].breaks;
    uint32_t margin = starts_at_once ? pieces[table.first - 1].old_column + 1 : UINT32_MAX;
    int depth = 0;
    for (size_t i = table.first; i < table.end; depth += depth_change(&pieces[i++]))
        if (!depth && pieces[i].breaks && pieces[i].role != ROLE_COMMENT) {
            PUSH(page->arena, rows, &pieces[i]);
            margin = least(margin, pieces[i].old_column);
        }
    for (size_t i = 0; i < rows.count; i++)
        rows.items[i]->spaces = rows.items[i]->old_column - margin;
}

static void pad_items(const Page *page, Table table) {
    for (size_t i = table.first; i < table.end; i++) {
        Piece *piece = &page->pieces.items[i];
        if (!piece->breaks && starts_item(piece) && piece->old_gap) piece->spaces = piece->old_gap;
    }
}

void pad_tables(Page *page) {
    for (size_t i = 0; i < page->pieces.count; i++) {
        if (!page->pieces.items[i].opens_table) continue;
        const Table table = table_at(page, i);
        if (is_aligned_by_hand(page, table)) {
            pad_rows(page, table);
            pad_items(page, table);
        }
        i = table.end;
    }
}

// A comment that ends a line, and the column at which the code before it now ends.
typedef struct {
    Piece *comment;
    uint32_t code_end;
} Remark;

// Remarks that stood in one column, with no blank line between them.
typedef struct {
    VECTOR(Remark) remarks;
    uint32_t old_column, code_end, gap; // the last two are the greatest and the least
} Run;

static void end_run(Run *run) {
    for (size_t i = 0; i < run->remarks.count; i++)
        run->remarks.items[i].comment->spaces =
            run->code_end + run->gap - run->remarks.items[i].code_end;
    run->remarks.count = 0;
}

static void add_remark(Arena *arena, Run *run, Remark remark) {
    const Piece *comment = remark.comment;
    if (comment->old_column != run->old_column) end_run(run);
    if (!run->remarks.count) *run = (Run){run->remarks, comment->old_column, 0, UINT32_MAX};
    if (remark.code_end > run->code_end) run->code_end = remark.code_end;
    run->gap = least(run->gap, comment->old_gap ? comment->old_gap : 1);
    PUSH(arena, run->remarks, remark);
}

// A comment on a line of its own, right under a remark, goes on with it.
static bool continues_run(const Page *page, const Run *run, const Piece *comment) {
    return run->remarks.count &&
           run->remarks.items[run->remarks.count - 1].comment == comment - 1 &&
           comment->old_column == run->old_column && !spans_lines(page, comment);
}

void align_comments(Page *page) {
    Run run = {0};
    uint32_t column = 0;
    for (size_t i = 0; i < page->pieces.count; i++) {
        Piece *piece = &page->pieces.items[i];
        const bool ends_line = i + 1 == page->pieces.count || starts_line(page, i + 1);
        if (piece->breaks > 1) end_run(&run);
        if (starts_line(page, i)) column = 0;
        if (piece->role == ROLE_COMMENT && ends_line &&
            (!starts_line(page, i) || continues_run(page, &run, piece)))
            add_remark(page->arena, &run, (Remark){piece, column});
        column = column_after(page, piece, column + piece->spaces);
    }
    end_run(&run);
}
