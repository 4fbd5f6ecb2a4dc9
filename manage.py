#!/usr/bin/env python
from resurs.cli import main

if __name__ == "__main__":
    main()
