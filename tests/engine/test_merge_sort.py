"""The sort that stands in for qsort where that is not glibc's."""

import ctypes
import os
import random
import subprocess
from pathlib import Path

CSRC = Path(__file__).parents[2] / "csrc"


def test_it_sorts_and_keeps_ties_in_order(tmp_path):
    library = tmp_path / "system.so"
    words = ["cc", "-shared", "-fPIC", f"-I{CSRC}", CSRC / "base/system.c", "-o", library]
    subprocess.run(words, check=True, env={"PATH": os.environ["PATH"]})  # no sanitiser
    merge_sort = ctypes.CDLL(library).merge_sort
    pointer = ctypes.POINTER(ctypes.c_int)
    by_first = ctypes.CFUNCTYPE(ctypes.c_int, pointer, pointer)(lambda a, b: a[0] - b[0])
    draw = random.Random(0)
    for count in [*range(40), 257, 258, 2000]:  # the last two outgrow the buffer on the stack
        pairs = [(draw.randrange(9), place) for place in range(count)]
        items = (ctypes.c_int * 2 * count)(*pairs)
        merge_sort(items, ctypes.c_size_t(count), ctypes.c_size_t(8), by_first)
        assert [tuple(item) for item in items] == sorted(pairs)
