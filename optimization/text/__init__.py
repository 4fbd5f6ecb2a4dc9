"""Results in a planner's words."""
