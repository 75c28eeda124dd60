// Search annotations, whose variables may be sets.
#include "engine/search/search.h"
#include "lower/terms.h"

static void list_members(Engine *e, i32 set, Candidate *candidate) {
    i32 member = e->terms->table.members[set];
    Ranges universe = term_ranges(e, set);
    u32 count = member < 0 ? 0 : (u32)cardinality(universe);
    Lit *members = ALLOCATE(e, Lit, count);
    i64 *elements = ALLOCATE(e, i64, count);
    for (u32 i = 0, range = 0; i < count; i++) {
        bool continues = i && elements[i - 1] < universe.ranges[range - 1].high;
        elements[i] = continues ? elements[i - 1] + 1 : universe.ranges[range++].low;
        members[i] = term_literal(e, member++);
    }
    candidate->members = members;
    candidate->elements = elements;
    candidate->member_count = count;
}

Outcome engine_add_search_step(Engine *e, const SearchStep *given) {
    ENTER(e);
    realize_terms(e);
    Step *step = add_step(e, given);
    step->of_sets = given->count && is_set_term(e, given->terms[0]);
    for (u32 i = 0; step->of_sets && i < given->count; i++)
        if (is_set_term(e, given->terms[i]))
            list_members(e, given->terms[i], &step->candidates[i]);
    return OUTCOME_OK;
}
