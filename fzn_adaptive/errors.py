"""Errors that are the user's to fix."""


class InputError(Exception):
    """A bad file or flag. Its text is one line: "file:line: cause", as far as those are known."""


def printable(text: str) -> str:
    """Escapes what would break a line or steer a terminal, for text that may be the user's."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
