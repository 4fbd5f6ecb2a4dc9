"""Pages of the programme, decisions, the due list, work orders and the schedule."""
