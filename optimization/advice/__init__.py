"""From an analysis and two costs to advice, alone or in the vehicle's best strategy."""
