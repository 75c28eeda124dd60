"""Why a model has no solution.

The compiler folds constraints into domains and into one another, so a part of the FlatZinc is not
the FlatZinc of a part of the model. All the work is therefore done on variants of the source:

    files -> sites, which can be switched off -> an oracle for any subset -> conflict, correction
"""
