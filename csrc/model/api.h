// The model, as Python sees it.
//
// Order of calls: model_new; model_translate or model_restrict; model_restate and model_flag;
// model_presolve, if wanted; model_conclude. From then on it is only read, by any number of
// threads.
#ifndef MODEL_API_H
#define MODEL_API_H

#include "base/api.h"

typedef struct Model Model;

// A flag on any term holds for its root, and so for all the root's views.
typedef enum {
    TERM_INTRODUCED = 1, // by the compiler, or by presolve
    TERM_DEFINED = 2,    // the compiler says so, which is only a hint
    TERM_KEPT = 4,       // the search names it, so presolve may not eliminate it
    TERM_PINNED = 8      // nor lose a combination of such terms' values that a solution has
} TermFlag;

typedef struct {
    uint32_t terms; // the length of a solution
    uint32_t rows;  // constraints, with those that were removed
    uint32_t integers, booleans, constraints;
    uint64_t entries; // terms in constraints
    uint64_t ticks;   // of the work on it so far
} ModelSize;

Model *model_new(void);
void model_free(Model *m);
// May be called from any thread.
void model_stop(Model *m);

// Gives it another objective, or none for -1, and confines some terms. There is a row of term,
// lower and upper bound for each.
Outcome model_restate(Model *m, int32_t objective, bool maximizes, const int64_t *rows,
                      uint32_t count);
void model_flag(Model *m, const int32_t *terms, uint32_t count, uint8_t flags);
// Works out the definitions and the objective's terms.
Outcome model_conclude(Model *m);

ModelSize model_size(const Model *m);
// For each term: its bounds; and its root, or -1 if it is fixed or eliminated.
void model_describe(const Model *m, int64_t *bounds, int32_t *roots);
// objective = constant + sum(weights * terms). Fills up to `capacity`, and returns their number.
uint32_t model_objective_terms(const Model *m, int32_t *terms, int64_t *weights, uint32_t capacity,
                               int64_t *constant);
// Given a value for each variable, fills in the views, the constants and what presolve eliminated.
Outcome model_postsolve(const Model *m, int64_t *values);
// Shares out each row's amount among the FlatZinc constraints that it came from. Those are numbered
// group after group.
Outcome model_spread(const Model *m, const double *per_row, double *per_source);

#endif
