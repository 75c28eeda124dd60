// An introduced term depends on the variables of the first constraint in which it is the only
// unknown. That needs no defines_var annotations, which may be missing or cyclic.
#include "engine/branching/network.h"
#include "lower/terms.h"

enum {
    SIZE_LIMIT = 20000000, // entries; the constraints beyond it are left out
    SUPPORT_LIMIT = 64     // a term that depends on more variables links none of them
};

static void close_list(Engine *e, Lists *lists) {
    if (!lists->starts.size)
        VEC_PUSH(e, lists->starts, 0);
    VEC_PUSH(e, lists->starts, lists->items.size);
}

// A removed constraint has an empty row.
static void list_rows(Engine *e) {
    const Model *m = model_of(e);
    Lists *rows = &e->network->rows;
    u32 *last_row = SCRATCH(e, u32, m->terms.size);
    for (u32 row = 0; row < m->constraints.size && rows->items.size < SIZE_LIMIT; row++) {
        if (!constraint_at(m, row)->is_removed) {
            EACH_TERM (term, m, constraint_at(m, row)) {
                Term root = root_of(m, term);
                if (!term_is_fixed(m, root) && last_row[root] != row + 1)
                    VEC_PUSH(e, rows->items, root);
                last_row[root] = row + 1;
            }
        }
        close_list(e, rows);
        poll_stop(e);
    }
}

// For each item below `count`, the lists from `first` on that have it.
static void transpose(Engine *e, const Lists *lists, u32 first, u32 count, Lists *result) {
    VEC_RESERVE(e, result->starts, (size_t)count + 2);
    VEC_RESERVE(e, result->items, (size_t)lists->items.size + 1);
    u32 *starts = memset(result->starts.items, 0, ((size_t)count + 2) * sizeof(u32));
    for (u32 index = first; index < list_count(lists); index++)
        for (u32 i = 0; i < list_at(lists, index).count; i++)
            starts[list_at(lists, index).items[i] + 2]++;
    for (u32 item = 0; item < count; item++)
        starts[item + 2] += starts[item + 1];
    for (u32 index = first; index < list_count(lists); index++)
        for (u32 i = 0; i < list_at(lists, index).count; i++)
            result->items.items[starts[list_at(lists, index).items[i] + 1]++] = index;
    result->starts.size = count + 1;
    result->items.size = starts[count];
}

// Finds equal scopes by a 64-bit hash. A collision would only blur a heuristic.
typedef struct {
    u64 *hashes;
    u32 *scopes;
    size_t mask;
    u32 *last_row; // per variable
} ScopeIndex;

// The scope of a row: the union of its terms' supports. NONE if that is empty.
static u32 scope_of_row(Engine *e, ScopeIndex *index, u32 row) {
    Network *network = e->network;
    Lists *scopes = &network->scopes;
    List terms = list_at(&network->rows, row);
    u32 start = scopes->items.size;
    u64 hash = 0;
    for (u32 i = 0; i < terms.count && start < SIZE_LIMIT; i++) {
        u32 support = network->support[terms.items[i]];
        for (u32 j = 0; support != NONE && j < list_at(scopes, support).count; j++) {
            u32 variable = list_at(scopes, support).items[j];
            if (index->last_row[variable] == row + 1)
                continue;
            index->last_row[variable] = row + 1;
            VEC_PUSH(e, scopes->items, variable);
            hash += scramble(variable + 1);
        }
    }
    u32 size = scopes->items.size - start;
    size_t slot = hash & index->mask;
    while (size > 1 && index->hashes[slot] && index->hashes[slot] != hash)
        slot = (slot + 1) & index->mask;
    if (size <= 1 || index->hashes[slot]) {
        scopes->items.size = start;
        return size > 1 ? index->scopes[slot] : size ? scopes->items.items[start] : NONE;
    }
    close_list(e, scopes);
    index->hashes[slot] = hash;
    return index->scopes[slot] = list_count(scopes) - 1;
}

