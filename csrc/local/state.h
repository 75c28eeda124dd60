// The state of a local search: a full assignment, and a graph that keeps its violations up to date.
//
// A variable is a root of the model, under the same number, or an auxiliary one. It is either
// searched, or defined by a node. A node is a constraint. A defined variable takes the value of its
// domain that is nearest to what its node computes, and what is left over violates that node.
#ifndef LOCAL_STATE_H
#define LOCAL_STATE_H

#include "base/random.h"
#include "local/api.h"
#include "model/constraints.h"

typedef struct Measure Measure;

// Stands for a node's enforcement literal among its slots, which are the places of its inputs.
#define LITERAL_SLOT (NONE - 1)
#define MOST_VIOLATION ((i64)1 << 62)

typedef struct {
    i64 weight;
    u32 variable;
} Addend;

typedef struct {
    i128 sum; // of the addends, less the bound
    i64 violation;
    u32 level; // above those of the nodes that define its inputs
    u32 next_queued;
    u8 comparison;
    bool is_queued, is_reified, defines_literal;
    bool is_lazy;  // a sum of which it only matters whether it holds, or how much it fails
    bool is_keyed; // a sum that compares one variable with a value; `sum` is not kept up
    bool is_kept;  // its moves apply, as it is unconditional and has no variable twice
    bool has_gained_weight;
    Literal enforcement;
    u32 output; // the slot of the addend or the result that it defines, or NONE
    const Measure *measure;
    double weight;
    float slope; // what one unit of violation counts for
    u32 count;   // of slots
    union {
        Addend *addends;
        Link *inputs;
    };
    i64 *values; // of the inputs; null for a sum
    void *state; // its measure's own
    i64 key;
    u32 constraint; // in the model, or NONE
    u32 place;      // among the violated, or NONE
    u32 follower;   // see routes.h; or NONE
} Node;

typedef struct {
    i64 weight; // in a sum, which is never zero; or the key of a keyed one
    u32 node, slot;
} Reader;

typedef struct {
    Reader *readers; // the plain ones; then the keyed, by key; then the nodes that have moves
    u32 plain_count, keyed_count, keeper_count;
    u32 watcher; // the first element that selects it now, or NONE
    i64 lower, upper;
    u32 holes;         // a set of the model, or NONE
    u32 definer, slot; // NONE if it is searched
    u32 reflection;    // see routes.h; or NONE
    u64 moved_at;      // in steps
    u64 locked_in;     // the compound move that has set it
    u64 settled_in;    // see routes.c
} Variable;

typedef struct {
    u32 variable;
    i64 value;
} Change;

typedef struct {
    VEC(Change) changes;
    const Node *vouched; // the move is known to keep it satisfied
} Move;

// That a variable should lie in a range, where it does not now.
typedef struct {
    u32 variable;
    i64 low, high;
} Wish;

typedef struct {
    Node *node;
    u32 slot;
    i64 value;
} OldValue;

typedef struct {
    i128 sum;
    Node *node;
} OldSum;

// A copy of an assignment, which is brought up to date at the cost of what has changed since.
typedef struct {
    i64 *values;
    bool *is_stale;
    u32 *stale, stale_count;
} Snapshot;

// The list of the elements that select one variable.
typedef struct {
    u32 variable, previous, next;
} Selection;

struct LocalSearch {
    const Model *model;
    VEC(Variable) variables;
    i64 *values;
    VEC(Node) nodes;
    IndexVec searched;

    // The nodes that wait to be refreshed: a list per level, and a bit for each that has any.
    u32 *queues;
    u64 *waiting_levels;
    u32 lowest_word, queued;

    // How to undo all since the last commit.
    VEC(Change) old_values;
    VEC(OldValue) old_inputs, old_violations;
    VEC(OldSum) old_sums;
    double penalty_change;

    IndexVec violated; // as of the last commit
    const Node *vouched;

