"""The sentences that explain an analysis to a planner."""
