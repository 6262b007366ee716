"""The thresholding methods: a module per paper, the baselines, and what they share."""
