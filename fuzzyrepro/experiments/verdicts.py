"""Only the notebooks of releases 0.1 and 0.2 import this; see evidence/claims.py."""

from fuzzyrepro.evidence.claims import judge

__all__ = ["judge"]
