"""Write the suite's data files. Each is seeded by its name, so it comes out the same each time."""

import json
import math
from itertools import combinations
from pathlib import Path
from random import Random

Data = dict[str, object]


def colouring(rng: Random, vertices: int) -> Data:
    edges = [pair for pair in combinations(range(1, vertices + 1), 2) if rng.random() < 0.3]
    return {"vertices": vertices, "edge": edges}


def golomb(_: Random, marks: int) -> Data:
    return {"marks": marks}


def job_shop(rng: Random, size: int) -> Data:
    return {
        "jobs": size,
        "machines": size,
        "machine": [rng.sample(range(1, size + 1), size) for _ in range(size)],
        "duration": [[rng.randint(1, 60) for _ in range(size)] for _ in range(size)],
    }


def knapsack(rng: Random, items: int) -> Data:
    """Values follow the resources used, which leaves no item an obvious choice."""
    use = [[rng.randint(1, 99) for _ in range(items)] for _ in range(4)]
    return {
        "items": items,
        "resources": len(use),
        "value": [sum(column) // 4 + rng.randint(1, 40) for column in zip(*use, strict=True)],
        "use": use,
        "capacity": [sum(row) // 2 for row in use],
    }


def latin_square(rng: Random, n: int) -> Data:
    """Holes are punched in a shuffled cyclic square, so there is always a solution."""
    rows, columns, symbols = (rng.sample(range(n), n) for _ in range(3))
    given = [
        [0 if rng.random() < 0.42 else symbols[(r + c) % n] + 1 for c in columns] for r in rows
    ]
    return {"n": n, "given": given}


def rostering(rng: Random, staff: int) -> Data:
    days = staff + 1
    return {
        "staff": staff,
        "days": days,
        "day_cover": staff // 3,
        "night_cover": staff // 4,
        "dislike": [[rng.randint(0, 9) for _ in range(days)] for _ in range(staff)],
    }


def tour(rng: Random, cities: int) -> Data:
    points = [(rng.randrange(100), rng.randrange(100)) for _ in range(cities)]
    distance = [[round(math.dist(a, b)) for b in points] for a in points]
    return {"cities": cities, "distance": distance}


# An easy and a hard size of each problem.
SIZES = {
    colouring: (30, 60),
    golomb: (8, 10),
    job_shop: (6, 12),
    knapsack: (18, 40),
    latin_square: (20, 30),
    rostering: (6, 12),
    tour: (12, 25),
}


def generate(suite: Path) -> None:
    for generator, sizes in SIZES.items():
        folder = suite / generator.__name__.replace("_", "-")
        folder.mkdir(exist_ok=True)
        for size in sizes:
            data = generator(Random(f"{folder.name}-{size}"), size)
            (folder / f"n{size:02}.json").write_text(json.dumps(data) + "\n")


if __name__ == "__main__":
    generate(Path(__file__).parent)
