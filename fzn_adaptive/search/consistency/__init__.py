"""How hard to propagate: fixed levels, a bandit per depth, probing, or all of it on a budget."""
