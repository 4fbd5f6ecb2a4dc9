"""Turn a component's analysis and costs into advice, alone or as part of a vehicle's strategy."""
