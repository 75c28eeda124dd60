// Symmetry breaking by lex-leader constraints (Crawford, Ginsberg, Luks and Roy, 1996).
//
// Read a solution as the list of its variables' values in the order of their vertices, with a true
// first literal before a false one. Each constraint added here holds in the least solution of every
// orbit, so they hold together. None has a new variable or changes a domain.
#include "presolve/passes.h"
#include "presolve/symmetry/automorphisms.h"
#include "presolve/symmetry/drawing.h"

enum {
    MOST_ENTRIES = 300000,
    MOST_TASKS = 700,
    MOST_BOXES = 250,
    MOST_DRAWING_TICKS = 5000000,
    FREE_TICKS = 300000,
    TICKS_PER_EDGE = 150,
    MOST_TICKS = 30000000,
    LONGEST_LEX = 50,
    LONGEST_PRECEDENCE = 128
};

typedef struct {
    Presolver *presolver;
    Model *model;
    const Drawing *drawing;
    Vertex *image; // of the points, under the generator at hand
    // Value precedence that the next generator may extend: its values from last to first.
    TermVec chain, chained;
} Breaker;

// What a generator does to the values of a variable.
typedef struct {
    u32 count;  // of those that it changes
    Range last; // one of these and its image, in rising order
} Renaming;

static void mark_added(Breaker *b, Constraint *c, Reduction reduction) {
    c->breaks_symmetry = true;
    record(b->presolver, reduction);
}

static Term term_at(const Breaker *b, Vertex vertex) {
    return b->drawing->points.items[vertex].term;
}

static Literal literal_at(const Breaker *b, Vertex vertex) {
    return positive(term_at(b, vertex)) ^ !b->drawing->points.items[vertex].value;
}

// The first place of the comparison with each member of an orbit (Liberti and Ostrowski, 2014).
static void order_pair(Breaker *b, Move pair) {
    Model *m = b->model;
    Term x = term_at(b, pair.from), y = term_at(b, pair.to);
    Literal clause[] = {literal_at(b, pair.from), negation(literal_at(b, pair.to))};
    mark_added(b,
               is_boolean(m, x)
                   ? append_literals(m, KIND_CLAUSE, clause, x == y ? 1 : 2)
                   : append_linear(m, (WeightedTerm[]){{1, x}, {-1, y}}, 2, AT_MOST, 0),
               ORDERED_PAIR);
}

static Renaming renaming_of(const Breaker *b, Term variable) {
    const SortRecord *sort = nominal_sort(b->drawing->sorts, variable);
    Renaming renaming = {0};
    if (!sort)
        return renaming;
    EACH_MODEL_VALUE (value, b->model, variable) {
        i64 image = b->drawing->points.items[b->image[value_vertex(b->drawing, sort, value)]].value;
        if (image != value)
            renaming = (Renaming){renaming.count + 1, {min64(value, image), max64(value, image)}};
        b->model->ticks++;
    }
    return renaming;
}

// The first vertices of the decisions that the moves may change, in rising order.
static u32 list_places(Breaker *b, const Move *moves, u32 count, i64 **result) {
    const Drawing *d = b->drawing;
    VEC(i64) places = {0};
    VEC(i64) sorts = {0};
    for (const Move *move = moves; move < moves + count; move++) {
        if (move->from < d->decision_end)
            SCRATCH_PUSH(b->model, places, d->vertices[term_at(b, move->from)]);
        else if (move->from >= d->variable_end && move->from < d->points.size)
            SCRATCH_PUSH(b->model, sorts, term_at(b, move->from));
    }
    sorts.size = sorts.size ? sort_distinct(sorts.items, sorts.size) : 0;
    VEC_EACH (sort, sorts) {
        Term member = (Term)*sort;
        do {
            if (d->vertices[member] < d->decision_end)
                SCRATCH_PUSH(b->model, places, d->vertices[member]);
        } while ((member = d->sorts[member].next_member) != *sort);
    }
    b->model->ticks += count + 4 * (u64)places.size;
    *result = places.items;
    return places.size ? sort_distinct(places.items, places.size) : 0;
}

