"""Functions that change the programme and work orders."""
