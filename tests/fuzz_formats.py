"""A seeded fuzzer: damaged files give a result, `InputError` or `TooLargeError`, and nothing else.

The tests run each family briefly. For longer:  python tests/fuzz_formats.py --seconds 600 tables
"""

import argparse
import gzip
import io
import random
import re
import struct
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import files
import numpy as np
from files import written
from meshes import SEEDS
from samples import Q
from scipy import sparse

import cuppers
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.series import read_series

TOKENS = [
    token.encode()
    for token in (
        *"\n\r\t ,;|\"'#%[](){}=:\\/.-_\0\ufeff\xa0²٣−",
        *("", "\n\n", ",,", "0", "1", "2", "3", "-1", "1.5", "1,5", "1,234", "1e308", "-1e308"),
        *("1e999", "1e-999", "nan", "inf", "-inf", "NA", "#N/A", "null", "true", "x", "id", ".."),
        *("1000000000000", str(2**63), str(2**64), "9" * 5000, "[" * 3000, "[]", "{}", '""'),
        *("sep=;\n", "OFF", "nOFF", "v", "f", "l"),
    )
]
WORDS = [struct.pack("<q", word) for word in (0, 1, -1, 7, 10**12, 2**62)]
TABLE_OPTIONS = {
    "columns": ["x,y", "1", "2-", "3,1", "1-3", "9"],
    "header": [True, False],
    "decimal": [".", ","],
    "transpose": [True],
    "correlation": [True],
    "comments": [True, False],
    "encoding": ["utf-16", "cp1252"],
}


def encoded(texts):
    return [text.encode() for text in texts.values()]


def families():
    """For each family, its sound files and the options to try on them."""
    geometry = ["point-cloud", "distance", "lower-distance", "upper-distance", "sparse"]
    layouts = (sparse.coo_array, sparse.csr_array, sparse.bsr_array, sparse.dia_array)
    tables = [
        b"x,y,z\n0.5,1.25,3\n1.5,-2.25,4\n2.5,0.125,7\n3.5,1.0,9\n",
        b",0,1\n0,0.5,1.5\n1,2.5,0.25\n2,0.1,0.7\n3,4.0,2.0\n",
        b'A title\n\n"x";"y"\n"a";0,5;1.234,5\n"b";2,5;3\n"c";1;7,25\n',
        b"# x y\n1e-3 2.5\n\n0.5 4 # a remark\n7.5 8\n",
        b"0 1 5 4\n1 0 2 6\n5 2 0 3\n4 6 3 0\n",
        b",a,b,c\na,0,,\nb,1,0,\nc,5,2,0\n",
        b"\n1,\n5,2,\n4,6,3,\n",
        b",1,5,4\n,,2,6\n,,,3\n",
        b"1,5,4,2,6,3",
        b",Unnamed: 0,id,x\n-,-,-,-\n0,0,7,0.5\n1,1,3,1.5\n2,2,9,2.5\n3,3,4,0.1\n",
        b"0 1 5\n1 0 5\n1 3 7.5\n",
        b"name,x,label\na,0.5 mm,1\n#b,1 200.5 mm,2\nc,2.5 mm,1\nd,1 mm,1\ntotal,1204.5 mm,5\n",
        b"t\tlevel\r\n0\t1.5\r\n1\t\r\n2\tNA\r\n3\t2.5\r\n",
    ]
    complexes = [
        b"0 1 2 0.5\n0 1 0.25\n1 2 3 1.5\n",
        b"0 0 0\n0 1 0\n0 2 0.5\n1 0 1 1\n1 1 2 1\n1 0 2 1.5\n2 0 1 2 2\n",
        b"2\n1 0 0 1 0 1\n2 0 0 1 0 0 1 2\n",
        b"0 1 2\n1 2 3\n3 4\n",
        b"from,to,value\na,b,0.5\nb,c,1\n",
        b"## 4 vertices\nfacets:=[[1,2,3],\n[2,3,4],[ 1 .. 3 ]];\n",
        b"m_#1=[[1,2,3],[1,2,4]]\n\nm_#2=[[1,2],\n  [2,3]]\n",
        b"SimplicialComplex([('a', 'b'), ('b', 'c')])",
        b'{"_type": "topaz::SimplicialComplex", "FACETS": [[0, 1, 2], [1, 3], {"cols": 4}]}',
        b"([0], 0.0)\n([1], 0.5)\n[0, 1] -> 1e1\n",
        b"[[0.5, 1], [2, 3.5], [1, 1]]",
    ]
    meshes = [
        b"OFF\n# a square\n5 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n2 2 2\n4 0 1 2 3\n3 2 3 4 9 9 9\n",
        b"nOFF\n4 4 1 0\n0 0 0 0\n1 0 0 0\n0 1 0 0\n0 0 1 1\n4 0 1 2 3\n",
        b"COFF 3 0 0\n0 0 0 1 1 1 1\n1 0 0 1 1 1 1\n0 1 0 1 1 1 1\n",
        b"o a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\nvn 0 0 1\nf 1//1 2//1 3//1\n"
        b"f -1 -2 \\\n-3 -4\nl 1 2 4\n",
    ]
    binary = [
        written(np.save, Q),
        written(np.save, np.arange(6, dtype=">i2")),
        written(np.savez, points=Q[:3], other=Q),
        *(written(sparse.save_npz, layout(Q), compressed=False) for layout in layouts),
        written(sparse.save_npz, sparse.csc_array(Q)),
        struct.pack("<3q", 8067171840, 7, 4) + Q.tobytes(),
        Q[np.tril_indices(4, -1)].astype("<f4").tobytes(),
        gzip.compress(tables[0], mtime=0),
    ]
    saved = Path(__file__).parent / "formats" / "version_1.json"
    return {
        "tables": (tables, {"format": geometry, **TABLE_OPTIONS}),
        "complexes": (
            complexes,
            {
                "format": ["simplices", "simplex-tree", "perseus", "facets"],
                "name": ["m_#1", "FACETS"],
                **TABLE_OPTIONS,
            },
        ),
        "meshes": (meshes, {"format": ["off", "obj", "point-cloud"], "coordinate": ["z", 4]}),
        "binary-meshes": (list(SEEDS.values()), {"format": ["ply", "stl", "vtk", "point-cloud"]}),
        "graphs": (
            encoded(files.GRAPHS),
            {
                **TABLE_OPTIONS,
                "format": ["graph"],
                "named_vertices": [True],
                "case_sensitive": [False],
            },
        ),
        "molecules": (encoded(files.MOLECULES), {"format": ["xyz", "pdb"], "period": ["cell"]}),
        "containers": (
            [
                *files.CONTAINERS_OF_POINTS.values(),
                *files.CONTAINERS_OF_DISTANCES.values(),
                files.WAV,
            ],
            {"name": ["points"], "transpose": [True]},
        ),
        "images": (
            [data for name, (data, _) in files.IMAGES.items() if not name.startswith("volume")],
            {"filtration": ["cubical"], "from_mask": [True]},
        ),
        "binary": (binary, {"format": ["binary", "dipha", *geometry], "name": ["points"]}),
        "saved": ([saved.read_bytes(), saved.with_name("version_2.json").read_bytes()], {}),
    }


