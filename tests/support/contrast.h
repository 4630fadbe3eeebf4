// The algebraic engine's own judgement of a claim, for the tests of its checker.
#ifndef SPC_TESTS_SUPPORT_CONTRAST_H
#define SPC_TESTS_SUPPORT_CONTRAST_H

#include "backend/algebraic/comparison.h"

// Of the first directive in the text, for its first observer, with every product multiplied out.
Contrast *contrast_of(const char *text);
Contrast *contrast_with(const char *text, Tactic tactic);

#endif
