"""The forms, and their fields."""
