// A row with a single unknown term defines it. Functions go first, then the controls of reified
// rows, and last any row whose unknown has few values. Each choice is sound; a later one would only
// tend to hide a relation. defines_var is not needed, and may be cyclic.
#include "adaptive/relations/dependencies.h"

#include "lower/terms.h"

enum { BY_FUNCTION, BY_CONTROL, BY_TRIAL, RANK_COUNT, FEW_VALUES = 8 };

static const Scope NO_SCOPE = {NONE, NONE};

typedef struct {
    u32 *items[RANK_COUNT];
    u32 head[RANK_COUNT], tail[RANK_COUNT];
    u32 *unknowns; // per row
} Agenda;

static void classify_terms(Engine *e, Dependencies *all, const ValueList *lists) {
    const FznModel *model = all->model;
    for (i32 term = 0; term < (i32)model->kind.count; term++) {
        Dependency *dependency = &all->terms[term];
        *dependency = (Dependency){NO_SCOPE, NONE, TERM_UNKNOWN};
        if (is_set_term(e, term)) {
            dependency->state = model->flags.items[term] & FZN_CONSTANT ? TERM_GIVEN : TERM_OPAQUE;
        } else if (operand_is_fixed(e, realized_operand(e, term))) {
            all->values[term] = operand_lb(e, realized_operand(e, term));
            dependency->state = abs128(all->values[term]) < VALUE_LIMIT ? TERM_GIVEN : TERM_OPAQUE;
        }
    }
    for (u32 variable = 0; variable < e->network->variable_count; variable++)
        if (lists[variable].count)
            all->terms[e->network->terms[variable]] =
                (Dependency){{variable, NONE}, NONE, TERM_GIVEN};
}

static void list_rows(Engine *e, Dependencies *all) {
    const FznModel *model = all->model;
    size_t count = 0;
    for (size_t i = 0; i < model->groups.count; i++)
        count += model->groups.items[i].lines.count;
    all->rows = SCRATCH(e, ScopedRow, count);
    for (size_t i = 0; i < model->groups.count; i++) {
        const FznGroup *group = &model->groups.items[i];
        const Function *function = find_function(model, group);
        for (size_t row = 0; row < group->lines.count; row++)
            all->rows[all->row_count++] = (ScopedRow){
                {group, group->arguments.items + row * group->arity, function}, NO_SCOPE, -1};
    }
}

// The first pass counts, the second fills.
static void list_uses(Engine *e, Dependencies *all, u32 *unknowns) {
    size_t term_count = all->model->kind.count;
    u32 *starts = all->use_starts = SCRATCH(e, u32, term_count + 2);
    for (u32 pass = 0; pass < 2; pass++) {
        u32 *last_row = SCRATCH(e, u32, term_count);
        for (u32 row = 0; row < all->row_count; row++) {
            EACH_TERM (term, all->model, all->rows[row].row) {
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
static Scope scope_of(const Dependencies *all, Row row, i32 *unknown) {
    Scope scope = NO_SCOPE;
    *unknown = -1;
    EACH_TERM (term, all->model, row) {
        Dependency dependency = all->terms[term];
        if (dependency.state <= TERM_OPAQUE)
            *unknown = term;
        else if (!widen(&scope, dependency.scope.first) || !widen(&scope, dependency.scope.second))
            return NO_SCOPE;
    }
    return scope;
}

// For a row that has just one unknown term left.
static void propose(Engine *e, const Dependencies *all, Agenda *agenda, u32 index) {
    Row row = all->rows[index].row;
    i32 term;
    if (scope_of(all, row, &term).first == NONE || all->terms[term].state == TERM_OPAQUE)
        return;
    u32 rank = BY_FUNCTION;
    if (!determines(all->model, row, term)) {
        Operand x = realized_operand(e, term);
        if (operand_size(e, x) > FEW_VALUES || (!is_literal(x) && !is_narrow(e, x.view)))
            return;
        FznArgument last = row.arguments[row.group->arity - 1];
        rank = last.length < 0 && last.first == term ? BY_CONTROL : BY_TRIAL;
    }
    agenda->items[rank][agenda->tail[rank]++] = index;
}

static void define(Engine *e, Dependencies *all, Agenda *agenda, u32 index, u32 rank) {
    i32 term;
    Scope scope = scope_of(all, all->rows[index].row, &term);
    all->rows[index].defines = term;
    all->terms[term] = (Dependency){scope, index, rank == BY_FUNCTION ? TERM_COMPUTED : TERM_TRIED};
    for (u32 use = all->use_starts[term]; use < all->use_starts[term + 1]; use++)
        if (--agenda->unknowns[all->uses[use]] == 1)
            propose(e, all, agenda, all->uses[use]);
}

Dependencies find_dependencies(Engine *e, const FznModel *model, const ValueList *lists) {
    Dependencies all = {.model = model,
                        .terms = SCRATCH(e, Dependency, model->kind.count),
                        .values = SCRATCH(e, i64, model->kind.count)};
    classify_terms(e, &all, lists);
    list_rows(e, &all);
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
    i32 unknown;
    for (u32 row = 0; row < all.row_count; row++)
        if (!agenda.unknowns[row])
            all.rows[row].scope = scope_of(&all, all.rows[row].row, &unknown);
    e->stats.ticks += 8 * (u64)all.row_count + model->kind.count;
    return all;
}
