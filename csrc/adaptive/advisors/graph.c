// The constraint graph as the advisors see it: neighbours are variables that share a constraint.
#include "adaptive/advisors/advisors.h"

enum { NEIGHBOUR_BUDGET = 1 << 22 };

// The constraints with more variables than this would exceed the budget, and are left out.
static u32 largest_affordable_scope(const Network *network) {
    for (u32 limit = network->variable_count;; limit /= 2) {
        u64 total = 0;
        for (u32 i = network->variable_count; i < list_count(&network->scopes); i++) {
            u64 size = list_at(&network->scopes, i).count;
            total += size <= limit ? size * (size - 1) : 0;
        }
        if (total <= NEIGHBOUR_BUDGET)
            return limit;
    }
}

void find_neighbours(Engine *e, Lists *neighbours) {
    const Network *network = e->network;
    u32 limit = largest_affordable_scope(network);
    u32 *seen_from = SCRATCH(e, u32, network->variable_count);
    VEC_PUSH(e, neighbours->starts, 0);
    for (u32 x = 0; x < network->variable_count; x++) {
        List constraints = list_at(&network->incidence, x);
        seen_from[x] = x + 1;
        for (u32 i = 0; i < constraints.count; i++) {
            List scope = list_at(&network->scopes, constraints.items[i]);
            for (u32 j = 0; j < scope.count && scope.count <= limit; j++) {
                if (seen_from[scope.items[j]] != x + 1)
                    VEC_PUSH(e, neighbours->items, scope.items[j]);
                seen_from[scope.items[j]] = x + 1;
            }
        }
        VEC_PUSH(e, neighbours->starts, neighbours->items.size);
    }
    VEC_RESERVE(e, neighbours->items, 1);
}

u32 forward_degree(Engine *e, u32 variable) {
    Advisors *all = e->advisors;
    if (all->degree_stamps[variable] != all->stamp) {
        List neighbours = list_at(&all->neighbours, variable);
        u32 degree = 0;
        for (u32 i = 0; i < neighbours.count; i++)
            degree += all->is_open[neighbours.items[i]];
        all->forward_degrees[variable] = degree;
        all->degree_stamps[variable] = all->stamp;
        e->stats.ticks += neighbours.count / 8;
    }
    return all->forward_degrees[variable];
}

const Word *present_values(Engine *e, u32 variable) {
    Advisors *all = e->advisors;
    const ValueList *list = &e->relations->lists[variable];
    if (!all->domains[variable])
        all->domains[variable] = ALLOCATE(e, Word, list->words);
    Word *bits = all->domains[variable];
    if (all->domain_stamps[variable] != all->stamp) {
        memset(bits, 0, list->words * sizeof(Word));
        for (u32 value = 0; value < list->count; value++)
            if (operand_contains(e, e->network->variables[variable], list->values[value]))
                add_bit(bits, value);
        all->domain_stamps[variable] = all->stamp;
        e->stats.ticks += list->count;
    }
    return bits;
}

u64 count_pairs(Engine *e, const RelationArc *arc, const Word *values) {
    const Relations *all = e->relations;
    const Word *targets = present_values(e, arc->to);
    u64 pairs = 0;
    EACH_BIT (value, values, all->lists[arc->from].words) {
        pairs += count_common(supports_of(all, arc, value), targets, all->lists[arc->to].words);
        e->stats.ticks += all->lists[arc->to].words;
    }
    return pairs;
}
