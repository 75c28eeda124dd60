// The greatest or the least item, and its place, by a tournament tree.
#include "local/graph.h"

typedef struct {
    u32 count;
    bool is_greatest;
    i64 first;     // the number of the first place
    u32 winners[]; // the children of i are 2i and 2i + 1, and the leaves start at `count`
} Tournament;

static void play_match(const Node *node, Tournament *t, size_t at) {
    u32 a = t->winners[2 * at], b = t->winners[2 * at + 1];
    i64 left = node->values[a], right = node->values[b];
    t->winners[at] = (left == right ? a < b : (left > right) == t->is_greatest) ? a : b;
}

static void prepare_tournament(LocalSearch *ls, Node *node) {
    u32 count = node->count - 1;
    Tournament *t = node->state = allocate(ls, 1, sizeof(Tournament) + sizeof(u32) * 2 * count);
    Kind kind = node->constraint != NONE             ? source_of(ls, node)->kind
                : node->measure == &measure_greatest ? KIND_MAXIMUM
                                                     : KIND_MINIMUM;
    t->count = count;
    t->is_greatest = kind == KIND_MAXIMUM || kind == KIND_ARG_MAX;
    t->first = kind == KIND_ARG_MAX || kind == KIND_ARG_MIN ? parameter_of(ls, node, 1) : 0;
    for (u32 i = 0; i < count; i++)
        t->winners[count + i] = i;
    for (u32 at = count; at-- > 1;)
        play_match(node, t, at);
}

static void update_tournament(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    (void)old;
    Tournament *t = node->state;
    for (size_t at = slot < t->count ? ((size_t)t->count + slot) / 2 : 0; at; at /= 2) {
        u32 winner = t->winners[at];
        play_match(node, t, at);
        spend(ls, 1);
        if (t->winners[at] == winner && winner != slot)
            return;
    }
}

static bool compute_winning_value(LocalSearch *ls, Node *node, i128 *result) {
    (void)ls;
    const Tournament *t = node->state;
    *result = t->count ? node->values[t->winners[1]] : 0;
    return t->count > 0;
}

static bool steer_extreme(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    (void)slot;
    const Tournament *t = node->state;
    i64 extreme = node->values[t->winners[1]];
    // Any item can push it outwards, but it comes in only with all those that are beyond the goal.
    if (t->is_greatest ? extreme < goal.low : extreme > goal.high) {
        EACH_SHUFFLED(i, ls, t->count)
        if (wish_within(ls, node->inputs[i], goal.low, goal.high, wish))
            return true;
        return false;
    }
    size_t at = 1;
    while (at < t->count) {
        at = 2 * at + draw(ls, 2);
        i64 value = node->values[t->winners[at]];
        at ^= t->is_greatest ? value <= goal.high : value >= goal.low;
        spend(ls, 1);
    }
    Link item = node->inputs[t->winners[at]];
    return t->is_greatest ? wish_within(ls, item, -FAR, goal.high, wish)
                          : wish_within(ls, item, goal.low, FAR, wish);
}

#define EXTREME                                                                                    \
    {                                                                                              \
        .arguments = 3, .prepare = prepare_tournament, .update = update_tournament,                \
        .compute = compute_winning_value, .steer = steer_extreme                                   \
    }
const Measure measure_greatest = EXTREME, measure_least = EXTREME;

static bool compute_winning_place(LocalSearch *ls, Node *node, i128 *result) {
    (void)ls;
    const Tournament *t = node->state;
    *result = t->count ? (i128)t->first + t->winners[1] : 0;
    return t->count > 0;
}

// An item in the goal overtakes the winner, or the winner falls back.
static bool steer_place(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    (void)slot;
    const Tournament *t = node->state;
    EACH_SHUFFLED(i, ls, t->count) {
        if (distance_to(goal, (i128)t->first + i))
            continue;
        bool overtakes = one_in(ls, 2);
        Link mover = node->inputs[overtakes ? i : t->winners[1]];
        i128 mark = node->values[overtakes ? t->winners[1] : i], margin = i > t->winners[1];
        if (overtakes == t->is_greatest ? wish_within(ls, mover, mark + margin, FAR, wish)
                                        : wish_within(ls, mover, -FAR, mark - margin, wish))
            return true;
    }
    return false;
}

const Measure measure_arg_extreme = {.arguments = 1 | 1 << 2,
                                     .prepare = prepare_tournament,
                                     .update = update_tournament,
                                     .compute = compute_winning_place,
                                     .steer = steer_place};
