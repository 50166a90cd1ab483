"""A new pickle names public paths only, and holds named data."""

import io
import pickle

import pytest
from released.test_version_2 import FILES, PICKLES

PUBLIC = {"cuppers", "cuppers.errors", "cuppers.sklearn"}


class Strict(pickle.Unpickler):
    def find_class(self, module, name):
        assert module in PUBLIC or module.startswith("numpy"), (module, name)
        return super().find_class(module, name)


@pytest.mark.parametrize("name", PICKLES)
def test_a_new_pickle_names_no_path_that_could_move(name):
    it = pickle.loads(FILES[name])
    pickler = pickle.Pickler(file := io.BytesIO())
    pickler.dispatch_table = {}  # in which Dask, once imported, has its own way with errors
    pickler.dump(it)
    assert type(Strict(io.BytesIO(file.getvalue())).load()) is type(it)
