"""Experiments across the papers: verdicts, the benchmark, and other readings."""
