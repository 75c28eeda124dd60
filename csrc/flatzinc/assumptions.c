// A core is reported by the names of its assumptions, so those outlive the reader.
#include "flatzinc/reader.h"

#include <stdio.h>

enum { UNNAMED = 128 }; // a term's flag, for the time of this file's work

static bool flag_assumed_terms(FznModel *model) {
    static const char predicate[] = "fzn_assume";
    bool has_any = false;
    for (size_t i = 0; i < model->groups.count; i++) {
        const FznGroup *group = &model->groups.items[i];
        if (!same_text(&model->text, group->name, predicate, sizeof predicate - 1))
            continue;
        for (size_t row = 0; row < group->arguments.count; row++) {
            FznArgument array = group->arguments.items[row];
            for (int32_t j = 0; j < array.length; j++) {
                uint8_t *flags = &model->flags.items[model->pool.items[array.first + j]];
                *flags |= *flags & FZN_CONSTANT ? 0 : UNNAMED;
                has_any = true;
            }
        }
    }
    return has_any;
}

static bool needs_name(const FznModel *model, int32_t binding) {
    return binding > 0 && model->flags.items[binding - 1] & UNNAMED;
}

static void keep_name(FznReader *reader, int32_t term, const char *text, size_t length) {
    FznModel *model = &reader->model;
    model->flags.items[term] &= (uint8_t)~UNNAMED;
    PUSH(reader, model->assumed,
         (FznName){term, fzn_keep_text(reader, &model->text, text, length)});
}

void fzn_name_assumptions(FznReader *reader) {
    if (reader->model.assumed.count || !flag_assumed_terms(&reader->model)) // if resumed, or none
        return;
    for (size_t i = 0; i < reader->symbols.count; i++) {
        Symbol symbol = reader->symbols.items[i];
        if (needs_name(&reader->model, symbol.binding))
            keep_name(reader, symbol.binding - 1, reader->names.items + symbol.name.start,
                      symbol.name.length);
    }
    for (size_t number = 0; number < reader->numbered.count; number++) {
        int32_t binding = reader->numbered.items[number];
        char name[40];
        if (needs_name(&reader->model, binding))
            keep_name(reader, binding - 1, name,
                      (size_t)snprintf(name, sizeof name, "X_INTRODUCED_%zu_", number));
    }
}
