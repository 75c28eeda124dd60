// The table of terms and the table of sets. Equal constants, and equal sets, share one entry.
#include "flatzinc/reader.h"
#include "flatzinc/sets.h"

#include <stdlib.h>

static const Domain boolean_domain = {{0, 1}, -1};
static const Domain empty_domain = {{1, 0}, -1};

static int32_t add_term(FznReader *reader, int kind, uint8_t flags, Domain domain) {
    FznModel *model = &reader->model;
    PUSH(reader, model->kind, (uint8_t)kind);
    PUSH(reader, model->flags, flags);
    PUSH(reader, model->lower, domain.bounds.low);
    PUSH(reader, model->upper, domain.bounds.high);
    PUSH(reader, model->domain, domain.set);
    PUSH(reader, model->members, -1);
    return (int32_t)model->kind.count - 1;
}

void fzn_start_terms(FznReader *reader) {
    add_term(reader, FZN_BOOL, FZN_CONSTANT, (Domain){{0, 0}, -1});
    add_term(reader, FZN_BOOL, FZN_CONSTANT, (Domain){{1, 1}, -1});
    PUSH(reader, reader->model.set_starts, 0);
    // Empty slices of these still need an address to point at.
    RESERVE(reader, reader->model.ranges, 1);
    RESERVE(reader, reader->model.pool, 1);
    RESERVE(reader, reader->scratch, 1);
}

int32_t fzn_integer_term(FznReader *reader, int64_t value) {
    uint32_t hash = hash_bytes(&value, sizeof value);
    for (IndexProbe probe = index_probe(&reader->integer_index, hash); index_next(&probe);)
        if (reader->model.lower.items[probe.id] == value)
            return probe.id;
    int32_t term = add_term(reader, FZN_INT, FZN_CONSTANT, (Domain){{value, value}, -1});
    fzn_add_to_index(reader, &reader->integer_index, hash, (size_t)term);
    return term;
}

int32_t fzn_real_term(FznReader *reader, double value) {
    int64_t bits = bits_of(value);
    uint32_t hash = hash_bytes(&bits, sizeof bits);
    for (IndexProbe probe = index_probe(&reader->real_index, hash); index_next(&probe);)
        if (reader->model.lower.items[probe.id] == bits)
            return probe.id;
    int32_t term = add_term(reader, FZN_REAL, FZN_CONSTANT, (Domain){{bits, bits}, -1});
    fzn_add_to_index(reader, &reader->real_index, hash, (size_t)term);
    return term;
}

int32_t fzn_set_term(FznReader *reader, int32_t set) {
    if (reader->set_terms.items[set] < 0)
        reader->set_terms.items[set] =
            add_term(reader, FZN_SET, FZN_CONSTANT, (Domain){.set = set});
    return reader->set_terms.items[set];
}

static int compare_ranges(const void *left, const void *right) {
    const FznRange *a = left, *b = right;
    return (a->low > b->low) - (a->low < b->low);
}

// Makes the ranges sorted, non-empty, disjoint and non-adjacent.
static void normalize(FznRanges *ranges) {
    FznRange *items = ranges->items;
    for (size_t i = 1; i < ranges->count; i++)
        if (items[i].low < items[i - 1].low) {
            qsort(items, ranges->count, sizeof *items, compare_ranges);
            break;
        }
    size_t kept = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        if (items[i].low > items[i].high)
            continue;
        if (!kept || items[i].low > (__int128)items[kept - 1].high + 1)
            items[kept++] = items[i];
        else if (items[i].high > items[kept - 1].high)
            items[kept - 1].high = items[i].high;
    }
    ranges->count = kept;
}

int32_t fzn_intern_scratch(FznReader *reader) {
    FznModel *model = &reader->model;
    const FznRanges *scratch = &reader->scratch;
    normalize(&reader->scratch);
    size_t bytes = scratch->count * sizeof *scratch->items;
    uint32_t hash = hash_bytes(scratch->items, bytes);
    for (IndexProbe probe = index_probe(&reader->set_index, hash); index_next(&probe);) {
        RangeList known = set_ranges(model, probe.id);
        if ((size_t)(known.end - known.begin) == scratch->count &&
            !memcmp(known.begin, scratch->items, bytes))
            return probe.id;
    }
    for (size_t i = 0; i < scratch->count; i++)
        PUSH(reader, model->ranges, scratch->items[i]);
    PUSH(reader, model->set_starts, (uint32_t)model->ranges.count);
    fzn_add_to_index(reader, &reader->set_index, hash, reader->set_terms.count);
    PUSH(reader, reader->set_terms, -1);
    return (int32_t)reader->set_terms.count - 1;
}

Domain fzn_domain_of_scratch(FznReader *reader) {
    const FznRanges *scratch = &reader->scratch;
    normalize(&reader->scratch);
    if (!scratch->count)
        return empty_domain;
    FznRange bounds = {scratch->items[0].low, scratch->items[scratch->count - 1].high};
    return (Domain){bounds, scratch->count == 1 ? -1 : fzn_intern_scratch(reader)};
}

