"""A persistent worker: the first natural frequency of a shear frame of two stories."""
import math
import sys


def frequency(stiffness: float, mass: float) -> float:
    """In Hz, for equal stories, from the smaller eigenvalue of [[2, -1], [-1, 1]]."""
    return math.sqrt((3 - math.sqrt(5)) / 2 * stiffness / mass) / (2 * math.pi)


# Slow imports and set-up belong here: they are paid once, not for each sample.
for line in sys.stdin:
    request, *values = line.split()
    try:
        print("result", request, frequency(*map(float, values)), flush=True)
    except (ArithmeticError, ValueError) as error:
        print("error", request, error, flush=True)
