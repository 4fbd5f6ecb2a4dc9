"""Import of spreadsheets. The browser, the command and REST all go through `session`."""
