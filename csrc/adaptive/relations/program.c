#include "adaptive/relations/program.h"

#include "lower/terms.h"

// Half-reified rows make a run backtrack. It gives up after so many times its length.
enum { FUEL_PER_INSTRUCTION = 16, INSTRUCTION_TICKS = 2 };

Program *new_program(Engine *e, Dependencies *all) {
    Program *program = SCRATCH(e, Program, 1);
    program->all = all;
    program->row_stamps = SCRATCH(e, u32, all->row_count);
    program->table_slots = SCRATCH(e, const u32 *, all->row_count);
    program->valuation = (Valuation){all->model, all->values, &e->context};
    return program;
}

static u32 hash_tuple(const Valuation *v, const Term *terms, u32 width) {
    u64 hash = 0;
    for (u32 i = 0; i < width; i++)
        hash = scramble(hash + (u64)value_of(v, terms[i]) + 1);
    return (u32)hash;
}

// The slot that has this tuple, or the empty one where it belongs.
static u32 find_tuple(const Program *program, const Instruction *table, const Term *tuple) {
    const Valuation *v = &program->valuation;
    u32 width = array_argument(v->model, table->row, 0).count;
    const Term *cells = array_argument(v->model, table->row, 1).terms;
    u32 slot = hash_tuple(v, tuple, width) & table->mask;
    for (; table->slots[slot]; slot = (slot + 1) & table->mask) {
        const Term *stored = cells + (size_t)(table->slots[slot] - 1) * width;
        u32 column = 0;
        while (column < width && value_of(v, stored[column]) == value_of(v, tuple[column]))
            column++;
        if (column == width)
            break;
    }
    return slot;
}

static void index_table(Engine *e, Program *program, Instruction *table, u32 row) {
    const Dependencies *all = program->all;
    u32 width = array_argument(all->model, table->row, 0).count;
    TermArray cells = array_argument(all->model, table->row, 1);
    u32 tuples = cells.count / width;
    for (table->mask = 1; table->mask / 2 < tuples;)
        table->mask = 2 * table->mask + 1;
    if ((table->slots = program->table_slots[row]))
        return;
    u32 *slots = SCRATCH(e, u32, (size_t)table->mask + 1);
    table->slots = program->table_slots[row] = slots;
    for (u32 tuple = 0; tuple < tuples; tuple++)
        slots[find_tuple(program, table, cells.terms + (size_t)tuple * width)] = tuple + 1;
    e->stats.ticks += cells.count;
}

static bool add_row(Engine *e, Program *program, u32 index, u32 depth);

static bool add_term(Engine *e, Program *program, Term term, u32 depth) {
    u32 row = dependency_of(program->all, term).row;
    return row == NONE || add_row(e, program, row, depth + 1);
}

// A value that was only tried must also pass the other rows about it and one variable.
static bool add_unary_tests(Engine *e, Program *program, Term term, u32 depth) {
    const Dependencies *all = program->all;
    Scope scope = all->terms[term].scope;
    for (u32 use = all->use_starts[term]; use < all->use_starts[term + 1]; use++) {
        const ScopedRow *user = &all->rows[all->uses[use]];
        bool is_unary_test =
            user->defines == NONE && user->scope.first == scope.first && user->scope.second == NONE;
        if (is_unary_test && !add_row(e, program, all->uses[use], depth + 1))
            return false;
    }
    e->stats.ticks += all->use_starts[term + 1] - all->use_starts[term];
    return true;
}

