// The memory of one object that Python holds, and the way out of its API calls.
//
// An "owner" is a struct with a Context named `context`. All its memory hangs off it, so a call
// that fails, is stopped or runs out of memory can unwind from any depth and leak nothing.
#ifndef BASE_CONTEXT_H
#define BASE_CONTEXT_H

#include <stdatomic.h>

#include "base/types.h"

typedef struct Block Block;

typedef struct {
    Block *blocks;
    char *free;
    size_t left;
} Arena;

typedef struct {
    Arena permanent, scratch;
    atomic_bool stop;
    Outcome ended; // once it is not OUTCOME_OK, every call returns it
    const char *refusal;
    jmp_buf escape;
} Context;

_Noreturn void end_context(Context *context, Outcome outcome, const char *refusal);
void free_context(Context *context);
void *resize_in(Context *context, void *block, size_t count, size_t item_size);
void *grow_in(Context *context, void *items, u32 *capacity, size_t needed, size_t item_size);
void *grow_in_scratch(Context *context, const void *items, u32 *capacity, size_t item_size);
void *take_from(Context *context, Arena *arena, size_t count, size_t item_size);
// Frees all that was taken since the arena was `mark`.
void rewind_arena(Arena *arena, Arena mark);
// Frees all that was taken. The first keeps a block for reuse.
void clear_arena(Arena *arena);
void release_arena(Arena *arena);

// Opens every API call that may end its owner.
#define ENTER(owner)                                                                               \
    do {                                                                                           \
        if ((owner)->context.ended != OUTCOME_OK)                                                  \
            return (owner)->context.ended;                                                         \
        release_scratch(owner);                                                                    \
        if (set_escape((owner)->context.escape))                                                   \
            return (owner)->context.ended;                                                         \
    } while (0)

// These unwind to the running API call, which returns the outcome, as will all later ones.
#define end_with(owner, outcome) end_context(&(owner)->context, outcome, NULL)
#define refuse(owner, cause) end_context(&(owner)->context, OUTCOME_REFUSED, cause)
// An invariant that is cheap to check, and on which an answer rests.
#define require(owner, condition)                                                                  \
    (LIKELY(condition) ? (void)0 : refuse(owner, "this is a fault in fzn-adaptive: " #condition))
// Any loop that can run for long calls this.
#define poll_stop(owner)                                                                           \
    (UNLIKELY(atomic_load_explicit(&(owner)->context.stop, memory_order_relaxed))                  \
         ? end_with(owner, OUTCOME_STOPPED)                                                        \
         : (void)0)

// Zeroed memory that lives as long as the owner.
#define allocate(owner, count, item_size)                                                          \
    take_from(&(owner)->context, &(owner)->context.permanent, count, item_size)
// Zeroed memory that lives until release_scratch, or the end of the API call.
#define allocate_scratch(owner, count, item_size)                                                  \
    take_from(&(owner)->context, &(owner)->context.scratch, count, item_size)
#define release_scratch(owner) clear_arena(&(owner)->context.scratch)
#define ALLOCATE(owner, Type, count) ((Type *)allocate(owner, count, sizeof(Type)))
#define SCRATCH(owner, Type, count) ((Type *)allocate_scratch(owner, count, sizeof(Type)))
// The same, for code that works for any owner.
#define SCRATCH_IN(context, Type, count)                                                           \
    ((Type *)take_from(context, &(context)->scratch, count, sizeof(Type)))

// Like realloc, for blocks that the owner frees itself.
#define resize_block(owner, block, count, item_size)                                               \
    resize_in(&(owner)->context, block, count, item_size)
#define grow_items(owner, items, capacity, needed, item_size)                                      \
    grow_in(&(owner)->context, items, capacity, needed, item_size)

// When a budget of ticks or conflicts that starts now is spent.
static inline u64 deadline(u64 now, u64 budget) {
    return budget > UINT64_MAX - now ? UINT64_MAX : now + budget;
}

#endif
