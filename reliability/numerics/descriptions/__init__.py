"""Learn codes from descriptions in any language. docs/suggestions.md gives the method."""
