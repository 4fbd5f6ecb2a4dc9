"""The sentences that explain advice and strategies to a planner."""
