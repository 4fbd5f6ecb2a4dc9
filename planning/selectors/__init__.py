"""Functions that read the programme, its outcomes and work orders, and change nothing."""
