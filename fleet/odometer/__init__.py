"""From odometer values, some missing and some wrong, to each vehicle's use."""
