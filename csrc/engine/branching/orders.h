// Branching on which of two tasks goes first.
#ifndef ENGINE_BRANCHING_ORDERS_H
#define ENGINE_BRANCHING_ORDERS_H

#include "engine/core/trail.h"

// The literal puts the time `first` before the time `second`.
typedef struct {
    Lit literal;
    Var first, second;
} TaskPair;

typedef struct {
    VEC(TaskPair) pairs;
    i64 decided; // the pairs before it have their order (trailed)
} TaskOrders;

// At the root: lists the literals of the conditional edges that delay these start times.
void collect_orders(Engine *e, TaskOrders *orders, const Var *starts, u32 count);
// False if all pairs have their order.
bool choose_order(Engine *e, TaskOrders *orders, bool guided, Atom *decision);

#endif
