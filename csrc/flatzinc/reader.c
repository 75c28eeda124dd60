// The reader's entry points, its memory and its errors. Text is dropped as soon as it is parsed,
// so only the longest item is ever held whole.
#include "flatzinc/reader.h"
#include "flatzinc/check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void fzn_fail(FznReader *reader, uint32_t line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->error, sizeof reader->error, format, arguments);
    va_end(arguments);
    reader->error_line = line;
    take_escape(reader->on_error);
}

void *fzn_grow(FznReader *reader, void *items, size_t *capacity, size_t needed, size_t item_size) {
    if (needed > FZN_MAX_ENTRIES)
        fzn_fail(reader, reader->line, "the model is too large: %s",
                 capacity == &reader->pending.capacity
                     ? "one item is longer than 256 MiB"
                     : "it has more than 2^28 terms, array elements, arguments or bytes of names");
    size_t larger = needed + needed / 2 + 16;
    if (larger > FZN_MAX_ENTRIES)
        larger = FZN_MAX_ENTRIES;
    items = realloc(items, larger * item_size);
    if (!items)
        fzn_fail(reader, reader->line, "out of memory");
    *capacity = larger;
    return items;
}

FznText fzn_keep_text(FznReader *reader, FznChars *store, const char *text, size_t length) {
    FznText kept = {(uint32_t)store->count, (uint32_t)length};
    RESERVE(reader, *store, store->count + length + 1);
    memcpy(store->items + store->count, text, length);
    store->count += length;
    store->items[store->count] = 0;
    return kept;
}

void fzn_add_to_index(FznReader *reader, Index *index, uint32_t hash, size_t id) {
    if (!fzn_index_insert(index, hash, (int32_t)id))
        fzn_fail(reader, reader->line, "out of memory");
}

static void parse_solve(FznReader *reader) {
    FznModel *model = &reader->model;
    fzn_parse_solve_annotations(reader);
    model->objective = -1;
    if (take_word(reader, "satisfy"))
        return;
    model->goal = token_is(&reader->token, "minimize") ? FZN_MINIMIZE : FZN_MAXIMIZE;
    if (!take_word(reader, "minimize") && !take_word(reader, "maximize"))
        fzn_expected(reader, "'satisfy', 'minimize' or 'maximize'");
    uint32_t line = reader->token.line;
    Value objective = fzn_parse_value(reader);
    if (objective.is_array || objective.kinds & ~(1 << FZN_INT | 1 << FZN_BOOL | 1 << FZN_REAL))
        fzn_fail(reader, line, "the objective must be an integer or a float");
    model->objective = objective.at.first;
}

static void parse_item(FznReader *reader) {
    uint32_t line = reader->token.line;
    if (reader->model.solve_line)
        fzn_expected(reader, "nothing after the solve item");
    if (take_word(reader, "constraint")) {
        fzn_parse_constraint(reader);
    } else if (take_word(reader, "predicate")) {
        fzn_parse_predicate(reader);
    } else if (take_word(reader, "solve")) {
        reader->model.solve_line = line;
        parse_solve(reader);
    } else {
        fzn_parse_declaration(reader);
    }
    expect(reader, ';', "';'");
}

void fzn_parse_pending(FznReader *reader, size_t length) {
    if (!length)
        return;
    FznChars *pending = &reader->pending;
    char following = pending->items[length];
    pending->items[length] = 0;
    reader->cursor = pending->items;
    reader->end = pending->items + length;
    for (fzn_advance(reader); reader->token.type != END;)
        parse_item(reader);
    pending->items[length] = following;
    pending->count -= length;
    memmove(pending->items, pending->items + length, pending->count + 1);
}

static bool start(FznReader *reader) {
    if (set_escape(reader->on_error))
        return false;
    reader->line = reader->token.line = 1;
    fzn_start_terms(reader);
    return true;
}

FznReader *fzn_reader_new(void) {
    FznReader *reader = calloc(1, sizeof *reader);
    if (!reader || start(reader))
        return reader;
    fzn_reader_free(reader);
    return NULL;
}

bool fzn_reader_declare(FznReader *reader, const char *name, const char *group, int32_t arity,
                        const FznParameter *parameters) {
    if (set_escape(reader->on_error))
        return false;
    fzn_declare_predicate(reader, name, group, arity, parameters);
    return true;
}

void fzn_reader_expect_json(FznReader *reader) {
    reader->is_json = true;
}

bool fzn_reader_feed(FznReader *reader, const char *text, size_t length) {
    if (set_escape(reader->on_error))
        return false;
    reader->bytes_fed += length;
    if (reader->is_json) {
        fzn_collect_json(reader, text, length);
        return true;
    }
    fzn_keep_text(reader, &reader->pending, text, length);
    size_t complete = fzn_complete_items(reader);
    fzn_parse_pending(reader, complete);
    reader->split -= complete;
    return true;
}

FznModel *fzn_reader_finish(FznReader *reader) {
    if (set_escape(reader->on_error))
        return NULL;
    if (reader->is_json)
        fzn_read_json(reader);
    fzn_parse_pending(reader, reader->pending.count);
    if (!reader->model.solve_line)
        fzn_fail(reader, reader->token.line, "the file ends before the solve item");
    fzn_lay_out_wide_sets(reader);
    fzn_name_assumptions(reader);
    FznModel *model = malloc(sizeof *model);
    if (!model)
        fzn_fail(reader, reader->line, "out of memory");
    *model = reader->model;
    reader->model = (FznModel){0};
    fzn_attach_rules(model);
    return model;
}

const char *fzn_reader_error(const FznReader *reader) {
    return reader->error;
}

uint32_t fzn_reader_error_line(const FznReader *reader) {
    return reader->error_line;
}

static void free_tables(FznModel *model) {
    for (size_t i = 0; i < model->groups.count; i++) {
        free(model->groups.items[i].arguments.items);
        free(model->groups.items[i].strength.items);
        free(model->groups.items[i].lines.items);
    }
    free(model->kind.items);
    free(model->flags.items);
    free(model->lower.items);
    free(model->upper.items);
    free(model->domain.items);
    free(model->members.items);
    free(model->set_starts.items);
    free(model->ranges.items);
    free(model->pool.items);
    free(model->groups.items);
    free(model->outputs.items);
    free(model->index_sets.items);
    free(model->annotations.items);
    free(model->labels.items);
    free(model->assumed.items);
    free(model->text.items);
}

void fzn_model_free(FznModel *model) {
    free_tables(model);
    free(model);
}

void fzn_reader_free(FznReader *reader) {
    free_tables(&reader->model);
    free(reader->pending.items);
    free(reader->names.items);
    free(reader->symbols.items);
    free(reader->numbered.items);
    free(reader->named_values.items);
    free(reader->float_nodes.items);
    free(reader->given_lines.items);
    free(reader->predicates.items);
    free(reader->set_terms.items);
    free(reader->scratch.items);
    free(reader->wide_sets.items);
    free(reader->greatest.items);
    free(reader->json.items);
    free(reader->json_string.items);
    free(reader->output_index.slots);
    free(reader->symbol_index.slots);
    free(reader->predicate_index.slots);
    free(reader->integer_index.slots);
    free(reader->real_index.slots);
    free(reader->set_index.slots);
    free(reader);
}
