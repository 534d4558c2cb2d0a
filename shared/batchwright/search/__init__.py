"""Ever better schedules and bounds. Everything here is a cost: the objective, or its negative."""
