"""Forms for the programme, the due list, work orders and the schedule."""
