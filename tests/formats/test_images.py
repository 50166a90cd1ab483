"""Images and volumes in files."""

import io
import struct

import files
import imagecodecs
import numpy as np
import pytest
import samples
import tifffile
from files import PIXELS, VOLUME, written
from PIL import Image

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


def test_bytes_that_may_be_pixels_or_points_are_refused(file):
    path = file(written(np.save, 9 * np.eye(5, 4, dtype="u1")))
    with pytest.raises(InputError, match=r'filtration="cubical".*format="point-cloud"'):
        cuppers.read(path)
    assert cuppers.read(path, "point-cloud").points.shape == (5, 4)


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


def tiff(array, **options):
    return written(tifffile.imwrite, array, **options)


def values(path, **options):
    return cuppers.read(path, **options).values.tolist()


@pytest.mark.parametrize(
    "data",
    [
        files.picture(COLOURED),
        files.picture(COLOURED, "BMP"),
        written(Image.fromarray(COLOURED).save, "WEBP", lossless=True),
        imagecodecs.png_encode(np.uint16(COLOURED)),
        tiff(COLOURED, photometric="rgb"),
        tiff(np.moveaxis(COLOURED, 2, 0), photometric="rgb", planarconfig="separate"),
        written(np.save, COLOURED),
    ],
    ids=range(7),
)
def test_a_colour_image_needs_a_channel(file, data):
    with pytest.raises(InputError, match="channel"):
        cuppers.read(path := file(data))
    assert values(path, channel="green") == values(path, channel=1) == (PIXELS + 1).tolist()
    assert np.allclose(values(path, channel="luminance"), PIXELS + 0.587)
    with pytest.raises(InputError, match="a number from 0 to"):
        cuppers.read(path, channel=7)


@pytest.mark.parametrize("array", [np.zeros((5, 5, 3), "u1"), np.zeros((32, 40, 4))])
def test_an_array_that_may_be_colours_or_a_stack_is_refused(file, array):
    with pytest.raises(InputError, match='channel="none"'):
        cuppers.read(path := file(written(np.save, array)))
    assert cuppers.read(path, channel="none").shape == array.shape


def test_the_planes_of_one_rgb_page_may_be_a_stack(file):
    stack = np.arange(12, dtype="u1").reshape(3, 2, 2)
    path = file(tiff(stack, photometric="rgb", planarconfig="separate"))
    with pytest.raises(InputError, match="colours, or the slices of a stack"):
        cuppers.read(path)
    assert values(path, channel="none") == stack.tolist()


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "GIF", "BMP"])
def test_a_palette_holds_greys_or_labels(file, kind):
    grey = Image.fromarray(np.uint8([[0, 1, 200]])).convert("P")
    assert values(file(written(grey.save, kind))) == [[0, 1, 200]]
    labels = Image.fromarray(np.uint8([[0, 1, 2]]))
    labels.putpalette([0, 0, 0, 255, 0, 0, 0, 255, 0])
    with pytest.raises(InputError, match=r"channel.*label"):
        cuppers.read(path := file(written(labels.save, kind)))
    assert values(path, label=1) == [[0, 1, 0]]
    assert values(path, label=2, from_mask=True, spacing="1,3") == [[6, 3, -3]]
    assert values(path, channel="green") == [[0, 0, 255]]
    with pytest.raises(InputError, match="no label=5"):
        cuppers.read(path, label=5)


def test_nan_is_absent_only_if_that_is_asked(file):
    path = file(tiff(np.float32([[1, np.nan, 2]])))
    with pytest.raises(InputError, match='missing="absent"'):
        cuppers.read(path)
    assert values(path, missing="absent") == [[1, np.inf, 2]]
    assert values(path, missing="absent", superlevel=True) == [[1, -np.inf, 2]]
    table = file("1,,2\n3,4,5\n")
    assert values(table, filtration="cubical", missing="absent") == [[1, np.inf, 2], [3, 4, 5]]


def test_a_symmetric_array_may_be_an_image(file):
    with pytest.raises(InputError, match='filtration="cubical"'):
        cuppers.read(file(written(np.save, [[1, 2, 1], [2, 5, 2], [1, 2, 1.0]])))


def test_a_tiff_has_the_values_that_it_shows(file):
    assert values(file(tiff(np.uint8([[0, 255, 0]]), photometric="miniswhite"))) == [[255, 0, 255]]
    assert values(file(tiff(PIXELS > 4))) == (PIXELS > 4).tolist()
    for dtype, fill in (np.int16, "-9999"), (np.float32, "-3.4028235e+38"), (np.float32, "nan"):
        row = np.array([[1, float(fill), 2]]).astype(dtype)
        assert values(file(tiff(row, extratags=[(42113, "s", 0, fill)]))) == [[1, np.inf, 2]]


