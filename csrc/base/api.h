// How a call from Python ends. cffi parses every api.h, so they hold plain declarations only.
#ifndef BASE_API_H
#define BASE_API_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    OUTCOME_OK,
    OUTCOME_SOLUTION,
    OUTCOME_BUDGET_SPENT,
    OUTCOME_ASSUMPTIONS_FAILED,
    OUTCOME_EXHAUSTED,              // no solution is left
    OUTCOME_EXHAUSTED_WITHIN_LIMIT, // none is left in 64 bits, which proves nothing
    OUTCOME_STOPPED,
    OUTCOME_OUT_OF_MEMORY, // from here on, the object can only be freed
    OUTCOME_REFUSED        // the object has a call that tells why
} Outcome;

#endif
