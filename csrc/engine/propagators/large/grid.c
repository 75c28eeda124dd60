#include "engine/propagators/large/grid.h"

#include "engine/propagators/large/agenda.h"

// An area with more cells is *huge*. It is kept in no cell, and is compared with every other.
enum { MOST_CELLS = 64 };

typedef struct {
    u32 item, next;
} Link;

// Each list is the index of its first link, and link 0 ends it. Lists and `used` are trailed.
struct Grid {
    i64 cell_size[AXIS_COUNT];
    i64 *buckets, huge, all;
    size_t mask;
    Link *links;
    i64 used;
    size_t capacity;
};

Grid *new_grid(Engine *e, u32 count, const i64 cell_size[AXIS_COUNT]) {
    size_t size = 1;
    while (size < 2 * (size_t)count)
        size *= 2;
    Grid *grid = ALLOCATE(e, Grid, 1);
    *grid = (Grid){.cell_size = {cell_size[0], cell_size[1]},
                   .buckets = ALLOCATE(e, i64, size),
                   .mask = size - 1,
                   .links = ALLOCATE(e, Link, 1),
                   .used = 1,
                   .capacity = 1};
    return grid;
}

// Rounding towards zero makes the middle cell wider, which does no harm.
GridWalk walk_grid(const Grid *grid, const Area *area) {
    GridWalk walk = {.grid = grid, .link = grid->all};
    i64 cells[AXIS_COUNT];
    for (u32 axis = 0; axis < AXIS_COUNT; axis++) {
        assert(area->begin[axis] <= area->end[axis]);
        walk.first[axis] = area->begin[axis] / grid->cell_size[axis];
        cells[axis] = area->end[axis] / grid->cell_size[axis] - walk.first[axis] + 1;
    }
    if ((i128)cells[0] * cells[1] <= MOST_CELLS) {
        walk.width = (u32)cells[0];
        walk.cells_left = (u32)(cells[0] * cells[1]);
        walk.link = grid->huge;
    }
    return walk;
}

static i64 *next_bucket(GridWalk *walk) {
    u32 cell = --walk->cells_left;
    u64 hash = extend_hash(scramble((u64)walk->first[0] + cell % walk->width),
                           (u64)walk->first[1] + cell / walk->width);
    return &walk->grid->buckets[hash & walk->grid->mask];
}

u32 next_in_grid(Engine *e, GridWalk *walk) {
    for (; !walk->link; walk->link = *next_bucket(walk), e->stats.ticks += 2)
        if (!walk->cells_left)
            return NONE;
    Link link = walk->grid->links[walk->link];
    walk->link = link.next;
    e->stats.ticks += 3;
    return link.item;
}

static void prepend(Engine *e, Grid *grid, i64 *list, u32 item) {
    grid->links = grow_lasting(e, grid->links, (size_t)grid->used, &grid->capacity, sizeof(Link));
    grid->links[grid->used] = (Link){item, (u32)*list};
    set_trailed(e, list, grid->used);
    set_trailed(e, &grid->used, grid->used + 1);
    e->stats.ticks += 3;
}

void add_to_grid(Engine *e, Grid *grid, const Area *area, u32 item) {
    GridWalk walk = walk_grid(grid, area);
    prepend(e, grid, &grid->all, item);
    if (!walk.cells_left)
        prepend(e, grid, &grid->huge, item);
    while (walk.cells_left)
        prepend(e, grid, next_bucket(&walk), item);
}
