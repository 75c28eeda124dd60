// A row with a single unknown root defines it. The model's kind of definition goes first, then the
// literals that enforce a row, and last any row whose unknown has few values. Each choice is sound;
// a later one would only tend to hide a relation.
#include "adaptive/relations/dependencies.h"

#include "lower/terms.h"
#include "model/definitions.h"

enum { BY_FUNCTION, BY_CONTROL, BY_TRIAL, RANK_COUNT, FEW_VALUES = 8 };

static const Scope NO_SCOPE = {NONE, NONE};

typedef struct {
    u32 *items[RANK_COUNT];
    u32 head[RANK_COUNT], tail[RANK_COUNT];
    u32 *unknowns; // per row
} Agenda;

static void classify_terms(Engine *e, Dependencies *all, const ValueList *lists) {
    const Model *m = all->model;
    for (Term term = 0; term < m->terms.size; term++) {
        Dependency *dependency = &all->terms[term];
        *dependency = (Dependency){NO_SCOPE, NONE, TERM_UNKNOWN};
        if (operand_is_fixed(e, realized_operand(e, term))) {
            all->values[term] = operand_lb(e, realized_operand(e, term));
            dependency->state = abs128(all->values[term]) < VALUE_LIMIT ? TERM_GIVEN : TERM_OPAQUE;
        }
    }
    // Of variables that share a root, the first stands for all.
    for (u32 variable = e->network->variable_count; variable--;)
        if (lists[variable].count)
            all->terms[root_of(m, (Term)e->network->terms[variable])] =
                (Dependency){{variable, NONE}, NONE, TERM_GIVEN};
}

// The first pass counts, the second fills.
static void list_uses(Engine *e, Dependencies *all, u32 *unknowns) {
    size_t term_count = all->model->terms.size;
    u32 *starts = all->use_starts = SCRATCH(e, u32, term_count + 2);
    for (u32 pass = 0; pass < 2; pass++) {
        u32 *last_row = SCRATCH(e, u32, term_count);
        for (u32 row = 0; row < all->row_count; row++) {
            if (constraint_at(all->model, row)->is_removed)
                continue;
            EACH_TERM (view, all->model, constraint_at(all->model, row)) {
                Term term = root_of(all->model, view);
                e->stats.ticks++;
                if (all->terms[term].state == TERM_GIVEN || last_row[term] == row + 1)
                    continue;
                last_row[term] = row + 1;
                unknowns[row] += pass;
                if (pass)
                    all->uses[starts[term + 1]++] = row;
                else
                    starts[term + 2]++;
            }
            poll_stop(e);
        }
        for (size_t term = 0; term < term_count && !pass; term++)
            starts[term + 2] += starts[term + 1];
        if (!pass)
            all->uses = SCRATCH(e, u32, starts[term_count + 1]);
    }
}

// False if that makes three.
static bool widen(Scope *scope, u32 variable) {
    if (variable == NONE || variable == scope->first || variable == scope->second)
        return true;
    if (scope->second != NONE)
        return false;
    *scope =
        variable < scope->first ? (Scope){variable, scope->first} : (Scope){scope->first, variable};
    return true;
}

// Of the row's known terms; NO_SCOPE if they have too many variables. Also finds an unknown one.
static Scope scope_of(const Dependencies *all, u32 row, Term *unknown) {
    Scope scope = NO_SCOPE;
    *unknown = NONE;
    EACH_TERM (term, all->model, constraint_at(all->model, row)) {
        Dependency dependency = dependency_of(all, term);
        if (dependency.state <= TERM_OPAQUE)
            *unknown = root_of(all->model, term);
        else if (!widen(&scope, dependency.scope.first) || !widen(&scope, dependency.scope.second))
            return NO_SCOPE;
    }
    return scope;
}

// For a row that has just one unknown term left.
static void propose(Engine *e, const Dependencies *all, Agenda *agenda, u32 index) {
    const Constraint *c = constraint_at(all->model, index);
    Term term;
    if (scope_of(all, index, &term).first == NONE || all->terms[term].state == TERM_OPAQUE)
        return;
    u32 rank = BY_FUNCTION;
    if (!determines(all->model, c, term)) {
        Operand x = realized_operand(e, term);
        if (operand_size(e, x) > FEW_VALUES || (!is_literal(x) && !is_narrow(e, x.view)))
            return;
        rank = root_of(all->model, term_of(c->enforcement)) == term ? BY_CONTROL : BY_TRIAL;
    }
    agenda->items[rank][agenda->tail[rank]++] = index;
}

static void define(Engine *e, Dependencies *all, Agenda *agenda, u32 index, u32 rank) {
    Term term;
    Scope scope = scope_of(all, index, &term);
    all->rows[index].defines = term;
    all->terms[term] = (Dependency){scope, index, rank == BY_FUNCTION ? TERM_COMPUTED : TERM_TRIED};
    for (u32 use = all->use_starts[term]; use < all->use_starts[term + 1]; use++)
        if (--agenda->unknowns[all->uses[use]] == 1)
            propose(e, all, agenda, all->uses[use]);
}

Dependencies find_dependencies(Engine *e, const ValueList *lists) {
    const Model *m = model_of(e);
    Dependencies all = {.model = m,
                        .terms = SCRATCH(e, Dependency, m->terms.size),
                        .values = SCRATCH(e, i64, m->terms.size),
                        .rows = SCRATCH(e, ScopedRow, m->constraints.size),
                        .row_count = m->constraints.size};
    classify_terms(e, &all, lists);
    for (u32 row = 0; row < all.row_count; row++)
        all.rows[row] = (ScopedRow){NO_SCOPE, NONE};
    Agenda agenda = {.unknowns = SCRATCH(e, u32, all.row_count)};
    list_uses(e, &all, agenda.unknowns);
    for (u32 rank = 0; rank < RANK_COUNT; rank++)
        agenda.items[rank] = SCRATCH(e, u32, all.row_count);
    for (u32 row = 0; row < all.row_count; row++)
        if (agenda.unknowns[row] == 1)
            propose(e, &all, &agenda, row);
    for (u32 rank = 0; rank < RANK_COUNT;) {
        if (agenda.head[rank] == agenda.tail[rank]) {
            rank++;
            continue;
        }
        u32 row = agenda.items[rank][agenda.head[rank]++];
        if (agenda.unknowns[row] == 1)
            define(e, &all, &agenda, row, rank);
        rank = 0;
    }
    Term unknown;
    EACH_CONSTRAINT (row, m)
        if (!agenda.unknowns[row])
            all.rows[row].scope = scope_of(&all, row, &unknown);
    e->stats.ticks += 8 * (u64)all.row_count + m->terms.size;
    return all;
}
