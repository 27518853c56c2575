"""The Pyomo blocks, the solver, the strategies and the schedule audit."""
