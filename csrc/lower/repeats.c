// Hash-consing of normal forms. Merged results can make further forms equal, so it runs in rounds.
#include "lower/repeats.h"

// Another round needs one merged result in this many rows.
enum { MOST_ROUNDS = 4, ROWS_PER_MERGE = 100 };

// A form is not stored but read again, so a slot is small and never out of date.
typedef struct {
    u32 row;
    uint16_t source; // counted from 1; 0 in an empty slot
    uint16_t tag;    // more bits of the hash
} Slot;

typedef struct {
    const Source *sources;
    Slot *slots;
    size_t mask;
    NormalForm form, earlier;
    u64 merges;
} Table;

static u64 hash_form(const NormalForm *form) {
    u64 hash = form->half;
    for (u32 i = 0; i < form->size; i++) {
        hash = (hash + (u64)form->words[i]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    return hash;
}

static bool same_words(const NormalForm *a, const NormalForm *b) {
    return a->size == b->size && !memcmp(a->words, b->words, a->size * sizeof(i64));
}

// Whether the earlier of two equal forms now says all that the later one does.
static bool absorb(Engine *e, Table *table) {
    const NormalForm *form = &table->form;
    const NormalForm *earlier = &table->earlier;
    bool opposite = form->negated != earlier->negated;
    if (form->half || earlier->half)
        return form->half == earlier->half && !opposite &&
               are_equal_terms(e, form->result, earlier->result, false);
    if (are_equal_terms(e, form->result, earlier->result, opposite))
        return true;
    bool merged = equate_terms(e, form->result, earlier->result, opposite);
    table->merges += merged;
    return merged;
}

static void look_up(Engine *e, Table *table, u32 index, u32 row) {
    const Source *source = &table->sources[index];
    u64 hash = hash_form(&table->form);
    Slot own = {row, (uint16_t)(index + 1), (uint16_t)(hash >> 48)};
    for (;; hash++) {
        Slot *slot = &table->slots[hash & table->mask];
        if (slot->source && slot->tag != own.tag)
            continue;
        if (slot->source) {
            const Source *other = &table->sources[slot->source - 1];
            if (other->constraints->strength[slot->row] != source->constraints->strength[row] ||
                !read_form(e, other, slot->row, &table->earlier) ||
                !same_words(&table->form, &table->earlier))
                continue;
            source->redundant[row] = absorb(e, table);
        }
        if (!source->redundant[row])
            *slot = own;
        return;
    }
}

// Unification leaves many equations of this kind.
static bool is_tautology(const NormalForm *form) {
    return form->size == SUM_HEADER_WORDS && form->words[0] == SUM_EQUALS && form->words[1] == 0 &&
           form->result == TERM_TRUE && !form->negated;
}

static void run_round(Engine *e, Table *table, u32 count) {
    for (u32 index = 0; index < count; index++) {
        const Source *source = &table->sources[index];
        for (u32 row = 0; row < source->constraints->rows; row++) {
            poll_stop(e);
            if (source->redundant[row] || !read_form(e, source, row, &table->form))
                continue;
            if (is_tautology(&table->form))
                source->redundant[row] = true;
            else
                look_up(e, table, index, row);
        }
    }
}

void merge_repeats(Engine *e, const Source *sources, u32 count) {
    assert(count < UINT16_MAX);
    size_t rows = 0;
    for (u32 i = 0; i < count; i++)
        rows += sources[i].constraints->rows;
    size_t size = 1;
    while (size <= rows + rows / 2)
        size *= 2;
    Table table = {sources,
                   SCRATCH(e, Slot, size),
                   size - 1,
                   new_form(e, sources, count),
                   new_form(e, sources, count),
                   0};
    for (u32 round = 1;; round++) {
        run_round(e, &table, count);
        if (round == MOST_ROUNDS || table.merges * ROWS_PER_MERGE <= rows)
            return;
        table.merges = 0;
        memset(table.slots, 0, size * sizeof(Slot));
    }
}