static void post_chain(Breaker *b) {
    Model *m = b->model;
    if (!b->chain.size)
        return;
    Term *values = SCRATCH(m, Term, b->chain.size);
    for (u32 i = 0; i < b->chain.size; i++)
        values[i] = b->chain.items[b->chain.size - 1 - i];
    Argument arguments[] = {append_array(m, values, b->chain.size),
                            append_array(m, b->chained.items, b->chained.size)};
    arguments[0].type = ARGUMENT_CONSTANTS;
    mark_added(b, append_call(m, KIND_VALUE_PRECEDE, arguments, 2), ORDERED_VALUES);
    b->chain.size = 0;
}

// While a generator only swaps two values, the lesser has to come first (Law and Lee, 2004).
// Returns whether it starts that way.
static bool order_values(Breaker *b, const i64 *places, u32 count) {
    Model *m = b->model;
    TermVec run = {0};
    Range swap = {0};
    for (u32 i = 0; i < count && run.size < LONGEST_PRECEDENCE && b->image[places[i]] == places[i];
         i++) {
        Renaming own = renaming_of(b, term_at(b, (Vertex)places[i]));
        if (!own.count)
            continue;
        if (own.count > 2 || (run.size && (own.last.low != swap.low || own.last.high != swap.high)))
            break;
        swap = own.last;
        SCRATCH_PUSH(m, run, term_at(b, (Vertex)places[i]));
    }
    if (!run.size)
        return false;
    if (!b->chain.size || term_min(m, VEC_LAST(b->chain)) != swap.high ||
        run.size != b->chained.size ||
        memcmp(run.items, b->chained.items, run.size * sizeof(Term)) != 0) {
        post_chain(b);
        b->chained = run;
        SCRATCH_PUSH(m, b->chain, append_constant(m, swap.high));
    }
    SCRATCH_PUSH(m, b->chain, append_constant(m, swap.low));
    return true;
}

// A solution is at most its image, as far as the first variable whose values are renamed.
static void order_variables(Breaker *b, Vertex base, const i64 *places, u32 count) {
    Model *m = b->model;
    Move compared[LONGEST_LEX];
    u32 length = 0;
    for (u32 i = 0; i < count && length < LONGEST_LEX; i++) {
        Vertex own = (Vertex)places[i], other = b->image[own];
        if (renaming_of(b, term_at(b, own)).count)
            break;
        if (other <= own && b->image[other] == own)
            continue; // they are equal if all earlier places are
        compared[length++] = (Move){own, other};
        if (term_at(b, own) == term_at(b, other))
            break; // a literal and its negation
    }
    if (!length || (length == 1 && compared[0].from == base))
        return; // an ordered pair says as much
    Term lesser[LONGEST_LEX], greater[LONGEST_LEX];
    for (u32 i = 0; i < length; i++) {
        lesser[i] = term_at(b, compared[i].from);
        greater[i] = term_at(b, compared[i].to);
        if (is_boolean(m, lesser[i])) {
            lesser[i] = literal_as_term(m, literal_at(b, compared[i].to));
            greater[i] = literal_as_term(m, literal_at(b, compared[i].from));
        }
    }
    Argument arguments[] = {append_array(m, lesser, length), append_array(m, greater, length),
                            as_term(TERM_FALSE)};
    mark_added(b, append_call(m, KIND_LEX, arguments, 3), ORDERED_ROWS);
}

static void break_generator(Breaker *b, Generator generator, const Move *moves) {
    for (u32 i = 0; i < generator.count; i++)
        b->image[moves[i].from] = moves[i].to;
    i64 *places;
    u32 count = list_places(b, moves, generator.count, &places);
    if (!order_values(b, places, count))
        order_variables(b, generator.base, places, count);
    for (u32 i = 0; i < generator.count; i++)
        b->image[moves[i].from] = moves[i].from;
}

