"""The option sets that every random model is solved with."""

CONFIGURATIONS = [
    {"no_learning": no_learning, **rest}
    for no_learning in (False, True)
    for rest in ({}, {"free_search": True}, {"no_simplify": True})
]
