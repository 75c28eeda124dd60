// The places where the height changes lie in a treap (Seidel and Aragon, 1996), whose priorities
// are hashes. Changes are logged, and taken back at the first use after backtracking.
#include "engine/propagators/large/skyline.h"

#include "engine/propagators/large/agenda.h"

// Node 0 is the empty tree.
typedef struct {
    i64 place, rise;
    // Of the subtree: the sum of the rises, and the greatest and the least of its partial sums.
    i64 total, highest, lowest;
    u32 child[2];
} Node;

typedef struct {
    i64 begin, end, height;
} Addition;

struct Skyline {
    Node *nodes;
    u32 used, capacity;
    u32 spare;    // a list of free nodes, through child[0]
    u32 roots[2]; // as it is, and mirrored
    Addition *log;
    size_t log_size, log_capacity;
    i64 valid_size; // of the log (trailed)
};

Skyline *new_skyline(Engine *e, u32 blocks) {
    Skyline *skyline = ALLOCATE(e, Skyline, 1);
    if (blocks > INT32_MAX / 4)
        end_with(e, OUTCOME_OUT_OF_MEMORY);
    skyline->capacity = 4 * blocks + 5;
    skyline->nodes = ALLOCATE(e, Node, skyline->capacity);
    skyline->nodes[skyline->used++] = (Node){.highest = -NOWHERE, .lowest = NOWHERE};
    return skyline;
}

static u32 summarize(Node *nodes, u32 at) {
    Node *node = &nodes[at];
    const Node *left = &nodes[node->child[0]], *right = &nodes[node->child[1]];
    i64 here = left->total + node->rise;
    node->total = here + right->total;
    node->highest = max64(max64(left->highest, here), here + right->highest);
    node->lowest = min64(min64(left->lowest, here), here + right->lowest);
    return at;
}

static bool outranks(const Node *nodes, u32 a, u32 b) {
    return scramble((u64)nodes[a].place) > scramble((u64)nodes[b].place);
}

static u32 join(Node *nodes, u32 left, u32 right) {
    if (!left || !right)
        return left | right;
    if (outranks(nodes, left, right)) {
        nodes[left].child[1] = join(nodes, nodes[left].child[1], right);
        return summarize(nodes, left);
    }
    nodes[right].child[0] = join(nodes, left, nodes[right].child[0]);
    return summarize(nodes, right);
}

// Returns the subtree's new root.
static u32 add_rise(Engine *e, Skyline *skyline, u32 at, i64 place, i64 rise) {
    Node *nodes = skyline->nodes;
    e->stats.ticks += 2;
    if (!at) {
        at = skyline->spare ? skyline->spare : skyline->used++;
        require(e, at < skyline->capacity);
        skyline->spare = skyline->spare ? nodes[at].child[0] : 0;
        nodes[at] = (Node){.place = place};
    }
    Node *node = &nodes[at];
    if (node->place == place) {
        if ((node->rise += rise))
            return summarize(nodes, at);
        u32 rest = join(nodes, node->child[0], node->child[1]);
        node->child[0] = skyline->spare;
        skyline->spare = at;
        return rest;
    }
    bool side = place > node->place;
    u32 child = node->child[side] = add_rise(e, skyline, node->child[side], place, rise);
    if (!child || !outranks(nodes, child, at))
        return summarize(nodes, at);
    node->child[side] = nodes[child].child[!side];
    nodes[child].child[!side] = summarize(nodes, at);
    return summarize(nodes, child);
}

static void apply(Engine *e, Skyline *skyline, i64 begin, i64 end, i64 height) {
    u32 *roots = skyline->roots;
    roots[0] = add_rise(e, skyline, add_rise(e, skyline, roots[0], begin, height), end, -height);
    roots[1] =
        add_rise(e, skyline, add_rise(e, skyline, roots[1], 1 - end, height), 1 - begin, -height);
}

static void rewind_log(Engine *e, Skyline *skyline) {
    while (skyline->log_size > (size_t)skyline->valid_size) {
        Addition block = skyline->log[--skyline->log_size];
        apply(e, skyline, block.begin, block.end, -block.height);
    }
}

void add_block(Engine *e, Skyline *skyline, i64 begin, i64 end, i64 height) {
    if (begin >= end || !height)
        return;
    rewind_log(e, skyline);
    apply(e, skyline, begin, end, height);
    if (e->level == 0)
        return;
    skyline->log =
        grow_lasting(e, skyline->log, skyline->log_size, &skyline->log_capacity, sizeof(Addition));
    skyline->log[skyline->log_size++] = (Addition){begin, end, height};
    set_trailed(e, &skyline->valid_size, (i64)skyline->log_size);
}

i64 peak_of(Engine *e, Skyline *skyline) {
    rewind_log(e, skyline);
    return max64(skyline->nodes[skyline->roots[0]].highest, 0);
}

typedef struct {
    const Node *nodes;
    i64 from, height;
    bool above;
    u64 visits;
} Query;

// The first node after query->from at which the height is as wanted. `base` is the height before
// the subtree.
static i64 search(Query *query, u32 at, i64 base) {
    while (at) {
        const Node *node = &query->nodes[at];
        query->visits++;
        if ((base + (query->above ? node->highest : node->lowest) > query->height) != query->above)
            break;
        i64 here = base + query->nodes[node->child[0]].total + node->rise;
        if (node->place > query->from) {
            i64 found = search(query, node->child[0], base);
            if (found != NOWHERE)
                return found;
            if ((here > query->height) == query->above)
                return node->place;
        }
        at = node->child[1];
        base = here;
    }
    return NOWHERE;
}

static i64 find_first(Engine *e, Skyline *skyline, i64 step, Query query) {
    rewind_log(e, skyline);
    const Node *nodes = query.nodes = skyline->nodes;
    u32 root = skyline->roots[step < 0];
    i64 height = 0;
    for (u32 at = root; at; query.visits++) {
        bool is_passed = nodes[at].place <= query.from;
        height += is_passed ? nodes[nodes[at].child[0]].total + nodes[at].rise : 0;
        at = nodes[at].child[is_passed];
    }
    i64 found = (height > query.height) == query.above ? query.from : search(&query, root, 0);
    e->stats.ticks += query.visits;
    return found;
}

i64 first_above(Engine *e, Skyline *skyline, i64 step, i64 from, i64 height) {
    return find_first(e, skyline, step, (Query){.from = from, .height = height, .above = true});
}

i64 first_at_most(Engine *e, Skyline *skyline, i64 step, i64 from, i64 height) {
    return find_first(e, skyline, step, (Query){.from = from, .height = height, .above = false});
}
