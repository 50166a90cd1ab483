"""Images and volumes: values on a grid."""

from cuppers._impl.formats.images import pictures
from cuppers._impl.formats.options import Format

FORMATS = (
    Format("an image", pictures.picture, magic=rb"\x89PNG|\xff\xd8\xff"),
    Format("a TIFF image", pictures.tiff, magic=rb"II[*+]\0|MM\0[*+]"),
    Format("a NIfTI image", pictures.nifti, magic=rb"(?s).{344}n\+1\0|.{4}n\+2\0"),
    Format(
        "an MRC volume",
        pictures.mrc,
        name="mrc",
        magic=rb"(?s)(?=.{0,15}\0).{208}MAP[ \0]",
        files=r"\.mrc$",
    ),
)
