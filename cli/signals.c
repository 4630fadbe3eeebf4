// `timeout` and some CI runners signal the process and then its group, so a signal often comes
// twice at once. Only one that comes well after the first is a second request.
#include "cli/signals.h"

#include <signal.h>

#include "base/budget.h"

static const double SECONDS_OF_ONE_REQUEST = 1;

static void on_interrupt(int signal_number) {
    if (budget_interrupt() < SECONDS_OF_ONE_REQUEST) return;
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static sigset_t interrupts(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    return signals;
}

void let_signals_cut_waits(bool cut) {
    const struct sigaction stop = {
        .sa_handler = on_interrupt, .sa_mask = interrupts(), .sa_flags = cut ? 0 : SA_RESTART};
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
}

void handle_signals(void) {
    let_signals_cut_waits(false);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void leave_signals_to_others(void) {
    const sigset_t signals = interrupts();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
}
