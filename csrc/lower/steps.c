// Search annotations, whose variables may be sets.
#include "engine/search/search.h"
#include "lower/terms.h"

static void list_members(Engine *e, const SetMembers *sets, u32 set, Candidate *candidate) {
    u32 first = sets->starts[set], count = sets->starts[set + 1] - first;
    Lit *members = ALLOCATE(e, Lit, count);
    i64 *elements = ALLOCATE(e, i64, count);
    for (u32 i = 0; i < count; i++) {
        members[i] = term_literal(e, (Term)sets->members[first + i]);
        elements[i] = sets->elements[first + i];
    }
    candidate->members = members;
    candidate->elements = elements;
    candidate->member_count = count;
}

Outcome engine_add_search_step(Engine *e, const SearchStep *given, const SetMembers *sets) {
    ENTER(e);
    Step *step = add_step(e, given);
    step->of_sets = sets != NULL;
    for (u32 i = 0; sets && i < given->count; i++)
        list_members(e, sets, i, &step->candidates[i]);
    hold_tournament_if_large(e, step);
    return OUTCOME_OK;
}
