"""Keeping users' text as text."""


def spreadsheet_safe(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula.

    Examples
    --------
    >>> spreadsheet_safe("=1+1.png"), spreadsheet_safe("scan.png")
    ("'=1+1.png", 'scan.png')
    """
    risky = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(tuple("=+-@＝＋－＠"))
    return f"'{text}" if risky else text
