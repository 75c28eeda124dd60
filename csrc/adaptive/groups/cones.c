// Propagators take two readings of a variable for two variables. So they lose something just where
// the paths down from a constraint meet again: what logic synthesis calls a reconvergent cut.
#include "adaptive/groups/cones.h"

#include "model/definitions.h"

enum { LONGEST_ARRAY = 4096, GREATEST_EXPONENT = 4 };

typedef u32 NodeSet;

typedef struct {
    Term root;
    NodeSet reads, rereads; // none if the cone ends here
    bool is_nonlinear;
} Node;

// Breadth first, so the summands come first.
typedef struct {
    Node nodes[MAX_NODES];
    u32 count;
    NodeSet summands;
} Cone;

#define EACH_NODE(node, set)                                                                       \
    for (u32 node##_left = (set), node;                                                            \
         node##_left && (node = (u32)__builtin_ctz(node##_left), true);                            \
         node##_left &= node##_left - 1)

static int size_of(NodeSet set) {
    return __builtin_popcount(set);
}

bool is_arithmetic(const Model *m, const Constraint *c) {
    if (!is_unconditional(c))
        return false;
    switch (c->kind) {
    case KIND_LINEAR:
        return c->count <= MAX_SUMMANDS;
    case KIND_MAXIMUM:
    case KIND_MINIMUM:
        return array_argument(m, c, 0).count - 1 < MAX_SUMMANDS;
    case KIND_ELEMENT:
        return argument_at(m, c, 1)->type == ARGUMENT_CONSTANTS &&
               argument_at(m, c, 1)->count <= LONGEST_ARRAY;
    case KIND_POWER: {
        Range exponent = bounds_of(m, term_argument(m, c, 1));
        return exponent.low == exponent.high && exponent.low >= 1 &&
               exponent.low <= GREATEST_EXPONENT;
    }
    default:
        return c->kind == KIND_ABSOLUTE || c->kind == KIND_PRODUCT || c->kind == KIND_QUOTIENT ||
               c->kind == KIND_REMAINDER;
    }
}

// The set of just its root's node, which may be new; empty if there is no room.
static NodeSet node_for(const Model *m, Cone *cone, Term term) {
    u32 node = 0;
    while (node < cone->count && cone->nodes[node].root != root_of(m, term))
        node++;
    if (node == MAX_NODES)
        return 0;
    if (node == cone->count)
        cone->nodes[cone->count++] = (Node){.root = root_of(m, term)};
    return 1U << node;
}

static void expand(const Model *m, Cone *cone, Node *node, const Constraint *c) {
    NodeSet reads = 0, rereads = 0;
    Term last = NONE;
    EACH_BODY_TERM (term, m, c) {
        // A square has a propagator of its own.
        if (term == last || term_is_fixed(m, term) || root_of(m, term) == node->root)
            continue;
        NodeSet read = node_for(m, cone, last = term);
        if (!read)
            return;
        rereads |= reads & read;
        reads |= read;
    }
    *node = (Node){node->root, reads, rereads, c->kind != KIND_LINEAR};
}

static void grow_cone(const Model *m, const Constraint *c, Cone *cone) {
    cone->count = cone->summands = 0;
    if (c->kind != KIND_LINEAR)
        cone->summands = node_for(m, cone, result_of(m, c));
    for (u32 i = 0; c->kind == KIND_LINEAR && i < c->count; i++)
        if (!term_is_fixed(m, weighted_terms_of(m, c)[i].term))
            cone->summands |= node_for(m, cone, weighted_terms_of(m, c)[i].term);
    for (Node *node = cone->nodes; node < cone->nodes + cone->count; node++) {
        const Constraint *definition = definition_of(m, node->root);
        if (definition && is_arithmetic(m, definition) &&
            (definition != c || c->kind != KIND_LINEAR))
            expand(m, cone, node, definition);
    }
}

// The nodes that follow from the inputs, with those.
static NodeSet closure(const Cone *cone, NodeSet inputs) {
    for (NodeSet known = inputs, before = 0;; before = known) {
        for (u32 node = cone->count; node--;)
            if (cone->nodes[node].reads && !(cone->nodes[node].reads & ~known))
                known |= 1U << node;
        if (known == before)
            return known;
    }
}

// The nodes from `tops` down to the inputs, with both.
static NodeSet nodes_below(const Cone *cone, NodeSet tops, NodeSet inputs) {
    NodeSet seen = tops;
    for (NodeSet done = inputs; seen & ~done;) {
        int node = __builtin_ctz(seen & ~done);
        done |= 1U << node;
        seen |= cone->nodes[node].reads;
    }
    return seen;
}

// Those nodes, or none unless they are worth a table.
static NodeSet reconvergent_part(const Cone *cone, NodeSet tops, NodeSet inputs) {
    NodeSet part = nodes_below(cone, tops, inputs), read = tops, twice = 0;
    bool is_nonlinear = false;
    EACH_NODE (index, part & ~inputs) {
        const Node *node = &cone->nodes[index];
        twice |= node->rereads | (read & node->reads);
        read |= node->reads;
        is_nonlinear |= node->is_nonlinear;
    }
    return twice && is_nonlinear && !(inputs & ~part) ? part : 0;
}

// Summands that have nothing in common are a matter for their own definitions.
static bool have_common_node(const Cone *cone, NodeSet tops, NodeSet inputs) {
    NodeSet seen = 0;
    EACH_NODE (top, tops) {
        NodeSet own = nodes_below(cone, 1U << top, inputs);
        if (own & seen)
            return true;
        seen |= own;
    }
    return false;
}

static void fill_cut(const Model *m, const Constraint *c, Cone *cone, NodeSet inputs, NodeSet part,
                     Cut *cut) {
    *cut = (Cut){.inputs = {NONE, NONE}};
    u32 count = 0;
    EACH_NODE (node, inputs)
        cut->inputs[count++] = cone->nodes[node].root;
    EACH_NODE (node, part & ~inputs)
        cut->inner[cut->inner_count++] = cone->nodes[node].root;
    if (c->kind != KIND_LINEAR) {
        cut->within[cut->within_count++] = (WeightedTerm){1, result_of(m, c)};
        cut->rest[cut->rest_count++] = (WeightedTerm){-1, result_of(m, c)};
        return;
    }
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm summand = weighted_terms_of(m, c)[i];
        if (term_is_fixed(m, summand.term) || part & node_for(m, cone, summand.term))
            cut->within[cut->within_count++] = summand;
        else
            cut->rest[cut->rest_count++] = summand;
    }
}

