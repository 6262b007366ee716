# For conda users, from the checkout: conda env create -f environment.yml
# Conda supplies Python; pip supplies the packages, so that they are the ones of pyproject.toml.
name: fuzzyrepro
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - imagecodecs==2026.3.6
      - ipykernel==7.4.0
      - ipywidgets==8.1.9
      - jinja2==3.1.6
      - jupyterlab==4.7.0
      - latex2mathml==3.81.1
      - matplotlib==3.11.2
      - mistune==3.4.0
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - papermill==2.7.0
      - pillow==13.0.0
      - pooch==1.9.0
      - pygments==2.21.0
      - pyyaml==6.0.5
      - scikit-image==0.26.0
      - scipy==1.17.1
      - tifffile==2026.3.3
      - -e .
