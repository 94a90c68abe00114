"""`python -m greenprofit_moo` is the `greenprofit` command."""

from greenprofit_moo.cli._app import main

if __name__ == "__main__":
    main()
