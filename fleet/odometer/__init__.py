"""Work out each vehicle's use from its odometer values, some of them missing or wrong."""
