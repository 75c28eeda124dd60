// Finds the tasks near a stretch of time, at a cost that depends on how many they are.
//
// Tasks are listed by their starts, in hashed slots of time that are as long as the longest task.
#ifndef LOCAL_MEASURES_TIMELINE_H
#define LOCAL_MEASURES_TIMELINE_H

#include "local/measure.h"

typedef struct {
    const i64 *starts, *lengths; // the node's values
    u32 count, shift, mask;
    u32 *heads, *next, *previous;
    u32 *found;
} Timeline;

// Empty, for the tasks whose starts and lengths begin at these slots.
Timeline new_timeline(LocalSearch *ls, const Node *node, u32 starts, u32 lengths, u32 count);
void enter_task(Timeline *line, u32 task, i64 start);
void remove_task(Timeline *line, u32 task, i64 start);
// Fills `found` with the other tasks that start before the end and end after the start.
u32 find_overlaps(LocalSearch *ls, const Timeline *line, u32 task, i64 start, i64 length);

// Gives the slots random values, as tasks that all start at once are slow to pull apart.
void scatter_slots(LocalSearch *ls, const Node *node, u32 count);

#endif
