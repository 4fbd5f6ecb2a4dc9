"""The depot schedule: from due items and work orders to visits on days."""
