// Copies a part's variables and constraints under new numbers. All other terms become constants.
#include "base/random.h"
#include "model/parts/restrictor.h"

// Constraints share long arrays, and so should their copies.
enum { REMEMBERED_ARRAYS = 1024, SHARED_LENGTH = 8 };

typedef struct {
    Argument original, copy;
} CopiedArray;

typedef struct {
    Model *part;
    const Model *whole;
    Reach reach;
    Term *places, *sources;
    u32 *sets; // per set of the whole: its copy, or EMPTY_SET
    CopiedArray *arrays;
} Copier;

static Term add_place(Copier *copier, Term term, TermRecord record) {
    Term place = copier->part->terms.size;
    VEC_PUSH(copier->part, copier->part->terms, record);
    copier->sources[place] = term;
    copier->part->ticks += 4;
    return copier->places[term] = place;
}

static Term add_constant(Copier *copier, Term term) {
    i64 value = copier->reach.values[term];
    return add_place(copier, term,
                     (TermRecord){.link = {0, 1, copier->part->terms.size},
                                  .lower = value,
                                  .upper = value,
                                  .holes = NONE,
                                  .flags = TERM_INTRODUCED});
}

static u32 copy_set(Copier *copier, u32 set) {
    if (set != EMPTY_SET && copier->sets[set] == EMPTY_SET)
        copier->sets[set] = append_set(copier->part, set_at(copier->whole, set));
    return copier->sets[set];
}

static void copy_root(Copier *copier, Term root) {
    TermRecord record = copier->whole->terms.items[root];
    record.link.parent = copier->part->terms.size;
    record.holes = record.holes == NONE ? NONE : copy_set(copier, record.holes);
    record.flags &= ~(TERM_KEPT | TERM_PINNED);
    record.has_changed = false;
    add_place(copier, root, record);
}

static Term place_of(Copier *copier, Term term) {
    if (copier->places[term] != NONE)
        return copier->places[term];
    if (!is_open(&copier->reach, term))
        return add_constant(copier, term);
    TermRecord view = {.link = link_of(copier->whole, term), .holes = NONE};
    view.link.parent = copier->places[view.link.parent];
    return add_place(copier, term, view);
}

static Literal copy_literal(Copier *copier, Literal literal) {
    literal = root_literal(copier->whole, literal);
    if (literal <= LITERAL_TRUE)
        return literal;
    Term root = term_of(literal);
    if (is_open(&copier->reach, root))
        return positive(copier->places[root]) | is_negative(literal);
    return (copier->reach.values[root] != 0) != is_negative(literal);
}

static Argument copy_argument(Copier *copier, Argument argument) {
    if (argument.type == ARGUMENT_SET)
        return as_set(copy_set(copier, argument.first));
    if (argument.type == ARGUMENT_TERM)
        return as_term(place_of(copier, argument.first));
    CopiedArray *known = &copier->arrays[scramble(argument.first) % REMEMBERED_ARRAYS];
    if (known->original.first == argument.first && known->original.count == argument.count)
        return (Argument){known->copy.first, argument.count, argument.type};
    Model *part = copier->part;
    Argument copy = {part->pool.size, argument.count, argument.type};
    VEC_RESERVE(part, part->pool, (size_t)part->pool.size + argument.count + 1);
    for (u32 i = 0; i < argument.count; i++)
        part->pool.items[part->pool.size++] =
            place_of(copier, copier->whole->pool.items[argument.first + i]);
    part->ticks += argument.count;
    if (argument.count >= SHARED_LENGTH)
        *known = (CopiedArray){argument, copy};
    return copy;
}

static Constraint *copy_call(Copier *copier, const Constraint *c) {
    Argument *arguments = SCRATCH(copier->part, Argument, c->count);
    for (u32 i = 0; i < c->count; i++)
        arguments[i] = copy_argument(copier, *argument_at(copier->whole, c, i));
    return append_call(copier->part, c->kind, arguments, c->count);
}

static Constraint *copy_literals(Copier *copier, const Constraint *c) {
    Literal *literals = SCRATCH(copier->part, Literal, c->count);
    u32 count = 0;
    for (u32 i = 0; i < c->count; i++) {
        literals[count] = copy_literal(copier, literals_of(copier->whole, c)[i]);
        count += literals[count] != LITERAL_FALSE;
    }
    return append_literals(copier->part, c->kind, literals, count);
}

// Constants go into the bound, as long as that stays small.
static Constraint *copy_linear(Copier *copier, const Constraint *c) {
    WeightedTerm *terms = SCRATCH(copier->part, WeightedTerm, c->count);
    u32 count = 0;
    i64 bound = c->bound;
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(copier->whole, c)[i];
        i128 rest = bound - (i128)item.weight * copier->reach.values[item.term];
        if (is_open(&copier->reach, item.term) || abs128(rest) > NARROW_LIMIT)
            terms[count++] = (WeightedTerm){item.weight, place_of(copier, item.term)};
        else
            bound = (i64)rest;
    }
    return append_linear(copier->part, terms, count, c->comparison, bound);
}

