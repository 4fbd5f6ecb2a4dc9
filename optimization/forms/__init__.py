"""The form of the page that fits pasted lives. The what-if forms are in `what_if`."""
