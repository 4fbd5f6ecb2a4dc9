"""From one component's lives to its fits, its model and what changes its life."""
