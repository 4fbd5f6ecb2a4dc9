"""The averaged model: many shapes of life, weighed by how well they fit."""