def damaged(data, rng):
    """`data` after a few random edits, to bytes, words and lines."""
    if data.startswith(b"PK") and rng.random() < 0.7:
        return damaged_member(data, rng)
    for _ in range(rng.choice((1, 1, 1, 2, 3, 6))):
        at, edit = rng.randrange(len(data) + 1), rng.randrange(9)
        if edit == 0:
            data = data[:at] + rng.choice(TOKENS) + data[at:]
        elif edit == 1:
            data = data[:at] + data[at + rng.choice((1, 1, 2, 8, len(data))) :]
        elif edit == 2:
            new = rng.choice([rng.randbytes(1), rng.choice(WORDS)])
            data = data[:at] + new + data[at + len(new) :]
        elif edit <= 5 and (words := list(re.finditer(rb"[\w.]+", data))):
            word = rng.choice(words)
            new = rng.choice([rng.choice(TOKENS), rng.choice(words)[0]])
            data = data[: word.start()] + new + data[word.end() :]
        elif edit == 6:
            data = data.replace(rng.choice([b",", b" ", b".", b"\n", b"0"]), rng.choice(TOKENS)[:9])
        else:
            lines = data.split(b"\n")
            at = rng.randrange(len(lines))
            lines[at : at + rng.randrange(3)] = rng.choices(lines, k=rng.randrange(3))
            data = b"\n".join(lines)
    return data


def damaged_member(data, rng):
    """Damage inside a sound archive, which its checksums would otherwise hide."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        victim = rng.choice(old.namelist())
        for name in old.namelist():
            member = old.read(name)
            if name == victim and rng.random() < 0.5:
                at = rng.randrange(min(128, len(member) - 1), len(member))
                member = member[:at] + rng.randbytes(1) + member[at + 1 :]
            elif name == victim:
                member = damaged(old.read(rng.choice([name, *old.namelist()])), rng)
            new.writestr(zipfile.ZipInfo(name), member)
    return file.getvalue()


def attempt(family, path, options):
    if family == "saved":
        result = cuppers.load(path)
        repr(result), result.ordinary()
        with suppress(cuppers.NotComputedError):
            result.partitions(), result.cup_length_diagram()
            [(bar.factors, bar.birth_cell) for bar in result.cup()]
    elif options.pop("series", False):
        str(read_series(path, Reading(**options)))
    else:
        cuppers.read(path, **options)


def fuzz(family, seed, folder):
    """Yield, for one damaged file after another, whether it was read, and any report of a fault."""
    rng, (seeds, choices) = random.Random(f"{family} {seed}"), families()[family]
    while True:
        data = damaged(rng.choice(seeds), rng)
        options = {
            name: rng.choice(values)
            for name, values in choices.items()
            if rng.random() < (0.5 if name == "format" else 0.1)
        }
        if family == "tables" and rng.random() < 0.15:
            options.update(series=True, format=None)
        (path := Path(folder) / "input").write_bytes(data)
        was_read, report = False, None
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", UserWarning)
            try:
                attempt(family, path, dict(options))
                was_read = True
            except (cuppers.InputError, cuppers.TooLargeError):
                pass
            except Exception:
                report = f"{data[:600]!r} {options}\n{traceback.format_exc(-2)}"
        yield was_read, report


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", nargs="+", choices=list(families()))
    parser.add_argument("--seconds", type=float, default=10, help="for each family")
    parser.add_argument("--seed", type=int, default=1)
    arguments, failed = parser.parse_args(), False
    for family in arguments.family:
        start, cpu, seen, count = time.monotonic(), time.process_time(), set(), 0
        with tempfile.TemporaryDirectory() as folder:
            reports = fuzz(family, arguments.seed, folder)
            while time.monotonic() - start < arguments.seconds:
                count += 1
                if (report := next(reports)[1]) and (
                    place := report.split("File")[-1][:90]
                ) not in seen:
                    seen.add(place)
                    print(report, flush=True)
        print(
            f"{family}: {count:,} files in {time.monotonic() - start:.0f} s "
            f"({time.process_time() - cpu:.0f} s of CPU), {len(seen)} kinds of failure",
            flush=True,
        )
        failed |= bool(seen)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
