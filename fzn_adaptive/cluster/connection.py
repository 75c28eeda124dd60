"""The way to a Dask scheduler."""

from importlib import import_module
from typing import Any

from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.extras import require_extra

CONNECT_SECONDS = 10.0


def connect(address: str, seconds: float = CONNECT_SECONDS) -> Any:
    """A `distributed.Client`, which the caller closes."""
    require_extra("cluster")
    distributed = import_module("distributed")
    try:
        return distributed.Client(address, timeout=seconds, set_as_default=False)
    except (OSError, ValueError) as error:
        message = f"cannot reach a Dask scheduler at {address}: {error}"
        raise InputError(printable(message)) from error
