// Tasks that exclude one another, each pair on some resource or by a chain of precedences, are a
// machine that the model does not name. Its disjunctive sees overloads that no one resource does
// (Baptiste and Le Pape, 2000).
#include "engine/core/edges.h"
#include "engine/propagators/disjunctive.h"
#include "lower/tasks.h"

enum { MAX_TASKS = 128, SMALLEST_CLIQUE = 3, MAX_CLIQUES = 4 };

// Of two tasks.
enum {
    APART = 1,    // they cannot overlap
    PRECEDES = 2, // the first ends before the second starts
    COVERED = 4   // their order needs no further literal
};

typedef struct {
    u64 words[MAX_TASKS / 64];
} TaskSet;

typedef struct {
    Task tasks[MAX_TASKS]; // that are present and take time
    u32 count;
    bool is_too_large;
    VEC(TaskSet) machines; // the tasks of each disjunctive
    u8 relation[MAX_TASKS][MAX_TASKS];
} Exclusions;

typedef struct {
    u32 members[MAX_TASKS];
    u32 size;
    i64 load; // how many millionths of its time window its tasks fill
} Clique;

static void add_task(TaskSet *set, u32 task) {
    set->words[task / 64] |= (u64)1 << task % 64;
}

static bool is_subset(const TaskSet *part, const TaskSet *whole) {
    for (u32 i = 0; i < MAX_TASKS / 64; i++)
        if (part->words[i] & ~whole->words[i])
            return false;
    return true;
}

static bool is_narrow_term(Engine *e, Term term) {
    Operand x = term_operand(e, term);
    return operand_lb(e, x) >= -NARROW_LIMIT && operand_ub(e, x) <= NARROW_LIMIT &&
           abs128(x.view.offset) <= NARROW_LIMIT;
}

static i64 least_of(Engine *e, const Call *call, u32 argument, u32 index) {
    return operand_lb(e, term_operand(e, arg_array(call, argument).terms[index]));
}

// The number of the resource's task, or NONE if it is left out.
static u32 enlist(Engine *e, Exclusions *graph, const Call *call, u32 index) {
    Term start_term = arg_array(call, 0).terms[index];
    Term duration_term = arg_array(call, 1).terms[index];
    bool is_present = least_of(e, call, call->kind == KIND_CUMULATIVE ? 3 : 2, index) > 0;
    if (!is_present || least_of(e, call, 1, index) <= 0 || !is_narrow_term(e, start_term) ||
        !is_narrow_term(e, duration_term))
        return NONE;
    View start = term_view(e, start_term);
    View duration = term_view(e, duration_term);
    e->stats.ticks += graph->count;
    for (u32 i = 0; i < graph->count; i++)
        if (same_view(graph->tasks[i].start, start) &&
            same_view(graph->tasks[i].duration, duration))
            return i;
    graph->is_too_large |= graph->count == MAX_TASKS;
    if (graph->is_too_large)
        return NONE;
    graph->tasks[graph->count] = new_task(e, start, duration, constant_view(1), LIT_TRUE);
    return graph->count++;
}

static void add_resource(Engine *e, Exclusions *graph, const Call *call) {
    u32 count = arg_length(call, 0);
    bool is_machine = call->kind == KIND_DISJUNCTIVE;
    i64 capacity = is_machine ? 1 : operand_ub(e, arg_operand(e, call, 4));
    // A capacity without a bound excludes nothing, even at the 64-bit limit.
    if (count > MAX_TASKS || capacity > NARROW_LIMIT)
        return;
    u32 tasks[MAX_TASKS];
    i128 demands[MAX_TASKS];
    TaskSet machine = {0}; // the resource has a disjunctive for the tasks that take over half of it
    for (u32 i = 0; i < count; i++) {
        demands[i] = is_machine ? 1 : least_of(e, call, 2, i);
        tasks[i] = demands[i] > 0 ? enlist(e, graph, call, i) : NONE;
        if (tasks[i] != NONE && 2 * demands[i] > capacity)
            add_task(&machine, tasks[i]);
    }
    SCRATCH_PUSH(e, graph->machines, machine);
    e->stats.ticks += (u64)count * count;
    for (u32 i = 0; i < count; i++) {
        for (u32 j = 0; j < count; j++) {
            if (tasks[i] == NONE || tasks[j] == NONE || tasks[i] == tasks[j] ||
                demands[i] + demands[j] <= capacity)
                continue;
            bool is_covered = 2 * min128(demands[i], demands[j]) > capacity;
            graph->relation[tasks[i]][tasks[j]] |= is_covered ? APART | COVERED : APART;
        }
    }
}

static bool always_precedes(Engine *e, const Task *first, const Task *second) {
    if (known_order(e, first, second) == LIT_TRUE)
        return true;
    if (first->end.scale != 1 || second->start.scale != 1)
        return false;
    e->stats.ticks += edges_from(e, first->end.var)->size / 4;
    VEC_EACH (edge, *edges_from(e, first->end.var))
        if (edge->target == second->start.var && is_true(e, edge->enabled) &&
            edge->offset >= (i128)first->end.offset - second->start.offset)
            return true;
    return false;
}

