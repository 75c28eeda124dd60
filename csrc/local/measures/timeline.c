#include "local/measures/timeline.h"

Timeline new_timeline(LocalSearch *ls, const Node *node, u32 starts, u32 lengths, u32 count) {
    Timeline line = {.starts = node->values + starts,
                     .lengths = node->values + lengths,
                     .count = count,
                     .mask = 3,
                     .next = ALLOCATE(ls, u32, count),
                     .previous = ALLOCATE(ls, u32, count),
                     .found = ALLOCATE(ls, u32, count)};
    for (u32 task = 0; task < count; task++)
        while ((i128)1 << line.shift < link_bounds(ls, node->inputs[lengths + task]).high)
            line.shift++;
    while (line.mask < count)
        line.mask = 2 * line.mask + 1;
    size_t size = (size_t)line.mask + 1;
    line.heads = memset(ALLOCATE(ls, u32, size), 0xff, size * sizeof(u32));
    return line;
}

static u32 *head_at(const Timeline *line, i64 start) {
    return &line->heads[(u64)(start >> line->shift) & line->mask];
}

void enter_task(Timeline *line, u32 task, i64 start) {
    u32 *head = head_at(line, start);
    line->previous[task] = NONE;
    line->next[task] = *head;
    if (*head != NONE)
        line->previous[*head] = task;
    *head = task;
}

void remove_task(Timeline *line, u32 task, i64 start) {
    u32 previous = line->previous[task], next = line->next[task];
    *(previous == NONE ? head_at(line, start) : &line->next[previous]) = next;
    if (next != NONE)
        line->previous[next] = previous;
}

u32 find_overlaps(LocalSearch *ls, const Timeline *line, u32 task, i64 start, i64 length) {
    u32 count = 0, seen = 0;
    i128 end = (i128)start + length;
    u64 own = (u64)(start >> line->shift);
    u64 slots = end > start && (end - 1) >> line->shift > start >> line->shift ? 3 : 2;
    for (u64 i = 0; i < slots; i++) {
        for (u32 at = line->heads[(own - 1 + i) & line->mask]; at != NONE; at = line->next[at]) {
            seen++;
            if (at != task && line->starts[at] < end &&
                (i128)line->starts[at] + line->lengths[at] > start)
                line->found[count++] = at;
        }
    }
    spend(ls, 4 + seen);
    poll_stop(ls);
    return count;
}

void scatter_slots(LocalSearch *ls, const Node *node, u32 count) {
    for (u32 slot = 0; slot < count; slot++) {
        Link link = node->inputs[slot];
        const Variable *x = variable_at(ls, link.parent);
        i64 origin = nearest_value(ls, x, 0);
        i64 value = width_of(x) < WIDEST_DRAW
                        ? draw_value(ls, x, x->lower, x->upper, 0)
                        : draw_value(ls, x, origin, saturated_add(origin, 16 * (i64)count), 0);
        add_change(ls, link, link.scale * value + link.offset);
    }
}
