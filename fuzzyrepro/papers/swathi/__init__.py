"""Swathi and Ravi Kumar (2012): thresholding by the entropy of a fuzzy GLSC histogram.

N. Swathi and K. Ravi Kumar, "Image Segmentation Based On FUZZY GLSC Histogram With Dynamic
Similarity Discrimination Factor", International Journal of Computer Applications 53(14), 2012.
doi:10.5120/8490-2438

The steps:

1. Give each N×N window a tolerance ζ: the distance from its mean to the image's mean (eq. 7).
2. Count the m pixels of the window that lie within ζ of its centre (eqs. 1 and 2).
3. Count the pixels by grey level k and by m. This is the grey level spatial correlation (GLSC)
   histogram (eqs. 3 and 6).
4. Find the fuzzy region: the levels within one standard deviation of the mean (eqs. 10 to 12).
5. In that region, take the threshold at which the two classes have the most entropy (eqs. 4, 5).

The folder::

    reference.py   read this first: the steps in plain NumPy, each equation beside its line
    method.py      what users call: fuzzy_glsc, glsc and improved_glsc, fast and for any input
    _loops.py      steps 1 to 3, compiled
    readings.py    other ways to read what the paper leaves undefined
    fitted.py      a truth fitted to the printed numbers, which proves no better than chance
    tables.py      Tables 1 to 3, and η on images whose truth is known
    figures.py     the paper's figures, and a picture for each step
    claims.py      the rule that tests each claim
    _released.py   what only the notebooks of earlier releases use
"""

TITLE = "Swathi and Ravi Kumar (2012)"
CITATION = (
    'N. Swathi and K. Ravi Kumar, "Image Segmentation Based On FUZZY GLSC Histogram With Dynamic '
    'Similarity Discrimination Factor", International Journal of Computer Applications 53(14), '
    "2012. doi:10.5120/8490-2438"
)
IDEA = (
    "Count pixels both by grey level and by how many neighbours resemble them, in a grey level "
    "spatial correlation (GLSC) histogram, and split it near its mean where the two parts have the "
    "most entropy."
)
STOPS = "Where the objects are small, it splits the ground's own noise, whether cropped or not."
READING = (
    "“Cropped” means that levels far from the mean are dropped before the search, which is the "
    "kinder of two faithful readings, and was found with the results in view."
)
