"""Read one cell as a number, a date, or an amount with its unit."""
