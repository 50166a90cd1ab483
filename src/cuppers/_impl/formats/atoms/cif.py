"""CIF files, through gemmi: a crystal's cell filled by its symmetries, or a macromolecule."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuppers._impl.filtrations.atoms import Atoms
from cuppers._impl.formats.atoms import symmetry
from cuppers._impl.formats.atoms.labels import kinds_of_names
from cuppers._impl.formats.atoms.pdb import Site, molecule
from cuppers._impl.formats.atoms.splitting import Lines
from cuppers._impl.formats.atoms.structure import Frame, Structure
from cuppers._impl.formats.options import Reading
from cuppers._impl.formats.source import Source
from cuppers._impl.support.arrays import Values
from cuppers._impl.support.extras import need
from cuppers._impl.support.wording import counted, printable, quoted
from cuppers.errors import InputError

_READ = r"_(?:cell.(?:length|angle)|symmetry|space_group|atom_site)"
# Published files break the rules in their titles and citations, which say nothing of the atoms.
_UNREAD = re.compile(
    rf"(?im)^[ \t]*(?!{_READ})_\S+[ \t]+[^\s_#].*"
    rf"|^[ \t]*loop_\s+(?:(?!{_READ})_\S+\s+)++(?!_)(?:(?!data_).*\n)+?(?=[ \t]*(?:_|loop_))"
)
_UNQUOTED_GROUP = re.compile(r"(?im)^([ \t]*_\S*space_group\S*[ \t]+)([-\w][-\w/:()* ]*?)[ \t]*$")
_OF_SITES = re.compile("_atom_site_(label|type|fract|cartn|occupancy|calc|disorder|auth|pdbx)")
_CELL = ("length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma")


class _Block:
    """A block's values as text, by tags in the spelling of either dictionary, and in any case."""

    def __init__(self, block: Any) -> None:
        unquoted = need("gemmi", "molecules").cif.as_string
        tags = [tag for item in block for tag in (item.loop.tags if item.loop else ())]
        tags += [item.pair[0] for item in block if item.pair]
        self._columns = {
            tag.lower().replace(".", "_"): [
                unquoted(each).strip() for each in block.find_values(tag)
            ]
            for tag in tags
            if re.match(f"(?i){_READ}", tag)
        }
        if len({len(self._columns[tag]) for tag in filter(_OF_SITES.match, self._columns)}) > 1:
            raise InputError("the columns of its atoms are of unequal lengths")

    def texts(self, *tags: str) -> list[str]:
        """The column of the first tag that has one. A value that is not known is empty."""
        return next((self._columns[tag] for tag in tags if any(self._columns.get(tag, ()))), [])

    def text(self, *tags: str) -> str:
        return next(iter(self.texts(*tags)), "")

    def numbers(self, tag: str, default: float | None = None) -> Values:
        """The numbers of a column, without the uncertainties that follow them in brackets."""
        texts, number = self._columns.get(tag, []), need("gemmi", "molecules").cif.as_number
        if not texts and default is None:
            raise InputError(f"it gives no {tag}")
        numbers = np.array([number(text) if text else default for text in texts], float)
        if (bad := np.isnan(numbers)).any():
            row = int(bad.argmax())
            raise InputError(f"value {row + 1:,} of {tag}, {quoted(texts[row])}, is not a number")
        return numbers

    def places(self, stem: str) -> Values:
        return np.column_stack([self.numbers(f"_atom_site_{stem}_{axis}") for axis in "xyz"])

    def cell(self) -> list[float] | None:
        """Its lengths and angles. The dictionary makes an angle that is not given a right angle."""
        if not any(self.texts(f"_cell_{tag}") for tag in _CELL):
            return None
        columns = [self.numbers(f"_cell_{tag}", 90 if "angle" in tag else None) for tag in _CELL]
        return [float(next(iter(column), 90)) for column in columns]

    def operators(self, numbers: list[float]) -> Values:
        if listed := self.texts("_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz"):
            # An operator that has spaces and no quotes arrives in pieces, cut at its commas.
            whole = " ".join(each.replace(" ", "") for each in listed).replace(", ", ",")
            return symmetry.listed_operators(whole.split())
        name = self.text(
            "_space_group_name_h-m_alt",
            "_symmetry_space_group_name_h-m",
            "_space_group_it_number",
            "_symmetry_int_tables_number",
        )
        hall = self.text("_space_group_name_hall", "_symmetry_space_group_name_hall")
        return symmetry.named_operators(name or "P 1", numbers, hall)


