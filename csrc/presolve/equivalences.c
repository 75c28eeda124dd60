// Literals that imply one another are one variable: the strongly connected components of the
// binary implications (Aspvall, Plass and Tarjan, 1979), found without recursion.
#include "presolve/presolver.h"

// An at-most-one has quadratically many implications.
enum { LONGEST_EXPANDED_GROUP = 4 };

typedef struct {
    u32 *starts;      // per literal, and two more
    Literal *implied; // null while the arcs are only counted
} Implications;

typedef struct {
    Literal literal;
    u32 next_arc, number;
} Visit;

typedef struct {
    Implications graph;
    u32 *lowlinks; // per literal: 0 before its visit, and NONE once its component is closed
    VEC(Visit) path;
    VEC(Literal) open;
    u32 visits;
} Search;

static void add_binary(Implications *graph, Literal a, Literal b) {
    if (graph->implied) {
        graph->implied[graph->starts[negation(a) + 1]++] = b;
        graph->implied[graph->starts[negation(b) + 1]++] = a;
    } else {
        graph->starts[negation(a) + 2]++;
        graph->starts[negation(b) + 2]++;
    }
}

static void add_binaries(const Model *m, Implications *graph, const Constraint *c) {
    if (!(traits_of(c->kind) & OF_LITERALS) || c->kind == KIND_XOR)
        return;
    const Literal *literals = literals_of(m, c);
    if (c->kind == KIND_CLAUSE) {
        for (u32 i = 0; c->is_reified && i < c->count; i++)
            add_binary(graph, negation(literals[i]), c->enforcement);
        if (is_unconditional(c) && c->count == 2)
            add_binary(graph, literals[0], literals[1]);
    } else if (is_unconditional(c) && c->count <= LONGEST_EXPANDED_GROUP) {
        for (u32 i = 0; i < c->count; i++)
            for (u32 j = 0; j < i; j++)
                add_binary(graph, negation(literals[i]), negation(literals[j]));
    }
}

static Implications list_implications(Model *m, u32 literals) {
    Implications graph = {SCRATCH(m, u32, (size_t)literals + 2), NULL};
    EACH_CONSTRAINT (index, m)
        add_binaries(m, &graph, constraint_at(m, index));
    for (Literal literal = 0; literal < literals; literal++)
        graph.starts[literal + 2] += graph.starts[literal + 1];
    graph.implied = SCRATCH(m, Literal, (size_t)graph.starts[literals + 1] + 1);
    EACH_CONSTRAINT (index, m)
        add_binaries(m, &graph, constraint_at(m, index));
    m->ticks += literals + 2 * (u64)m->constraints.size + 4 * (u64)graph.starts[literals];
    return graph;
}

static void enter(Model *m, Search *search, Literal literal) {
    search->lowlinks[literal] = ++search->visits;
    SCRATCH_PUSH(m, search->path, (Visit){literal, search->graph.starts[literal], search->visits});
    SCRATCH_PUSH(m, search->open, literal);
}

static void close_component(Presolver *p, Search *search, Literal first) {
    Model *m = p->model;
    for (Literal member = NONE; member != first;) {
        member = search->open.items[--search->open.size];
        search->lowlinks[member] = NONE;
        if (root_literal(m, member) != root_literal(m, first)) {
            equate_literals(m, member, first);
            record(p, EQUIVALENT_LITERAL);
        }
    }
}

static void explore(Presolver *p, Search *search, Literal start) {
    u32 *lowlinks = search->lowlinks;
    enter(p->model, search, start);
    while (search->path.size) {
        Visit *visit = &VEC_LAST(search->path);
        if (visit->next_arc == search->graph.starts[visit->literal + 1]) {
            search->path.size--;
            if (lowlinks[visit->literal] == visit->number)
                close_component(p, search, visit->literal);
            continue;
        }
        Literal target = search->graph.implied[visit->next_arc];
        if (!lowlinks[target]) {
            enter(p->model, search, target);
            continue;
        }
        if (lowlinks[target] < lowlinks[visit->literal])
            lowlinks[visit->literal] = lowlinks[target];
        visit->next_arc++;
    }
}

void merge_equivalent_literals(Presolver *p) {
    Model *m = p->model;
    u32 literals = 2 * m->terms.size;
    Search search = {.graph = list_implications(m, literals),
                     .lowlinks = SCRATCH(m, u32, literals)};
    const u32 *starts = search.graph.starts;
    for (Literal literal = 0; literal < literals; literal++)
        if (!search.lowlinks[literal] && starts[literal] < starts[literal + 1] &&
            !is_out_of_ticks(p))
            explore(p, &search, literal);
}
