// Local search on a concluded model, which it only reads. One thread uses each search.
//
// Order of calls: local_new; local_load; local_start; then any others.
#ifndef LOCAL_API_H
#define LOCAL_API_H

#include "model/api.h"

typedef struct LocalSearch LocalSearch;

// A stretch of search, which continues where the last one ended.
typedef struct {
    uint64_t ticks;
    // With a temperature it anneals, and otherwise it descends and breaks out by weights. The unit
    // is a typical move's change of the objective. It falls geometrically over the slice.
    double first_temperature, last_temperature;
    double decay;     // of old weights, each time that one is raised
    double compounds; // the chance that a move which fails is followed by repairs
    uint32_t samples; // the moves that a step of descent chooses among
} LocalSlice;

typedef struct {
    uint64_t ticks;
    uint64_t moves;             // that were evaluated
    uint64_t steps;             // moves that were made
    uint32_t searched, defined; // variables
    uint32_t fewest_violated;   // constraints, since the start
} LocalCounts;

LocalSearch *local_new(uint64_t seed);
void local_free(LocalSearch *ls);
// May be called from any thread.
void local_stop(LocalSearch *ls);
const char *local_refusal(const LocalSearch *ls);
const LocalCounts *local_counts(const LocalSearch *ls);

// The model must outlive the search. If that has ended, so does this, in the same way.
Outcome local_load(LocalSearch *ls, const Model *m);
// Gives the terms these values. The other variables take random ones if it `scatters`, and else
// those nearest to zero, except where a global arranges them. All weights are forgotten.
Outcome local_start(LocalSearch *ls, const int32_t *terms, const int64_t *values, uint32_t count,
                    bool scatters);
// Makes so many random moves.
Outcome local_shake(LocalSearch *ls, uint32_t moves);
// From now on, a solution has to have a better objective than this.
void local_beat(LocalSearch *ls, int64_t objective);
// OUTCOME_SOLUTION, at once for a first solution and otherwise at the end of the slice;
// OUTCOME_BUDGET_SPENT; or OUTCOME_STOPPED, also if there is no variable to move.
Outcome local_search(LocalSearch *ls, const LocalSlice *slice);
// After OUTCOME_SOLUTION: a value per term, ready for model_postsolve. The model has checked it.
void local_solution(const LocalSearch *ls, int64_t *values);
// The same for the assignment that has violated the fewest constraints since the start.
void local_near_miss(const LocalSearch *ls, int64_t *values);

#endif
