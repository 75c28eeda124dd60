// Vilím's Θ-Λ tree (2004): the earliest time by which a set of tasks can be done on one machine,
// and the latest that this gets if one of some further, "gray", tasks joins them.
//
// Leaves are in order of earliest start. Node 1 is the root.
#ifndef ENGINE_PROPAGATORS_THETA_TREE_H
#define ENGINE_PROPAGATORS_THETA_TREE_H

#include "base/types.h"

// Before all times, and safe to add lengths to.
#define LONG_AGO (-4 * NARROW_LIMIT)

typedef struct {
    i64 length, end;
    i64 gray_length, gray_end;
} ThetaNode;

typedef struct {
    ThetaNode *nodes;
    u32 first_leaf; // a power of two
} ThetaTree;

static inline ThetaNode empty_leaf(void) {
    return (ThetaNode){0, LONG_AGO, 0, LONG_AGO};
}

static inline ThetaNode white_leaf(i64 est, i64 length) {
    return (ThetaNode){length, est + length, length, est + length};
}

static inline ThetaNode gray_leaf(i64 est, i64 length) {
    return (ThetaNode){0, LONG_AGO, length, est + length};
}

static inline u32 leaves_for(u32 count) {
    u32 leaves = 1;
    while (leaves < count)
        leaves *= 2;
    return leaves;
}

static inline void join_children(ThetaTree tree, size_t node) {
    ThetaNode left = tree.nodes[2 * node];
    ThetaNode right = tree.nodes[2 * node + 1];
    tree.nodes[node] = (ThetaNode){
        left.length + right.length, max64(left.end + right.length, right.end),
        max64(left.gray_length + right.length, left.length + right.gray_length),
        max64(right.gray_end, max64(left.end + right.gray_length, left.gray_end + right.length))};
}

// After the first `count` leaves have been written.
static inline void build_tree(ThetaTree tree, u32 count) {
    assert(count <= tree.first_leaf);
    for (u32 leaf = count; leaf < tree.first_leaf; leaf++)
        tree.nodes[tree.first_leaf + leaf] = empty_leaf();
    for (u32 node = tree.first_leaf; --node;)
        join_children(tree, node);
}

static inline void set_leaf(ThetaTree tree, u32 leaf, ThetaNode value) {
    assert(leaf < tree.first_leaf);
    u32 node = tree.first_leaf + leaf;
    tree.nodes[node] = value;
    while (node /= 2)
        join_children(tree, node);
}

// The gray leaf behind the root's `gray_end`, which must be later than its `end`.
static inline u32 responsible_leaf(ThetaTree tree) {
    assert(tree.nodes[1].gray_end > tree.nodes[1].end);
    size_t node = 1;
    for (bool by_end = true; node < tree.first_leaf;) {
        ThetaNode parent = tree.nodes[node];
        ThetaNode left = tree.nodes[2 * node];
        ThetaNode right = tree.nodes[2 * node + 1];
        bool goes_left = by_end ? parent.gray_end == left.gray_end + right.length
                                : parent.gray_length == left.gray_length + right.length;
        by_end = by_end && (goes_left || parent.gray_end == right.gray_end);
        node = 2 * node + !goes_left;
    }
    return (u32)node - tree.first_leaf;
}

#endif
