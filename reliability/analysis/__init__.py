"""Fit one component's lives, choose its model, and find what shortens or lengthens its life."""
