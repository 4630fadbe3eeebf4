// Ctrl-C and SIGTERM: the first asks the work to stop, and one that comes later kills.
#ifndef SPC_CLI_SIGNALS_H
#define SPC_CLI_SIGNALS_H

#include <stdbool.h>

void handle_signals(void);
// Blocks them in this thread, so that they reach the one that may be waiting for input.
void leave_signals_to_others(void);
// Whether a signal ends a wait for input or output. At first it does not, so no report is cut
// short.
void let_signals_cut_waits(bool cut);

#endif
