"""On PYTHONPATH, this ends any Python command as soon as it has accepted its arguments."""

import os
from argparse import ArgumentParser


def _stopping(parse):
    def parse_and_stop(*arguments, **keywords):
        parse(*arguments, **keywords)
        print("arguments accepted", flush=True)
        os._exit(0)

    return parse_and_stop


ArgumentParser.parse_args = _stopping(ArgumentParser.parse_args)
ArgumentParser.parse_intermixed_args = _stopping(ArgumentParser.parse_intermixed_args)
