#include "engine/propagators/task.h"

#include <stdlib.h>

enum { MOVES_PER_ITEM = 32 };

void adopt_tasks(Engine *e, Propagator *self, Task *copies[DIRECTION_COUNT], const Task *tasks,
                 u32 count) {
    copies[FORWARD] = ALLOCATE(e, Task, count);
    copies[BACKWARD] = ALLOCATE(e, Task, count);
    for (u32 i = 0; i < count; i++) {
        Task task = copies[FORWARD][i] = tasks[i];
        assert(task.end.scale > 0 && lb(e, task.duration) >= 0 && lb(e, task.demand) >= 0);
        copies[BACKWARD][i] = mirror_image(task);
        subscribe_bounds(e, self, task.start, WAKE_ALWAYS);
        if (task.end.var != task.start.var)
            subscribe_bounds(e, self, task.end, WAKE_ALWAYS);
        subscribe_lb(e, self, task.duration, WAKE_ALWAYS);
        subscribe_lb(e, self, task.demand, WAKE_ALWAYS);
        subscribe_literal(e, self, task.present, WAKE_ALWAYS);
    }
}

Ranked *new_ranking(Engine *e, u32 count) {
    Ranked *ranking = ALLOCATE(e, Ranked, count);
    for (u32 i = 0; i < count; i++)
        ranking[i].task = i;
    return ranking;
}

static inline bool ranks_before(const Ranked *a, const Ranked *b) {
    return a->key < b->key || (a->key == b->key && a->task < b->task);
}

static int by_rank(const void *a, const void *b) {
    return ranks_before(b, a) - ranks_before(a, b);
}

// Insertion sort, for as long as it stays linear.
void sort_ranking(Ranked *ranking, u32 count) {
    u64 moves = 0;
    for (u32 i = 1; i < count; i++) {
        Ranked item = ranking[i];
        u32 place = i;
        for (; place && ranks_before(&item, &ranking[place - 1]); place--)
            ranking[place] = ranking[place - 1];
        ranking[place] = item;
        moves += i - place;
        if (moves > (u64)MOVES_PER_ITEM * count) {
            qsort(ranking, count, sizeof(Ranked), by_rank);
            return;
        }
    }
}
