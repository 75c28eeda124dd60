// Compact-Table (Demeulenaere et al., 2016): the rows that are still possible are a sparse bit set.
// A removal is explained by covering the rows of its value with earlier removals.
#include "engine/propagators/compact_table.h"

#include "engine/relaxation/rows.h"

enum { WORD_BITS = 64, MAX_WORDS_PER_CELL = 4, MAX_RELAXED_CELLS = 1 << 16 };

typedef struct {
    Lit literal;
    u32 residue; // the word in which it last had a live row
    u64 *rows;
} Value;

// The values that the live rows have not yet lost come first in `order`.
typedef struct {
    Value *values;
    u32 *order;
    i64 size; // trailed
} Domain;

// The words that are not zero come first in `order`.
typedef struct {
    i64 *words;
    u32 *order;
    i64 size;
} RowSet;

typedef struct {
    Propagator base;
    Relation relation; // without its columns
    RowSet live;       // trailed
    RowSet unexplained;
    u64 *mask;
    Domain domains[];
} CompactTable;

static u32 words_for(u32 rows) {
    return (rows + WORD_BITS - 1) / WORD_BITS;
}

static void fill(RowSet *set, u32 rows) {
    set->size = words_for(rows);
    for (u32 word = 0; word < set->size; word++) {
        set->words[word] = -1;
        set->order[word] = word;
    }
    if (rows % WORD_BITS)
        set->words[set->size - 1] = (i64)(((u64)1 << rows % WORD_BITS) - 1);
}

// Keeps the rows that are in the mask, or else those that are not.
static inline void narrow(Engine *e, RowSet *set, const u64 *mask, bool inside, bool trailed) {
    u32 size = (u32)set->size;
    e->stats.ticks += size / 4;
    for (u32 i = size; i--;) {
        u32 word = set->order[i];
        i64 kept = set->words[word] & (i64)(inside ? mask[word] : ~mask[word]);
        if (trailed && kept != set->words[word])
            set_trailed(e, &set->words[word], kept);
        set->words[word] = kept;
        if (!kept) {
            set->order[i] = set->order[--size];
            set->order[size] = word;
        }
    }
    if (trailed && size != set->size)
        set_trailed(e, &set->size, size);
    set->size = size;
}

// Explains why the rows in `rows`, or all if it is null, were dead before `position`.
static void explain_rows(Engine *e, CompactTable *table, const u64 *rows, u32 position) {
    RowSet *open = &table->unexplained;
    fill(open, table->relation.rows);
    if (rows)
        narrow(e, open, rows, true, false);
    while (open->size) {
        u32 word = open->order[0];
        u32 row = word * WORD_BITS + (u32)__builtin_ctzll((u64)open->words[word]);
        const Value *lost = NULL;
        const Value *taken = NULL;
        u32 earliest = position;
        for (u32 i = 0; i < table->relation.arity; i++) {
            const Domain *domain = &table->domains[i];
            const Value *value = &domain->values[symbol_at(&table->relation, row, i)];
            if (was_false(e, value->literal, earliest)) {
                earliest = position_of(e, value->literal);
                lost = value;
                taken = &domain->values[domain->order[0]];
            }
        }
        assert(lost);
        // A variable that was fixed in the same breath explains all its losses with one literal.
        bool is_short = was_true(e, taken->literal, position) &&
                        level_of(e, taken->literal) <= level_of(e, lost->literal);
        because(e, is_short ? taken->literal : negate(lost->literal));
        narrow(e, open, is_short ? taken->rows : lost->rows, is_short, false);
    }
}

static void explain_table(Engine *e, Propagator *self, u32 payload, Goal goal) {
    CompactTable *table = (CompactTable *)self;
    explain_rows(e, table, table->domains[0].values[payload].rows, goal.position);
}

static void move_back(Domain *domain, u32 i, u32 *size) {
    assert(i < *size);
    u32 symbol = domain->order[i];
    domain->order[i] = domain->order[--*size];
    domain->order[*size] = symbol;
}

// Removes the rows of the values that have gone, going by those or by the rest, whichever is fewer.
static void update_rows(Engine *e, CompactTable *table, Domain *domain) {
    u32 before = (u32)domain->size;
    u32 size = before;
    e->stats.ticks += size / 2;
    for (u32 i = size; i--;)
        if (is_false(e, domain->values[domain->order[i]].literal))
            move_back(domain, i, &size);
    if (size == before)
        return;
    set_trailed(e, &domain->size, size);
    bool by_rest = size < before - size;
    const u32 *symbols = by_rest ? domain->order : domain->order + size;
    u32 count = by_rest ? size : before - size;
    RowSet *live = &table->live;
    for (u32 i = 0; i < live->size && count != 1; i++) {
        u32 word = live->order[i];
        u64 bits = 0;
        for (u32 k = 0; k < count; k++)
            bits |= domain->values[symbols[k]].rows[word];
        table->mask[word] = bits;
    }
    e->stats.ticks += (u64)live->size * count / 4;
    narrow(e, live, count == 1 ? domain->values[symbols[0]].rows : table->mask, by_rest, true);
}

