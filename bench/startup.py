"""How soon the program answers. Loading libtorch by accident would take ten times the limit."""

from harness import Figure, best_of, dormouse


def measure() -> list[Figure]:
    seconds = best_of(5, dormouse("--version")).seconds
    return [Figure("dormouse --version", seconds, "s", at_most=0.1)]
