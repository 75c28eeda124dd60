// In a large model, to compare all candidates at every node would cost more than propagation does.
// A tournament tree plays again only the matches of those whose domains have changed.
#include "engine/branching/steps.h"
#include "engine/core/size_limits.h"
#include "engine/propagators/large/agenda.h"

struct Tournament {
    Agenda agenda;
    const Step *step;
    size_t first_leaf;
    i64 *
        winners; // per node: a candidate's index plus one, or 0 if all below it are fixed (trailed)
};

static bool replay(Engine *e, Propagator *self, u32 index) {
    const Tournament *tournament = (Tournament *)self;
    const Candidate *candidates = tournament->step->candidates;
    i64 *winners = tournament->winners;
    i64 winner = operand_is_fixed(e, candidates[index].operand) ? 0 : index + 1;
    for (size_t node = tournament->first_leaf + index; node; node /= 2) {
        if (winners[node] != winner)
            set_trailed(e, &winners[node], winner);
        i64 left = winners[node & ~(size_t)1], right = winners[node | 1];
        bool right_wins =
            !left || (right && comes_before(e, tournament->step, &candidates[right - 1],
                                            &candidates[left - 1]));
        winner = right_wins ? right : left;
        e->stats.ticks += 3;
    }
    return true;
}

static bool replay_all(Engine *e, Propagator *self) {
    return work_through(e, self, replay);
}

static const PropagatorType TOURNAMENT = {.name = "tournament",
                                          .priority = PRIORITY_COSTLY,
                                          .propagate = replay_all,
                                          .notice = add_to_agenda,
                                          .cancel = clear_agenda};

// Failures do not replay a match, so dom_w_deg sees those of a variable at its next change.
void hold_tournament_if_large(Engine *e, Step *step) {
    if (!has_screens(e) || !is_large(e, step->count, USUAL_ITEMS) || step->of_sets ||
        step->value == TRY_HINT || step->variable == PICK_INPUT_ORDER ||
        step->variable == PICK_IMPACT || step->variable == PICK_RANDOM)
        return;
    Tournament *tournament = step->tournament =
        new_agenda(e, &TOURNAMENT, sizeof(Tournament), step->count);
    tournament->step = step;
    for (tournament->first_leaf = 1; tournament->first_leaf < step->count;)
        tournament->first_leaf *= 2;
    tournament->winners = ALLOCATE(e, i64, 2 * tournament->first_leaf);
    for (u32 i = 0; i < step->count; i++) {
        Operand x = step->candidates[i].operand;
        for (Lit side = 0; is_literal(x) && side < 2; side++)
            subscribe_literal(e, &tournament->agenda.base, x.literal ^ side, wake_tagged(i));
        if (!is_literal(x))
            subscribe_domain(e, &tournament->agenda.base, x.view, wake_tagged(i));
    }
}

u32 tournament_winner(const Tournament *tournament) {
    assert(!tournament->agenda.pending_count && tournament->winners[1]);
    return (u32)tournament->winners[1] - 1;
}
