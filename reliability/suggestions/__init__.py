"""Suggest components and causes from descriptions, as the company has coded like ones."""
