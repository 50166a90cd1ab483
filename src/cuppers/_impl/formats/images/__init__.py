"""Images and volumes: values on a grid."""

from cuppers._impl.formats.images import dicom, pictures, volumes, vtk
from cuppers._impl.formats.options import FRAME, NAME, Format

_MRC = rb"(?s)(?=.{0,15}\0).{208}MAP[ \0]"
FORMATS = (
    # First, since its preamble may be that of a TIFF.
    Format(
        "a DICOM image",
        dicom.dicom,
        (NAME, FRAME),
        magic=rb"(?s).{128}DICM",
        files=r"\.dcm$",
        folder=dicom.has_slices,
    ),
    Format("an image", pictures.picture, (FRAME,), magic=b"|".join(pictures.PICTURES.values())),
    Format("a TIFF image", pictures.tiff, (FRAME,), magic=rb"II[*+]\0|MM\0[*+]"),
    Format(
        "a NIfTI image",
        volumes.nifti,
        (FRAME,),
        magic=rb"(?s).{344}n\+1\0|.{4}n\+2\0",
        files=r"\.nii$",
    ),
    Format("an MRC volume", volumes.mrc, (FRAME,), "mrc", _MRC, files=r"\.(mrc|ccp4)$"),
    Format("an NRRD image", volumes.nrrd, (FRAME,), magic=rb"NRRD000"),
    Format("a cube file", volumes.cube, name="cube", files=r"\.cube?$"),
    Format("a VTK volume", vtk.legacy, (NAME,), magic=vtk.LEGACY),
    Format("a VTK volume", vtk.xml, (NAME,), magic=vtk.XML, files=r"\.vti$"),
)
