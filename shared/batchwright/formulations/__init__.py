"""The plant as a mixed-integer program, in each framework. `catalogue` lists them."""