@pytest.mark.parametrize("compression", ["tiff_lzw", "jpeg", "group4", "packbits"])
def test_a_compressed_tiff_is_what_pillow_reads(file, compression):
    image = Image.fromarray(PIXELS > 4 if compression == "group4" else PIXELS)
    data = written(image.save, "TIFF", compression=compression)
    assert values(file(data)) == np.asarray(Image.open(io.BytesIO(data))).tolist()


def test_a_print_resolution_is_no_geometry(file):
    for kind in "PNG", "TIFF":
        data = written(Image.fromarray(PIXELS).save, kind, dpi=(300, 100))
        assert cuppers.read(file(data)).affine is None


@pytest.mark.parametrize(
    "options",
    [
        {"imagej": True, "resolution": (4, 2), "metadata": {"spacing": 3, "unit": "um"}},
        {
            "ome": True,
            "metadata": {"PhysicalSizeX": 0.25, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 3000}
            | {"PhysicalSizeZUnit": "nm"},
        },
    ],
    ids=["ImageJ", "OME"],
)
def test_a_microscopes_stack_has_voxel_sizes_frames_and_channels(file, options):
    stack = np.array([[VOLUME + 20 * t + c for c in range(2)] for t in range(3)]).swapaxes(1, 2)
    metadata = options["metadata"] | {"axes": "TZCYX"}
    path = file(tiff(stack, **options | {"metadata": metadata}))
    for given, message in ({}, "3 frames"), ({"frame": 3}, "no frame=3"), ({"frame": 0}, "2 chan"):
        with pytest.raises(InputError, match=message):
            cuppers.read(path, **given)
    grid = cuppers.read(path, frame=2, channel=1)
    assert grid.values.tolist() == (VOLUME + 41).tolist()
    assert grid.affine[:3].tolist() == [[0, 0, 0.25, 0], [0, 0.5, 0, 0], [3, 0, 0, 0]]


def test_time_is_no_axis_of_a_flat_film(file):
    pages = [Image.fromarray(page) for page in VOLUME]
    for data in (
        tiff(VOLUME, imagej=True, metadata={"axes": "TYX"}),
        written(pages[0].save, "PNG", save_all=True, append_images=pages[1:]),
    ):
        with pytest.raises(InputError, match="5 frames; choose one with frame"):
            cuppers.read(file(data))
        assert values(file(data), frame=3) == VOLUME[3].tolist()


def test_a_stack_without_a_depth_has_no_distances(file):
    metadata = {"axes": "ZYX", "PhysicalSizeX": 2, "PhysicalSizeY": 2}
    path = file(tiff(np.uint8(VOLUME > 4), ome=True, metadata=metadata))
    assert cuppers.read(path).affine is None
    with pytest.raises(InputError, match="pass spacing"):
        cuppers.read(path, from_mask=True)
    assert cuppers.read(path, from_mask=True, spacing=2).values.min() == -2


def test_a_geotiff_is_placed_by_its_corner(file):
    tags = [(33550, "d", 3, (10, 20, 0)), (33922, "d", 6, (0, 0, 0, 500, 900, 0))]
    tags.append((42112, "s", 0, '<GDALMetadata><Item role="scale">0.5</Item></GDALMetadata>'))
    grid = cuppers.read(file(tiff(PIXELS, extratags=tags)))
    assert grid.affine[:2].tolist() == [[0, 10, 505], [-20, 0, 890]]
    assert grid.values.tolist() == (PIXELS / 2).tolist()
    matrix = (10, 2, 0, 500, 0, -20, 0, 900, *[0] * 7, 1)
    grid = cuppers.read(file(tiff(PIXELS, extratags=[(34264, "d", 16, matrix)])))
    assert grid.affine[:2].tolist() == [[2, 10, 506], [-20, 0, 890]]


def test_the_entries_of_a_dipha_image_are_vertices(file):
    path = file(struct.pack("<6q4d", 8067171840, 1, 4, 2, 2, 2, 0, 1, 1, 0))
    assert samples.bars(cuppers.persistence(cuppers.read(path)))[0] == [(0, 1), (0, np.inf)]


@pytest.mark.parametrize(
    "data",
    [
        files.picture(np.random.default_rng(0).integers(9, size=(30, 30), dtype="u1"), "JPEG"),
        tiff(VOLUME, photometric="minisblack", metadata=None),
        tiff(VOLUME, photometric="minisblack", compression="lzw"),
        tiff(np.tile(PIXELS, (9, 9)), compression="jpeg"),
        tiff(VOLUME, imagej=True, metadata={"axes": "ZYX"}),
    ],
    ids=range(5),
)
def test_a_picture_that_is_cut_short_is_never_read_in_part(file, data):
    whole = values(file(data))
    for length in range(9, len(data), len(data) // 30):
        try:
            assert values(file(data[:length], "a.tif")) == whole  # it lost only tags that repeat
        except InputError as error:
            assert "a.tif: " in str(error)
