#include "base/context.h"

#include <stdlib.h>

struct Block {
    Block *next;
    size_t size;
    _Alignas(16) char bytes[];
};

enum { BLOCK_SIZE = 1 << 18 };

void end_context(Context *context, Outcome outcome, const char *refusal) {
    assert(outcome != OUTCOME_OK);
    context->ended = outcome;
    context->refusal = refusal;
    take_escape(context->escape);
}

void free_context(Context *context) {
    release_arena(&context->scratch);
    release_arena(&context->permanent);
}

static size_t byte_count(Context *context, size_t count, size_t item_size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, item_size, &bytes) || bytes > SIZE_MAX / 2)
        end_context(context, OUTCOME_OUT_OF_MEMORY, NULL);
    return bytes;
}

void *resize_in(Context *context, void *block, size_t count, size_t item_size) {
    size_t bytes = byte_count(context, count, item_size);
    void *resized = realloc(block, bytes ? bytes : 1);
    if (!resized)
        end_context(context, OUTCOME_OUT_OF_MEMORY, NULL);
    return resized;
}

void *grow_in(Context *context, void *items, u32 *capacity, size_t needed, size_t item_size) {
    if (needed >= NONE)
        end_context(context, OUTCOME_OUT_OF_MEMORY, NULL);
    size_t grown = (size_t)*capacity + *capacity / 2 + 3;
    grown = grown < needed ? needed : grown < NONE ? grown : NONE - 1;
    items = resize_in(context, items, grown, item_size);
    *capacity = (u32)grown;
    return items;
}

void *grow_in_scratch(Context *context, const void *items, u32 *capacity, size_t item_size) {
    size_t size = *capacity, grown = 2 * size + 4;
    if (grown >= NONE)
        end_context(context, OUTCOME_OUT_OF_MEMORY, NULL);
    void *moved = take_from(context, &context->scratch, grown, item_size);
    *capacity = (u32)grown;
    return size ? memcpy(moved, items, size * item_size) : moved;
}

void *take_from(Context *context, Arena *arena, size_t count, size_t item_size) {
    size_t bytes = (byte_count(context, count, item_size) + 15) & ~(size_t)15;
    char *memory = arena->free;
    if (!memory || bytes > arena->left) {
        size_t size = bytes > BLOCK_SIZE ? bytes : BLOCK_SIZE;
        Block *block = resize_in(context, NULL, sizeof(Block) + size, 1);
        *block = (Block){arena->blocks, size};
        arena->blocks = block;
        arena->left = size;
        memory = block->bytes;
    }
    arena->free = memory + bytes;
    arena->left -= bytes;
    return memset(memory, 0, bytes);
}

void rewind_arena(Arena *arena, Arena mark) {
    for (Block *block = arena->blocks, *next; block != mark.blocks; block = next) {
        assert(block);
        next = block->next;
        free(block);
    }
    *arena = mark;
}

void clear_arena(Arena *arena) {
    Block *oldest = arena->blocks;
    while (oldest && oldest->next)
        oldest = oldest->next;
    if (oldest)
        rewind_arena(arena, (Arena){oldest, oldest->bytes, oldest->size});
}

void release_arena(Arena *arena) {
    rewind_arena(arena, (Arena){0});
}
