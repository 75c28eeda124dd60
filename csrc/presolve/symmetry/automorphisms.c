// Two partitions are refined side by side until they differ only in cells of one vertex, which
// finds a sparse automorphism at a cost near that of its support (Darga, Sakallah and Markov,
// 2008).
#include "presolve/symmetry/automorphisms.h"

#include "presolve/symmetry/partition.h"

enum { MOST_FAILURES_PER_LEVEL = 4 };

typedef struct {
    Vertex base;
    u32 split_count; // before it was individualised
} Level;

typedef struct {
    Model *model;
    u64 last_tick;
    Vertex preferred;
    Partition left, right;
    Vertex *image; // the identity, between attempts
    Vertex *moved;
    Vertex *orbits;    // a union-find structure
    Vertex *failed_at; // per orbit, the last base vertex that could not be mapped into it
    bool *is_paired;
    Group group;
} Search;

static bool has_ticks(const Search *s) {
    return s->model->ticks <= s->last_tick;
}

static Vertex orbit_of(Search *s, Vertex vertex) {
    while (s->orbits[vertex] != vertex)
        vertex = s->orbits[vertex] = s->orbits[s->orbits[vertex]];
    return vertex;
}

static bool differs(const Search *s, Vertex vertex) {
    return s->left.cells[vertex] != s->right.cells[vertex];
}

// A cell of several vertices that the two sides fill differently, or NONE. Each vertex that
// differs is in a new cell on some side, and the splits before `next` have none that matters.
static u32 next_open_cell(Search *s, u32 *next, Vertex below) {
    for (; *next < s->left.split_count; ++*next) {
        u32 cell = s->left.splits[*next];
        for (u32 i = cell; i < cell + s->left.sizes[cell] && s->left.vertices[i] < below; i++) {
            s->model->ticks++;
            Vertex pair[] = {s->left.vertices[i], s->right.vertices[i]};
            for (u32 side = 0; side < 2; side++)
                if (differs(s, pair[side]) && !is_alone(&s->left, pair[side]))
                    return s->left.cells[pair[side]];
        }
    }
    return NONE;
}

static Vertex least_differing(Search *s, const Partition *side, u32 cell) {
    Vertex least = NONE;
    for (u32 i = cell; i < cell + side->sizes[cell]; i++)
        if (side->vertices[i] < least && differs(s, side->vertices[i]))
            least = side->vertices[i];
    s->model->ticks += side->sizes[cell];
    assert(least != NONE);
    return least;
}

// Mapping the least vertex to the least tends to swap two rows and keep the order within them.
static bool match_sides(Search *s, Level level, Vertex target) {
    u32 next_preferred = level.split_count, next = level.split_count;
    for (Move move = {level.base, target}; has_ticks(s);) {
        individualise(&s->left, move.from, NULL);
        if (!individualise(&s->right, move.to, &s->left))
            return false;
        u32 cell = next_open_cell(s, &next_preferred, s->preferred);
        if (cell == NONE)
            cell = next_open_cell(s, &next, NONE);
        if (cell == NONE)
            return true;
        move = (Move){least_differing(s, &s->left, cell), least_differing(s, &s->right, cell)};
    }
    return false;
}

// Into `image` and `moved`; returns the number of moved vertices.
static u32 read_permutation(Search *s, Level level) {
    u32 count = 0;
    for (u32 split = level.split_count; split < s->left.split_count; split++) {
        u32 cell = s->left.splits[split];
        Vertex pair[] = {s->left.vertices[cell], s->right.vertices[cell]};
        for (u32 side = 0; side < 2; side++) {
            Vertex vertex = pair[side];
            if (!differs(s, vertex) || s->image[vertex] != vertex)
                continue;
            assert(is_alone(&s->left, vertex));
            s->image[vertex] = s->right.vertices[s->left.cells[vertex]];
            s->moved[count++] = vertex;
        }
    }
    return count;
}

static void keep_generator(Search *s, Vertex base, u32 count) {
    SCRATCH_PUSH(s->model, s->group.generators, (Generator){base, s->group.moves.size, count});
    for (u32 i = 0; i < count; i++) {
        Move move = {s->moved[i], s->image[s->moved[i]]};
        SCRATCH_PUSH(s->model, s->group.moves, move);
        Vertex orbit = orbit_of(s, move.from);
        s->orbits[orbit_of(s, move.to)] = orbit;
    }
}

static bool find_generator(Search *s, Level level, Vertex target) {
    u32 count = match_sides(s, level, target) ? read_permutation(s, level) : 0;
    bool is_found = count && is_automorphism(s->left.graph, s->image, s->moved, count);
    if (is_found)
        keep_generator(s, level.base, count);
    for (u32 i = 0; i < count; i++)
        s->image[s->moved[i]] = s->moved[i];
    undo_splits(&s->left, level.split_count);
    undo_splits(&s->right, level.split_count);
    return is_found;
}

// The least vertex that may yet join the base vertex's orbit, or NONE. Pairs those that have.
static Vertex survey_cell(Search *s, Vertex base) {
    u32 cell = s->left.cells[base];
    Vertex least = NONE, own = orbit_of(s, base);
    for (u32 i = cell; i < cell + s->left.sizes[cell]; i++) {
        Vertex vertex = s->left.vertices[i], orbit = orbit_of(s, vertex);
        if (orbit != own && s->failed_at[orbit] != base && vertex < least)
            least = vertex;
        if (orbit == own && vertex != base && !s->is_paired[vertex]) {
            s->is_paired[vertex] = true;
            SCRATCH_PUSH(s->model, s->group.orbit_pairs, (Move){base, vertex});
        }
    }
    s->model->ticks += s->left.sizes[cell];
    return least;
}

static void complete_orbit(Search *s, Level level) {
    undo_splits(&s->left, level.split_count);
    undo_splits(&s->right, level.split_count);
    for (u32 failures = 0; failures < MOST_FAILURES_PER_LEVEL;) {
        Vertex target = survey_cell(s, level.base);
        if (target == NONE || !has_ticks(s))
            return;
        if (!find_generator(s, level, target)) {
            s->failed_at[orbit_of(s, target)] = level.base;
            failures++;
        }
    }
}

Group find_automorphisms(const Graph *graph, const Vertex *base, u32 base_size, Vertex preferred,
                         u64 last_tick) {
    Model *m = graph->model;
    Search s = {.model = m, .last_tick = last_tick, .preferred = preferred};
    s.left = equitable_partition(graph);
    VEC(Level) levels = {0};
    for (u32 i = 0; i < base_size && has_ticks(&s); i++) {
        if (is_alone(&s.left, base[i]))
            continue;
        SCRATCH_PUSH(m, levels, (Level){base[i], s.left.split_count});
        individualise(&s.left, base[i], NULL);
    }
    if (!levels.size)
        return s.group;
    u32 count = graph->colours.size;
    s.right = copy_partition(&s.left);
    s.image = SCRATCH(m, Vertex, count);
    s.moved = SCRATCH(m, Vertex, count);
    s.orbits = SCRATCH(m, Vertex, count);
    s.failed_at = SCRATCH(m, Vertex, count);
    s.is_paired = SCRATCH(m, bool, count);
    for (Vertex vertex = 0; vertex < count; vertex++) {
        s.image[vertex] = s.orbits[vertex] = vertex;
        s.failed_at[vertex] = NONE;
    }
    // From the last level up, so that n interchangeable rows take n - 1 swaps of neighbours.
    while (levels.size && has_ticks(&s))
        complete_orbit(&s, levels.items[--levels.size]);
    return s.group;
}
