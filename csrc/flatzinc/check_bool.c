// The Boolean connectives.
#include "flatzinc/check.h"

static int32_t count_true(const Call *call, int argument) {
    int32_t count = 0;
    for (int32_t i = 0; i < length(call, argument); i++)
        count += element(call, argument, i) != 0;
    return count;
}

static bool both(const Call *call) {
    return scalar(call, 0) && scalar(call, 1);
}

static bool either(const Call *call) {
    return scalar(call, 0) || scalar(call, 1);
}

static bool all(const Call *call) {
    return count_true(call, 0) == length(call, 0);
}

static bool any(const Call *call) {
    return count_true(call, 0) > 0;
}

static bool odd(const Call *call) {
    return count_true(call, 0) % 2 == 1;
}

static bool clause(const Call *call) {
    return any(call) || count_true(call, 1) < length(call, 1);
}

const FznRule fzn_boolean_rules[] = {
    {"bool_and", both, true},
    {"bool_or", either, true},
    {"array_bool_and", all, true},
    {"array_bool_or", any, true},
    {"array_bool_xor", odd, false},
    {"bool_clause", clause, false},
    {0},
};
