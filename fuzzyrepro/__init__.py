"""Four papers on fuzzy image thresholding, implemented, reproduced and checked."""
