"""Sphinx's settings for `make docs`."""

import fuzzyrepro

project = "fuzzyrepro"
release = fuzzyrepro.__version__
copyright = "the fuzzyrepro developers"

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.viewcode"]
html_theme = "furo"
html_title = f"{project} {release}"

myst_heading_anchors = 3
default_role = "literal"  # so that `name` means the same in a docstring as in Markdown
autodoc_typehints = "none"  # the docstrings give the types, in words
numpydoc_show_class_members = False
