// Lays out the set variables with wide universes, once all constraints are read. One that they
// confine to a few elements is listed, and any other gets a Boolean per value like a narrow one.
#include "flatzinc/reader.h"
#include "flatzinc/sets.h"

enum { MOST_ROUNDS = 64 };

// Per term, an upper bound on a set's size or on an integer.
typedef struct {
    const FznModel *model;
    int64_t *most;
    bool has_changed;
} Bounds;

static void confine(Bounds *bounds, int32_t term, __int128 most) {
    if (most >= bounds->most[term])
        return;
    bounds->most[term] = most < 0 ? 0 : (int64_t)most;
    bounds->has_changed = true;
}

static int32_t item(const Bounds *bounds, FznArgument array, int32_t index) {
    return bounds->model->pool.items[array.first + index];
}

static __int128 most(const Bounds *bounds, FznArgument argument) {
    return bounds->most[argument.first];
}

static void by_cardinality(Bounds *bounds, const FznArgument *a) {
    confine(bounds, a[0].first, most(bounds, a[1]));
}

static void by_superset(Bounds *bounds, const FznArgument *a) {
    confine(bounds, a[1].first, most(bounds, a[0]));
}

static void by_equality(Bounds *bounds, const FznArgument *a) {
    by_cardinality(bounds, a);
    by_superset(bounds, a);
}

static void by_symmetric_difference(Bounds *bounds, const FznArgument *a) {
    confine(bounds, a[2].first, most(bounds, a[0]) + most(bounds, a[1]));
}

static void by_union(Bounds *bounds, const FznArgument *a) {
    by_symmetric_difference(bounds, a);
    confine(bounds, a[0].first, most(bounds, a[2]));
    confine(bounds, a[1].first, most(bounds, a[2]));
}

static void by_difference(Bounds *bounds, const FznArgument *a) {
    confine(bounds, a[2].first, most(bounds, a[0]));
}

static void by_intersection(Bounds *bounds, const FznArgument *a) {
    by_difference(bounds, a);
    confine(bounds, a[2].first, most(bounds, a[1]));
}

static void by_element(Bounds *bounds, const FznArgument *a) {
    int64_t greatest = 0;
    for (int32_t i = 0; i < a[1].length; i++)
        if (bounds->most[item(bounds, a[1], i)] > greatest)
            greatest = bounds->most[item(bounds, a[1], i)];
    confine(bounds, a[2].first, greatest);
}

static void by_items(Bounds *bounds, const FznArgument *a) {
    confine(bounds, a[2].first, a[0].length);
}

// A limit on a sum of terms that are not negative, such as several sets' sizes.
static void by_sum(Bounds *bounds, const FznArgument *a) {
    const int64_t *lower = bounds->model->lower.items;
    for (int32_t i = 0; i < a[0].length; i++)
        if (lower[item(bounds, a[0], i)] <= 0 || lower[item(bounds, a[1], i)] < 0)
            return;
    for (int32_t i = 0; i < a[0].length; i++)
        confine(bounds, item(bounds, a[1], i), lower[a[2].first] / lower[item(bounds, a[0], i)]);
}

static const struct {
    const char *predicate;
    void (*apply)(Bounds *bounds, const FznArgument *arguments);
} RULES[] = {
    {"int_lin_le", by_sum},
    {"int_lin_eq", by_sum},
    {"int_le", by_cardinality},
    {"set_card", by_cardinality},
    {"set_subset", by_cardinality},
    {"set_superset", by_superset},
    {"set_eq", by_equality},
    {"set_union", by_union},
    {"set_intersect", by_intersection},
    {"set_diff", by_difference},
    {"set_symdiff", by_symmetric_difference},
    {"array_set_element", by_element},
    {"array_var_set_element", by_element},
    {"adaptive_elements", by_items},
};

static void apply_rules(Bounds *bounds, const FznGroup *group) {
    for (size_t i = 0; i < sizeof RULES / sizeof *RULES; i++) {
        const char *name = RULES[i].predicate;
        if (!same_text(&bounds->model->text, group->name, name, strlen(name)))
            continue;
        for (size_t row = 0; row < group->lines.count; row++)
            RULES[i].apply(bounds, group->arguments.items + row * (size_t)group->arity);
    }
}

static __int128 universe_size(const FznModel *model, size_t term) {
    return ranges_size(set_ranges(model, model->domain.items[term]));
}

static void find_bounds(FznReader *reader) {
    const FznModel *model = &reader->model;
    for (size_t term = 0; term < model->kind.count; term++) {
        __int128 bound = model->kind.items[term] == FZN_SET ? universe_size(model, term)
                                                            : model->upper.items[term];
        PUSH(reader, reader->greatest, bound > INT64_MAX ? INT64_MAX : (int64_t)bound);
    }
    Bounds bounds = {model, reader->greatest.items, true};
    for (int round = 0; round < MOST_ROUNDS && bounds.has_changed; round++) {
        bounds.has_changed = false;
        for (size_t i = 0; i < model->groups.count; i++)
            apply_rules(&bounds, &model->groups.items[i]);
    }
}

// A search annotation branches on a set's Booleans, so it keeps them if it can have them.
static void spare_annotated_sets(FznReader *reader) {
    const FznModel *model = &reader->model;
    for (size_t i = 0; i < model->annotations.count; i++) {
        FznNode node = model->annotations.items[i];
        int32_t count = node.type != FZN_TERMS ? 0 : node.terms.length < 0 ? 1 : node.terms.length;
        for (int32_t k = 0; k < count; k++) {
            int32_t term =
                node.terms.length < 0 ? node.terms.first : model->pool.items[node.terms.first + k];
            if (model->kind.items[term] == FZN_SET &&
                universe_size(model, (size_t)term) <= FZN_MAX_UNIVERSE)
                reader->greatest.items[term] = INT64_MAX;
        }
    }
}

void fzn_lay_out_wide_sets(FznReader *reader) {
    if (!reader->wide_sets.count)
        return;
    find_bounds(reader);
    spare_annotated_sets(reader);
    for (size_t i = 0; i < reader->wide_sets.count; i++) {
        WideSet set = reader->wide_sets.items[i];
        __int128 size = universe_size(&reader->model, (size_t)set.term);
        int64_t capacity = reader->greatest.items[set.term];
        // Lists are compared pair by pair, and propagate less.
        if (capacity <= FZN_MAX_LISTED &&
            (size > FZN_MAX_UNIVERSE || 16 * capacity * capacity <= size))
            fzn_list_members(reader, set.term, capacity ? capacity : 1);
        else if (size <= FZN_MAX_UNIVERSE)
            fzn_add_members(reader, set.term, set.line);
        else
            fzn_fail(reader, set.line,
                     "the set variable '%.*s' needs a universe of at most %d values, or a "
                     "cardinality of at most %d",
                     set.name.length < 80 ? (int)set.name.length : 80,
                     reader->model.text.items + set.name.start, FZN_MAX_UNIVERSE, FZN_MAX_LISTED);
    }
}
