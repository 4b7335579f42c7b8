"""`python -m escalier`."""

import sys

from escalier._cli import main

if __name__ == "__main__":
    sys.exit(main())
