"""Import of the three clean sheets: vehicles, components and events."""
