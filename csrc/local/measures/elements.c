// Access to arrays. An element hears only of the item that it selects.
#include <math.h>
#include <stdlib.h>

#include "local/routes.h"

enum { MOST_PROBES = 64, MOST_RANKED = 1 << 23 };

typedef struct {
    i64 value, index;
} RankedItem;

typedef struct {
    Selection selection; // first, for set_variable
    TermArray items;
    i64 width; // of a row; 0 if there is one index
    Link item;
    bool has_item, is_ranked;
    // If all items within reach are constants: those, in rising order. Made when first needed.
    RankedItem *ranking;
    u32 ranked;
} Element;

static u32 place_of(const Element *element, i64 first, i64 second) {
    if (!element->width)
        return index_from(first, 1, element->items.count);
    if (first < 1 || second < 1 || second > element->width)
        return NONE;
    return index_from(saturate((i128)(first - 1) * element->width + second), 1,
                      element->items.count);
}

static Selection *selection_of(const LocalSearch *ls, u32 node) {
    return node_at(ls, node)->state;
}

static void select_item(LocalSearch *ls, Node *node) {
    Element *element = node->state;
    Selection *own = &element->selection;
    if (own->variable != NONE) {
        *(own->previous == NONE ? &variable_at(ls, own->variable)->watcher
                                : &selection_of(ls, own->previous)->next) = own->next;
        if (own->next != NONE)
            selection_of(ls, own->next)->previous = own->previous;
    }
    own->variable = NONE;
    u32 place = place_of(element, node->values[0], node->values[1]);
    element->has_item = place != NONE;
    if (!element->has_item)
        return;
    element->item = link_of(ls->model, element->items.terms[place]);
    spend(ls, 2);
    if (is_constant(ls, element->item.parent))
        return;
    u32 *head = &variable_at(ls, element->item.parent)->watcher;
    *own = (Selection){element->item.parent, NONE, *head};
    if (*head != NONE)
        selection_of(ls, *head)->previous = number_of(ls, node);
    *head = number_of(ls, node);
}

static void prepare_element(LocalSearch *ls, Node *node) {
    Element *element = node->state = ALLOCATE(ls, Element, 1);
    element->items = array_argument(ls->model, source_of(ls, node), node->measure->items);
    // Rows of no width have no item.
    if (node->count == 3 && (element->width = parameter_of(ls, node, 2)) <= 0)
        element->items.count = 0;
    element->selection.variable = NONE;
    select_item(ls, node);
    Range bounds = link_bounds(ls, node->inputs[node->count - 1]);
    double width = (double)bounds.high - (double)bounds.low;
    node->slope = width > WIDEST_DRAW ? 1 : (float)(1 / fmax(sqrt(width) / 2, 1));
}

static void update_element(LocalSearch *ls, Node *node, u32 slot, i64 old) {
    (void)old;
    if (slot < node->count - 1)
        select_item(ls, node);
}

bool current_item(const LocalSearch *ls, const Node *node, Link *item) {
    (void)ls;
    const Element *element = node->state;
    *item = element->item;
    return element->has_item;
}

static bool compute_item(LocalSearch *ls, Node *node, i128 *result) {
    const Element *element = node->state;
    *result = link_value(ls, element->item);
    return element->has_item;
}

static int by_value(const void *a, const void *b) {
    const RankedItem *left = a, *right = b;
    if (left->value != right->value)
        return left->value < right->value ? -1 : 1;
    return (left->index > right->index) - (left->index < right->index);
}

static void rank_items(LocalSearch *ls, const Node *node, Element *element) {
    Link index = node->inputs[0];
    const Variable *x = variable_at(ls, index.parent);
    element->is_ranked = true;
    if (element->width || width_of(x) >= element->items.count ||
        ls->ranked_items + width_of(x) > MOST_RANKED ||
        argument_at(ls->model, source_of(ls, node), 1)->type != ARGUMENT_CONSTANTS)
        return;
    u32 count = (u32)width_of(x) + 1;
    ls->ranked_items += count;
    element->ranking = ALLOCATE(ls, RankedItem, count);
    for (u32 i = 0; i < count; i++) {
        i64 value = index.scale * (x->lower + i) + index.offset;
        u32 place = place_of(element, value, 0);
        if (place != NONE && can_take(ls, index, value))
            element->ranking[element->ranked++] =
                (RankedItem){term_min(ls->model, element->items.terms[place]), value};
    }
    qsort(element->ranking, element->ranked, sizeof(RankedItem), by_value);
    spend(ls, 16 * (u64)count);
}

static u32 ranked_below(const Element *element, i128 value) {
    return PARTITION_POINT(i, element->ranked, element->ranking[i].value < value);
}

static bool steer_by_ranking(LocalSearch *ls, const Node *node, Range goal, Wish *wish) {
    const Element *element = node->state;
    u32 first = ranked_below(element, goal.low), end = ranked_below(element, (i128)goal.high + 1);
    if (first == end) { // its neighbours
        first -= first > 0;
        end += end < element->ranked;
    }
    spend(ls, 8);
    return wish_value(ls, node->inputs[0], element->ranking[first + draw(ls, end - first)].index,
                      wish);
}

// The first value of one index whose item is in the goal, or else the best that is seen.
static bool steer_by_probing(LocalSearch *ls, const Node *node, u32 slot, Range goal, Wish *wish) {
    const Element *element = node->state;
    Link index = node->inputs[slot];
    const Variable *x = variable_at(ls, index.parent);
    i128 least = FAR;
    i64 best = node->values[slot];
    u32 probes = 0;
    if (width_of(x) > 4 * (i128)element->items.count)
        return wish_within(ls, index, 1, element->items.count, wish) ||
               wish_other_value(ls, index, wish);
    EACH_SHUFFLED(i, ls, (u32)width_of(x) + 1) {
        i64 value = index.scale * (x->lower + i) + index.offset;
        u32 place =
            place_of(element, slot ? node->values[0] : value, slot ? value : node->values[1]);
        if (place == NONE || value == node->values[slot] || !can_take(ls, index, value))
            continue;
        i128 distance =
            distance_to(goal, link_value(ls, link_of(ls->model, element->items.terms[place])));
        best = distance < least ? value : best;
        least = min128(least, distance);
        spend(ls, 2);
        if (!least || ++probes == MOST_PROBES)
            break;
    }
    return wish_value(ls, index, best, wish);
}

static bool steer_element(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    Element *element = node->state;
    if (!element->is_ranked)
        rank_items(ls, node, element);
    if (element->ranked)
        return steer_by_ranking(ls, node, goal, wish);
    // The slots before the result are the indices, and the result's turn is the item's.
    EACH_SHUFFLED(turn, ls, slot + 1)
    if (turn < slot
            ? steer_by_probing(ls, node, turn, goal, wish)
            : element->has_item && wish_within(ls, element->item, goal.low, goal.high, wish))
        return true;
    return false;
}

const Measure measure_element = {.arguments = 1 | 1 << 2,
                                 .items = 1,
                                 .prepare = prepare_element,
                                 .update = update_element,
                                 .compute = compute_item,
                                 .steer = steer_element};

const Measure measure_element_2d = {.arguments = 3 | 1 << 4,
                                    .items = 3,
                                    .prepare = prepare_element,
                                    .update = update_element,
                                    .compute = compute_item,
                                    .steer = steer_element};
