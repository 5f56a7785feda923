"""`python -m bayesdolphin`."""

from bayesdolphin.cli import main

if __name__ == "__main__":
    main()
