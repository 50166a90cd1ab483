"""The `cuppers` command, which is also `python -m cuppers`."""

import os
import signal


def main() -> None:
    # Until a command runs there is nothing to clean up, and an import that is interrupted may
    # swallow the exception or turn it into another.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda number, _: os._exit(128 + number))
    from cuppers import cli

    cli.main(prog_name="cuppers")


if __name__ == "__main__":
    main()
