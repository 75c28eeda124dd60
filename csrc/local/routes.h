// Variables that follow from a permutation, though no fixed order of definitions could say so.
//
// A reflection is an item of the inverse permutation, such as a predecessor. A follower is carried
// along a route, as in load[next[i]] = load[i] + demand[i]. Both remain searched variables and
// their constraints remain nodes, so a wrong guess here costs time only.
#ifndef LOCAL_ROUTES_H
#define LOCAL_ROUTES_H

#include "local/measure.h"

// When the index has the value v, items[v - first] should have `value`.
typedef struct {
    Link index;
    TermArray items;
    i64 first, value;
} Reflection;

// A node that ties the item which an element selects to the item of the arc's own stop.
typedef struct {
    u32 element, tie;
    u32 subject; // the tie's slot that is solved for
    bool pushes; // it sets the selected item, and otherwise the subject
} Follower;

typedef struct Routes {
    Reflection *reflections;
    u32 reflection_count;
    Follower *followers;
    u32 *setters; // per variable: the follower that has set it last, or NONE
} Routes;

void find_routes(LocalSearch *ls);
void find_reflections(LocalSearch *ls);
// Extends the trial move.
void add_reflections(LocalSearch *ls);

// The circuit that has the variable as a successor, or null.
const Node *circuit_of(const LocalSearch *ls, u32 variable);
// The successor of a stop that is a few arcs before or after the one with this successor.
u32 stop_near(LocalSearch *ls, const Node *circuit, u32 successor, bool is_before);
// The item that an element selects now; false if there is none.
bool current_item(const LocalSearch *ls, const Node *node, Link *item);

// A variable is settled only so often in one move, as a route may be a cycle.
enum { MOST_SETTLINGS = 4 };

static inline void begin_settling(LocalSearch *ls) {
    ls->settling += MOST_SETTLINGS;
}

static inline void exempt_from_settling(LocalSearch *ls, u32 variable) {
    variable_at(ls, variable)->settled_in = ls->settling + MOST_SETTLINGS;
}

// Makes the ties tight that have been disturbed, and then those that this disturbs.
void settle_followers(LocalSearch *ls);
// For a variable that is carried along a route: a successor at it or before it. Otherwise NONE.
u32 arc_behind(LocalSearch *ls, u32 variable);

#endif
