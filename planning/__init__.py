"""When and where: programmes, the due list, work orders, the schedule and the forecast."""
