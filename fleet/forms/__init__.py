"""Forms for logging events and odometer readings, and for editing the fleet's records."""