def cif_frames(source: Source, reading: Reading) -> Iterator[Frame]:
    """The crystal, or the models, of the chosen one among the blocks that have atoms."""
    text = "".join(Lines(source.each_line()))
    text = re.sub(r"(?im)^data_(.*)", lambda found: "data_" + "_".join(found[1].split()), text)
    text = _UNREAD.sub(lambda found: "\n" * found[0].count("\n"), text)
    text = _UNQUOTED_GROUP.sub(r"\1'\2'", text)
    try:
        document = need("gemmi", "molecules").cif.read_string(text)
    except (ValueError, RuntimeError) as error:
        cause = re.sub(r"^\w+:(\d+)\S*", r"line \1:", " ".join(str(error).split()))
        raise InputError(
            f"the CIF file is damaged or cut short ({printable(cause[:200])})"
        ) from None
    blocks = {block.name: _Block(block) for block in document}
    places = "_atom_site_fract_x", "_atom_site_cartn_x"
    if not (blocks := {name: block for name, block in blocks.items() if block.texts(*places)}):
        raise InputError("it holds no atoms; it may be cut short")
    block = blocks[reading.choose(blocks, "structures")]
    if block.texts("_atom_site_label_atom_id", "_atom_site_group_pdb"):
        return _models(block)
    return iter([partial(_crystal, block)])


def _crystal(block: _Block) -> Structure:
    is_fractional = bool(block.texts("_atom_site_fract_x"))
    places = block.places("fract" if is_fractional else "cartn")
    symbols, labels = block.texts("_atom_site_type_symbol"), block.texts("_atom_site_label")
    names = [
        each or label for each, label in zip(symbols or labels, labels or symbols, strict=True)
    ]
    if len(names) != len(places):
        raise InputError("its atoms have no _atom_site_type_symbol and no _atom_site_label")
    occupancies = np.ones(len(places))
    if len(given := block.numbers("_atom_site_occupancy", 1)):
        occupancies = given
    is_real = np.char.lower(block.texts("_atom_site_calc_flag") or [""]) != "dum"
    is_major = _settle_disorder(block, occupancies)
    notes = [f"{counted(int((~is_major).sum()), 'alternate site')} left out"] * (not is_major.all())
    kept = is_real & is_major
    places, kinds, occupancies = places[kept], kinds_of_names(names)[kept], occupancies[kept]

    if (numbers := block.cell()) is None:
        if is_fractional:
            raise InputError("it gives fractional coordinates, but no cell")
        return Structure(Atoms(places, kinds), tuple(notes), occupancies)
    cell, operators = symmetry.cell_of(numbers), block.operators(numbers)
    fractions = places if is_fractional else places @ np.linalg.inv(cell)
    filled = symmetry.fill(fractions, occupancies, cell, operators)
    if len(operators) > 1:
        notes.append(f"{counted(len(places), 'site')} under {len(operators)} symmetries")
    if merged := len(places) - len(np.unique(filled.sites)):
        notes.append(f"{counted(merged, 'site')} merged with another in the same place")
    atoms = Atoms(filled.fractions @ cell, kinds[filled.sites], cell)
    return Structure(atoms, tuple(notes), filled.occupancies)


def _settle_disorder(block: _Block, occupancies: Values) -> NDArray[np.bool_]:
    """Where a part has two alternatives, the more occupied becomes whole, and the other goes."""
    blank, is_kept = [""] * len(occupancies), np.ones(len(occupancies), bool)
    groups = np.array(block.texts("_atom_site_disorder_group") or blank)
    assemblies = np.array(block.texts("_atom_site_disorder_assembly") or blank)
    # A negative group overlaps its own image, so that neither alternative has sites of its own.
    is_alternative = ~np.isin(groups, ["", "0"]) & ~np.char.startswith(groups, "-")
    for assembly in np.unique(assemblies[is_alternative]):
        part = is_alternative & (assemblies == assembly)
        alternatives = [part & (groups == group) for group in np.unique(groups[part])]
        if len(alternatives) == 2:
            major, minor = sorted(alternatives, key=lambda sites: -occupancies[sites].mean())
            occupancies[major], is_kept[minor] = 1, False
    return is_kept


def _models(block: _Block) -> Iterator[Frame]:
    """Those of an mmCIF entry."""
    places = block.places("cartn")

    def column(*tags: str) -> list[str]:
        return block.texts(*(f"_atom_site_{tag}" for tag in tags)) or [""] * len(places)

    keys = ("label_asym_id", "label_seq_id", "auth_seq_id", "pdbx_pdb_ins_code")
    sites = map(
        Site,
        places.tolist(),
        column("type_symbol"),
        column("label_atom_id", "auth_atom_id"),
        column("label_comp_id", "auth_comp_id"),
        map(" ".join, zip(*map(column, keys), strict=True)),
        column("label_alt_id"),
    )
    models: dict[str, list[Site]] = {}
    for model, site in zip(column("pdbx_pdb_model_num"), sites, strict=True):
        models.setdefault(model, []).append(site)
    return (partial(molecule, each, block.cell(), block.operators) for each in models.values())
