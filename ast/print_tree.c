// `--emit ast`.
#include "ast/ast.h"

// Deep trees stop indenting, so that the output stays linear in the source.
enum { DEEPEST_INDENT = 40, DEEPEST_ON_ONE_LINE = 3 };

static void print_node(Text *text, const Node *node, size_t indent) {
    if (!node) {
        text_add(text, "_");
    } else if (node->text) {
        text_printf(text, node->kind == NODE_STRING ? "\"%s\"" : "%s",
                    string_printable(text->arena, node->text));
    } else {
        const bool one_line = node->depth <= DEEPEST_ON_ONE_LINE && node->kind != NODE_BLOCK;
        text_printf(text, "(%s", node_spelling(node->kind));
        for (size_t i = 0; i < child_count(node); i++) {
            const bool beside = one_line || (i == 0 && (!child(node, i) || child(node, i)->text));
            text_add(text, beside ? " " : "\n");
            if (!beside) text_repeat(text, "  ", indent < DEEPEST_INDENT ? indent + 1 : indent);
            print_node(text, child(node, i), indent + (indent < DEEPEST_INDENT));
        }
        text_add(text, ")");
    }
}

void node_print(Text *text, const Node *node) {
    print_node(text, node, 0);
    text_add(text, "\n");
}
