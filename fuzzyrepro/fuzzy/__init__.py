"""Fuzzy building blocks: arrays in, arrays out."""
