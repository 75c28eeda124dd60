"""Ways to prepare a solver whose propagators have a choice of strengths."""


def at_strength(strength):
    """Switches every propagator that has this strength to it."""

    def prepare(solver):
        for switch in solver.engine.switches():
            if strength in switch.available:
                solver.engine.set_strength(switch.propagator, strength)

    return prepare
