"""python-mip on CBC, HiGHS and Gurobi. Importing this package loads none of them."""
