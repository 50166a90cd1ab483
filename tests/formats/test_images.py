"""Images and volumes in files."""

import struct

import files
import numpy as np
import pytest
import samples
import tifffile
from files import PIXELS, written

import cuppers
from cuppers import Cubical, InputError, TooLargeError

PIT = np.uint8([[1, 1, 1, 1], [1, 6, 2, 1], [1, 1, 1, 1]])


@pytest.mark.parametrize("name", files.IMAGES)
def test_an_image_needs_no_option_and_keeps_its_axes(file, name):
    data, values = files.IMAGES[name]
    assert cuppers.read(file(data, name)).values.tolist() == values.tolist()


@pytest.mark.parametrize("data", [written(np.save, PIT), samples.csv(PIT)])
def test_a_flat_array_is_an_image_if_that_is_asked(file, data):
    result = cuppers.persistence(cuppers.read(file(data), filtration="cubical"))
    assert samples.bars(result)[1] == [(1, 6)]


def test_pixels_that_are_taken_for_points_get_a_hint(file):
    with pytest.warns(UserWarning, match='filtration="cubical"'):
        cuppers.read(file(written(np.save, PIT)))


def test_the_options_reach_the_grid(file):
    path = file(files.IMAGES["a.npy"][0])
    grid = cuppers.read(path, cells="vertices", periodic="0,2", superlevel=True)
    assert (grid.cells, grid.periodic, grid.superlevel) == ("vertices", (True, False, True), True)
    with pytest.raises(InputError, match="3 axes, numbered from 0"):
        cuppers.read(path, periodic="3")


def test_a_mask_and_the_space_around_it(file):
    path = file(files.picture(np.uint8(PIXELS > 4) * 255))
    for superlevel, mask in (False, PIXELS > 4), (True, PIXELS <= 4):
        found = cuppers.persistence(cuppers.read(path, from_mask=True, superlevel=superlevel))
        assert found.ordinary() == cuppers.persistence(Cubical.from_mask(mask)).ordinary()


def test_perseus_may_have_periodic_axes_and_absent_cells(file):
    grid = cuppers.read(file("2\n-2\n3\n1\n2\n-1\n4\n5\n6\n"), "perseus-image")
    assert grid.periodic == (True, False) and grid.values.tolist() == [[1, np.inf, 5], [2, 4, 6]]


COLOURED = np.dstack([PIXELS, PIXELS + 1, PIXELS])


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        (files.picture(COLOURED), InputError, "colour"),
        (written(tifffile.imwrite, COLOURED, photometric="rgb"), InputError, "colour"),
        (written(np.save, np.full((2, 2, 2), np.nan)), InputError, "index 0, 0, 0 is nan"),
        (files.IMAGES["a.png"][0][:-30], InputError, "cut short"),
        (files.IMAGES["a.nii"][0][:-9], InputError, "cut short"),
        (files.IMAGES["a.map"][0][:-9], InputError, "cut short"),
        (struct.pack("<3i", *[9000] * 3) + files.IMAGES["a.map"][0][12:], TooLargeError, "9,000 ×"),
    ],
    ids=range(7),
)
def test_what_cannot_be_filtered_is_refused(file, data, error, message):
    with pytest.raises(error, match=message):
        cuppers.read(file(data))


@pytest.mark.parametrize(
    ("name", "shape"),
    [("camera.png", (512, 512)), ("anatomical.nii", (33, 41, 25)), ("EMD-3001.map", (25, 43, 73))],
)
def test_real_images_have_their_published_shapes(data, name, shape):
    assert cuppers.read(data / "images" / name).shape == shape
