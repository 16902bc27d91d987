"""`python -m myowrist`."""

from myowrist.cli import main

main()