// The best inputs take in the most summands beyond their own number. Then fewer are better, and
// then nearer ones.
bool find_cut(const Model *m, const Constraint *c, Cut *cut, u64 *ticks) {
    assert(c->kind != KIND_LINEAR || c->count <= MAX_SUMMANDS);
    Cone cone;
    grow_cone(m, c, &cone);
    *ticks += 4 * (u64)cone.count;
    if (!reconvergent_part(&cone, cone.summands, 0))
        return false;
    *ticks += (u64)cone.count * cone.count * cone.count / 8;
    NodeSet best_inputs = 0, best_part = 0;
    int best_score = INT32_MIN;
    for (u32 i = 0; i < cone.count; i++) {
        for (u32 j = i; j < cone.count; j++) {
            NodeSet inputs = 1U << i | 1U << j, tops = closure(&cone, inputs) & cone.summands;
            if (c->kind == KIND_LINEAR && !have_common_node(&cone, tops, inputs))
                continue;
            NodeSet part = reconvergent_part(&cone, tops, inputs);
            int gain = size_of(tops) - size_of(inputs);
            int score = (gain * INPUT_COUNT - size_of(inputs)) * MAX_NODES - size_of(part);
            if (part && score > best_score) {
                best_score = score;
                best_inputs = inputs;
                best_part = part;
            }
        }
    }
    if (best_part)
        fill_cut(m, c, &cone, best_inputs, best_part, cut);
    return best_part;
}
