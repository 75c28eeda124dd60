#include "local/evaluate.h"

enum { TICKS_PER_CHANGE = 3, TICKS_PER_REFRESH = 3, TICKS_PER_UPDATE = 3 };

void queue_node(LocalSearch *ls, Node *node) {
    if (node->is_queued)
        return;
    u32 word = node->level / 64;
    node->is_queued = true;
    node->next_queued = ls->queues[node->level];
    ls->queues[node->level] = number_of(ls, node);
    ls->waiting_levels[word] |= (u64)1 << node->level % 64;
    if (!ls->queued++ || word < ls->lowest_word)
        ls->lowest_word = word;
}

static void set_input(LocalSearch *ls, Node *node, u32 slot, i64 value) {
    i64 old = node->values[slot];
    node->values[slot] = value;
    spend(ls, TICKS_PER_UPDATE);
    if (node->measure->update)
        node->measure->update(ls, node, slot, old);
}

static void queue_keyed(LocalSearch *ls, const Variable *x, i64 key) {
    const Reader *keyed = x->readers + x->plain_count;
    u32 low = PARTITION_POINT(i, x->keyed_count, keyed[i].weight < key);
    for (; low < x->keyed_count && keyed[low].weight == key; low++)
        queue_node(ls, node_at(ls, keyed[low].node));
    spend(ls, 3);
}

void set_variable(LocalSearch *ls, u32 variable, i64 value) {
    i64 old = ls->values[variable];
    if (old == value)
        return;
    const Variable *x = variable_at(ls, variable);
    assert(x->lower <= value && value <= x->upper);
    VEC_PUSH(ls, ls->old_values, (Change){variable, old});
    ls->values[variable] = value;
    spend(ls, TICKS_PER_CHANGE + x->plain_count);
    VEC_RESERVE(ls, ls->old_sums, (size_t)ls->old_sums.size + x->plain_count);
    for (const Reader *reader = x->readers, *end = reader + x->plain_count; reader < end;
         reader++) {
        Node *node = node_at(ls, reader->node);
        if (reader->weight) {
            i128 before = node->sum;
            ls->old_sums.items[ls->old_sums.size++] = (OldSum){before, node};
            node->sum += (i128)reader->weight * value - (i128)reader->weight * old;
            bool holds = sum_holds(node, node->sum);
            if (node->is_lazy && holds == sum_holds(node, before) &&
                (holds || node->defines_literal))
                continue;
        } else if (reader->slot != LITERAL_SLOT) {
            VEC_PUSH(ls, ls->old_inputs,
                     (OldValue){node, reader->slot, node->values[reader->slot]});
            set_input(ls, node, reader->slot, link_value(ls, node->inputs[reader->slot]));
        }
        queue_node(ls, node);
    }
    if (x->keyed_count) {
        queue_keyed(ls, x, old);
        queue_keyed(ls, x, value);
    }
    for (u32 at = x->watcher; at != NONE; at = ((const Selection *)node_at(ls, at)->state)->next)
        queue_node(ls, node_at(ls, at));
}

void define_slot(LocalSearch *ls, Node *node, u32 slot, i128 value) {
    assert(defines_slot(ls, node, slot));
    Link link = node->inputs[slot];
    set_variable(ls, link.parent,
                 nearest_value(ls, variable_at(ls, link.parent), unlink_value(link, value)));
}

static i64 function_violation(LocalSearch *ls, Node *node) {
    i128 result = 0;
    bool exists = node->measure->compute(ls, node, &result);
    result = exists ? saturate(result) : 0;
    if (node->output != NONE)
        define_slot(ls, node, node->output, result);
    return exists ? as_violation(abs128(result - node->values[node->count - 1]))
                  : 1 + (i64)(1 / node->slope);
}

static i64 violation_of(LocalSearch *ls, Node *node) {
    bool is_enforced = is_true_now(ls, node->enforcement);
    if (!is_enforced && !node->is_reified && !node->defines_literal)
        return 0;
    const Measure *measure = node->measure;
    i64 body = measure->compute ? function_violation(ls, node) : measure->violation(ls, node);
    if (!node->defines_literal)
        return is_enforced ? body : !body;
    set_variable(ls, term_of(node->enforcement), !body != is_negative(node->enforcement));
    return 0;
}

