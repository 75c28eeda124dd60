"""Race MiniZinc solvers, check their answers and score them as the MiniZinc Challenge does.

The interface is the `fzn-adaptive bench` command and its results file. These modules are private.
"""