static void add_precedences(Engine *e, Exclusions *graph) {
    u32 count = graph->count;
    for (u32 i = 0; i < count; i++)
        for (u32 j = 0; j < count; j++)
            if (i != j && always_precedes(e, &graph->tasks[i], &graph->tasks[j]))
                graph->relation[i][j] |= PRECEDES;
    for (u32 via = 0; via < count; via++)
        for (u32 i = 0; i < count; i++)
            for (u32 j = 0; j < count && graph->relation[i][via] & PRECEDES; j++)
                graph->relation[i][j] |= graph->relation[via][j] & PRECEDES;
    for (u32 i = 0; i < count; i++) {
        for (u32 j = 0; j < count; j++) {
            if (i != j && graph->relation[i][j] & PRECEDES) {
                graph->relation[i][j] |= APART | COVERED;
                graph->relation[j][i] |= APART | COVERED;
            }
        }
    }
    e->stats.ticks += (u64)count * count * count / 16;
}

// Greedily, from the seed and then the longest tasks.
static void grow_clique(Engine *e, const Exclusions *graph, const Ranked *by_length, u32 seed,
                        Clique *clique) {
    clique->members[0] = seed;
    clique->size = 1;
    for (u32 rank = 0; rank < graph->count; rank++) {
        u32 task = by_length[rank].task;
        u32 apart = 0;
        while (apart < clique->size && graph->relation[task][clique->members[apart]] & APART)
            apart++;
        e->stats.ticks += 1 + apart / 4;
        if (apart == clique->size)
            clique->members[clique->size++] = task;
    }
    i128 length = 0;
    i64 first = INT64_MAX, last = INT64_MIN;
    for (u32 i = 0; i < clique->size; i++) {
        const Task *task = &graph->tasks[clique->members[i]];
        length += lb(e, task->duration);
        first = min64(first, lb(e, task->start));
        last = max64(last, ub(e, task->end));
    }
    clique->load = saturate(1000000 * length / max128((i128)last - first, 1));
}

// Whether no disjunctive has all of its tasks whose order is open.
static bool is_novel(Engine *e, const Exclusions *graph, const Clique *clique) {
    TaskSet open = {0};
    u32 count = 0;
    for (u32 i = 0; i < clique->size; i++) {
        u32 a = clique->members[i];
        for (u32 j = 0; j < clique->size; j++) {
            u32 b = clique->members[j];
            if (a != b && !((graph->relation[a][b] | graph->relation[b][a]) & PRECEDES)) {
                add_task(&open, a);
                count++;
                break;
            }
        }
    }
    e->stats.ticks += graph->machines.size + (u64)clique->size * clique->size / 4;
    VEC_EACH (machine, graph->machines)
        if (is_subset(&open, machine))
            return false;
    return count >= SMALLEST_CLIQUE;
}

static Orders order_pair(Engine *e, const Exclusions *graph, u32 a, u32 b) {
    if (graph->relation[a][b] & PRECEDES)
        return (Orders){LIT_TRUE, LIT_FALSE};
    if (graph->relation[b][a] & PRECEDES)
        return (Orders){LIT_FALSE, LIT_TRUE};
    return separate_tasks(e, &graph->tasks[a], &graph->tasks[b]);
}

static void post_clique(Engine *e, Exclusions *graph, const Clique *clique) {
    size_t size = clique->size;
    Task *tasks = SCRATCH(e, Task, size);
    Lit *order = ALLOCATE(e, Lit, size * size);
    TaskSet machine = {0};
    for (u32 i = 0; i < size; i++) {
        u32 a = clique->members[i];
        tasks[i] = graph->tasks[a];
        add_task(&machine, a);
        order[i * size + i] = LIT_FALSE;
        for (u32 j = 0; j < i; j++) {
            u32 b = clique->members[j];
            Orders orders = order_pair(e, graph, a, b);
            order[i * size + j] = orders.before;
            order[j * size + i] = orders.after;
            graph->relation[a][b] |= COVERED;
            graph->relation[b][a] |= COVERED;
        }
    }
    SCRATCH_PUSH(e, graph->machines, machine);
    if (has_narrow_total(e, tasks, size))
        add_disjunctive(e, tasks, size, order, STRENGTH_DEFAULT);
}

static void post_cliques(Engine *e, Exclusions *graph) {
    Ranked *by_length = SCRATCH(e, Ranked, graph->count);
    Ranked *by_load = SCRATCH(e, Ranked, graph->count);
    Clique *cliques = SCRATCH(e, Clique, graph->count);
    for (u32 i = 0; i < graph->count; i++)
        by_length[i] = (Ranked){-lb(e, graph->tasks[i].duration), i};
    sort_ranking(by_length, graph->count);
    for (u32 i = 0; i < graph->count; i++) {
        grow_clique(e, graph, by_length, i, &cliques[i]);
        by_load[i] = (Ranked){-cliques[i].load, i};
    }
    sort_ranking(by_load, graph->count);
    for (u32 i = 0, posted = 0; i < graph->count && posted < MAX_CLIQUES; i++) {
        const Clique *clique = &cliques[by_load[i].task];
        if (is_novel(e, graph, clique)) {
            post_clique(e, graph, clique);
            posted++;
        }
    }
}

// The pairs that are left get a literal too, for the search to branch on and learn about.
static void order_uncovered_pairs(Engine *e, const Exclusions *graph) {
    for (u32 i = 0; i < graph->count; i++)
        for (u32 j = 0; j < i; j++)
            if (graph->relation[i][j] == APART)
                order_pair(e, graph, i, j);
}

void post_task_cliques(Engine *e) {
    assert(e->level == 0);
    const Model *m = model_of(e);
    Exclusions *graph = SCRATCH(e, Exclusions, 1);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (is_resource(c))
            add_resource(e, graph, &(Call){m, c, c->kind, c->strength});
        if (graph->is_too_large)
            return;
    }
    add_precedences(e, graph);
    post_cliques(e, graph);
    order_uncovered_pairs(e, graph);
}
