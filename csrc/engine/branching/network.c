#include "engine/branching/network.h"

#include <stdlib.h>

#include "engine/core/engine.h"

void free_lists(Lists *lists) {
    free(lists->starts.items);
    free(lists->items.items);
    *lists = (Lists){0};
}

static void free_network(Engine *e) {
    Network *network = e->network;
    free_lists(&network->scopes);
    free_lists(&network->incidence);
    free_lists(&network->rows);
    free_lists(&network->uses);
}

Network *network_of(Engine *e) {
    if (!e->network) {
        e->network = ALLOCATE(e, Network, 1);
        on_free(e, free_network);
    }
    return e->network;
}

u32 variable_of_entry(const Engine *e, u32 position) {
    const Network *network = e->network;
    Entry entry = entry_at(e, position);
    u32 index = entry.subject >> 1;
    if (!entry.is_bound) {
        if (index < network->boolean_count && network->of_boolean[index] != NONE)
            return network->of_boolean[index];
        if (!has_role(e, entry.subject, ROLE_EQUALS | ROLE_DIFFERS))
            return NONE;
        index = meaning_of(e, entry.subject).var >> 1;
    }
    return index < network->integer_count ? network->of_integer[index] : NONE;
}
