// At-most-one groups among the literals of a sum, found greedily in the constraints posted so far.
#include "engine/core/variables.h"
#include "engine/encodings/function.h"
#include "engine/encodings/gates.h"
#include "engine/encodings/long_sums.h"
#include "engine/propagators/linear.h"

enum { SHORTEST_SUM = 8, SMALLEST_GROUP = 3, VISITS_PER_LITERAL = 200 };

// What a group grows along first. Models state their constraints family by family, and a cover that
// keeps to one family is often much the best.
typedef enum { BY_CLAUSES, BY_FIRST_AT_MOST_ONE, BY_LAST_AT_MOST_ONE, PREFERENCE_COUNT } Preference;

typedef struct {
    u32 excluded_by; // how many members of the growing group, from the first on, exclude it
    u32 group;       // the one that this count is for
    bool taken;
} Standing;

typedef struct {
    Summand *items; // the sum's literals, by subject
    Standing *standings;
    u32 count;
    Lit sign; // groups are sought among subject ^ sign
    Preference preference;
    u32 *members, *candidates;
    u32 size, candidate_count, group;
    i64 effort;
} Grouper;

static void record_excluded(Grouper *grouper, Lit literal) {
    grouper->effort--;
    Lit subject = literal ^ grouper->sign;
    u32 low = PARTITION_POINT(i, grouper->count, grouper->items[i].subject < subject);
    if (low == grouper->count || grouper->items[low].subject != subject)
        return;
    Standing *standing = &grouper->standings[low];
    if (standing->taken || low == grouper->members[grouper->size - 1])
        return;
    if (grouper->size == 1 && standing->group != grouper->group) {
        *standing = (Standing){1, grouper->group, false};
        grouper->candidates[grouper->candidate_count++] = low;
    } else if (standing->group == grouper->group && standing->excluded_by == grouper->size - 1) {
        standing->excluded_by++;
    }
}

static void record_all_excluded(Grouper *grouper, const AtMostOne *group) {
    for (u32 i = 0; i < group->size; i++)
        record_excluded(grouper, group->literals[i]);
}

// Records what the new member excludes: by binary clauses, at-most-ones, and as a variable's value.
static void join(const Engine *e, Grouper *grouper, u32 index) {
    grouper->members[grouper->size++] = index;
    Lit literal = grouper->items[index].subject ^ grouper->sign;
    u32 stated = at_most_ones_with(e, literal)->size;
    if (grouper->size == 1 && grouper->preference != BY_CLAUSES && stated) {
        u32 place = grouper->preference == BY_FIRST_AT_MOST_ONE ? 0 : stated - 1;
        record_all_excluded(grouper, at_most_ones_with(e, literal)->items[place]);
    }
    grouper->effort -= watches_of(e, negate(literal))->size / 8;
    VEC_EACH (watch, *watches_of(e, negate(literal)))
        if (watch->clause == BINARY_CLAUSE)
            record_excluded(grouper, negate(watch->blocker));
    VEC_EACH (group, *at_most_ones_with(e, literal))
        record_all_excluded(grouper, *group);
    if (has_role(e, literal, ROLE_EQUALS)) {
        Var x = meaning_of(e, literal).var;
        for (u32 i = 0; i < eq_slot_count(e, x); i++)
            record_excluded(grouper, eq_slot_literal(e, x, i));
    }
}

static void grow_group(const Engine *e, Grouper *grouper, u32 seed) {
    grouper->group++;
    grouper->size = grouper->candidate_count = 0;
    join(e, grouper, seed);
    for (u32 i = 0; i < grouper->candidate_count && grouper->effort > 0; i++)
        if (grouper->standings[grouper->candidates[i]].excluded_by == grouper->size)
            join(e, grouper, grouper->candidates[i]);
}

// The group's share of the sum is one literal if the coefficients agree, or else a new variable.
static void add_group(Engine *e, Grouper *grouper, Sum *total) {
    u32 size = grouper->size;
    Case *cases = SCRATCH(e, Case, (size_t)size + 1);
    Lit *literals = SCRATCH(e, Lit, size);
    i64 least = INT64_MAX;
    i64 greatest = 0;
    for (u32 i = 0; i < size; i++) {
        Summand summand = grouper->items[grouper->members[i]];
        total->constant += grouper->sign ? summand.coefficient : 0;
        literals[i] = summand.subject ^ grouper->sign;
        cases[i] = (Case){(i64)summand.coefficient, literals[i]};
        least = min64(least, cases[i].result);
        greatest = max64(greatest, cases[i].result);
    }
    Lit any = gate_any(e, literals, size);
    Operand share = {{greatest, 0, VAR_ZERO}, any};
    if (least < greatest) {
        share = view_operand(view_of_var(new_variable(e, 0, greatest)));
        cases[size] = (Case){0, negate(any)};
        post_cases(e, share, cases, size + 1);
    }
    sum_add(e, total, grouper->sign ? -1 : 1, share);
}

// Covers the literals with groups, and adds those to `total` unless that is null. Returns by how
// much they narrow the range of the sum.
static i128 cover(Engine *e, Grouper *grouper, Preference preference, Sum *total) {
    memset(grouper->standings, 0, grouper->count * sizeof(Standing));
    grouper->preference = preference;
    grouper->effort = (i64)grouper->count * VISITS_PER_LITERAL;
    i128 saving = 0;
    for (grouper->sign = 0; grouper->sign < 2; grouper->sign++) {
        for (u32 seed = 0; seed < grouper->count && grouper->effort > 0; seed++) {
            if (grouper->standings[seed].taken)
                continue;
            grow_group(e, grouper, seed);
            if (grouper->size < SMALLEST_GROUP)
                continue;
            i128 greatest = 0;
            for (u32 i = 0; i < grouper->size; i++) {
                grouper->standings[grouper->members[i]].taken = true;
                saving += grouper->items[grouper->members[i]].coefficient;
                greatest = max128(greatest, grouper->items[grouper->members[i]].coefficient);
            }
            saving -= greatest;
            if (total)
                add_group(e, grouper, total);
        }
    }
    return saving;
}

void group_exclusive_literals(Engine *e, Sum *sum) {
    u32 integers = 0;
    while (integers < sum->count && !sum->items[integers].is_literal)
        integers++;
    u32 count = sum->count - integers;
    Sum literals = {sum->items + integers, count, count, 0};
    if (!e->settings.simplify || count < SHORTEST_SUM || !is_narrow_sum(e, literals))
        return;
    Grouper grouper = {.items = literals.items,
                       .standings = SCRATCH(e, Standing, count),
                       .count = count,
                       .members = SCRATCH(e, u32, count),
                       .candidates = SCRATCH(e, u32, count)};
    Preference best = BY_CLAUSES;
    i128 most = 0;
    for (Preference preference = 0; preference < PREFERENCE_COUNT; preference++) {
        i128 saving = cover(e, &grouper, preference, NULL);
        best = saving > most ? preference : best;
        most = max128(most, saving);
    }
    if (!most)
        return;
    Sum total = new_sum(e, 0);
    cover(e, &grouper, best, &total);
    total.constant += sum->constant;
    for (u32 i = 0; i < sum->count; i++)
        if (i < integers || !grouper.standings[i - integers].taken)
            sum_add(e, &total, sum->items[i].coefficient, summand_operand(sum->items[i]));
    normalize_sum(e, &total);
    *sum = total;
}
