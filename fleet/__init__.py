"""What happened: vehicles, components, codes, events, costs and import."""
