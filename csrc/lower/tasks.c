#include "lower/tasks.h"

#include "engine/encodings/gates.h"

Operand size_operand(Engine *e, Term term) {
    Operand size = term_operand(e, term);
    if (operand_lb(e, size) < 0)
        add_fact(e, literal_of_atom(e, ge_atom(size, 0)));
    return size;
}

View size_if_present(Engine *e, Term term, Lit *present) {
    Operand size = size_operand(e, term);
    i64 most = operand_ub(e, size);
    if (most > NARROW_LIMIT || operand_lb(e, size) > 0 || operand_next_value(e, size, 1) < most)
        return term_view(e, term);
    *present = gate_and(e, *present, literal_of_atom(e, ge_atom(size, 1)));
    return constant_view(most);
}

bool are_many_tasks(const Engine *e, const Task *tasks, u32 count) {
    i64 open = 0;
    for (u32 i = 0; i < count; i++)
        open += !is_fixed(e, tasks[i].start);
    return is_large(e, open * count, USUAL_TASKS * USUAL_TASKS);
}
