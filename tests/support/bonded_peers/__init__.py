"""One set of bonded terms in several programs. The benchmarks time them, and the tests check against them."""