static void copy_constraint(Copier *copier, const Constraint *c) {
    Model *part = copier->part;
    part->ticks += 6 + (u64)c->count;
    Term item = selected_item(&copier->reach, c);
    if (item != NONE) {
        WeightedTerm sides[] = {{1, place_of(copier, item)}, {-1, NONE}};
        sides[1].term = place_of(copier, result_of(copier->whole, c));
        append_linear(part, sides, 2, EQUAL, 0);
        return;
    }
    Arena mark = part->context.scratch;
    Constraint *copy = has_arguments(c)         ? copy_call(copier, c)
                       : c->kind == KIND_LINEAR ? copy_linear(copier, c)
                                                : copy_literals(copier, c);
    rewind_arena(&part->context.scratch, mark);
    copy->strength = c->strength;
    copy->enforcement = copy_literal(copier, c->enforcement);
    copy->is_reified = c->is_reified && !is_unconditional(copy);
}

// Narrowing may fail to take on a variable that has an open bound.
static void impose(Copier *copier, i64 original, Ranges allowed) {
    Model *part = copier->part;
    Term term = place_of(copier, (Term)original);
    if (!restrict_term(part, term, allowed))
        append_call(part, KIND_MEMBER,
                    (Argument[]){as_term(term), as_set(append_set(part, allowed))}, 2);
}

static void impose_choices(Copier *copier, const TermValue *choices, u32 count) {
    Range *ranges = SCRATCH(copier->part, Range, count);
    for (u32 i = 0, size = 0; i < count; i++) {
        i64 value = choices[i].value;
        if (size && (i128)ranges[size - 1].high + 1 >= value)
            ranges[size - 1].high = value;
        else
            ranges[size++] = (Range){value, value};
        if (i + 1 == count || choices[i + 1].term != choices[i].term) {
            impose(copier, choices[i].term, (Ranges){ranges, size});
            size = 0;
        }
    }
}

static void impose_block(Copier *copier, const i32 *block, u32 count) {
    for (u32 i = 1; i < count; i++) {
        i128 difference = (i128)copier->reach.values[block[i]] - copier->reach.values[block[0]];
        require(copier->part, abs128(difference) <= INT64_MAX);
        WeightedTerm sides[] = {{1, place_of(copier, (Term)block[i])}, {-1, NONE}};
        sides[1].term = place_of(copier, (Term)block[0]);
        append_linear(copier->part, sides, 2, EQUAL, (i64)difference);
    }
}

static void impose_restriction(Copier *copier, const Restriction *given) {
    for (const TermBounds *b = given->bounds; b < given->bounds + given->bound_count; b++) {
        if (b->lower > b->upper)
            has_no_solution(copier->part);
        impose(copier, b->term, (Ranges){&(Range){b->lower, b->upper}, 1});
    }
    impose_choices(copier, given->choices, given->choice_count);
    impose_block(copier, given->block, given->block_count);
    for (u32 i = 0; i < given->precedence_count; i++) {
        TermPrecedence order = given->precedences[i];
        WeightedTerm sides[] = {{1, order.start}, {1, order.duration}, {-1, order.next}};
        for (u32 side = 0; side < 3; side++)
            sides[side].term = place_of(copier, sides[side].term);
        append_linear(copier->part, sides, 3, AT_MOST, 0);
    }
}

static void keep_place(Copier *copier, Term term) {
    Term place = place_of(copier, term);
    root_record(copier->part, place)->flags |= TERM_KEPT;
}

static void start_part(Copier *copier) {
    Model *part = copier->part;
    part->origin = NONE;
    part->maximizes = copier->whole->maximizes;
    VEC_PUSH(part, part->set_starts, 0);
    append_set(part, (Ranges){NULL, 0});
    add_constant(copier, TERM_FALSE);
    add_constant(copier, TERM_TRUE);
    // In their old order, which is that of the search's last resort.
    for (Term term = 0; term < copier->whole->terms.size; term++)
        if (copier->reach.openness[term] == OPEN_ALWAYS)
            copy_root(copier, term);
}

Outcome model_restrict(Model *part, const Restrictor *r, const Restriction *restriction,
                       int32_t *places, int32_t *sources) {
    ENTER(part);
    assert(!part->terms.size);
    const Model *whole = r->whole;
    Copier copier = {.part = part,
                     .whole = whole,
                     .reach = find_reach(part, r, restriction),
                     .places = memset(places, 0xff, whole->terms.size * sizeof(Term)),
                     .sources = (Term *)sources,
                     .sets = SCRATCH(part, u32, whole->set_starts.size),
                     .arrays = SCRATCH(part, CopiedArray, REMEMBERED_ARRAYS)};
    start_part(&copier);
    for (u32 i = 0; i < restriction->named_count; i++)
        if (is_open(&copier.reach, (Term)restriction->named[i]))
            keep_place(&copier, (Term)restriction->named[i]);
    if (whole->objective != NONE) {
        keep_place(&copier, whole->objective);
        part->objective = copier.places[whole->objective];
    }
    for (u32 index = 0; index < whole->constraints.size; index++)
        if (copier.reach.is_taken[index])
            copy_constraint(&copier, constraint_at(whole, index));
    impose_restriction(&copier, restriction);
    return OUTCOME_OK;
}
