"""Dutta, Kar and Chatterji (2011): a fuzzy filter, then the least fuzzy threshold.

A. Dutta, A. Kar and B. N. Chatterji, "Fuzzy set theoretic approach to image thresholding",
International Journal of Computer Science, Engineering and Applications 1(6), 2011.

The steps, as section 3.2 lists them:

1. Filter the image: each pixel becomes a mean of its window in which unusual levels weigh little.
2. For each threshold, find the mean level of the dark class and of the bright class.
3. Give each pixel a membership in its own class, which is higher the nearer it is to that mean.
4. Measure how fuzzy those memberships are, by their entropy.
5. Choose the threshold with the least entropy.
6. Threshold the image there.

`fuzzyrepro.dutta` takes all six steps. `fuzzyrepro.huang` leaves out the first, which gives the
earlier method of Huang and Wang.

The files of this folder:

reference.py
    Read this first: the algorithm as printed, with each equation beside its line of NumPy.
method.py, _loops.py
    What users call: the same results, on any input, and fast. The filter's loops are compiled.
readings.py
    Other ways to read what the paper leaves open.
tables.py, figures.py
    What the notebook measures and draws.
claims.py
    The tests of the paper's claims, which data/claims/dutta.toml states in words.
"""

TITLE = "Dutta, Kar and Chatterji (2011)"
CITATION = (
    'A. Dutta, A. Kar and B. N. Chatterji, "Fuzzy set theoretic approach to image thresholding", '
    "International Journal of Computer Science, Engineering and Applications 1(6), 2011."
)
IDEA = (
    "Remove noise with a filter that gives unusual pixels little weight, then choose the threshold "
    "at which the pixels belong most clearly to their own class."
)
STOPS = (
    "Without added noise it does not lead Otsu's method. It collapses on a ground of two shades, "
    "so by the mean score its lead is not clear."
)
READING = "The paper prints neither its membership function nor its filter's size."
