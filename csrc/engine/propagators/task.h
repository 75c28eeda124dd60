// Tasks, as the scheduling propagators see them.
//
// Each rule is written for earliest starts only. Latest ends come from running it on the mirror
// image, in which time flows backwards.
#ifndef ENGINE_PROPAGATORS_TASK_H
#define ENGINE_PROPAGATORS_TASK_H

#include "engine/core/propagator.h"

// It runs from `start` to just before `end`. start + duration = end, present or not.
typedef struct {
    View start, end, duration, demand;
    Lit present;
} Task;

typedef enum { FORWARD, BACKWARD, DIRECTION_COUNT } Direction;

// Earliest and latest start time, earliest and latest completion time.
typedef struct {
    i64 est, lst, ect, lct;
} Window;

typedef struct {
    i64 key;
    u32 task;
} Ranked;

static inline Window window_of(const Engine *e, const Task *task) {
    return (Window){lb(e, task->start), ub(e, task->start), lb(e, task->end), ub(e, task->end)};
}

static inline Window facing(Window window, Direction direction) {
    return direction == FORWARD ? window
                                : (Window){-window.lct, -window.ect, -window.lst, -window.est};
}

static inline Task mirror_image(Task task) {
    return (Task){minus(task.end), minus(task.start), task.duration, task.demand, task.present};
}

// Copies the tasks and their mirror images, and wakes the propagator when one of them tightens.
void adopt_tasks(Engine *e, Propagator *self, Task *copies[DIRECTION_COUNT], const Task *tasks,
                 u32 count);

// Every task once.
Ranked *new_ranking(Engine *e, u32 count);
// By key, then by task. Fast if little has moved since the last call.
void sort_ranking(Ranked *ranking, u32 count);

#endif
