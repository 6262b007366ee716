"""Pal and Ghosh (1990): thresholding by the index of area coverage (IOAC).

S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
Pattern Recognition Letters, 1990.

The steps:

1. Choose a cross-over level b. Zadeh's S function gives each pixel a grade in the object, which is
   ½ at b and runs from 0 to 1 over a window of w levels. The grades form a fuzzy plane.
2. Measure the plane: IOAC = area / (length × breadth). The older measure that the paper sets out to
   improve is compactness = area / perimeter².
3. Repeat for every b. The lowest local minimum of the measure is the threshold.

The folder:

    reference.py    read this first: the algorithm as printed, with each equation beside its line
    method.py       `ioac`, `compactness` and `sweep`: any image, and one scan of it (section 5)
    _loops.py       the compiled loops of that scan
    tables.py       Example 1, the relations of section 3, and Tables 1 and 2
    lincoln.py      where our copy of the Lincoln image departs from Table 1
    shapes.py       drawn shapes and scenes on which the claims are tested
    limits.py       how the measures fare as noise grows and as a bar turns
    claims.py       the rule of each claim in data/claims/pal_ghosh.toml
    readings.py     other readings of the steps that the paper leaves open
    figures.py      Figures 1 to 4, and the pictures of the notebook
    _released.py    what only the notebooks of earlier releases use
"""

TITLE = "Pal and Ghosh (1990)"
CITATION = (
    'S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object '
    'extraction", Pattern Recognition Letters, 1990.'
)
IDEA = (
    "Give each pixel a grade of belonging to the object, and threshold where this fuzzy shape has "
    "the least area for its length and breadth: the lowest index of area coverage (IOAC). Its "
    "older rival, compactness, compares area with perimeter."
)
STOPS = (
    "Length and breadth are measured along rows and columns, so "
    "a slanted bar in blur and noise is lost."
)
READING = "The default window, and the answer for a curve with no local minimum, are ours."
ON_ORIGINAL = "PG5"
