// A makespan is known by the precedences that lead to it. The longest path from a variable to the
// objective is its tail. The arcs are read off the short rows of the pool.
#include "engine/relaxation/relaxation.h"

enum { LONGEST_PRECEDENCE = 3, MOST_PASSES = 40 };

static const i64 NO_TAIL = INT64_MIN, LONGEST_TAIL = (i64)1 << 40;

// target >= source + length
typedef struct {
    Var source, target;
    i64 length;
} Precedence;

typedef VEC(Precedence) Precedences;

// Two integers with coefficients of the same size make a precedence, with the rest at its least.
static void read_precedences(Engine *e, const LpRow *row, i64 sign, Precedences *found) {
    const Relaxation *relaxation = e->relaxation;
    const LpColumn *columns = relaxation->columns.items;
    i64 slack = sign > 0 ? row->upper : -row->lower;
    EACH_ENTRY (entry, relaxation, row)
        slack -= min64(sign * entry->coefficient * columns[entry->column].width, 0);
    EACH_ENTRY (first, relaxation, row) {
        EACH_ENTRY (second, relaxation, row) {
            LpColumn x = columns[first->column], y = columns[second->column];
            i64 size = max64(first->coefficient, -first->coefficient);
            if (first == second || x.kind != COLUMN_INTEGER || y.kind != COLUMN_INTEGER ||
                size != max64(second->coefficient, -second->coefficient))
                continue;
            // u + v <= most, for the sides u and v that have a positive coefficient.
            bool x_falls = sign * first->coefficient < 0, y_falls = sign * second->coefficient < 0;
            i128 most = (i128)(slack / size) + (x_falls ? -(x.origin + x.width) : x.origin) +
                        (y_falls ? -(y.origin + y.width) : y.origin);
            Precedence arc = {x.subject ^ x_falls, negate(y.subject ^ y_falls), saturate(-most)};
            if (abs128(most) <= LONGEST_TAIL && slack < row->span)
                SCRATCH_PUSH(e, *found, arc);
        }
    }
}

// Bellman-Ford, in both directions by turns. Tails are valid whenever it is broken off.
static void compute_tails(Engine *e) {
    Relaxation *relaxation = e->relaxation;
    Precedences arcs = {0};
    for (const LpRow *row = relaxation->rows.items;
         row < relaxation->rows.items + relaxation->first_cut; row++)
        for (i64 sign = -1; sign <= 1 && row->count <= LONGEST_PRECEDENCE; sign += 2)
            read_precedences(e, row, sign, &arcs);
    for (u32 x = 0; x < 2 * relaxation->integer_columns.size; x++)
        VEC_PUSH(e, relaxation->tails, NO_TAIL);
    i64 *tails = relaxation->tails.items;
    tails[e->objective.operand.view.var] = 0;
    e->stats.ticks += 10 * (u64)relaxation->first_cut;
    bool has_grown = true;
    for (u32 pass = 0; pass < MOST_PASSES && has_grown; pass++) {
        has_grown = false;
        for (u32 i = 0; i < arcs.size; i++) {
            Precedence arc = arcs.items[pass % 2 ? i : arcs.size - 1 - i];
            i64 tail = tails[arc.target] == NO_TAIL ? NO_TAIL : tails[arc.target] + arc.length;
            if (tail > tails[arc.source] && abs128(tail) <= LONGEST_TAIL) {
                tails[arc.source] = tail;
                has_grown = true;
            }
        }
        e->stats.ticks += arcs.size / 2;
    }
}

bool find_tail(Engine *e, View x, View *makespan, i64 *tail) {
    Relaxation *relaxation = e->relaxation;
    if (relaxation->objective_column == NONE || is_literal(e->objective.operand))
        return false;
    if (!relaxation->tails.size)
        compute_tails(e);
    if (x.scale != 1 || abs128(x.offset) > LONGEST_TAIL || x.var >= relaxation->tails.size ||
        relaxation->tails.items[x.var] == NO_TAIL)
        return false;
    *makespan = view_of_var(e->objective.operand.view.var);
    *tail = relaxation->tails.items[x.var] - x.offset;
    return true;
}
