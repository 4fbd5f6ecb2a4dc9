"""Pages of advice: the overview, a vehicle type, a component, the report and pasted lives."""
