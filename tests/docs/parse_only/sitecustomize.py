"""On PYTHONPATH, this ends any Python command as soon as it has accepted its arguments.

Any other is ended before it touches the network, so a page may show any address.
"""

import os
import sys
from argparse import ArgumentParser

_NETWORK_EVENTS = ("bind", "connect", "sendto", "getaddrinfo", "gethostbyname", "gethostbyaddr")


def _stop():
    print("% arguments accepted", flush=True)  # as a comment, which MiniZinc passes on
    os._exit(0)


def _stopping(parse):
    def parse_and_stop(*arguments, **keywords):
        parse(*arguments, **keywords)
        _stop()

    return parse_and_stop


def _audit(event, _arguments):
    if event.startswith("socket.") and event.removeprefix("socket.") in _NETWORK_EVENTS:
        _stop()


ArgumentParser.parse_args = _stopping(ArgumentParser.parse_args)
ArgumentParser.parse_intermixed_args = _stopping(ArgumentParser.parse_intermixed_args)
sys.addaudithook(_audit)
