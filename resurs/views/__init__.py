"""Pages for logging in, accounts, the company, system status and errors."""
