"""`python -m ovenplan` is the `ovenplan` command."""

from ovenplan.cli import main

if __name__ == "__main__":
    main()
