"""The depot schedule, which places due parts and work orders as visits on days."""
