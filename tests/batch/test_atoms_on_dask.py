"""Crystals and the frames of trajectories travel to the workers of a cluster."""

import json

import pytest
from click.testing import CliRunner

from cuppers.cli import main

ase = pytest.importorskip("ase")
ase_io = pytest.importorskip("ase.io")


def test_pores_and_frames_run_on_a_cluster(client, tmp_path):
    cubes = [ase.Atoms("C", cell=[side] * 3, pbc=True) for side in (5, 6)]
    for number, cube in enumerate(cubes):
        cube.write(tmp_path / f"{number}.cif")
    ase_io.write(tmp_path / "md.xyz", cubes)

    def lines(*arguments):
        result = CliRunner().invoke(
            main, [*map(str, arguments), "--json", "--scheduler", client.scheduler.address]
        )
        return list(map(json.loads, result.stdout.splitlines()))

    cavities = [row["largest_cavity"] for row in lines("pores", tmp_path)]
    assert cavities == pytest.approx([5 * 3**0.5 - 3.4, 6 * 3**0.5 - 3.4], abs=1e-5)
    assert [each["frame"] for each in lines("run", tmp_path / "md.xyz", "--frames", "all")] == [
        0,
        1,
    ]
