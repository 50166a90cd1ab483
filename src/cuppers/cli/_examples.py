"""`cuppers examples`: compute the paper's examples, and print what tells each pair apart."""

from __future__ import annotations

from itertools import combinations

import click

from cuppers import spaces
from cuppers._impl.compare.invariants import difference, invariants
from cuppers.errors import InputError


@click.command()
@click.argument("names", nargs=-1, metavar="[NAME]...")
def examples(names: tuple[str, ...]) -> None:
    """Show which invariant tells the paper's example spaces apart.

    Computes every invariant of each space over Z/2. For each pair it lists those in which they are
    alike, and shows the first difference in each of the others. "relative" means the relative
    k-cup barcodes, and "powers" the highest nonzero power of a class of each degree.

    With NAMEs, which are the headings of the output, it shows only those examples.
    """
    known = spaces.examples()
    for name in names:
        if name not in known:
            raise InputError(f"there is no example {name!r}; choose from {', '.join(known)}")
    for position, name in enumerate(names or known):
        click.secho("\n" * bool(position) + name, bold=True)
        described = {label: invariants(space) for label, space in known[name].items()}
        for (left, a), (right, b) in combinations(described.items(), 2):
            found = {kind: difference(a[kind], b[kind]) for kind in a}
            click.echo(f"  {left}   against   {right}")
            click.echo(f"    alike in {', '.join(k for k in found if not found[k]) or 'nothing'}")
            for kind, row in found.items():
                if row:
                    part, first, second = row
                    label = click.style(f"{kind:<10}", bold=True)
                    click.echo(f"    {label}  {part}: {first} against {second}")
