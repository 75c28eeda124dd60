"""A model with floats becomes one of integers, with a linear program for what is continuous.

docs/floats.md has the method and the tolerances. `translation` is the way in.
"""
