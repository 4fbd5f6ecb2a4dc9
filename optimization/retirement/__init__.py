"""When to retire a vehicle: its running cost by age, its economic life, and the purchases ahead."""