static void find_scopes(Engine *e, bool *known) {
    Network *network = e->network;
    u32 row_count = network->row_count = list_count(&network->rows);
    network->row_scopes = ALLOCATE(e, u32, row_count);
    size_t slots = 2;
    while (slots < 2 * (size_t)row_count)
        slots *= 2;
    ScopeIndex index = {SCRATCH(e, u64, slots), SCRATCH(e, u32, slots), slots - 1,
                        SCRATCH(e, u32, network->variable_count)};
    u32 *unknowns = SCRATCH(e, u32, row_count);
    u32 *ready = SCRATCH(e, u32, row_count);
    u32 ready_count = 0;
    for (u32 row = 0; row < row_count; row++) {
        for (u32 i = 0; i < list_at(&network->rows, row).count; i++)
            unknowns[row] += !known[list_at(&network->rows, row).items[i]];
        if (unknowns[row] <= 1)
            ready[ready_count++] = row;
    }
    for (u32 next = 0; next < ready_count; next++) {
        poll_stop(e);
        u32 scope = network->row_scopes[ready[next]] = scope_of_row(e, &index, ready[next]);
        List terms = list_at(&network->rows, ready[next]);
        for (const u32 *term = terms.items; term < terms.items + terms.count; term++) {
            if (known[*term])
                continue;
            known[*term] = true;
            if (scope != NONE && list_at(&network->scopes, scope).count <= SUPPORT_LIMIT)
                network->support[*term] = scope;
            List uses = list_at(&network->uses, *term);
            for (u32 i = 0; i < uses.count; i++)
                if (--unknowns[uses.items[i]] == 1)
                    ready[ready_count++] = uses.items[i];
        }
    }
    for (u32 row = 0; row < row_count; row++)
        if (unknowns[row] > 1)
            network->row_scopes[row] = scope_of_row(e, &index, row);
}

static u32 *unset_indices(Engine *e, u32 count) {
    return memset(ALLOCATE(e, u32, count), 0xff, count * sizeof(u32));
}

static void add_variable(Engine *e, Term term, bool *known) {
    Network *network = e->network;
    u32 variable = network->variable_count++;
    Operand x = network->variables[variable] = realized_operand(e, term);
    network->terms[variable] = (i32)term;
    VEC_PUSH(e, network->scopes.items, variable);
    close_list(e, &network->scopes);
    Term root = root_of(model_of(e), term);
    if (known[root] || (!is_literal(x) && x.view.var == VAR_ZERO))
        return;
    known[root] = true;
    network->support[root] = variable;
    if (is_literal(x))
        network->of_boolean[x.literal >> 1] = variable;
    if (e->terms->roots[root].var != NONE)
        network->of_integer[e->terms->roots[root].var >> 1] = variable;
}

Outcome engine_build_network(Engine *e, const int32_t *terms, uint32_t count) {
    ENTER(e);
    Network *network = network_of(e);
    list_rows(e);
    u32 term_count = model_of(e)->terms.size;
    network->variables = ALLOCATE(e, Operand, count);
    network->terms = ALLOCATE(e, i32, count);
    network->support = unset_indices(e, term_count);
    network->of_integer = unset_indices(e, network->integer_count = e->int_count);
    network->of_boolean = unset_indices(e, network->boolean_count = e->bool_count);
    bool *known = SCRATCH(e, bool, term_count);
    for (u32 i = 0; i < count; i++)
        add_variable(e, (Term)terms[i], known);
    transpose(e, &network->rows, 0, term_count, &network->uses);
    find_scopes(e, known);
    for (u32 term = 0; term < term_count; term++)
        network->support[term] = network->support[root_of(model_of(e), term)];
    transpose(e, &network->scopes, count, count, &network->incidence);
    free_lists(&network->rows);
    free_lists(&network->uses);
    return OUTCOME_OK;
}
