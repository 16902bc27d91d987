"""A recording's rate and its gaps. `clock` reads one column, and `rate` weighs all the claims."""
