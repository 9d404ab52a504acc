"""`python -m crosscheck` is the `noidle` command."""

from crosscheck.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
