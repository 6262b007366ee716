import numpy as np
import pytest
import skimage.data
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.images import degrade, download
from fuzzyrepro.images.scenes import RECIPES, scene


@pytest.fixture
def no_data(tmp_path, monkeypatch):
    monkeypatch.setenv("FUZZYREPRO_DATA", str(tmp_path))
    monkeypatch.setenv("FUZZYREPRO_OFFLINE", "1")


def test_the_registry_gives_terms_and_credit():
    assert len(download.registry()) == 306
    assert all(e.terms and e.credit and len(e.sha256) == 64 for e in download.registry())
    assert [e.name for e in download.registry() if e.kind == "original"] == ["lincoln"]


def test_bundled_images_are_those_of_scikit_image():
    np.testing.assert_array_equal(fr.datasets.load("camera"), skimage.data.camera())
    np.testing.assert_array_equal(fr.datasets.load("skimage/coins"), skimage.data.coins())


def test_an_unknown_name_gets_a_guess():
    with pytest.raises(ValueError, match="did you mean lincoln"):
        fr.datasets.load("lincon")


def test_without_data_every_substitute_is_labelled(no_data):
    for name in {entry.name for entry in download.registry()}:
        assert f"(stand-in, substitute for {name})" in fr.datasets.sample(name).label
    assert {sample.substitutes for sample in fr.datasets.collection("nih3t3")} == {"nih3t3"}


@pytest.mark.real_images
def test_the_real_sets_have_their_objects_as_truth():
    sizes = {"hdibco2016": 10, "dibco2009": 10, "nih3t3": 18, "wbc": 20, "emps": 22, "classic": 5}
    for name, size in sizes.items():
        samples = fr.datasets.collection(name)
        assert len(samples) == size
        for s in samples:
            is_brighter = s.image[s.truth].mean() > s.image[~s.truth].mean()
            assert is_brighter == (s.foreground == "bright")
        assert np.median([s.truth.mean() for s in samples]) < 0.5


@pytest.mark.real_images
def test_an_original_in_another_part_is_a_stand_in():
    cast = printed.load_images({"Lincoln": "lincoln", "Shu": "lincoln", "Building": "house"})
    assert [sample.kind for sample in cast.values()] == ["original", "stand-in", "stand-in"]


@pytest.mark.parametrize("recipe", RECIPES)
def test_scenes_are_seeded_and_show_their_truth(recipe):
    first, again, other = scene(recipe, 1), scene(recipe, 1), scene(recipe, 2)
    assert (first.image == again.image).all() and (first.truth != other.truth).any()
    gap = first.image[first.truth].mean() - first.image[~first.truth].mean()
    assert gap * (1 if first.foreground == "bright" else -1) > 10


@pytest.mark.parametrize("modality", ["unimodal", "bimodal", "multimodal"])
def test_scenes_have_the_modality_of_their_name(modality):
    assert len(groups.by_modality(groups.scenes(modality))[modality].samples) >= 18


def test_damage_has_the_stated_size():
    flat = np.full((300, 300), 128, np.uint8)
    assert degrade.gaussian_noise(flat, 20).std() == pytest.approx(20, rel=0.02)
    hit = degrade.impulse_noise(flat, 0.1)
    assert [(hit == 0).mean(), (hit == 255).mean()] == pytest.approx([0.05, 0.05], rel=0.1)
    assert degrade.light_gradient(flat, 60)[0, [0, -1]].tolist() == [98, 158]
    assert degrade.lower_contrast(np.array([0, 200], np.uint8), 0.25).tolist() == [75, 125]
    assert (flat == 128).all()


def test_a_folder_is_paired_and_its_broken_files_are_passed_over(tmp_path):
    picture = np.array([[10, 200, 200]], np.uint8)
    for name, pixels in {"a.png": picture, "a_gt.png": picture > 99, "b.png": picture}.items():
        Image.fromarray(pixels).save(tmp_path / name)
    (tmp_path / "broken.png").write_text("no picture")
    with pytest.warns(UserWarning, match=r"b.png: no truth named b(.|\n)*broken.png: not an image"):
        a, b = fr.datasets.from_folder(tmp_path, tmp_path, foreground="dark")
    assert (a.label, a.truth.tolist(), b.truth) == ("a.png (your own)", [[1, 0, 0]], None)