static bool is_supported(Engine *e, const RowSet *live, Value *value) {
    if (value->rows[value->residue] & (u64)live->words[value->residue])
        return true;
    u32 i = 0;
    while (i < live->size && !(value->rows[live->order[i]] & (u64)live->words[live->order[i]]))
        i++;
    e->stats.ticks += 1 + i / 4;
    if (i < live->size)
        value->residue = live->order[i];
    return i < live->size;
}

static bool filter_values(Engine *e, CompactTable *table, Domain *domain) {
    assert(table->live.size > 0 && domain->size > 0);
    u32 size = (u32)domain->size;
    for (u32 i = size; i-- && size > 1;) {
        Value *value = &domain->values[domain->order[i]];
        if (is_supported(e, &table->live, value))
            continue;
        Reason reason = lazy_reason(&table->base, (u32)(value - table->domains[0].values));
        if (!set_literal(e, negate(value->literal), reason))
            return false;
        move_back(domain, i, &size);
    }
    if (size != domain->size)
        set_trailed(e, &domain->size, size);
    return true;
}

static bool propagate_table(Engine *e, Propagator *self) {
    CompactTable *table = (CompactTable *)self;
    if (self->strength != STRENGTH_DOMAIN)
        return true;
    for (u32 i = 0; i < table->relation.arity; i++) {
        update_rows(e, table, &table->domains[i]);
        if (!table->live.size) {
            if (e->explaining)
                explain_rows(e, table, NULL, e->trail_size);
            return false;
        }
    }
    for (u32 i = 0; i < table->relation.arity; i++)
        if (!filter_values(e, table, &table->domains[i]))
            return false;
    return true;
}

static void relax_table(Engine *e, const Propagator *self) {
    const CompactTable *table = (const CompactTable *)self;
    const Relation *relation = &table->relation;
    if ((size_t)relation->rows * relation->arity > MAX_RELAXED_CELLS)
        return;
    Lit *literals = SCRATCH(e, Lit, (size_t)relation->rows * relation->arity), *next = literals;
    for (u32 row = 0; row < relation->rows; row++)
        for (u32 i = 0; i < relation->arity; i++)
            *next++ = table->domains[i].values[symbol_at(relation, row, i)].literal;
    add_tuple_rows(e, (Tuples){literals, relation->arity, relation->rows});
}

static const PropagatorType TABLE = {.name = "table",
                                     .priority = PRIORITY_GLOBAL,
                                     .propagate = propagate_table,
                                     .relax = relax_table,
                                     .explain = explain_table};

static const PropagatorType IMPLIED_TABLE = {.name = "implied table",
                                             .priority = PRIORITY_GLOBAL,
                                             .propagate = propagate_table,
                                             .relax = relax_table,
                                             .explain = explain_table,
                                             .notice = notice_at_domain_strength,
                                             .strengths =
                                                 1 << STRENGTH_BOUNDS | 1 << STRENGTH_DOMAIN};

size_t count_values(const Relation *relation) {
    size_t count = 0;
    for (u32 i = 0; i < relation->arity; i++)
        count += relation->columns[i].count;
    return count;
}

bool fits_compact_table(const Relation *relation) {
    return count_values(relation) <= (size_t)relation->arity * WORD_BITS * MAX_WORDS_PER_CELL;
}

static RowSet all_rows(Engine *e, u32 rows) {
    RowSet set = {ALLOCATE(e, i64, words_for(rows)), ALLOCATE(e, u32, words_for(rows)), 0};
    fill(&set, rows);
    return set;
}

void add_compact_table(Engine *e, const Relation *relation, bool is_implied) {
    assert(relation->rows > 0 && relation->arity > 0);
    CompactTable *table = new_propagator(e, is_implied ? &IMPLIED_TABLE : &TABLE,
                                         sizeof(CompactTable) + relation->arity * sizeof(Domain));
    size_t cells = (size_t)relation->rows * relation->arity;
    const u32 *symbols = memcpy(ALLOCATE(e, u32, cells), relation->symbols, cells * sizeof(u32));
    table->base.strength = STRENGTH_DOMAIN;
    table->relation = (Relation){NULL, symbols, relation->arity, relation->rows};
    table->live = all_rows(e, relation->rows);
    table->unexplained = all_rows(e, relation->rows);
    table->mask = ALLOCATE(e, u64, words_for(relation->rows));
    // In one array, so that a payload can name any of them.
    Value *values = ALLOCATE(e, Value, count_values(relation));
    for (u32 i = 0; i < relation->arity; i++) {
        Column column = relation->columns[i];
        table->domains[i] = (Domain){values, ALLOCATE(e, u32, column.count), column.count};
        for (u32 symbol = 0; symbol < column.count; symbol++) {
            values[symbol] =
                (Value){column.literals[symbol], 0, ALLOCATE(e, u64, words_for(relation->rows))};
            table->domains[i].order[symbol] = symbol;
        }
        for (u32 row = 0; row < relation->rows; row++)
            values[symbol_at(relation, row, i)].rows[row / WORD_BITS] |= (u64)1 << row % WORD_BITS;
        subscribe_values(e, &table->base, column.operand,
                         is_implied ? wake_tagged(0) : WAKE_ALWAYS);
        values += column.count;
    }
}
