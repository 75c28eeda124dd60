"""Bounds propagators learned for users' predicates (Lallouet, Dao, Legtchenko and Ed-Dbali, 2003).

MiniZinc text -> Predicate -> Relation -> sampled boxes -> fitted, proved Program -> library file
"""
