// Going on from a model with floats, so that its translation can add integers in their place.
#include "flatzinc/reader.h"

#define COPY(reader, to, from)                                                                     \
    do {                                                                                           \
        RESERVE(reader, to, (from).count + 1);                                                     \
        if (((to).count = (from).count))                                                           \
            memcpy((to).items, (from).items, (from).count * sizeof *(from).items);                 \
    } while (0)

static bool takes_floats(const Predicate *predicate) {
    for (int32_t i = 0; i < predicate->arity; i++)
        if (predicate->parameters[i].kind == FZN_REAL)
            return true;
    return false;
}

static void copy_constraints(FznReader *reader, const FznModel *from) {
    FznModel *model = &reader->model;
    for (size_t i = 0; i < reader->predicates.count; i++) {
        const Predicate *predicate = &reader->predicates.items[i];
        if (takes_floats(predicate))
            continue;
        FznGroup *group = &model->groups.items[predicate->group];
        const FznGroup *given = &from->groups.items[predicate->group];
        COPY(reader, group->arguments, given->arguments);
        COPY(reader, group->strength, given->strength);
        COPY(reader, group->lines, given->lines);
    }
    for (size_t i = 0; i < from->labels.count; i++)
        if (model->groups.items[from->labels.items[i].group].lines.count)
            PUSH(reader, model->labels, from->labels.items[i]);
}

static void copy_tables(FznReader *reader, const FznModel *from) {
    FznModel *model = &reader->model;
    COPY(reader, model->kind, from->kind);
    COPY(reader, model->flags, from->flags);
    COPY(reader, model->lower, from->lower);
    COPY(reader, model->upper, from->upper);
    COPY(reader, model->domain, from->domain);
    COPY(reader, model->members, from->members);
    COPY(reader, model->set_starts, from->set_starts);
    COPY(reader, model->ranges, from->ranges);
    COPY(reader, model->pool, from->pool);
    COPY(reader, model->outputs, from->outputs);
    COPY(reader, model->index_sets, from->index_sets);
    COPY(reader, model->annotations, from->annotations);
    COPY(reader, model->text, from->text);
    COPY(reader, model->assumed, from->assumed);
    model->has_extreme_bound = from->has_extreme_bound;
}

static void name_terms(FznReader *reader) {
    FznModel *model = &reader->model;
    for (size_t term = 0; term < model->kind.count; term++) {
        PUSH(reader, reader->numbered, (int32_t)term + 1);
        if (model->kind.items[term] != FZN_REAL)
            continue;
        model->kind.items[term] = FZN_INT;
        model->flags.items[term] = FZN_CONSTANT;
        model->lower.items[term] = model->upper.items[term] = 0;
    }
    while (reader->set_terms.count + 1 < model->set_starts.count)
        PUSH(reader, reader->set_terms, -1);
}

bool fzn_reader_resume(FznReader *reader, const FznModel *model, const uint32_t *lines,
                       size_t line_count) {
    if (set_escape(reader->on_error))
        return false;
    copy_tables(reader, model);
    copy_constraints(reader, model);
    name_terms(reader);
    for (size_t i = line_count; i--;)
        PUSH(reader, reader->given_lines, lines[i]);
    reader->bytes_fed = model->kind.count; // so that the next numbered names need no hashing
    return true;
}
