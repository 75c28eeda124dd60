// Evaluates a solution against the model as it was read.
#include "flatzinc/check.h"
#include "flatzinc/sets.h"

#include <stdlib.h>
#include <string.h>

enum { PLAIN, REIFIED, HALF_REIFIED };

static const FznRule *rule_named(const char *name, size_t size) {
    static const FznRule *const tables[] = {
        fzn_integer_rules, fzn_boolean_rules,  fzn_float_rules,     fzn_set_rules,
        fzn_global_rules,  fzn_sorted_rules,   fzn_indexical_rules, fzn_automaton_rules,
        fzn_graph_rules,   fzn_directive_rules};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        for (const FznRule *rule = tables[i]; rule->name; rule++)
            if (!strncmp(rule->name, name, size) && !rule->name[size])
                return rule;
    return NULL;
}

static const FznRule *rule_before_suffix(const char *name, size_t size, const char *suffix) {
    size_t tail = strlen(suffix);
    return size > tail && !memcmp(name + size - tail, suffix, tail) ? rule_named(name, size - tail)
                                                                    : NULL;
}

static const FznRule *find_rule(const char *name, size_t size, int32_t *reification) {
    const FznRule *rule = rule_named(name, size);
    if (rule) {
        *reification = rule->is_reified ? REIFIED : PLAIN;
        return rule;
    }
    rule = rule_before_suffix(name, size, "_reif");
    *reification = rule ? REIFIED : HALF_REIFIED;
    return rule ? rule : rule_before_suffix(name, size, "_imp");
}

bool fzn_can_check(const char *predicate) {
    int32_t reification;
    return find_rule(predicate, strlen(predicate), &reification) != NULL;
}

void fzn_attach_rules(FznModel *model) {
    for (size_t i = 0; i < model->groups.count; i++) {
        FznGroup *group = &model->groups.items[i];
        if (group->lines.count)
            group->rule = find_rule(model->text.items + group->name.start, group->name.length,
                                    &group->reification);
        for (size_t j = 0; j < group->arguments.count; j++)
            if (group->arguments.items[j].length > model->longest_array)
                model->longest_array = group->arguments.items[j].length;
    }
}

static bool is_in_domain(const FznModel *model, size_t term, int64_t value) {
    if (model->kind.items[term] == FZN_SET)
        return true;
    if (model->kind.items[term] == FZN_REAL)
        return model->flags.items[term] & FZN_CONSTANT
                   ? value == model->lower.items[term]
                   : fzn_is_between(real_of(value), real_of(model->lower.items[term]),
                                    real_of(model->upper.items[term]));
    int32_t set = model->domain.items[term];
    return set < 0 ? model->lower.items[term] <= value && value <= model->upper.items[term]
                   : ranges_contain(set_ranges(model, set), value);
}

static bool is_rising(const int64_t *list) {
    for (int64_t i = 1; i < list[0]; i++)
        if (list[i] >= list[i + 1])
            return false;
    return true;
}

static bool is_satisfied(const FznGroup *group, Call *call) {
    if (group->reification == PLAIN)
        return group->rule->holds(call);
    bool control = call->is_claimed = scalar(call, group->arity - 1);
    if (group->reification == HALF_REIFIED && !control)
        return true;
    return group->rule->holds(call) == control;
}

static FznVerdict check_constraints(const FznModel *model, const int64_t *values, Entry *scratch) {
    for (size_t i = 0; i < model->groups.count; i++) {
        const FznGroup *group = &model->groups.items[i];
        if (group->lines.count && !group->rule)
            return (FznVerdict){FZN_NO_RULE, (int32_t)i, 0};
        Call call = {model, values, group->arguments.items, scratch, true};
        for (size_t row = 0; row < group->lines.count; row++, call.arguments += group->arity)
            if (!is_satisfied(group, &call))
                return (FznVerdict){FZN_VIOLATED, (int32_t)i, row};
    }
    return (FznVerdict){FZN_SATISFIED, -1, 0};
}

FznVerdict fzn_check(const FznModel *model, const int64_t *values) {
    // Domains come first: the rules rely on Booleans being 0 or 1, and on constants being right.
    for (size_t term = 0; term < model->kind.count; term++)
        if (!is_in_domain(model, term, values[term]))
            return (FznVerdict){FZN_OUTSIDE_DOMAIN, -1, term};
    for (size_t term = 0; term < model->kind.count; term++)
        if (model->flags.items[term] & FZN_LISTED &&
            !is_rising(values + model->members.items[term]))
            return (FznVerdict){FZN_OUTSIDE_DOMAIN, -1, term};
    Entry *scratch = malloc((2 * (size_t)model->longest_array + 1) * sizeof(Entry));
    if (!scratch)
        return (FznVerdict){FZN_NO_MEMORY, -1, 0};
    FznVerdict verdict = check_constraints(model, values, scratch);
    free(scratch);
    return verdict;
}
