// Constraint items: each is checked against its predicate's signature and filed in its group.
#include "flatzinc/reader.h"

enum { ANY_ARITY = -1 };

static const Predicate *find_predicate(const FznReader *reader, const char *name, size_t length,
                                       int64_t arity) {
    uint32_t hash = hash_bytes(name, length);
    for (IndexProbe probe = index_probe(&reader->predicate_index, hash); index_next(&probe);) {
        const Predicate *predicate = &reader->predicates.items[probe.id];
        if ((arity == ANY_ARITY || arity == predicate->arity) &&
            same_text(&reader->names, predicate->name, name, length))
            return predicate;
    }
    return NULL;
}

void fzn_declare_predicate(FznReader *reader, const char *name, const char *group, int32_t arity,
                           const FznParameter *parameters) {
    FznModel *model = &reader->model;
    if (arity < 0 || arity > FZN_MAX_ARITY)
        fzn_fail(reader, 0, "'%s' has more than %d parameters", name, FZN_MAX_ARITY);
    const Predicate *owner = find_predicate(reader, group, strlen(group), arity);
    Predicate predicate = {.name = fzn_keep_text(reader, &reader->names, name, strlen(name)),
                           .group = owner ? owner->group : (int32_t)model->groups.count,
                           .arity = arity};
    for (int32_t i = 0; i < arity; i++)
        predicate.parameters[i] = parameters[i];
    if (!owner)
        PUSH(reader, model->groups,
             (FznGroup){.name = fzn_keep_text(reader, &model->text, group, strlen(group)),
                        .arity = arity});
    PUSH(reader, reader->predicates, predicate);
    fzn_add_to_index(reader, &reader->predicate_index, hash_bytes(name, strlen(name)),
                     reader->predicates.count - 1);
}

static void add_row(FznReader *reader, const Predicate *predicate, const Value *arguments,
                    uint8_t strength, uint32_t line) {
    FznGroup *group = &reader->model.groups.items[predicate->group];
    for (int32_t i = 0; i < predicate->arity; i++)
        PUSH(reader, group->arguments, arguments[i].at);
    PUSH(reader, group->strength, strength);
    PUSH(reader, group->lines, line);
}

void fzn_add_binary(FznReader *reader, const char *name, int32_t a, int32_t b, uint32_t line) {
    const Predicate *predicate = find_predicate(reader, name, strlen(name), 2);
    if (!predicate)
        fzn_fail(reader, line, "unknown predicate '%s'", name);
    Value arguments[FZN_MAX_ARITY] = {{.at = {a, -1}}, {.at = {b, -1}}};
    add_row(reader, predicate, arguments, FZN_ANY_STRENGTH, line);
}

static void check_arguments(FznReader *reader, const Predicate *predicate, const Value *arguments,
                            Token name) {
    for (int i = 0; i < predicate->arity; i++) {
        FznParameter parameter = predicate->parameters[i];
        fzn_check_value(reader, arguments[i], parameter, name, i + 1);
        for (int j = 0; parameter.length_class && j < i; j++)
            if (predicate->parameters[j].length_class == parameter.length_class &&
                arguments[j].at.length != arguments[i].at.length)
                fzn_fail(reader, name.line,
                         "arguments %d and %d of '%.*s' must be equally long, not %d and %d", j + 1,
                         i + 1, QUOTED(name), arguments[j].at.length, arguments[i].at.length);
    }
}

void fzn_parse_constraint(FznReader *reader) {
    Token name = expect(reader, NAME, "a predicate");
    expect(reader, '(', "'('");
    const Predicate *first = find_predicate(reader, name.text, name.length, ANY_ARITY);
    if (!first)
        fzn_fail(reader, name.line, "unknown predicate '%.*s'", QUOTED(name));

    Value arguments[FZN_MAX_ARITY];
    size_t count = 0;
    for (; list_continues(reader, count, ')'); count++)
        arguments[count % FZN_MAX_ARITY] = fzn_parse_value(reader); // too many fail just below
    const Predicate *predicate =
        count == (size_t)first->arity
            ? first
            : find_predicate(reader, name.text, name.length, (int64_t)count);
    if (!predicate)
        fzn_fail(reader, name.line, "'%.*s' takes %d argument%s, not %zu", QUOTED(name),
                 first->arity, first->arity == 1 ? "" : "s", count);
    check_arguments(reader, predicate, arguments, name);
    uint8_t strength = fzn_parse_constraint_annotations(reader, predicate->group);
    FznPositions *given = &reader->given_lines;
    add_row(reader, predicate, arguments, strength,
            given->count ? given->items[--given->count] : name.line);
}
