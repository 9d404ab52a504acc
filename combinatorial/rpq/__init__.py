"""One machine with heads and tails: 1|r,q,prec|Cmax, with or without idle time."""
