// A solution as the assignments that MiniZinc reads back.
#include "flatzinc/reals.h"
#include "flatzinc/sets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// With sign and separator. Any fixed text of an assignment is shorter too.
enum { NUMBER_WIDTH = 24 };

#define PUT(out, literal) put(out, literal, sizeof(literal) - 1)

static char *put(char *out, const char *text, size_t length) {
    memcpy(out, text, length);
    return out + length;
}

static char *put_integer(char *out, int64_t value) {
    if (value < 0)
        *out++ = '-';
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    char *end = out + 1;
    for (uint64_t rest = magnitude; rest >= 10; rest /= 10)
        end++;
    for (char *digit = end; digit > out; magnitude /= 10)
        *--digit = (char)('0' + magnitude % 10);
    return end;
}

// With the fewest digits that read back as the same double, and a point whatever the locale.
static char *put_real(char *out, double value) {
    char text[2 * NUMBER_WIDTH];
    int digits = 15;
    do
        snprintf(text, sizeof text, "%.*g", digits++, value + 0.0); // the sum is never -0.0
    while (digits <= 17 && strtod(text, NULL) != value);
    size_t whole = strspn(text, "-0123456789");
    const char *rest = text + whole + strcspn(text + whole, "0123456789e");
    out = PUT(put(out, text, whole), ".");
    return put(*rest && *rest != 'e' ? out : PUT(out, "0"), rest, strlen(rest));
}

static char *put_range(char *out, FznRange range) {
    return put_integer(PUT(put_integer(out, range.low), ".."), range.high);
}

// Only a constant can be this large, and it is written range by range.
static bool is_huge(RangeList ranges) {
    return ranges_size(ranges) > FZN_MAX_UNIVERSE;
}

static char *put_union(char *out, RangeList ranges) {
    for (const FznRange *range = ranges.begin; range < ranges.end; range++)
        out = put_range(range > ranges.begin ? PUT(out, " union ") : out, *range);
    return out;
}

static char *put_set(char *out, SetWalk walk) {
    if (is_huge(walk.rest))
        return put_union(out, walk.rest);
    SetWalk ahead = walk;
    if (!next_run(&ahead))
        return PUT(out, "{}");
    FznRange first = ahead.run;
    if (!next_run(&ahead))
        return put_range(out, first);
    for (char separator = '{'; next_run(&walk);)
        for (__int128 element = walk.run.low; element <= walk.run.high; element++) {
            *out++ = separator;
            out = put_integer(out, (int64_t)element);
            separator = ',';
        }
    return PUT(out, "}");
}

static char *put_term(char *out, const FznModel *model, const int64_t *values, int32_t term) {
    switch (model->kind.items[term]) {
    case FZN_BOOL:
        return values[term] ? PUT(out, "true") : PUT(out, "false");
    case FZN_INT:
        return put_integer(out, values[term]);
    case FZN_REAL:
        return put_real(out, real_of(values[term]));
    default:
        return put_set(out, set_walk(model, values, term));
    }
}

// Always arrayNd with the declared index sets: the one form that every MiniZinc accepts.
static char *put_array(char *out, const FznModel *model, const int64_t *values, FznOutput output) {
    out = PUT(put_integer(PUT(out, "array"), output.dimensions), "d(");
    for (uint32_t i = 0; i < output.dimensions; i++)
        out = PUT(put_range(out, model->index_sets.items[output.first_index_set + i]), ", ");
    out = PUT(out, "[");
    for (int32_t i = 0; i < output.value.length; i++)
        out = put_term(i ? PUT(out, ", ") : out, model, values,
                       model->pool.items[output.value.first + i]);
    return PUT(out, "])");
}

size_t fzn_format(const FznModel *model, const int64_t *values, char *text) {
    char *out = text;
    for (size_t i = 0; i < model->outputs.count; i++) {
        FznOutput output = model->outputs.items[i];
        out = PUT(put(out, model->text.items + output.name.start, output.name.length), " = ");
        out = output.dimensions ? put_array(out, model, values, output)
                                : put_term(out, model, values, output.value.first);
        out = PUT(out, ";\n");
    }
    return (size_t)(out - text);
}

// How many NUMBER_WIDTHs a term's value may take.
static size_t numbers_in(const FznModel *model, int32_t term) {
    if (model->kind.items[term] != FZN_SET)
        return model->kind.items[term] == FZN_REAL ? 2 : 1;
    if (model->flags.items[term] & FZN_LISTED)
        return 2 + (size_t)model->upper.items[model->members.items[term]];
    RangeList ranges = set_ranges(model, model->domain.items[term]);
    size_t runs = (size_t)(ranges.end - ranges.begin);
    bool in_runs = model->members.items[term] < 0 && (runs == 1 || is_huge(ranges));
    return in_runs ? 3 * runs : 1 + (size_t)ranges_size(ranges);
}

size_t fzn_format_capacity(const FznModel *model) {
    size_t numbers = 0;
    for (size_t i = 0; i < model->outputs.count; i++) {
        FznOutput output = model->outputs.items[i];
        numbers += 2 + 2 * (size_t)output.dimensions;
        if (!output.dimensions)
            numbers += numbers_in(model, output.value.first);
        for (int32_t k = 0; k < output.value.length; k++)
            numbers += numbers_in(model, model->pool.items[output.value.first + k]);
    }
    return model->text.count + NUMBER_WIDTH * numbers;
}
