"""Volumes, with the geometry of their headers."""

import base64
import struct
import sys
import zlib

import ase
import h5py
import meshio
import mrcfile
import netCDF4
import nibabel
import nrrd
import numpy as np
import pydicom
import pytest
from ase.io.cube import write_cube
from files import VOLUME
from pydicom.dataset import Dataset, FileMetaDataset

import cuppers
from cuppers import Cubical, InputError
from cuppers._impl.formats.images.netcdf import netcdf
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import open_source

SKEW = np.array([[0, 2, 1, 10], [-3, 0, 0, 20], [0, 0, 4, 30], [0, 0, 0, 1.0]])
HOLLOW = np.pad(np.uint8([[[0]]]), 1, constant_values=1)


def check(path, values, affine, **options):
    grid = cuppers.read(path, **options)
    assert grid.values.tolist() == np.asarray(values).tolist()
    assert np.allclose(grid.affine, affine, 1e-5, 1e-5)


def check_cuts(path, spare=1):
    """All but the last `spare` bytes are needed."""
    data = path.read_bytes()
    for length in (*range(9, len(data) - spare, len(data) // 12), len(data) - spare):
        path.write_bytes(data[:length])
        with pytest.raises(InputError, match=path.name):
            cuppers.read(path)


def write_mrc(path, data, **fields):
    with mrcfile.new(path, data, overwrite=True) as file:
        for name, value in fields.items():
            setattr(file if name == "voxel_size" else file.header, name, value)
    return path


def test_distances_are_in_the_files_units(tmp_path):
    nibabel.save(nibabel.Nifti1Image(HOLLOW, np.diag([2, 2, 2, 1])), nifti := tmp_path / "a.nii.gz")
    for path in nifti, write_mrc(tmp_path / "a.mrc", HOLLOW, voxel_size=2):
        for spacing, size in (None, 2), ("5", 5), ([5, 5, 5], 5):
            grid = cuppers.read(path, from_mask=True, spacing=spacing)
            assert np.asarray(cuppers.persistence(grid).ordinary(2)).tolist() == [[-size, size]]


@pytest.mark.parametrize("kind", [nibabel.Nifti1Image, nibabel.Nifti2Image])
def test_nifti(tmp_path, kind):
    image = kind(np.stack([VOLUME, VOLUME + 1], axis=3), SKEW)
    image.header.set_slope_inter(0.5, 10)
    nibabel.save(image, path := tmp_path / "a.nii")
    with pytest.raises(InputError, match="2 frames; choose one with frame"):
        cuppers.read(path)
    check(path, VOLUME / 2 + 10.5, SKEW, frame=1)
    longer = SKEW @ np.diag([2, 1, 1 / 17**0.5, 1])
    check(path, VOLUME / 2 + 10, longer, frame=0, spacing="6,2,1")
    nibabel.save(kind(VOLUME[..., :1], SKEW), path)
    check(path, VOLUME[..., 0], [[0, 2, 10], [-3, 0, 20], [0, 0, 1]])
    nibabel.save(kind(np.uint8(VOLUME > 4), SKEW), path)
    check(path, Cubical.from_mask(VOLUME > 4, affine=SKEW).values, SKEW, from_mask=True)
    check_cuts(path)


def test_the_export_of_a_map_overlays_it(tmp_path):
    ring = np.float32([[[0, 0, 0], [0, 1, 0], [0, 0, 0]]])
    path = write_mrc(tmp_path / "a.mrc", ring, voxel_size=10, origin=(100, 200, 300))
    cuppers.export(cuppers.persistence(cuppers.read(path)), out := tmp_path / "a.vtk")
    points = cuppers.read(out).points
    assert set(points[:, 0]) == {105, 115} and set(points[:, 1]) == {205, 215}


def test_a_map_has_its_own_order_of_axes_and_a_skew_cell(tmp_path):
    fields = {"mapc": 3, "mapr": 1, "maps": 2, "mx": 6, "my": 5, "mz": 2, "nystart": -4}
    path = write_mrc(tmp_path / "a.map", VOLUME, cella=(12, 10, 6), cellb=(90, 90, 120), **fields)
    check(path, VOLUME, [[-1, 2, 0, -8], [3**0.5, 0, 0, 0], [0, 0, 3, 0], [0, 0, 0, 1]])


def test_a_periodic_map_is_cropped_to_its_cell(tmp_path):
    path = write_mrc(tmp_path / "a.mrc", np.float32([[[0, 5, 0, 5]]]), mx=2)
    assert cuppers.read(path, periodic="2").values.tolist() == [[[0, 5]]]
    assert cuppers.read(path).shape == (1, 1, 4)
    with pytest.raises(InputError, match="its unit cell has 8"):
        cuppers.read(write_mrc(path, np.float32([[[0, 5, 0, 5]]]), mx=8), periodic="all")


def test_a_published_map_repeats_with_its_cell(data):
    grid = cuppers.read(data / "images" / "EMD-3001.map", periodic="all")
    assert grid.shape == (12, 40, 72)
    lengths = np.linalg.norm(grid.affine[:3, :3], axis=0) * grid.shape
    assert lengths == pytest.approx([4.71, 17.93, 33.03])


@pytest.mark.parametrize(
    ("stamp", "flags", "value"), [(1146047817, 0, 200), (1146047817, 1, -56), (0, 0, -56)]
)
def test_imods_bytes_are_unsigned(tmp_path, stamp, flags, value):
    data = write_mrc(path := tmp_path / "a.mrc", np.int8([[[10, -56, 20]]])).read_bytes()
    path.write_bytes(data[:152] + struct.pack("=2i", stamp, flags) + data[160:])
    assert cuppers.read(path).values.tolist() == [[[10, value, 20]]]


@pytest.mark.parametrize("encoding", ["raw", "gzip", "bzip2", "ascii"])
@pytest.mark.parametrize("name", ["a.nrrd", "a.nhdr"])
def test_nrrd(tmp_path, encoding, name):
    header = {"space": "LPS", "space directions": SKEW[:3, :3].T, "space origin": SKEW[:3, 3]}
    nrrd.write(str(path := tmp_path / name), np.int16(VOLUME), header | {"encoding": encoding})
    check(path, VOLUME, SKEW)
    if name == "a.nrrd":
        check_cuts(path, 3)


def test_the_other_axes_of_nrrd(tmp_path):
    path, series = str(tmp_path / "a.nrrd"), np.stack([VOLUME, VOLUME + 1])
    directions = np.vstack([[np.nan] * 3, SKEW[:3, :3].T])
    header = {"space": "LPS", "space directions": directions, "space origin": SKEW[:3, 3]}
    for kind, option in ("time", "frame"), ("vector", "channel"):
        nrrd.write(path, series, header | {"kinds": [kind, *["domain"] * 3]})
        with pytest.raises(InputError, match=option):
            cuppers.read(path)
        check(path, VOLUME + 1, SKEW, **{option: 1})
    nrrd.write(path, VOLUME, {"spacings": [1, 2, 3]})
    check(path, VOLUME, np.diag([1, 2, 3, 1]))


def test_a_detached_header_names_only_a_file_beside_it(tmp_path):
    (tmp_path / "private").write_bytes(b"abcd")
    (path := tmp_path / "inner" / "a.nhdr").parent.mkdir()
    for name in "../private", tmp_path / "private", "absent":
        fields = "type: uchar\ndimension: 2\nsizes: 2 2\nencoding: raw"
        path.write_text(f"NRRD0004\n{fields}\ndata file: {name}\n")
        with pytest.raises(InputError, match="beside"):
            cuppers.read(path)


def test_a_cube_file(tmp_path):
    atoms = ase.Atoms("H2", [[0, 0, 0], [1, 0, 0]], cell=(SKEW[:3, :3] * VOLUME.shape).T)
    with open(path := tmp_path / "a.cube", "w") as file:
        write_cube(file, atoms, VOLUME - 4.0, origin=SKEW[:3, 3])
    check(path, VOLUME - 4.0, SKEW)
    check_cuts(path)
    head = "a\nb\n-1 0 0 0\n-1 1 0 0\n1 0 2 0\n2 0 0 3\n1 1 0 0 0\n2 7 8\n"
    path.write_text(head + "1.0E+00 2.0D+00\n3.0E+00 4.0-100\n")
    check(path, [[[2, 4e-100]]], np.diag([1, 2, 3, 1]), channel=1)


def write_slice(path, pixels, **fields):
    file = Dataset()
    file.file_meta = FileMetaDataset()
    file.SOPClassUID, file.SeriesInstanceUID = pydicom.uid.CTImageStorage, "1.2.3"
    file.set_pixel_data(np.int16(pixels), "MONOCHROME2", 16)
    file.update(fields)
    file.save_as(path, enforce_file_format=True)


SLICE = {"PixelSpacing": [2, 3], "ImageOrientationPatient": [0, 1, 0, 0, 0, -1]}
SLICE |= {"RescaleSlope": 2, "RescaleIntercept": -1000}
SAGITTAL = np.array([[-4, 0, 0, 7], [0, 0, 3, 8], [0, -2, 0, 9], [0, 0, 0, 1]])


@pytest.mark.parametrize("tilt", [0, 1])
def test_a_folder_of_slices_is_ordered_by_their_positions(tmp_path, tilt):
    (tmp_path / "notes.txt").write_text("no slice")
    for k, name in enumerate("caebd"):
        place = [7 - 4 * k, 8 + tilt * k, 9]
        write_slice(tmp_path / name, VOLUME[k], ImagePositionPatient=place, **SLICE)
    affine = SAGITTAL.copy()
    affine[1, 0] = tilt
    check(tmp_path, 2.0 * VOLUME - 1000, affine)
    check(tmp_path / "c", 2.0 * VOLUME[0] - 1000, [[0, 3, 8], [-2, 0, 9], [0, 0, 1]])

    write_slice(tmp_path / "scout", VOLUME[0], SeriesInstanceUID="1.2.4", SeriesNumber=9)
    with pytest.raises(InputError, match="2 series; choose with name"):
        cuppers.read(tmp_path)
    assert cuppers.read(tmp_path, name=9).shape == (6, 2)
    (tmp_path / "scout").unlink()

    data = (tmp_path / "e").read_bytes()
    for length in range(132, len(data), 23):
        (tmp_path / "e").write_bytes(data[:length])
        with pytest.raises(InputError, match="slice 'e' is damaged"):
            cuppers.read(tmp_path)
    (tmp_path / "e").unlink()
    with pytest.raises(InputError, match="some may be missing"):
        cuppers.read(tmp_path)
    assert cuppers.read(tmp_path, spacing=1).shape == (4, 6, 2)


def test_the_frames_of_one_dicom_file_are_slices_or_moments(tmp_path):
    def group(**sequences):
        found = Dataset()
        for name, fields in sequences.items():
            (item := Dataset()).update(fields)
            setattr(found, f"{name}Sequence", [item])
        return found

    write_slice(path := tmp_path / "a.dcm", VOLUME, PixelPaddingValue=0)
    with pytest.raises(InputError, match="5 frames"):
        cuppers.read(path)
    check(path, np.where(VOLUME[1], VOLUME[1], np.inf), np.eye(3)[[1, 0, 2]], frame=1)
    write_slice(
        path,
        VOLUME,
        SharedFunctionalGroupsSequence=[group(PixelMeasures=SLICE)],
        PerFrameFunctionalGroupsSequence=[
            group(PlanePosition={"ImagePositionPatient": [7 - 4 * k, 8, 9]}) for k in range(5)
        ],
    )
    check(path, 2.0 * VOLUME - 1000, SAGITTAL)


# Of VOLUME, whose last axis is x.
PLACED = [[0, 0, 1, 7], [0, 2, 0, 8], [3, 0, 0, 9], [0, 0, 0, 1]]


@pytest.mark.parametrize("layout", ["ASCII", "BINARY"])
def test_a_legacy_vtk_volume_lies_where_meshio_puts_it(tmp_path, layout):
    head = f"# vtk DataFile Version 3.0\na\n{layout}\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 6 5\n"
    head += "ORIGIN 7 8 9\nSPACING 1 2 3\nPOINT_DATA 60\nSCALARS v float 1\nLOOKUP_TABLE default\n"
    text = " ".join(map(str, VOLUME.ravel())).encode()
    body = text if layout == "ASCII" else VOLUME.astype(">f4").tobytes()
    (path := tmp_path / "a.vtk").write_bytes(head.encode() + body + b"\n")
    mesh = meshio.read(path)
    assert np.array_equal(
        nibabel.affines.apply_affine(PLACED, np.argwhere(VOLUME >= 0)), mesh.points
    )
    check(path, mesh.point_data["v"].reshape(VOLUME.shape), PLACED)
    check_cuts(path, 4)


@pytest.mark.parametrize("is_packed", [False, True])
@pytest.mark.parametrize("layout", ["ascii", "binary", "raw", "base64"])
def test_vtk_image_data(tmp_path, layout, is_packed):
    data = VOLUME.astype("<i2").tobytes()
    blocks = [zlib.compress(data[:100]), zlib.compress(data[100:])] if is_packed else [data]
    counts = np.uint32([2, 100, 20] * is_packed + [*map(len, blocks)]).tobytes()
    coded = base64.b64encode(counts) + base64.b64encode(b"".join(blocks))
    inline = {"ascii": " ".join(map(str, VOLUME.ravel())), "binary": coded.decode()}
    compressor = ' compressor="vtkZLibDataCompressor"' * is_packed
    text = (
        f'<VTKFile type="ImageData" byte_order="LittleEndian"{compressor}>'
        '<ImageData Origin="5.5 7 7.5" Spacing="1 2 3"><Piece Extent="1 3 0 6 0 5"><CellData>'
        f'<DataArray type="Int16" format="{layout if layout in inline else "appended"}" offset="0">'
        f"{inline.get(layout, '')}</DataArray></CellData></Piece></ImageData>"
    ).encode()
    if layout not in inline:
        appended = coded if layout == "base64" else counts + b"".join(blocks)
        text += b'<AppendedData encoding="%s">\n _%s\n</AppendedData>' % (layout.encode(), appended)
    (path := tmp_path / "a.vti").write_bytes(text + b"</VTKFile>")
    check(path, VOLUME, PLACED)
    check_cuts(path, 30)


def test_packed_numbers_in_hdf5(tmp_path):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        file["v"] = np.int16([[[2, -1, 4]]])
        file["v"].attrs.update(scale_factor=0.5, add_offset=10, _FillValue=-1)
    assert cuppers.read(path).values.tolist() == [[[11, np.inf, 12]]]


@pytest.mark.parametrize("version", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_netcdf(tmp_path, version):
    rulers = {"time": [0, 1], "z": 9 + 3 * np.arange(5), "y": 8 + 2 * np.arange(6), "x": [7, 8]}
    with netCDF4.Dataset(path := tmp_path / "a.data", "w", format=version) as file:
        for name, places in rulers.items():
            file.createDimension(name, len(places))
            file.createVariable(name, "f4", name)[:] = places
        variable = file.createVariable("v", "i2", tuple(rulers), fill_value=-1)
        variable.setncatts({"scale_factor": 0.5, "add_offset": 10.0})
        variable[:] = np.ma.masked_equal([VOLUME + 30.0, VOLUME + 20.0], 20)
    check(path, np.where(VOLUME, VOLUME + 20, np.inf), PLACED, frame=1)
    with pytest.raises(InputError, match="2 frames"):
        netcdf(open_source(path), Reading())  # here, since a process of its own is slow to start
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="cut short"):
        netcdf(open_source(path), Reading(frame=1))


def test_months_and_bands_of_netcdf_are_no_space(tmp_path):
    values = np.arange(48.0).reshape(2, 2, 2, 2, 3)
    with netCDF4.Dataset(path := tmp_path / "a.nc", "w") as file:
        names = "year", "month", "band", "y", "x"
        for name, length in zip(names, values.shape, strict=True):
            file.createDimension(name, length)
        file.createVariable("v", "f8", names)[:] = values
    with pytest.raises(InputError, match="4 frames"):
        netcdf(open_source(path), Reading())
    assert np.array_equal(cuppers.read(path, frame=2, channel=1).values, values[1, 0, 1])


@pytest.mark.parametrize(("start", "end"), [("", "\r"), ("", "\r\n"), ("\ufeff", "\n")])
def test_volumes_in_text_have_any_line_ends(file, start, end):
    cube = "a\nb\n1 0 0 0\n1 1 0 0\n2 0 1 0\n2 0 0 1\n1 1 0 0 0\n1 2\n3 4\n"
    vtk = "# vtk DataFile Version 3.0\na\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 1\n"
    vtk += "POINT_DATA 4\nSCALARS v float\nLOOKUP_TABLE default\n1 2 3 4\n"
    for name, text in ("a.cube", cube), ("a.vtk", vtk):
        path = file(start + text.replace("\n", end), name)
        assert cuppers.read(path).values.ravel().tolist() == [1, 2, 3, 4]


def test_a_flat_netcdf_variable_is_a_map_or_a_table(tmp_path):
    with netCDF4.Dataset(path := tmp_path / "a.nc", "w") as file:
        for name in "lat", "lon", "sample":
            file.createDimension(name, 2)
        file.createVariable("land", "u1", ("lat", "lon"))[:] = 255 * np.eye(2)
        file.createVariable("points", "f8", ("sample", "lon"))[:] = np.eye(2)
    assert netcdf(open_source(path), Reading(name="land")).data.tolist() == [[255, 0], [0, 255]]
    assert netcdf(open_source(path), Reading(name="points")).tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize(("library", "data"), [("nrrd", b"NRRD0004"), ("pydicom", b"DICM" * 33)])
def test_a_missing_library_says_how_to_install_it(file, monkeypatch, library, data):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ImportError, match=r"pip install .*\[images\]"):
        cuppers.read(file(data))
