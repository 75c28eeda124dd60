#include "engine/core/activity.h"

// The memory lengthens as the search goes on, as in Glucose.
static const double FIRST_DECAY = 0.85, LAST_DECAY = 0.95, DECAY_PER_CONFLICT = 5e-7;
static const double SCORE_LIMIT = 1e100;

static inline void place(Activity *activity, u32 boolean, u32 slot) {
    activity->heap.items[slot] = boolean;
    activity->slot[boolean] = slot;
}

static void sift_up(Activity *activity, u32 boolean, u32 slot) {
    double score = activity->score[boolean];
    for (; slot && activity->score[activity->heap.items[(slot - 1) / 2]] < score;
         slot = (slot - 1) / 2)
        place(activity, activity->heap.items[(slot - 1) / 2], slot);
    place(activity, boolean, slot);
}

static void sift_down(Activity *activity, u32 boolean, u32 slot) {
    const u32 *heap = activity->heap.items;
    const double *score = activity->score;
    for (u32 child; (child = 2 * slot + 1) < activity->heap.size; slot = child) {
        child += child + 1 < activity->heap.size && score[heap[child + 1]] > score[heap[child]];
        if (score[heap[child]] <= score[boolean])
            break;
        place(activity, heap[child], slot);
    }
    place(activity, boolean, slot);
}

static void insert(Engine *e, u32 boolean) {
    assert(e->activity.slot[boolean] >= SLOT_POPPED);
    VEC_PUSH(e, e->activity.heap, boolean);
    sift_up(&e->activity, boolean, e->activity.heap.size - 1);
}

static void remove_slot(Activity *activity, u32 slot) {
    assert(slot < activity->heap.size);
    u32 last = activity->heap.items[--activity->heap.size];
    if (slot == activity->heap.size)
        return;
    sift_down(activity, last, slot);
    sift_up(activity, last, activity->slot[last]);
}

void bump_activity(Engine *e, Lit literal) {
    Activity *activity = &e->activity;
    u32 boolean = literal >> 1;
    activity->score[boolean] += activity->increment;
    if (activity->slot[boolean] == SLOT_INACTIVE)
        insert(e, boolean);
    else if (activity->slot[boolean] != SLOT_POPPED)
        sift_up(activity, boolean, activity->slot[boolean]);
}

void decay_activity(Engine *e) {
    Activity *activity = &e->activity;
    double decay = FIRST_DECAY + DECAY_PER_CONFLICT * (double)e->stats.failures;
    activity->increment /= decay < LAST_DECAY ? decay : LAST_DECAY;
    if (activity->increment < SCORE_LIMIT)
        return;
    for (u32 boolean = 0; boolean < e->bool_count; boolean++)
        activity->score[boolean] /= SCORE_LIMIT;
    activity->increment /= SCORE_LIMIT;
}

// A few dozen conflicts of another search would overwrite the order that a proof has found. The two
// share the heap, so each may branch on what only the other has bumped.
void set_proving(Engine *e, bool proving) {
    Activity *activity = &e->activity;
    if (activity->is_proving == proving)
        return;
    activity->is_proving = proving;
    double *score = activity->resting_score, increment = activity->resting_increment;
    activity->resting_score = activity->score;
    activity->resting_increment = activity->increment;
    activity->score = score;
    activity->increment = increment;
    for (u32 slot = activity->heap.size / 2; slot-- > 0;)
        sift_down(activity, activity->heap.items[slot], slot);
    e->stats.ticks += activity->heap.size;
}

void deactivate(Engine *e, u32 boolean) {
    if (e->activity.slot[boolean] < SLOT_POPPED)
        remove_slot(&e->activity, e->activity.slot[boolean]);
    e->activity.slot[boolean] = SLOT_INACTIVE;
}

Lit most_active_literal(Engine *e) {
    Activity *activity = &e->activity;
    while (activity->heap.size) {
        u32 boolean = activity->heap.items[0];
        if (!is_assigned(e, 2 * boolean))
            return 2 * boolean;
        if (e->level)
            VEC_PUSH(e, activity->popped, boolean);
        remove_slot(activity, 0);
        activity->slot[boolean] = SLOT_POPPED;
        e->stats.ticks += 4;
    }
    return NONE;
}

void restore_popped(Engine *e, u32 mark) {
    assert(mark <= e->activity.popped.size);
    Activity *activity = &e->activity;
    u32 size = mark;
    for (u32 i = mark; i < activity->popped.size; i++) {
        u32 boolean = activity->popped.items[i];
        if (activity->slot[boolean] != SLOT_POPPED)
            continue;
        if (!is_assigned(e, 2 * boolean))
            insert(e, boolean);
        else if (e->level)
            activity->popped.items[size++] = boolean;
    }
    activity->popped.size = size;
}

void count_failure(Engine *e) {
    for (u32 i = e->reason_start; i < e->antecedents.size; i++) {
        Entry entry = e->trail[e->antecedents.items[i].position];
        if (entry.is_bound) {
            integer_of(e, entry.subject)->failures++;
            continue;
        }
        e->bool_failures[entry.subject >> 1]++;
        if (e->role[entry.subject] & (ROLE_EQUALS | ROLE_DIFFERS))
            integer_of(e, e->meaning[entry.subject].var)->failures++;
        if (!e->settings.learning)
            bump_activity(e, entry.subject);
    }
    if (!e->settings.learning)
        decay_activity(e);
}
