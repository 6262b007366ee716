"""What only the notebooks of earlier releases use. Users hold copies of those."""

from matplotlib.figure import Figure

from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.dutta.figures import _errors, _grey
from fuzzyrepro.papers.dutta.readings import OURS
from fuzzyrepro.views import pictures
from fuzzyrepro.views.style import panels


def window_size(sample: Sample, size: int) -> Figure:
    """A noisy scene, filtered with one size of window, and the errors of its binary image."""
    figure, (left, middle, right) = panels(1, 3, aspect=1.05)
    result = OURS.run(sample, "dutta", size=size)
    pictures.image(sample.image, left, "The noisy scene")
    _grey(result.image, middle, f"Filtered, {size}×{size}", sample.image)
    _errors(result, sample, right)
    return figure
