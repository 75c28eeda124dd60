"""Errors that are the user's to fix."""


class InputError(Exception):
    """A bad file or flag. Its text is one line: "file:line: cause", as far as those are known."""
