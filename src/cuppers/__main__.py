"""`python -m cuppers` is the `cuppers` command."""

from cuppers.cli import main

if __name__ == "__main__":
    main(prog_name="cuppers")
