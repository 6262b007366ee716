"""`auto`, this kit's own local method. docs/auto.md explains the steps.

Every step works on a float32 plane of levels in which the objects are bright. In reading order:

    method.py    what users call: any image in, a Result with its notes out
    survey.py    measures the noise and the objects' typical width
    relief.py    finds the objects of one width: smooth, take off the background, threshold
    edges.py     tells the objects' edges from those of the ground
    regions.py   judges which solid regions are objects
    widths.py    joins those regions to the marks of the typical width
    _loops.py    fast filters
"""
