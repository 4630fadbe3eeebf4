// `spc --lsp`: the Language Server Protocol, on standard input and output.
#ifndef SPC_CLI_LSP_LSP_H
#define SPC_CLI_LSP_LSP_H

#include "cli/options.h"

// Returns when the client leaves: with 0 if it had asked for a shutdown, and otherwise with 1.
ExitStatus serve_editor(const Options *options, const ReportOptions *report_options);

#endif
