import sys

from citrus_excel.cli import main

if __name__ == "__main__":
    sys.exit(main())
