// The table of the kinds of constraint. Each layer expands the columns that are its own, so a new
// global is a row here and the functions that the row names.
//
//   name        A global's FlatZinc predicate is adaptive_NAME.
//   parameters  Of a global, as translate/api.h spells them. Empty for the other kinds.
//   traits      See below.
//   meaning     A Test or, for a function, a Computation (model/meaning.h).
//   rule        Its presolve rule (presolve/presolver.h).
//   lowering    What it becomes in the engine (lower/call.h).
//   measure     Its violation and its moves in local search (local/measure.h).
#ifndef MODEL_KINDS_H
#define MODEL_KINDS_H

enum {
    // How its body is stored. With neither, it has arguments.
    OF_LITERALS = 1,
    OF_WEIGHTED_TERMS = 2,
    // It may be reified: its enforcement literal is then true exactly when it holds.
    REIFIABLE = 4,
    // The other arguments determine the last.
    FUNCTIONAL = 8,
    // The order of its inputs does not matter.
    COMMUTATIVE = 16
};

// See model/graphs.h.
#define GRAPH_PARAMETERS "int[n], int[n], var bool[n], var bool[]"

// clang-format off
#define KINDS(ROW) \
    ROW(CLAUSE, "clause", "", OF_LITERALS | REIFIABLE, \
        test_clause, presolve_clause, lower_clause, measure_sum) \
    ROW(AT_MOST_ONE, "at_most_one", "", OF_LITERALS, \
        test_at_most_one, presolve_at_most_one, lower_at_most_one, measure_sum) \
    ROW(EXACTLY_ONE, "exactly_one", "", OF_LITERALS, \
        test_exactly_one, presolve_at_most_one, lower_at_most_one, measure_sum) \
    ROW(XOR, "xor", "", OF_LITERALS | REIFIABLE, \
        test_xor, presolve_xor, lower_xor, measure_parity) \
    ROW(LINEAR, "linear", "", OF_WEIGHTED_TERMS | REIFIABLE, \
        test_linear, presolve_linear, lower_linear, measure_sum) \
    ROW(MEMBER, "member", "", REIFIABLE, \
        test_member, presolve_member, lower_member, measure_member) \
    ROW(ABSOLUTE, "absolute", "", FUNCTIONAL, \
        compute_absolute, presolve_absolute, lower_absolute, measure_absolute) \
    ROW(PRODUCT, "product", "", FUNCTIONAL | COMMUTATIVE, \
        compute_product, presolve_product, lower_product, measure_product) \
    ROW(QUOTIENT, "quotient", "", FUNCTIONAL, \
        compute_division, presolve_division, lower_division, measure_division) \
    ROW(REMAINDER, "remainder", "", FUNCTIONAL, \
        compute_division, presolve_division, lower_division, measure_division) \
    ROW(POWER, "power", "", FUNCTIONAL, \
        compute_power, presolve_once_fixed, lower_power, measure_power) \
    ROW(MAXIMUM, "maximum", "", FUNCTIONAL | COMMUTATIVE, \
        compute_extreme, presolve_extreme, lower_extreme, measure_greatest) \
    ROW(MINIMUM, "minimum", "", FUNCTIONAL | COMMUTATIVE, \
        compute_extreme, presolve_extreme, lower_extreme, measure_least) \
    ROW(ELEMENT, "element", "", FUNCTIONAL, \
        compute_element, presolve_element, lower_element, measure_element) \
    ROW(ELEMENT_2D, "element_2d", "var int, var int, int, var int[], var int", FUNCTIONAL, \
        compute_element_2d, presolve_element_2d, lower_element_2d, measure_element_2d) \
    ROW(ALL_DIFFERENT, "all_different", "var int[], set", 0, \
        test_all_different, presolve_all_different, lower_all_different, measure_all_different) \
    ROW(INVERSE, "inverse", "var int[], int, var int[], int", 0, \
        test_inverse, presolve_inverse, lower_inverse, measure_inverse) \
    ROW(CIRCUIT, "circuit", "var int[], int", 0, \
        test_circuit, presolve_circuit, lower_circuit, measure_circuit) \
    ROW(SUBCIRCUIT, "subcircuit", "var int[], int", 0, \
        test_circuit, presolve_circuit, lower_circuit, measure_circuit) \
    ROW(CONNECTED, "connected", GRAPH_PARAMETERS, 0, \
        test_graph, presolve_once_fixed, lower_graph, measure_graph) \
    ROW(REACHABLE, "reachable", GRAPH_PARAMETERS ", var int", 0, \
        test_graph, presolve_once_fixed, lower_graph, measure_graph) \
    ROW(TREE, "tree", GRAPH_PARAMETERS, 0, \
        test_graph, presolve_once_fixed, lower_graph, measure_graph) \
    ROW(ARBORESCENCE, "arborescence", GRAPH_PARAMETERS ", var int", 0, \
        test_graph, presolve_once_fixed, lower_graph, measure_graph) \
    ROW(PATH, "path", GRAPH_PARAMETERS ", var int, var int, bool", 0, \
        test_graph, presolve_once_fixed, lower_graph, measure_graph) \
    ROW(DAG, "dag", GRAPH_PARAMETERS, 0, \
        test_graph, presolve_once_fixed, lower_graph, measure_graph) \
    ROW(CARDINALITY, "global_cardinality", "var int[], int[n], var int[n]", 0, \
        test_cardinality, presolve_once_fixed, lower_cardinality, measure_cardinality) \
    ROW(COUNT, "count", "var int[], var int, var int", FUNCTIONAL, \
        compute_count, presolve_once_fixed, lower_count, measure_count) \
    ROW(NVALUE, "nvalue", "var int[], var int", FUNCTIONAL, \
        compute_nvalue, presolve_once_fixed, lower_nvalue, measure_nvalue) \
    ROW(BIN_PACKING, "bin_packing", "var int[], int, var int[n], int[n]", 0, \
        test_bin_packing, presolve_once_fixed, lower_bin_packing, measure_bin_packing) \
    ROW(TABLE, "table", "var int[], int[]", 0, \
        test_table, presolve_once_fixed, lower_table, measure_table) \
    ROW(REGULAR, "regular", "var int[], int, int[], int, set", 0, \
        test_regular, presolve_once_fixed, lower_regular, measure_regular) \
    ROW(AUTOMATON, "automaton", "var int[], int, set, int[n], int[n], int[n], int[n]", 0, \
        test_automaton, presolve_once_fixed, lower_automaton, measure_automaton) \
    ROW(COST_AUTOMATON, "cost_automaton", \
        "var int[], int, set, int[n], int[n], int[n], int[n], int[n], var int", FUNCTIONAL, \
        compute_cost_automaton, presolve_once_fixed, lower_automaton, measure_cost_automaton) \
    ROW(LEX, "lex", "var int[], var int[], bool", 0, \
        test_lex, presolve_once_fixed, lower_lex, measure_lex) \
    ROW(VALUE_PRECEDE, "value_precede_chain", "int[], var int[]", 0, \
        test_value_precede, presolve_once_fixed, lower_value_precede, measure_value_precede) \
    ROW(SEQ_PRECEDE, "seq_precede_chain", "var int[]", 0, \
        test_seq_precede, presolve_once_fixed, lower_seq_precede, measure_seq_precede) \
    ROW(ARG_MAX, "arg_max", "var int[], int, var int", FUNCTIONAL, \
        compute_arg_extreme, presolve_once_fixed, lower_arg_extreme, measure_arg_extreme) \
    ROW(ARG_MIN, "arg_min", "var int[], int, var int", FUNCTIONAL, \
        compute_arg_extreme, presolve_once_fixed, lower_arg_extreme, measure_arg_extreme) \
    ROW(CUMULATIVE, "cumulative", "var int[n], var int[n], var int[n], var bool[n], var int", 0, \
        test_cumulative, presolve_once_fixed, lower_cumulative, measure_cumulative) \
    ROW(DISJUNCTIVE, "disjunctive", "var int[n], var int[n], var bool[n], bool", 0, \
        test_disjunctive, presolve_once_fixed, lower_disjunctive, measure_disjunctive) \
    ROW(DIFFN, "diffn", "var int[n], var int[n], var int[n], var int[n], bool", 0, \
        test_diffn, presolve_once_fixed, lower_diffn, measure_diffn) \
    ROW(INDEXICALS, "indexicals", "int, var int[n], int[n], int[n], int[]", 0, \
        test_indexicals, presolve_nothing, lower_indexicals, measure_indexicals)
// clang-format on

// The arguments of the kinds that are no globals; an index counts from 1.
//   member: term, set              absolute: x, result        element: index, items, result
//   maximum, minimum: items, result                           the other functions: x, y, result

#define KIND_CONSTANT(NAME, ...) KIND_##NAME,
typedef enum { KINDS(KIND_CONSTANT) NUMBER_OF_KINDS } Kind;
#undef KIND_CONSTANT

static inline unsigned traits_of(Kind kind) {
#define KIND_TRAITS(NAME, name, parameters, traits, ...) traits,
    static const unsigned char TRAITS[] = {KINDS(KIND_TRAITS)};
#undef KIND_TRAITS
    return TRAITS[kind];
}

#endif