static void break_group(Presolver *p, const Drawing *d, const Group *group) {
    Breaker b = {.presolver = p, .model = p->model, .drawing = d};
    b.image = SCRATCH(p->model, Vertex, d->graph.colours.size);
    for (Vertex vertex = 0; vertex < d->graph.colours.size; vertex++)
        b.image[vertex] = vertex;
    VEC_EACH (pair, group->orbit_pairs)
        if (pair->from < d->variable_end)
            order_pair(&b, *pair);
    VEC_EACH (generator, group->generators)
        if (!is_out_of_ticks(p))
            break_generator(&b, *generator, group->moves.items + generator->first);
    post_chain(&b);
}

// The decisions in order, each after its values. So an automorphism that fixes the base up to a
// variable changes no earlier place, and renames none of that variable's values.
static IndexVec choose_base(Model *m, const Drawing *d) {
    IndexVec base = {0};
    bool *has_values = SCRATCH(m, bool, m->terms.size);
    for (Vertex vertex = 0; vertex < d->decision_end; vertex++) {
        const SortRecord *sort = nominal_sort(d->sorts, d->points.items[vertex].term);
        if (sort && !has_values[sort->sort]) {
            has_values[sort->sort] = true;
            for (i64 value = sort->values.low; value <= sort->values.high; value++)
                SCRATCH_PUSH(m, base, value_vertex(d, sort, value));
        }
        if (vertex == d->vertices[d->points.items[vertex].term])
            SCRATCH_PUSH(m, base, vertex);
    }
    return base;
}

// The terms in constraints, or some number beyond MOST_ENTRIES.
static u64 count_entries(const Model *m) {
    u64 entries = m->terms.size / 4;
    for (u32 index = 0; index < m->constraints.size && entries <= MOST_ENTRIES; index++) {
        const Constraint *c = constraint_at(m, index);
        entries += c->is_removed ? 0 : c->count;
        for (u32 i = 0; !c->is_removed && has_arguments(c) && i < c->count; i++)
            entries +=
                argument_at(m, c, i)->type == ARGUMENT_TERMS ? argument_at(m, c, i)->count : 0;
    }
    return entries;
}

// So many tasks, boxes or items are placed one by one where they first fit. An order among equal
// ones only gets in the way of that, and each placement would move the bounds of all that follow.
static bool has_large_packing(const Model *m) {
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        bool are_tasks = c->kind == KIND_CUMULATIVE || c->kind == KIND_DISJUNCTIVE;
        if ((are_tasks && array_argument(m, c, 0).count > MOST_TASKS) ||
            (c->kind == KIND_BIN_PACKING && array_argument(m, c, 2).count > MOST_TASKS) ||
            (c->kind == KIND_DIFFN && array_argument(m, c, 0).count > MOST_BOXES))
            return true;
    }
    return false;
}

void break_symmetry(Presolver *p) {
    Model *m = p->model;
    if (count_entries(m) > MOST_ENTRIES || has_large_packing(m))
        return;
    u64 last_drawing_tick = m->ticks + MOST_DRAWING_TICKS;
    Drawing d = draw_variables(m, last_drawing_tick);
    if (!draw_constraints(&d, last_drawing_tick) || is_out_of_ticks(p))
        return;
    IndexVec base = choose_base(m, &d);
    i128 budget = min128(FREE_TICKS + TICKS_PER_EDGE * (i128)d.graph.edges.size,
                         min128(MOST_TICKS, (p->last_tick - m->ticks) / 2));
    Group group =
        find_automorphisms(&d.graph, base.items, base.size, d.points.size, m->ticks + (u64)budget);
    if (group.generators.size)
        break_group(p, &d, &group);
}
