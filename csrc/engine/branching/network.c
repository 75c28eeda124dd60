#include "engine/branching/network.h"

#include <stdlib.h>

void free_lists(Lists *lists) {
    free(lists->starts.items);
    free(lists->items.items);
    *lists = (Lists){0};
}

void free_network(Network *network) {
    free_lists(&network->scopes);
    free_lists(&network->incidence);
    free_lists(&network->rows);
    free_lists(&network->uses);
}

u32 variable_of_entry(const Engine *e, u32 position) {
    const Network *network = e->network;
    Entry entry = e->trail[position];
    u32 index = entry.subject >> 1;
    if (!entry.is_bound) {
        if (index < network->boolean_count && network->of_boolean[index] != NONE)
            return network->of_boolean[index];
        if (!(e->role[entry.subject] & (ROLE_EQUALS | ROLE_DIFFERS)))
            return NONE;
        index = e->meaning[entry.subject].var >> 1;
    }
    return index < network->integer_count ? network->of_integer[index] : NONE;
}
