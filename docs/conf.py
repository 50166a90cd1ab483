"""The manual as a site: sphinx-build -W docs build/site

Add `-D plot_gallery=0` to leave the gallery's scripts unrun.
"""

import re

from sphinx_gallery.sorting import ExplicitOrder

import cuppers

project = "cuppers"
release = cuppers.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
templates_path = ["templates"]
exclude_patterns = ["templates"]
default_role = "code"
highlight_language = "none"
myst_heading_anchors = 3
smartquotes = False  # they would change the strings and flags that docstrings quote

autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False

_EXAMPLES = [
    "torus_or_sphere",
    "name_a_recording",
    "two_frequencies",
    "voids_of_a_volume",
    "linked_rings",
    "pores_of_a_crystal",
    "loops_of_a_mesh",
    "classify_tori",
    "classify_digits",
    "grow_torus",
    "keep_a_torus",
]
sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "ignore_pattern": r"make_clouds\.py$",
    "within_subsection_order": ExplicitOrder([f"{name}.py" for name in _EXAMPLES]),
    "download_all_examples": False,
    "write_computation_times": False,
    "abort_on_example_error": True,
}

html_theme = "furo"
html_title = f"cuppers {release}"
html_show_copyright = False
html_copy_source = False


def _link_to_the_gallery(app, name, source):
    """A page links to a script, which works in the repository. The site links to its picture."""
    source[0] = re.sub(r"\]\(\.\./examples/(\w+)\.py\)", r"](gallery/\1.rst)", source[0])


def setup(app):
    app.connect("source-read", _link_to_the_gallery)
