// The formatter. It changes only the blanks within lines, and those at the end of the text, so
// every token and comment stays on its line. docs/formatting.md has the rules.
//
// It parses just the one source, with no imports, and passes on none of its warnings.
#ifndef SPC_CLI_LAYOUT_LAYOUT_H
#define SPC_CLI_LAYOUT_LAYOUT_H

#include "base/diagnostic.h"

// Puts the whole new text into `text`, which must be empty. Returns false after reporting why there
// is none: a syntax error, a limit, or a result that does not read as the source does.
bool lay_out_text(Text *text, Diagnostics *diagnostics, const Source *source);
// The same as a string in `arena`, or NULL. A NUL in a comment would cut it short, so is an error.
const char *lay_out(Arena *arena, Diagnostics *diagnostics, const Source *source);
// The error for a result that spc would refuse to read.
void report_outgrown(Diagnostics *diagnostics);

#endif
