"""The papers' fuzzy building blocks: arrays in, arrays or numbers out.

A *fuzzy set* gives each element a *grade* from 0 (outside the set) to 1 (inside it). A
*membership function* turns grey levels into grades, and so turns an image into a *fuzzy plane*,
whose geometry and fuzziness can then be measured.

>>> import fuzzyrepro as fr
>>> plane = fr.fuzzy.s_function([[0, 0, 0], [0, 10, 5], [0, 0, 0]], 0, 10)
>>> plane[1].tolist(), fr.fuzzy.area(plane)
([0.0, 1.0, 0.5], 1.5)
"""

from fuzzyrepro.fuzzy.filter import gaussian_fuzzy_filter
from fuzzyrepro.fuzzy.fuzziness import de_luca_termini, kaufmann, yager
from fuzzyrepro.fuzzy.geometry import (
    area,
    breadth,
    compactness,
    height,
    ioac,
    length,
    perimeter,
    width,
)
from fuzzyrepro.fuzzy.membership import pi_function, s_function, z_function

__all__ = [
    "area",
    "breadth",
    "compactness",
    "de_luca_termini",
    "gaussian_fuzzy_filter",
    "height",
    "ioac",
    "kaufmann",
    "length",
    "perimeter",
    "pi_function",
    "s_function",
    "width",
    "yager",
    "z_function",
]
