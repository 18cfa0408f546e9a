"""Lets `python -m kshd_cad` run the `kshd` command."""

from kshd_cad.cli import main

if __name__ == "__main__":
    main()