int32_t fzn_set_of_domain(FznReader *reader, Domain domain) {
    if (domain.set >= 0)
        return domain.set;
    reader->scratch.count = 0;
    PUSH(reader, reader->scratch, domain.bounds);
    return fzn_intern_scratch(reader);
}

static uint8_t member_flags(const FznModel *model, int32_t set) {
    return model->flags.items[set] & ~FZN_LISTED;
}

void fzn_add_members(FznReader *reader, int32_t set, uint32_t line) {
    FznModel *model = &reader->model;
    size_t size = (size_t)ranges_size(set_ranges(model, model->domain.items[set]));
    if ((reader->member_count += size) > FZN_MAX_MEMBERS)
        fzn_fail(reader, line, "the set variables' universes have more than %d values in all",
                 FZN_MAX_MEMBERS);
    model->members.items[set] = (int32_t)model->kind.count;
    while (size--)
        add_term(reader, FZN_BOOL, member_flags(model, set), boolean_domain);
}

void fzn_list_members(FznReader *reader, int32_t set, int64_t capacity) {
    FznModel *model = &reader->model;
    RangeList all = set_ranges(model, model->domain.items[set]);
    Domain universe = {{all.begin->low, all.end[-1].high},
                       all.end - all.begin > 1 ? model->domain.items[set] : -1};
    model->flags.items[set] |= FZN_LISTED;
    model->members.items[set] = (int32_t)model->kind.count;
    add_term(reader, FZN_INT, member_flags(model, set), (Domain){{0, capacity}, -1});
    while (capacity--)
        add_term(reader, FZN_INT, member_flags(model, set), universe);
}

static int32_t new_set_variable(FznReader *reader, Domain domain, uint8_t flags, Token name) {
    int32_t universe = fzn_set_of_domain(reader, domain);
    int32_t term = add_term(reader, FZN_SET, flags, (Domain){.set = universe});
    if (ranges_size(set_ranges(&reader->model, universe)) <= FZN_WIDE_UNIVERSE) {
        fzn_add_members(reader, term, name.line);
    } else {
        FznText kept = fzn_keep_text(reader, &reader->model.text, name.text, name.length);
        PUSH(reader, reader->wide_sets, (WideSet){term, name.line, kept});
    }
    return term;
}

int32_t fzn_new_variable(FznReader *reader, int kind, Domain domain, uint8_t flags, Token name) {
    if (kind == FZN_SET)
        return new_set_variable(reader, domain, flags, name);
    return add_term(reader, kind, flags, kind == FZN_BOOL ? boolean_domain : domain);
}

static RangeList domain_ranges(const FznModel *model, const Domain *domain) {
    return domain->set < 0 ? (RangeList){&domain->bounds, &domain->bounds + 1}
                           : set_ranges(model, domain->set);
}

static bool is_within(RangeList inner, RangeList outer) {
    for (; inner.begin < inner.end; inner.begin++) {
        const FznRange *around = range_reaching(outer, inner.begin->low);
        if (around == outer.end || around->low > inner.begin->low ||
            around->high < inner.begin->high)
            return false;
    }
    return true;
}

static Domain intersect(FznReader *reader, RangeList a, RangeList b) {
    reader->scratch.count = 0;
    while (a.begin < a.end && b.begin < b.end) {
        int64_t low = a.begin->low > b.begin->low ? a.begin->low : b.begin->low;
        int64_t high = a.begin->high < b.begin->high ? a.begin++->high : b.begin++->high;
        PUSH(reader, reader->scratch, (FznRange){low, high});
    }
    return fzn_domain_of_scratch(reader);
}

// Confines an existing term to a declared domain. False if that takes a constraint, because the
// term is a shared constant, or a set whose members are laid out already.
bool fzn_narrow(FznReader *reader, int32_t term, Domain domain) {
    FznModel *model = &reader->model;
    Domain own = {{model->lower.items[term], model->upper.items[term]}, model->domain.items[term]};
    RangeList actual = domain_ranges(model, &own), declared = domain_ranges(model, &domain);
    if (actual.begin == declared.begin && actual.end == declared.end)
        return true;
    if (is_within(actual, declared))
        return true;
    if (model->kind.items[term] == FZN_SET || model->flags.items[term] & FZN_CONSTANT)
        return false;
    own = intersect(reader, actual, declared);
    model->lower.items[term] = own.bounds.low;
    model->upper.items[term] = own.bounds.high;
    model->domain.items[term] = own.set;
    return true;
}

void fzn_mark_output(FznReader *reader, int32_t term) {
    FznModel *model = &reader->model;
    if (model->flags.items[term] & (FZN_CONSTANT | FZN_OUTPUT))
        return;
    model->flags.items[term] |= FZN_OUTPUT;
    if (model->kind.items[term] != FZN_SET || model->members.items[term] < 0)
        return;
    int32_t size = (int32_t)ranges_size(set_ranges(model, model->domain.items[term]));
    for (int32_t i = 0; i < size; i++)
        model->flags.items[model->members.items[term] + i] |= FZN_OUTPUT;
}
