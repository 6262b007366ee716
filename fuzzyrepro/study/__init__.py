"""Scores, comparisons, the papers' printed numbers, and their claims."""
