"""Zhao, chapter 7: a quadtree leaves the plain background out, and a fuzzy partition cuts the rest.

"Adaptive Multi-resolution Thresholding with Fuzzy Partition", chapter 7 of the thesis "Image
Thresholding Technique Based on Fuzzy Partition and Entropy Maximization". We recall its author and
year as Mansuo Zhao, Sydney, 2004, and have not confirmed them.

The steps, as section 7.4 numbers them:

1. Take a grey image.
2. Split it into quadrants until each block is homogeneous (nearly of one grey) or small.
3. Count the histogram of the heterogeneous blocks alone.
4. Find the fuzzy partition of that histogram that has the most entropy. It gives the global
   threshold, and `zhao_global` stops here.
5. Cut homogeneous blocks at the global threshold. Cut each other pixel at the threshold that the
   same search finds in a window around it. This is `zhao`.

The folder:

    reference.py   Read this first: the steps as printed, in plain NumPy.
    method.py      `fuzzy_partition`, `zhao_global` and `zhao`: the same answers, fast.
    quadtree.py    The fast quadtree, and the merging of its blocks.
    _loops.py      The compiled loops: the search for a ramp, and the sliding window.
    readings.py    Our reading of what the chapter leaves undefined, and other readings.
    claims.py      The tests of the claims in data/claims/zhao.toml.
    tables.py      Table 7.1, and our own measurements.
    figures.py     Figures 7.1 to 7.6, and a picture of each step.

The chapter's rival, Pun's method, is `fuzzyrepro.pun`.
"""

TITLE = "Zhao (thesis, chapter 7)"
CITATION = (
    "Zhao, “Adaptive Multi-resolution Thresholding with Fuzzy Partition”, chapter 7 of the thesis "
    "“Image Thresholding Technique Based on Fuzzy Partition and Entropy Maximization”."
)
IDEA = (
    "Leave the plain blocks of an image out of its histogram, then give each remaining pixel the "
    "threshold that splits its neighbourhood into equally likely fuzzy sets, dark and bright. Its "
    "rivals have one threshold for all pixels: its own global form, and Pun's older method."
)
STOPS = "Leaving out plain blocks does help, but only until noise makes every block look busy."
READING = "The search is defined in a chapter that we lack, so ours is recalled and not read."
