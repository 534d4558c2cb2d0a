"""The problem on its grid. `plant.model` holds the types and `plant.build` makes them."""