static void refresh(LocalSearch *ls, Node *node) {
    i64 old = node->violation;
    node->violation = violation_of(ls, node);
    spend(ls, TICKS_PER_REFRESH);
    if (node->follower != NONE)
        VEC_PUSH(ls, ls->unsettled, node->follower);
    if (node->violation == old)
        return;
    VEC_PUSH(ls, ls->old_violations, (OldValue){node, NONE, old});
    ls->penalty_change += node->weight * (penalty_of((double)node->violation, node->slope) -
                                          penalty_of((double)old, node->slope));
}

void refresh_nodes(LocalSearch *ls) {
    while (ls->queued) {
        while (!ls->waiting_levels[ls->lowest_word])
            ls->lowest_word++;
        u64 *word = &ls->waiting_levels[ls->lowest_word];
        u32 level = 64 * ls->lowest_word + __builtin_ctzll(*word);
        *word &= *word - 1;
        // A node still counts as waiting while it sets its outputs, of which it is a reader too.
        for (u32 at = ls->queues[level]; at != NONE; ls->queued--) {
            Node *node = node_at(ls, at);
            refresh(ls, node);
            node->is_queued = false;
            at = node->next_queued;
        }
        assert(!(*word >> level % 64 & 1));
        ls->queues[level] = NONE;
        poll_stop(ls);
    }
}

void roll_back(LocalSearch *ls, Checkpoint to) {
    assert(!ls->queued);
    while (ls->old_values.size > to.values) {
        Change old = ls->old_values.items[--ls->old_values.size];
        ls->values[old.variable] = old.value;
    }
    while (ls->old_inputs.size > to.inputs) {
        OldValue old = ls->old_inputs.items[--ls->old_inputs.size];
        set_input(ls, old.node, old.slot, old.value);
    }
    for (u32 i = ls->old_sums.size; i-- > to.sums;)
        ls->old_sums.items[i].node->sum = ls->old_sums.items[i].sum;
    for (u32 i = ls->old_violations.size; i-- > to.violations;)
        ls->old_violations.items[i].node->violation = ls->old_violations.items[i].value;
    ls->old_sums.size = to.sums;
    ls->old_violations.size = to.violations;
    ls->penalty_change = to.penalty_change;
}

static void mark_stale(Snapshot *snapshot, u32 variable) {
    if (!snapshot->is_stale[variable])
        snapshot->stale[snapshot->stale_count++] = variable;
    snapshot->is_stale[variable] = true;
}

static void list_if_violated(LocalSearch *ls, Node *node) {
    if (node->violation && node->place == NONE) {
        node->place = ls->violated.size;
        VEC_PUSH(ls, ls->violated, number_of(ls, node));
    } else if (!node->violation && node->place != NONE) {
        u32 last = ls->violated.items[--ls->violated.size];
        ls->violated.items[node->place] = last;
        node_at(ls, last)->place = node->place;
        node->place = NONE;
    }
}

void commit_changes(LocalSearch *ls) {
    assert(!ls->queued);
    ls->counts.steps++;
    ls->unsettled.size = 0;
    VEC_EACH (old, ls->old_values) {
        variable_at(ls, old->variable)->moved_at = ls->counts.steps;
        mark_stale(&ls->solution, old->variable);
        mark_stale(&ls->near_miss, old->variable);
    }
    VEC_EACH (old, ls->old_violations)
        list_if_violated(ls, old->node);
    spend(ls, ls->old_values.size + ls->old_violations.size);
    ls->old_values.size = ls->old_inputs.size = ls->old_sums.size = ls->old_violations.size = 0;
    ls->penalty_change = 0;
}

void take_snapshot(LocalSearch *ls, Snapshot *snapshot) {
    while (snapshot->stale_count) {
        u32 variable = snapshot->stale[--snapshot->stale_count];
        snapshot->values[variable] = ls->values[variable];
        snapshot->is_stale[variable] = false;
    }
}