    struct Routes *routes;
    IndexVec unsettled;
    u64 settling;

    Link cost; // the objective, or its negation; a constant if there is none
    bool has_target;
    i64 target; // the greatest cost that is wanted
    double objective_weight, typical_change, increment;
    u32 weighted_nodes, idle_steps;

    Move trial, best;
    u64 compound;
    Snapshot solution, near_miss;
    bool has_news;

    const void *last_table; // tables with the same rows share an index
    u64 ranked_items;       // of all elements
    u64 random;
    LocalCounts counts;
    Context context;
};

static inline Variable *variable_at(const LocalSearch *ls, u32 variable) {
    assert(variable < ls->variables.size);
    return &ls->variables.items[variable];
}

static inline Node *node_at(const LocalSearch *ls, u32 index) {
    assert(index < ls->nodes.size);
    return &ls->nodes.items[index];
}

static inline u32 number_of(const LocalSearch *ls, const Node *node) {
    return (u32)(node - ls->nodes.items);
}

static inline const Constraint *source_of(const LocalSearch *ls, const Node *node) {
    return constraint_at(ls->model, node->constraint);
}

static inline i64 link_value(const LocalSearch *ls, Link link) {
    return link.scale * ls->values[link.parent] + link.offset;
}

static inline bool is_true_now(const LocalSearch *ls, Literal literal) {
    return (ls->values[term_of(literal)] != 0) != is_negative(literal);
}

static inline bool is_constant(const LocalSearch *ls, u32 variable) {
    return variable_at(ls, variable)->lower == variable_at(ls, variable)->upper;
}

static inline bool is_searched(const LocalSearch *ls, u32 variable) {
    return variable_at(ls, variable)->definer == NONE && !is_constant(ls, variable);
}

static inline u32 variable_in(const Node *node, u32 slot) {
    return node->values ? node->inputs[slot].parent : node->addends[slot].variable;
}

static inline bool defines_slot(const LocalSearch *ls, const Node *node, u32 slot) {
    const Variable *x = variable_at(ls, variable_in(node, slot));
    return x->definer == number_of(ls, node) && x->slot == slot;
}

static inline i64 as_violation(i128 amount) {
    return (i64)min128(amount, MOST_VIOLATION);
}

static inline void spend(LocalSearch *ls, u64 ticks) {
    ls->counts.ticks += ticks;
}

static inline u32 draw(LocalSearch *ls, u32 bound) {
    return (u32)draw_below(&ls->random, bound);
}

static inline bool one_in(LocalSearch *ls, u32 bound) {
    return !draw(ls, bound);
}

static inline double draw_fraction(LocalSearch *ls) {
    return (double)(scramble(++ls->random) >> 11) * 0x1p-53;
}

// A walk that visits each of 0..count-1 once, from a random place and with a random stride.
typedef struct {
    u64 at, stride, count, left;
} Tour;

static inline Tour random_tour(LocalSearch *ls, u32 count) {
    static const u32 PRIMES[] = {4294967291U, 2654435761U, 2246822519U, 3266489917U,
                                 2147483647U, 4294967279U, 4294967231U, 4294967197U};
    return (Tour){draw(ls, count), count ? PRIMES[draw(ls, 8)] % count : 0, count, count};
}

static inline bool advance_tour(LocalSearch *ls, Tour *tour, u32 *index) {
    if (!tour->left)
        return false;
    tour->left--;
    tour->at += tour->stride;
    tour->at -= tour->at >= tour->count ? tour->count : 0;
    *index = (u32)tour->at;
    spend(ls, 1);
    return true;
}

#define EACH_SHUFFLED(index, ls, count)                                                            \
    for (Tour index##_tour = random_tour(ls, count), *index##_once = &index##_tour; index##_once;  \
         index##_once = NULL)                                                                      \
        for (u32 index; advance_tour(ls, &index##_tour, &index);)

#endif
