"""Compiled per-pixel loops, and the threads that run them."""