// After the rows that define its terms. A row counts as added once it has its instruction, as the
// tests of one of its terms may ask for it earlier.
static bool add_row(Engine *e, Program *program, u32 index, u32 depth) {
    const Dependencies *all = program->all;
    const ScopedRow *row = &all->rows[index];
    const Constraint *c = constraint_at(all->model, index);
    if (program->row_stamps[index] == program->stamp)
        return true;
    if (depth >= MAX_INSTRUCTIONS)
        return false;
    u64 size = 0;
    EACH_TERM (term, all->model, c) {
        size++;
        if (root_of(all->model, term) != row->defines && !add_term(e, program, term, depth))
            return false;
    }
    e->stats.ticks += size;
    if (program->row_stamps[index] == program->stamp)
        return true;
    if (program->count == MAX_INSTRUCTIONS)
        return false;
    program->row_stamps[index] = program->stamp;
    Instruction *instruction = &program->instructions[program->count++];
    *instruction = (Instruction){.action = DO_TEST, .row = c, .terms = {row->defines}};
    if (row->defines != NONE) {
        instruction->action = all->terms[row->defines].state == TERM_TRIED ? DO_TRY : DO_COMPUTE;
        instruction->domain = realized_operand(e, row->defines);
        program->is_indirect |= operand_size(e, instruction->domain) > 2;
    }
    if (c->kind == KIND_TABLE && is_unconditional(c))
        index_table(e, program, instruction, index);
    bool is_lookup = instruction->slots || c->kind == KIND_ELEMENT || c->kind == KIND_ELEMENT_2D;
    program->cost += INSTRUCTION_TICKS + (is_lookup ? 0 : size / 8);
    return instruction->action != DO_TRY || add_unary_tests(e, program, row->defines, depth);
}

bool compile_program(Engine *e, Program *program, const PairConstraint *constraints, u32 count) {
    program->stamp++;
    program->count = 0;
    program->cost = 0;
    program->is_indirect = false;
    for (const PairConstraint *at = constraints; at < constraints + count; at++) {
        if (at->items[0] == NONE) {
            if (!add_row(e, program, at->row, 0))
                return false;
            continue;
        }
        bool is_indirect = program->is_indirect;
        if (!add_term(e, program, at->items[0], 0) || !add_term(e, program, at->items[1], 0) ||
            program->count == MAX_INSTRUCTIONS)
            return false;
        program->is_indirect = is_indirect; // all_different sees the items' values itself
        program->instructions[program->count++] =
            (Instruction){.action = DO_COMPARE,
                          .row = constraint_at(program->all->model, at->row),
                          .terms = {at->items[0], at->items[1]}};
        program->cost++;
    }
    return true;
}

static bool holds(const Program *program, const Instruction *at) {
    const Dependencies *all = program->all;
    if (at->slots)
        return at->slots[find_tuple(program, at, array_argument(all->model, at->row, 0).terms)];
    return is_satisfied(&program->valuation, at->row);
}

static bool run_from(Engine *e, Program *program, const Instruction *at);

// Downwards, since a half-reified row is there to be true.
static bool try_values(Engine *e, Program *program, const Instruction *at) {
    Operand negated = operand_minus(at->domain);
    for (i64 value = operand_lb(e, negated); value != INT64_MAX;
         value = operand_next_value(e, negated, value + 1)) {
        program->all->values[at->terms[0]] = -value;
        if (holds(program, at) && run_from(e, program, at + 1))
            return true;
    }
    return false;
}

static bool run_from(Engine *e, Program *program, const Instruction *at) {
    const Valuation *v = &program->valuation;
    for (; at < program->instructions + program->count && program->fuel-- > 0; at++) {
        Term term = at->terms[0];
        if (at->action == DO_TRY)
            return try_values(e, program, at);
        if (at->action == DO_TEST && !holds(program, at))
            return false;
        if (at->action == DO_COMPARE && value_of(v, term) == value_of(v, at->terms[1]) &&
            find_range(set_argument(v->model, at->row, 1), value_of(v, term)) == NONE)
            return false;
        if (at->action == DO_COMPUTE) {
            i128 value;
            if (!compute_root(v, at->row, term, &value))
                return false;
            if (abs128(value) >= VALUE_LIMIT)
                return true;
            if (!operand_contains(e, at->domain, (i64)value))
                return false;
            program->all->values[term] = (i64)value;
        }
    }
    return true;
}

bool run_program(Engine *e, Program *program) {
    i64 full = program->fuel = (i64)FUEL_PER_INSTRUCTION * program->count;
    bool allowed = run_from(e, program, program->instructions);
    e->stats.ticks += program->cost + (u64)max64(full - program->fuel - program->count, 0);
    return allowed;
}
