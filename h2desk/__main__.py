"""`python -m h2desk` is the `h2desk` command."""

import sys

from h2desk.cli import main

if __name__ == "__main__":
    sys.exit(main())
