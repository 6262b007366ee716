# For conda users, from the checkout: conda env create -f environment.yml
# Conda supplies Python; pip supplies the packages, at the versions that made the stored results.
name: fuzzyrepro
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - -c constraints.txt
      - -e .
