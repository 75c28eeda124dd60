// Clauses and introduced variables hide which of the model's constraints failed. So the conflict is
// unfolded, latest fact first, until it speaks of variables that share a constraint.
#include "engine/branching/heuristics.h"

enum { MAX_UNFOLDINGS = 16, MAX_SUSPECTS = 8 };

typedef struct {
    u32 variables[MAX_SUSPECTS];
    u32 count;
    bool by_fit;
    u32 constraint; // has at least two of them, and the best score; or NONE
    double score;
} Suspects;

// How many suspects it has. By fit, times their share of its variables: otherwise a sum over all
// variables would take the blame for everything.
static double score_of(const Engine *e, const Suspects *suspects, u32 constraint) {
    double overlap = e->heuristics->overlap[constraint];
    return suspects->by_fit ? overlap * overlap / list_at(&e->network->scopes, constraint).count
                            : overlap;
}

static void add_suspect(Engine *e, Suspects *suspects, u32 variable) {
    Heuristics *all = e->heuristics;
    if (variable == NONE || all->visit[variable] || suspects->count == MAX_SUSPECTS)
        return;
    all->visit[variable] = true;
    suspects->variables[suspects->count++] = variable;
    List constraints = list_at(&e->network->incidence, variable);
    e->stats.ticks += constraints.count;
    for (const u32 *c = constraints.items; c < constraints.items + constraints.count; c++) {
        if (++all->overlap[*c] > 1 && score_of(e, suspects, *c) > suspects->score) {
            suspects->constraint = *c;
            suspects->score = score_of(e, suspects, *c);
        }
    }
}

static void clear_suspects(Engine *e, const Suspects *suspects) {
    for (u32 i = 0; i < suspects->count; i++) {
        e->heuristics->visit[suspects->variables[i]] = false;
        List constraints = list_at(&e->network->incidence, suspects->variables[i]);
        for (u32 j = 0; j < constraints.count; j++)
            e->heuristics->overlap[constraints.items[j]] = 0;
    }
}

static u32 blame(Engine *e, bool by_fit, u32 suspect) {
    assert(e->heuristics && e->level > 0);
    u32 end = antecedent_count(e);
    Suspects suspects = {.by_fit = by_fit, .constraint = NONE};
    add_suspect(e, &suspects, suspect);
    u32 unfolded = NONE; // position; everything later has been unfolded too
    for (u32 step = 0, seen = e->reason_start; step <= MAX_UNFOLDINGS; step++) {
        for (; seen < antecedent_count(e); seen++)
            add_suspect(e, &suspects, variable_of_entry(e, antecedent_at(e, seen).position));
        Antecedent latest = {0};
        for (u32 i = e->reason_start; i < seen; i++)
            if (antecedent_at(e, i).position < unfolded &&
                antecedent_at(e, i).position > latest.position)
                latest = antecedent_at(e, i);
        if (suspects.score >= 1 || !latest.position)
            break;
        unfolded = latest.position;
        explain_entry(e, latest.position, latest.bound);
    }
    truncate_antecedents(e, end);
    clear_suspects(e, &suspects);
    return suspects.constraint;
}

u32 blame_constraint(Engine *e) {
    return blame(e, false, NONE);
}

u32 blame_best_fit(Engine *e, u32 suspect) {
    return blame(e, true, suspect);
}
