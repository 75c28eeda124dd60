// What each kind of constraint says about an assignment. The checker of printed solutions has
// its own code for that.
#ifndef MODEL_MEANING_H
#define MODEL_MEANING_H

#include "model/constraints.h"

typedef struct {
    const Model *model;
    const i64 *values; // per term; only those of unfixed roots are read
    Context *context;  // for scratch memory
} Valuation;

static inline i64 value_of(const Valuation *v, Term term) {
    Link link = link_of(v->model, term);
    const TermRecord *root = &v->model->terms.items[link.parent];
    return link.scale * (root->lower == root->upper ? root->lower : v->values[link.parent]) +
           link.offset;
}

static inline bool truth_of(const Valuation *v, Literal literal) {
    return (value_of(v, term_of(literal)) != 0) != is_negative(literal);
}

static inline i64 argument_value(const Valuation *v, const Constraint *c, u32 index) {
    return value_of(v, term_argument(v->model, c, index));
}

// In scratch memory.
i64 *argument_values(const Valuation *v, const Constraint *c, u32 index);

// Whether the constraint's body holds.
typedef bool Test(const Valuation *v, const Constraint *c);
// The result for the other arguments; false if there is none. One beyond 64 bits need not be exact.
typedef bool Computation(const Valuation *v, const Constraint *c, i128 *result);

bool body_holds(const Valuation *v, const Constraint *c);
// With its enforcement literal.
bool is_satisfied(const Valuation *v, const Constraint *c);
bool compute_result(const Valuation *v, const Constraint *c, i128 *result);
// The value of the root that satisfies a constraint which determines it (model/definitions.h);
// false if there is none. The root's domain is not looked at.
bool compute_root(const Valuation *v, const Constraint *c, Term root, i128 *value);
// Or the variables that are out of their ranges, if any is.
u32 count_broken_indexicals(const Valuation *v, const Constraint *c);

Test test_clause, test_at_most_one, test_exactly_one, test_xor, test_linear, test_member;
Test test_all_different, test_inverse, test_circuit, test_cardinality, test_bin_packing, test_table;
Test test_regular, test_automaton, test_lex, test_value_precede, test_seq_precede;
Test test_cumulative, test_disjunctive, test_diffn, test_graph, test_indexicals;
Computation compute_absolute, compute_product, compute_division, compute_power, compute_extreme;
Computation compute_element, compute_element_2d, compute_count, compute_nvalue, compute_arg_extreme;
Computation compute_cost_automaton;

#endif
