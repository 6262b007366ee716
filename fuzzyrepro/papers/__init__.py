"""One folder for each paper. In each, read `reference.py` first."""

PAPERS = ("pal_ghosh", "dutta", "zhao", "swathi")
