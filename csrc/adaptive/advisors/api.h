// Branching by a weighted vote of advisors (Petrovic and Epstein, 2006). cffi parses this header
// too.
#ifndef ADAPTIVE_ADVISORS_API_H
#define ADAPTIVE_ADVISORS_API_H

#include "engine/api.h"

// Metric m has two advisors: 2m prefers its least values, and 2m + 1 its greatest.
typedef enum {
    METRIC_DEGREE,
    METRIC_DOMAIN,
    METRIC_FORWARD_DEGREE,
    METRIC_BACKWARD_DEGREE,
    METRIC_DOMAIN_PER_DEGREE,
    METRIC_VALUE_PAIRS,
    METRIC_EDGES_AS_HIGHER,
    METRIC_EDGES_AS_LOWER,
    METRIC_DYNAMIC_EDGES_AS_HIGHER,
    METRIC_DYNAMIC_EDGES_AS_LOWER,
    METRIC_DOMAIN_PER_WEIGHTED_DEGREE,
    METRIC_CONFLICT_ACTIVITY,
    METRIC_RANDOM_VARIABLE,
    // From here on they judge the values of the chosen variable.
    METRIC_COMMON_VALUE,
    METRIC_SUPPORTS,
    METRIC_SMALLEST_DOMAIN,
    METRIC_SECONDARY_PAIRS,
    METRIC_SECONDARY_VALUES,
    METRIC_SMALLEST_DOMAIN_BY_FREQUENCY,
    METRIC_WEIGHTED_DOMAINS,
    METRIC_DOMAIN_PRODUCT,
    METRIC_INCUMBENT_DISTANCE,
    METRIC_RANDOM_VALUE,
    METRIC_COUNT
} Metric;

enum { ADVISOR_COUNT = 46 };

// For BRANCH_ADVISORS. It needs the network, and uses the relations if there are any. Only advisors
// with a positive weight vote, and unless it is `training` no others are computed. In training,
// ties are broken at random and decisions are traced.
Outcome engine_set_advisors(Engine *e, const double *weights, bool training);

// A decision on the present branch, or one that was made on it and has been undone.
typedef struct {
    // Per advisor: its relative support for the choice; NaN if it made no comment.
    float support[ADVISOR_COUNT];
    bool is_top[ADVISOR_COUNT]; // the choice had its greatest strength
    bool is_forced;             // the variable had one value left, so this opened no level
    int64_t value;
    uint64_t nodes_before;
    uint64_t digression; // the nodes below it, itself included, if it was undone; otherwise 0
    uint32_t variable, depth, level;
    uint32_t variable_choices, value_choices, root_values;
    // The relations among the open variables: how many, their mean tightness, the mean domain size.
    uint32_t open_variables, relations;
    double tightness, domain_size;
} TracedDecision;

// Those since the last restart, oldest first. They last until the next call of the engine.
const TracedDecision *engine_trace(const Engine *e, uint32_t *count);

// For tests, at the node where the search stands: a metric of each open variable, or of each value
// of `variable`, at most 1000. Sets `count` to 0 if its advisors abstain.
Outcome engine_measure_choices(Engine *e, Metric metric, uint32_t variable, double *results,
                               uint32_t *count);

#endif
