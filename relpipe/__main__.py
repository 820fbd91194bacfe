"""`python -m relpipe`."""

from relpipe.cli.main import main

if __name__ == "__main__":
    main()
