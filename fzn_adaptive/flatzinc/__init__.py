"""Text in, text out: the FlatZinc reader, its Model, the solution checker and the output."""
