// The solution checker's rules: one small function per predicate, written from its definition.
// It shares no code with the propagators, so that a fault there cannot hide here.
//
// To add a family of predicates, write a file with a table of rules and list it in check.c. The
// `_reif` and `_imp` forms of a rule come for free.
#pragma once

#include "flatzinc/flatzinc.h"
#include "flatzinc/reals.h"
#include "flatzinc/sets.h"

typedef struct {
    __int128 key;
    int64_t value;
} Entry;

// One constraint under a solution. Its arguments have the types of the predicate's signature.
typedef struct {
    const FznModel *model;
    const int64_t *values;
    const FznArgument *arguments;
    Entry *scratch;  // room for twice the longest array
    bool is_claimed; // whether the solution says that it holds
} Call;

typedef struct FznRule {
    const char *name; // NULL ends a table
    bool (*holds)(const Call *call);
    bool is_reified; // the last argument is the truth of `holds`, though the name has no suffix
} FznRule;

extern const FznRule fzn_integer_rules[], fzn_boolean_rules[], fzn_set_rules[];
extern const FznRule fzn_float_rules[];
extern const FznRule fzn_global_rules[], fzn_sorted_rules[], fzn_indexical_rules[];
extern const FznRule fzn_automaton_rules[], fzn_graph_rules[], fzn_directive_rules[];

void fzn_attach_rules(FznModel *model);
// Within the tolerance for floats.
bool fzn_is_between(double value, double low, double high);

static inline int32_t scalar_term(const Call *call, int argument) {
    return call->arguments[argument].first;
}

static inline int64_t scalar(const Call *call, int argument) {
    return call->values[scalar_term(call, argument)];
}

static inline int32_t length(const Call *call, int argument) {
    return call->arguments[argument].length;
}

static inline int32_t element_term(const Call *call, int argument, int64_t i) {
    return call->model->pool.items[call->arguments[argument].first + i];
}

static inline int64_t element(const Call *call, int argument, int64_t i) {
    return call->values[element_term(call, argument, i)];
}

static inline RangeList constant_set(const Call *call, int argument) {
    return set_ranges(call->model, call->model->domain.items[scalar_term(call, argument)]);
}
